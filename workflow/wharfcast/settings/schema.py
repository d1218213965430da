"""The subjects' settings put together. docs/settings.md is generated from here."""

from wharfcast.decks.ranking.settings import RankingSettings
from wharfcast.girders.settings import GirderSettings
from wharfcast.load_tests.settings import LoadTestSettings
from wharfcast.maintenance.scenarios.settings import ScenarioSettings
from wharfcast.measurements.settings import MeasurementSettings
from wharfcast.steel.settings import SteelSettings


class Settings(
    SteelSettings,
    GirderSettings,
    LoadTestSettings,
    ScenarioSettings,
    MeasurementSettings,
    RankingSettings,
):
    """Every setting, validated and frozen."""
