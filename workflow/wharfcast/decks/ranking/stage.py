"""Ranks facilities and blocks. Every facility in the register gets a row.

*Urgency* runs from 1 (act now) to 4 (no limit reached). A *cause* is evidence other than the
forecast that sets an urgency (see causes.py).
"""

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Floats
from wharfcast.core.garbage_collection import release_free_memory
from wharfcast.core.members import DECK_MEMBERS
from wharfcast.core.scales import ALL_SHARE_COLUMNS
from wharfcast.core.tables.columns import SOURCE
from wharfcast.core.tables.common import assessment_year, with_reasons
from wharfcast.core.tables.frames import among, floats, ints
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.forecast.capacity import grade_ratios
from wharfcast.decks.ranking import equations
from wharfcast.decks.ranking.causes import causes_of
from wharfcast.decks.ranking.findings import INTERVAL_ENDS, forecast_ratios, member_findings
from wharfcast.decks.ranking.ratings import rate_facilities
from wharfcast.decks.ranking.reasons import Reasons
from wharfcast.decks.ranking.settings import RankingSettings
from wharfcast.decks.ranking.tables import BASES, BLOCK_RANKING, RANKING
from wharfcast.decks.shares import SERIES, as_four_grades, by_scale, series_numbers, shares_of
from wharfcast.decks.surveys.expected import unassessed_members

_TEXTS = (
    *("governing_member", "urgent_member", "worst_block", "scale", "rates"),
    *("rating", "rating_now", "rating_horizon", "rating_engineer"),
)
# Of the surveys, the ranking reads only their scales.
UNUSED_COLUMNS = {"surveys": (*ALL_SHARE_COLUMNS, *SOURCE)}


def rank_portfolio(tables: Tables, settings: RankingSettings) -> Tables:
    """The tables ranking, block_ranking and ratings."""
    blocks, ratings = rank_blocks(tables["capacity"]), rate_facilities(tables, settings)
    release_free_memory()
    members, register = member_findings(tables, settings), tables["facilities"]
    causes = causes_of(tables, ratings, settings)
    table = register[["facility", "name", "port", "built"]].assign(
        rating_engineer=register["rating"]
    )
    table = table.merge(_ranked(members, causes, tables, settings), on="facility", how="left")
    table = table.join(_facility_ratings(ratings), on="facility")
    worst_blocks = blocks.dropna(subset="rank").groupby("facility")["block"].first()
    table = table.join(worst_blocks.rename("worst_block"), on="facility")
    table = table.astype(dict.fromkeys(_TEXTS, "str")).fillna(
        {"basis": "none"} | dict.fromkeys(_TEXTS, "")
    )
    reasons = Reasons(members, causes, tables, settings)
    ranking = with_reasons(table, reasons.of).sort_values(["rank", "facility"])
    return {"block_ranking": blocks, "ratings": ratings, "ranking": RANKING.conform(ranking)}


def rank_blocks(capacity: pd.DataFrame) -> pd.DataFrame:
    """The table block_ranking, by the surveyed capacity ratio of the worse of slabs and beams.

    A block with neither has no rank.
    """
    blocks = capacity[(capacity["basis"] == "survey") & (capacity["block"] != "")]
    latest = blocks.sort_values("year").drop_duplicates([*SERIES, "block"], keep="last")
    governs = latest["member"].isin(DECK_MEMBERS)
    table = latest.assign(
        surveyed=latest["year"],
        governing_member=latest["member"].where(governs, ""),
        representative_grade=latest["representative_grade"].where(governs, ""),
        capacity_ratio=latest["capacity_ratio"].where(governs).round(10),
    )
    table = table.sort_values(["capacity_ratio", "facility", "block", "member"])
    table = table.drop_duplicates(["facility", "block"], ignore_index=True)
    rank = pd.Series(table.index + 1).where(table["capacity_ratio"].notna())
    return BLOCK_RANKING.conform(table.assign(rank=rank))


def _facility_ratings(ratings: pd.DataFrame) -> pd.DataFrame:
    """By facility, its rating at the latest survey, now, and at the horizon."""
    whole = ratings[(ratings["block"] == "") & (ratings["member"] == "")]
    surveyed, forecast = (
        whole[whole["basis"] == basis].groupby("facility")["rating"]
        for basis in ("survey", "forecast")
    )
    return pd.DataFrame(
        {
            "rating": surveyed.last(),
            "rating_now": forecast.first(),
            "rating_horizon": forecast.last(),
        }
    )


