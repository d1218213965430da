"""Which limit each facility has passed: now, and at the horizon with and without the programme."""

import numpy as np
import pandas as pd

from wharfcast.decks.forecast.limits import limits_of
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.shares import by_scale, shares_of
from wharfcast.maintenance.tables import LIMIT_STATES, STATES


def limit_states(
    unrepaired: pd.DataFrame, repaired: pd.DataFrame, as_of: int, settings: DeckSettings
) -> pd.DataFrame:
    """From the tables of forecasts without repairs and with them."""
    horizon = as_of + settings.forecast.horizon
    planned = repaired[(repaired["option"] == "planned") & (repaired["year"] == horizon)]
    if planned.empty:
        return LIMIT_STATES.empty()
    states = {
        "now": _worst(unrepaired[unrepaired["year"] == as_of], settings),
        "horizon_unrepaired": _worst(unrepaired[unrepaired["year"] == horizon], settings),
        "horizon_planned": _worst(planned, settings),
    }
    return LIMIT_STATES.stack([pd.DataFrame(states).reset_index(names="facility")])


def _worst(rows: pd.DataFrame, settings: DeckSettings) -> "pd.Series[str]":
    """By facility, the state of the worst of its governing member types."""
    states = [pd.Series([], dtype=int)]
    for scale, table in by_scale(rows[rows["member"].isin(settings.governing_members)]):
        limits, shares = limits_of(scale, settings.limits), shares_of(table, scale)
        passed = [limits[name].is_passed(shares) for name in ("life", "caution")]
        states.append(pd.Series(np.select(passed, [0, 1], 2), index=table["facility"]))
    return pd.concat(states).groupby(level=0).min().map(dict(enumerate(STATES)))
