"""One dated list of all that falls due, with passed limits first."""

import pandas as pd

from wharfcast.stages.deck_actions import deck_actions
from wharfcast.stages.girders import girder_actions
from wharfcast.stages.steel_actions import steel_actions
from wharfcast.tables.schemas import conform


def list_actions(tables: dict[str, pd.DataFrame], as_of: int) -> pd.DataFrame:
    """From whichever branches `tables` has. Within a year, each keeps its own order of priority."""
    parts = []
    if "ranking" in tables:
        parts.append(deck_actions(tables, as_of).assign(kind="deck"))
    if "girder_limits" in tables:
        parts.append(girder_actions(tables, as_of).assign(kind="girder"))
    if "steel_schedule" in tables:
        parts.append(steel_actions(tables["steel_schedule"], as_of).assign(kind="steel"))
    if not any(map(len, parts)):
        return conform("actions", pd.DataFrame())
    table = conform("actions", pd.concat([part for part in parts if len(part)]))
    return table.sort_values(
        ["limit_passed", "year"], ascending=[False, True], kind="stable", ignore_index=True
    )
