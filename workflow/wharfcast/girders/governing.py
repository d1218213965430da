"""Chooses the girder that governs each bridge, for the actions, the report and the figure."""

import pandas as pd


def governing_girders(limits: pd.DataFrame) -> pd.DataFrame:
    """For each bridge and limit, the row of girder_limits that falls due first.

    The added column `due` is the earlier of `year` (by β) and `counted_year` (by failed draws).
    The rows are in order of `due`, then `age`. Ties keep the order of `limits`.
    """
    dated = limits.assign(due=limits[["year", "counted_year"]].min(axis=1))
    return dated.sort_values(["due", "age"], kind="stable").drop_duplicates(["bridge", "limit"])
