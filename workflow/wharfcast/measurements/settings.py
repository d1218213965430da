"""The `measurements:` section."""

from typing import Annotated

from pydantic import Field

from wharfcast.core.settings import Number, Section, Share
from wharfcast.decks.settings import DeckSettings


class Measurements(Section):
    protection_efficiency: Annotated[Number, Field(ge=0, lt=1)] = 0.9
    """The share of corrosion that cathodic protection prevents. A second-hand figure."""
    protective_potential_mv: Annotated[Number, Field(ge=-1200, le=-500)] = -780.0
    """A potential above this, against seawater silver chloride, is not protective.

    It is a second-hand figure, and some offices use -800.
    """
    least_core_r2: Share = 0.8
    """A core's fit is refused if it explains less of its readings' variance. An assumption."""


class MeasurementSettings(DeckSettings):
    measurements: Measurements = Measurements()
