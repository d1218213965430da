"""One dated list of all that falls due, with passed limits first."""

import pandas as pd

from wharfcast.core.tables.common import ACTIONS, assessment_year
from wharfcast.core.tables.schema import Tables
from wharfcast.girders.actions import girder_actions
from wharfcast.maintenance.actions import deck_actions
from wharfcast.settings.schema import Settings
from wharfcast.steel.actions import steel_actions


def list_actions(tables: Tables, settings: Settings) -> Tables:
    """The actions of decks, girders and steel, as far as `tables` has results for them.

    Within a year, each of the three keeps its own order of priority.
    """
    parts = [deck_actions(tables, settings)] if "ranking" in tables else []
    for name, actions_of in (("girder_limits", girder_actions), ("steel_schedule", steel_actions)):
        if name in tables:
            parts.append(actions_of(tables, assessment_year(tables)))
    parts = [ACTIONS.conform(part) for part in parts]
    actions = pd.concat([ACTIONS.empty(), *parts]).sort_values(
        ["limit_passed", "year"], ascending=[False, True], kind="stable", ignore_index=True
    )
    return {"actions": actions}
