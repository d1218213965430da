"""The indicative rating A-D of lost performance (性能低下度), by type, block and facility.

A `rating_index` runs from 0 for D to 3 for A. A row's `least` is the share from which a grade
counts as present.
"""

import numpy as np
import pandas as pd

from wharfcast.core.tables.common import assessment_year
from wharfcast.core.tables.frames import floats, ints
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.forecast.equations.capacity import SHARE_TOLERANCE
from wharfcast.decks.ranking.equations import rating
from wharfcast.decks.ranking.settings import RankingSettings
from wharfcast.decks.ranking.tables import RATING_LEVELS, RATINGS
from wharfcast.decks.shares import SERIES, as_four_grades, by_scale, shares_of
from wharfcast.decks.surveys.states import surveyed_states
from wharfcast.decks.treatments.unconfirmed import unconfirmed_repairs

_UNIT = ["facility", "block", "member"]
_CLASS_NUMBERS = {"I": 1, "II": 2, "III": 3}


def rate_facilities(tables: Tables, settings: RankingSettings) -> pd.DataFrame:
    """The ratings table: at each survey, and as forecast for `as_of` and the horizon."""
    surveyed = _rated(_surveyed_shares(tables["evidence"]), settings)
    forecast = _rated(_forecast_shares(tables, settings), settings)
    # A forecast needs half a member in a grade, where a survey needs any share. So that this does
    # not improve a rating, the surveyed rating is a floor until there is a repair.
    last = surveyed.sort_values("year").groupby(_UNIT)["rating_index"].last()
    floor = last.reindex(pd.MultiIndex.from_frame(forecast[_UNIT]), fill_value=0).to_numpy()
    repaired = unconfirmed_repairs(forecast[SERIES], tables["condition"], tables["repairs"]).notna()
    forecast["rating_index"] = np.maximum(forecast["rating_index"], np.where(repaired, 0, floor))
    return RATINGS.stack(
        rows.assign(
            basis=basis, rating=np.array(RATING_LEVELS)[ints(rows["rating_index"])], indicative=True
        )
        for basis, by_type in (("survey", surveyed), ("forecast", forecast))
        for rows in (by_type, _worst_type(by_type))
    )


def _surveyed_shares(evidence: pd.DataFrame) -> pd.DataFrame:
    rows = pd.concat(surveyed_states(evidence), ignore_index=True)
    return rows.assign(least=SHARE_TOLERANCE)


def _forecast_shares(tables: Tables, settings: RankingSettings) -> pd.DataFrame:
    """The shares of whole member types and of blocks, in `as_of` and at the horizon."""
    as_of, condition = assessment_year(tables), tables["condition"]
    wholes = tables["forecast"]
    wholes = wholes[wholes["year"].isin([as_of, as_of + settings.forecast.horizon])]
    counts = condition[condition["weight"] > 0].groupby(SERIES, as_index=False)["members"].sum()
    rows = pd.concat(
        [
            wholes.assign(block="").merge(counts, how="left"),
            tables["block_forecast"].merge(condition[[*_UNIT, "members"]]),
        ],
        ignore_index=True,
    )
    members = rows["members"].fillna(settings.scales.nominal_members)
    return rows.assign(least=settings.rating.least_members / members - SHARE_TOLERANCE)


def _rated(rows: pd.DataFrame, settings: RankingSettings) -> pd.DataFrame:
    """The `rating_index` of each row of shares, with its facility, block, type and year."""
    limits = (
        settings.rating.rated_a_share_a,
        settings.rating.rated_a_share_ab,
        settings.rating.rated_b_share_ab,
    )
    parts = [rows[[*_UNIT, "year"]].iloc[:0].assign(rating_index=0)]
    for scale, table in by_scale(rows):
        shares = as_four_grades(shares_of(table, scale), scale, settings.scales)
        classes = ints(table["member"].map(settings.rating_classes).map(_CLASS_NUMBERS))
        rating_index = rating(shares, classes, floats(table["least"]), limits)
        parts.append(table[[*_UNIT, "year"]].assign(rating_index=rating_index))
    return pd.concat(parts, ignore_index=True)


def _worst_type(rated: pd.DataFrame) -> pd.DataFrame:
    """The worst rating among the member types. A type that a survey left out keeps its last one."""
    by_type = rated.pivot(
        index=["facility", "block", "year"], columns="member", values="rating_index"
    )
    carried = by_type.astype(float).sort_index().groupby(["facility", "block"]).ffill()
    return carried.max(axis=1).reset_index(name="rating_index").assign(member="")


def latest_ratings(ratings: pd.DataFrame) -> pd.DataFrame:
    """The latest surveyed rating of each facility, block and member type."""
    surveyed = ratings["year"].where(ratings["basis"] == "survey")
    latest = surveyed.groupby([ratings[key] for key in _UNIT]).transform("max")
    rows: pd.DataFrame = ratings[floats(surveyed) == floats(latest)]
    return rows.sort_values("year", kind="stable")
