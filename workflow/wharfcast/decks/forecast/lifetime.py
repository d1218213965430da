"""Finds the years in which each deck passes the caution and end-of-life limits.

A *series* is one member type in one facility. Here the `units` that are projected are whole series.
"""

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Ints
from wharfcast.core.tables.frames import floats, ints
from wharfcast.core.tables.measured import ANODE
from wharfcast.decks.forecast.equations.outlook import first_passage
from wharfcast.decks.forecast.limits import limits_of
from wharfcast.decks.forecast.projection import Batch, project
from wharfcast.decks.forecast.starting_state import Decks
from wharfcast.decks.forecast.tables import ALREADY, BEYOND, FORECAST, LIFETIME
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.shares import SERIES, by_scale, shares_of, weighted_shares
from wharfcast.decks.surveys.condition import standing
from wharfcast.decks.treatments.past_repairs import repairs_of


def forecast_lifetime(decks: Decks, evidence: pd.DataFrame, settings: DeckSettings) -> pd.DataFrame:
    """The table lifetime. A limit that a survey showed as passed takes that survey's year."""
    horizon_year = decks.as_of + settings.forecast.horizon

    def years_of(units: pd.DataFrame) -> Ints:
        span = _last_year(units, horizon_year, settings.limits.max_age) - ints(units["start"])
        return ints(units["start"])[:, None] + np.arange(span.max() + 1)

    surveyed = _first_seen(_passed_when_surveyed(decks, settings), decks, evidence, settings)
    batches = project(decks, decks.whole_parts(settings), years_of, settings.repair)
    return LIFETIME.stack([_lifetimes(batch, surveyed, decks.as_of, settings) for batch in batches])


def with_measured_anodes(
    lifetime: pd.DataFrame, limits: pd.DataFrame, as_of: int, horizon: int
) -> pd.DataFrame:
    """`lifetime`, with cathodic protection ending when its first weighed anode is spent.

    `limits` is the table measured_limits. Series with no weighed anode keep their forecast.
    """
    weighed = limits[limits["measurement"] == ANODE].sort_values("limit_year")
    first = lifetime[SERIES].merge(weighed.drop_duplicates(SERIES), how="left")
    year, table = first["limit_year"], lifetime.copy()
    status = np.where(floats(year) <= floats(first["surveyed"]), ALREADY, FORECAST)
    measured = {
        **{
            f"{name}_year{end}": year
            for name in ("caution", "life")
            for end in ("", "_low", "_high")
        },
        **{f"{name}_age": pd.Series(pd.NA, year.index, "Int64") for name in ("caution", "life")},
        **dict.fromkeys(["status", "caution_status"], pd.Series(status)),
        "remaining_years": (year - as_of).clip(lower=0),
        "life_probability": (year <= as_of + horizon).astype(float),
    }
    for name, values in measured.items():
        table[name] = table[name].mask(year.notna(), values)
    return table


def _last_year(units: pd.DataFrame, horizon_year: int, max_age: int) -> Ints:
    """Where the search stops: at the maximum age, but never so soon that it would look urgent."""
    return np.maximum(ints(units["built"].fillna(units["start"])) + max_age, horizon_year + 1)


def _passed_when_surveyed(decks: Decks, settings: DeckSettings) -> pd.DataFrame:
    """By series and limit, the year of the latest survey or repair if the limit was passed then."""
    tables = [pd.DataFrame(columns=[*SERIES, "caution", "life"])]
    for batch in project(
        decks, decks.surveyed_parts(), lambda units: ints(units["start"])[:, None], settings.repair
    ):
        years = {
            name: np.where(limit.is_passed(batch.outlook.shares), batch.years, np.nan)[:, 0]
            for name, limit in limits_of(batch.scale, settings.limits).items()
        }
        tables.append(batch.units[SERIES].assign(**years))
    return pd.concat(tables).set_index(SERIES)


def _first_seen(
    passed: pd.DataFrame, decks: Decks, evidence: pd.DataFrame, settings: DeckSettings
) -> pd.DataFrame:
    """Move each year of `passed` back through the surveys before it that also show it.

    A newer survey then never makes a passed limit later. A repair starts the count again.
    """
    repeated = evidence[evidence.groupby(SERIES)["surveyed"].transform("nunique") > 1]
    states = standing(repeated)
    surveys = weighted_shares(states[states["weight"] > 0], [*SERIES, "year"])
    repaired = repairs_of(surveys[SERIES], decks.repairs).groupby("row")["repair_year"].max()
    surveys = surveys[floats(surveys["year"]) > floats(repaired.reindex(surveys.index).fillna(0))]
    passed = passed.astype(float)
    for scale, table in by_scale(surveys.sort_values("year", ascending=False)):
        series = [table[key] for key in SERIES]
        for name, limit in limits_of(scale, settings.limits).items():
            latest = floats(passed[name].reindex(pd.MultiIndex.from_frame(table[SERIES])))
            is_still_passed = (floats(table["year"]) >= latest) | limit.is_passed(
                shares_of(table, scale)
            )
            unbroken = pd.Series(is_still_passed).groupby(series).cummin()
            first = table[unbroken].groupby(SERIES)["year"].min().reindex(passed.index)
            passed[name] = passed[name].mask(floats(first) < passed[name], floats(first))
    return passed


def _lifetimes(
    batch: Batch, surveyed: pd.DataFrame, as_of: int, settings: DeckSettings
) -> pd.DataFrame:
    """A batch's rows of the lifetime table. `surveyed` is the result of `_first_seen`."""
    table, start = batch.units.assign(scale=batch.scale), batch.years[:, 0]
    horizon_year = as_of + settings.forecast.horizon
    last = _last_year(table, horizon_year, settings.limits.max_age)
    seen = surveyed.reindex(pd.MultiIndex.from_frame(table[SERIES]))
    for name, limit in limits_of(batch.scale, settings.limits).items():
        band, seen_year = batch.outlook.band(limit.grades), floats(seen[name])
        least, most = band.ends(0, 1)
        year, soonest, latest = (
            np.fmin(start + first_passage(share > limit.share), seen_year)
            for share in (band.value, most, least)
        )
        table[f"{name}_status"] = np.select(
            [year == seen_year, year > last], [ALREADY, BEYOND], FORECAST
        )
        for suffix, values in (("", year), ("_low", soonest), ("_high", latest)):
            table[f"{name}_year{suffix}"] = np.minimum(values, last)
        table[f"{name}_age"] = table[f"{name}_year"] - table["built"]
        if name == "life":
            chance = band.chance_over(limit.share)[np.arange(len(table)), horizon_year - start]
            table["life_probability"] = np.where(np.isnan(seen_year), chance, 1.0)
    return table.assign(
        status=table["life_status"], remaining_years=(table["life_year"] - as_of).clip(lower=0)
    )
