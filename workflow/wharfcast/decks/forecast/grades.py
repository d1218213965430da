"""Forecasts grade shares by year, for whole member types and for blocks."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from wharfcast.core.tables.frames import among
from wharfcast.decks.forecast.limits import limits_of
from wharfcast.decks.forecast.projection import project, same_years
from wharfcast.decks.forecast.starting_state import Decks
from wharfcast.decks.forecast.tables import BLOCK_FORECAST, GRADE_FORECAST, REPAIRED_COURSE
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.shares import SERIES

LONG_VIEW_YEARS, LONG_VIEW_STEP = 50, 5


def forecast_years(as_of: int, horizon: int) -> list[int]:
    """Every year up to the horizon, and every fifth year of the long view."""
    ahead = {*range(horizon + 1), *range(0, LONG_VIEW_YEARS + 1, LONG_VIEW_STEP)}
    return [as_of + years for years in sorted(ahead)]


def forecast_shares(decks: Decks, settings: DeckSettings) -> pd.DataFrame:
    return GRADE_FORECAST.stack(forecast_rows(decks, settings))


def forecast_rows(decks: Decks, settings: DeckSettings) -> Iterator[pd.DataFrame]:
    """Batches of rows by member type and year, with shares and the mean grade's 90% interval."""
    years = same_years(forecast_years(decks.as_of, settings.forecast.horizon))
    for batch in project(decks, decks.whole_parts(settings), years, settings.repair):
        band, rows = batch.outlook.surveyed_mean_grade(), batch.by_year()
        low, high = band.ends(0, len(batch.scale.grades) - 1)
        yield rows.assign(
            age=rows["year"] - rows["built"],
            mean_grade=band.value.ravel(),
            mean_grade_low=low.ravel(),
            mean_grade_high=high.ravel(),
        )


def forecast_blocks(decks: Decks, settings: DeckSettings) -> pd.DataFrame:
    """Each block now and at the horizon. It has `failed` if it is past the repair limit."""
    years, tables = [decks.as_of, decks.as_of + settings.forecast.horizon], []
    of_blocks = settings.limits.of_blocks()
    for batch in project(decks, decks.block_parts(), same_years(years), settings.repair):
        passed = limits_of(batch.scale, settings.limits)["life"].is_passed(batch.outlook.shares)
        failed = limits_of(batch.scale, of_blocks)["life"].is_passed(batch.outlook.shares)
        tables.append(batch.by_year().assign(past_life=passed.ravel(), failed=failed.ravel()))
    return BLOCK_FORECAST.stack(tables)


def repaired_course(decks: Decks, evidence: pd.DataFrame, settings: DeckSettings) -> pd.DataFrame:
    """What each survey after a repair should find: the deck from new, through its repairs."""
    dated = decks.facilities.dropna(subset="built")["facility"]
    surveys = evidence[(evidence["history"] == "repaired") & among(evidence["facility"], dated)]
    from_new = settings.forecast.model_copy(update={"start": "construction"})
    settings, tables = settings.model_copy(update={"forecast": from_new}), []
    for year in sorted(set(surveys["surveyed"])):
        series = surveys.loc[surveys["surveyed"] == year, SERIES].drop_duplicates()
        then = replace(
            decks,
            condition=decks.condition.merge(series),
            forecast_rates=decks.forecast_rates.merge(series),
            repairs=decks.repairs[decks.repairs["year"] < year],
            as_of=year,
        )
        batches = project(then, then.whole_parts(settings), same_years([year]), settings.repair)
        tables += [batch.by_year().assign(surveyed=year) for batch in batches]
    return REPAIRED_COURSE.stack(tables)
