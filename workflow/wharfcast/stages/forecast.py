"""Forecasts grade shares by year, for whole member types and for blocks."""

import pandas as pd

from wharfcast.grades import SCALES
from wharfcast.settings.schema import Settings
from wharfcast.stages.limits import limits_of
from wharfcast.stages.projection import Decks, same_years
from wharfcast.tables.schemas import stack

LONG_VIEW_YEARS, LONG_VIEW_STEP = 50, 5


def forecast_years(as_of: int, horizon: int) -> list[int]:
    ahead = {*range(horizon + 1), *range(0, LONG_VIEW_YEARS + 1, LONG_VIEW_STEP)}
    return [as_of + years for years in sorted(ahead)]


def forecast_shares(decks: Decks, settings: Settings) -> pd.DataFrame:
    years, tables = forecast_years(decks.as_of, settings.forecast.horizon), []
    for batch in decks.project(decks.whole_parts(settings), same_years(years)):
        band, rows = batch.outlook.surveyed_mean_grade(), batch.by_year()
        low, high = band.ends(0, len(SCALES[batch.scale]) - 1)
        tables.append(
            rows.assign(
                age=rows["year"] - rows["built"],
                mean_grade=band.value.ravel(),
                mean_grade_low=low.ravel(),
                mean_grade_high=high.ravel(),
            )
        )
    return stack("forecast", tables)


def forecast_blocks(decks: Decks, settings: Settings) -> pd.DataFrame:
    years, tables = [decks.as_of, decks.as_of + settings.forecast.horizon], []
    for batch in decks.project(decks.block_parts(), same_years(years)):
        passed = limits_of(batch.scale, settings.limits)["life"].is_passed(batch.outlook.shares)
        tables.append(batch.by_year().assign(past_life=passed.ravel()))
    return stack("block_forecast", tables)
