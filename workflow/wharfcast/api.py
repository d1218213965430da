"""The supported Python interface. Every other module is internal, and may change in any release."""

from wharfcast.problems import BadInputError
from wharfcast.reading.project import read_project
from wharfcast.settings.loading import load_settings
from wharfcast.settings.schema import Settings
from wharfcast.stages.assessment import assess_decks, plan_maintenance
from wharfcast.tables.files import read_table

__all__ = [
    "BadInputError",
    "Settings",
    "assess_decks",
    "load_settings",
    "plan_maintenance",
    "read_project",
    "read_table",
]
