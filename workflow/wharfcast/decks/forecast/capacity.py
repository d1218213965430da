"""Turns surveyed and forecast grades into capacity ratios and representative grades."""

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Floats
from wharfcast.core.members import MEMBERS_WITH_CAPACITY
from wharfcast.core.scales import Scale
from wharfcast.decks.forecast.equations import capacity
from wharfcast.decks.forecast.grades import forecast_blocks, forecast_years
from wharfcast.decks.forecast.projection import project, same_years
from wharfcast.decks.forecast.starting_state import Decks
from wharfcast.decks.forecast.tables import CAPACITY
from wharfcast.decks.settings import Capacity, DeckSettings
from wharfcast.decks.shares import (
    SERIES,
    as_four_grades,
    by_scale,
    four_grade_places,
    shares_of,
)
from wharfcast.decks.surveys.states import surveyed_states


def grade_ratios(settings: Capacity) -> Floats:
    """The capacity ratios of d, c, b and a. None is allowed above that of grade d."""
    fits = (settings.c, settings.b, settings.a)
    shape, scale = np.array([(fit.shape, fit.scale) for fit in fits]).T
    damaged = capacity.lower_bound_ratio(shape, scale, settings.probability)
    return np.minimum([settings.sound_ratio, *damaged], settings.sound_ratio)


def capacity_table(
    evidence: pd.DataFrame, decks: Decks, weibulls: Capacity, settings: DeckSettings
) -> pd.DataFrame:
    """The table capacity: at each survey and as forecast, for whole decks and for blocks.

    Only the forecasts of whole decks have an interval.
    """
    ratios, (wholes, blocks) = grade_ratios(weibulls), surveyed_states(evidence)
    tables = [
        _rated(table, scale, ratios, settings).assign(basis=basis)
        for source, basis in (
            (wholes, "survey"),
            (blocks, "survey"),
            (forecast_blocks(decks, settings), "forecast"),
        )
        for scale, table in by_scale(source)
    ]
    years = same_years(forecast_years(decks.as_of, settings.forecast.horizon))
    for batch in project(decks, decks.whole_parts(settings), years, settings.repair):
        band = batch.outlook.band(ratios[four_grade_places(batch.scale, settings.scales)])
        low, high = band.ends(ratios.min(), ratios.max())
        table = _rated(batch.by_year(), batch.scale, ratios, settings)
        tables.append(
            table.assign(
                basis="forecast", capacity_ratio_low=low.ravel(), capacity_ratio_high=high.ravel()
            )
        )
    return CAPACITY.stack(rows[rows["member"].isin(MEMBERS_WITH_CAPACITY)] for rows in tables)


def _rated(
    table: pd.DataFrame, scale: Scale, ratios: Floats, settings: DeckSettings
) -> pd.DataFrame:
    """The capacity ratio and representative grade of each row of shares, with no interval.

    `ratios` are those of d, c, b and a.
    """
    shares, limits = (
        as_four_grades(shares_of(table, scale), scale, settings.scales),
        settings.limits,
    )
    grade = capacity.representative_grade(shares, limits.damaged_share, limits.sound_share)
    return table[[*SERIES, "block", "year", "scale"]].assign(
        representative_grade=np.array(Scale.FOUR.grades)[grade],
        capacity_ratio=np.minimum(capacity.capacity_ratio(shares, ratios), 1.0),
        capacity_ratio_low=np.nan,
        capacity_ratio_high=np.nan,
        probability=settings.capacity.probability,
    )