def _ranked(
    members: pd.DataFrame, causes: pd.DataFrame, tables: Tables, settings: RankingSettings
) -> pd.DataFrame:
    """A row for each facility that can be ranked, with its figures, rank and rank's interval.

    Each figure is the worst among the facility's governing member types, which `members` lists.
    """
    as_of, horizon = assessment_year(tables), settings.forecast.horizon
    gravest = causes.drop_duplicates("facility").set_index("facility")
    members = _with_unforecast(members, gravest, tables["facilities"])
    lowest_is_worst = ["urgency", "remaining_years", "capacity_surveyed", "capacity_now"]
    lowest_is_worst += [
        name + end for name in ("capacity_horizon", "life_year") for end in INTERVAL_ENDS
    ]
    by_facility = members.assign(basis=members["basis"].map(BASES.index)).groupby("facility")
    worst = by_facility.agg(
        dict.fromkeys(lowest_is_worst, "min")
        | dict.fromkeys(
            ["worst_grade_share", "life_probability", "basis", "has_failed_block"], "max"
        )
        | dict.fromkeys(["importance", "rates"], "first")
    )
    # Leaving a type out of the ranking assumes that it is no worse than the others.
    is_partial = worst.index.isin(unassessed_members(tables)["facility"])
    worst["basis"] = worst["basis"].map(dict(enumerate(BASES))).mask(is_partial, "assumed")
    weakest = members.sort_values(["capacity_horizon", "life_year"], kind="stable")
    weakest = weakest.drop_duplicates("facility").set_index("facility")
    worst["governing_member"] = weakest["member"].where(weakest["capacity_horizon"].notna())
    worst["scale"] = weakest["scale"]
    urgent = members.sort_values(["urgency", "life_year", "capacity_horizon"], kind="stable")
    worst["urgent_member"] = urgent.groupby("facility")["member"].first()
    gravest = gravest.reindex(worst.index).fillna({"urgency": 4, "member": ""})
    cause_decides = (gravest["urgency"] < worst["urgency"]) & (gravest["member"] != "")
    worst["urgent_member"] = worst["urgent_member"].mask(cause_decides, gravest["member"])
    worst["urgency"] = np.minimum(worst["urgency"], gravest["urgency"])
    importance = floats(worst["importance"])
    worst["score"] = equations.risk_score(importance, floats(worst["capacity_horizon"]))
    yearly = forecast_ratios(tables["capacity"], as_of, horizon).groupby(["facility", "year"])
    every_year = pd.MultiIndex.from_product([worst.index, range(as_of, as_of + horizon + 1)])
    ratios = floats(yearly["capacity_ratio"].min().reindex(every_year)).reshape(-1, horizon + 1)
    no_deck, ratios = np.isnan(ratios[:, 0]), ratios.copy()
    ratios[no_deck] = _stand_in_ratios(worst[no_deck], tables, settings)
    worst["priority"] = equations.priority(importance, ratios)
    if worst.empty:
        return worst.assign(rank=np.nan, rank_low=np.nan, rank_high=np.nan).reset_index()

    def figures(name: str, offset: int = 0) -> Floats:
        """[(forecast, low end, high end), member type], less `offset`."""
        return floats(members[[name + end for end in INTERVAL_ENDS]]).T - offset

    surveyed = members["capacity_surveyed"].fillna(members["capacity_now"])
    portfolio = equations.Portfolio(
        starts=np.flatnonzero(np.diff(series_numbers(members, ["facility"]), prepend=-1)),
        caution_years=figures("caution_year", as_of),
        life_years=figures("life_year", as_of),
        capacity=figures("capacity_horizon"),
        mean_capacity=figures("mean_capacity"),
        importance=importance,
        priority=floats(worst["priority"]),
        surveyed_capacity=floats(surveyed.groupby(members["facility"]).min()),
        has_failed_block=worst["has_failed_block"].to_numpy(),
        least_urgent=ints(gravest["urgency"]),
    )
    order = portfolio, settings.ranking.by, horizon
    worst["rank"] = equations.ranks(*order)
    worst["rank_low"], worst["rank_high"] = equations.rank_interval(*order, settings.seed)
    return worst.reset_index()


def _with_unforecast(
    members: pd.DataFrame, gravest: pd.DataFrame, register: pd.DataFrame
) -> pd.DataFrame:
    """`members`, with a row added for each facility that has a `Cause` but no forecast."""
    rest = gravest[~gravest.index.isin(members["facility"])].reset_index()
    if rest.empty:
        return members
    rest = rest[SERIES].merge(register[["facility", "importance"]])
    basis = np.where(rest["member"] == "", "assumed", "measured")
    rest = rest.assign(urgency=4, basis=basis, has_failed_block=False)
    return pd.concat([members, rest]).sort_values("facility", kind="stable", ignore_index=True)


def _stand_in_ratios(ranked: pd.DataFrame, tables: Tables, settings: RankingSettings) -> Floats:
    """Assumed capacity ratios [facility, year] for facilities with no deck, for the priority alone.

    Each grade of a governing member type takes a deck's ratio, and the worst type decides.
    Without any grades, urgencies 1, 2 and 3 count as grades a, b and c.
    """
    as_of, horizon = assessment_year(tables), settings.forecast.horizon
    grade_values, forecast = grade_ratios(settings.capacity), tables["forecast"]
    is_governing = among(forecast["facility"], ranked.index.to_series()) & forecast["member"].isin(
        settings.governing_members
    )
    rated = [forecast.iloc[:0].assign(ratio=0.0)] + [
        rows.assign(
            ratio=as_four_grades(shares_of(rows, scale), scale, settings.scales) @ grade_values
        )
        for scale, rows in by_scale(forecast[is_governing])
    ]
    every_year = pd.MultiIndex.from_product([ranked.index, range(as_of, as_of + horizon + 1)])
    worst = pd.concat(rated).groupby(["facility", "year"])["ratio"].min().reindex(every_year)
    ratios = floats(worst).reshape(-1, horizon + 1)
    return np.where(np.isnan(ratios), grade_values[4 - ints(ranked["urgency"]), None], ratios)
