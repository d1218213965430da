"""Which limit each facility has passed: now, and at the horizon with and without the programme."""

from typing import Any

import numpy as np
import pandas as pd

from wharfcast.decks.forecast.limits import limits_of
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.shares import by_scale, shares_of
from wharfcast.maintenance.tables import LIMIT_STATES, MOMENTS, STATES


def limit_states(
    unrepaired: pd.DataFrame, repaired: pd.DataFrame, as_of: int, settings: DeckSettings
) -> pd.DataFrame:
    """The table limit_states, from the forecasts without repairs and with them."""
    horizon = as_of + settings.forecast.horizon
    planned = repaired[(repaired["option"] == "planned") & (repaired["year"] == horizon)]
    if planned.empty:
        return LIMIT_STATES.empty()
    now, later = (unrepaired[unrepaired["year"] == year] for year in (as_of, horizon))
    past_life, past_caution, sound = STATES
    states: dict[str, Any] = {}
    for when, rows in zip(MOMENTS, (now, later, planned), strict=True):
        passed = _passed(rows, settings)
        state = np.select([passed["life"], passed["caution"]], [past_life, past_caution], sound)
        states |= {when: pd.Series(state, passed.index), f"{when}_past_repair": passed["repair"]}
    return LIMIT_STATES.stack([pd.DataFrame(states).reset_index(names="facility")])


def _passed(rows: pd.DataFrame, settings: DeckSettings) -> pd.DataFrame:
    """By facility, whether any of its governing member types is past each of the three limits."""
    tables = [pd.DataFrame(columns=["caution", "life", "repair"], dtype=bool)]
    for scale, table in by_scale(rows[rows["member"].isin(settings.governing_members)]):
        limits, shares = limits_of(scale, settings.limits), shares_of(table, scale)
        limits["repair"] = limits_of(scale, settings.limits.of_blocks())["life"]
        passed = {name: limit.is_passed(shares) for name, limit in limits.items()}
        tables.append(pd.DataFrame(passed, index=table["facility"]))
    return pd.concat(tables).groupby(level=0).any()
