"""The inspections and works that fall due on decks."""

from collections import defaultdict
from functools import partial

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Flags
from wharfcast.core.members import DECK_CONCRETE, DECK_MEMBERS
from wharfcast.core.messages import stock
from wharfcast.core.scales import Scale
from wharfcast.core.tables.common import assessment_year, with_reasons
from wharfcast.core.tables.frames import RowFilter, among, floats
from wharfcast.core.tables.measured import measured_limits
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.ranking.ratings import latest_ratings
from wharfcast.decks.shares import SERIES
from wharfcast.decks.surveys.expected import unassessed_members
from wharfcast.maintenance import action_reasons as reasons
from wharfcast.maintenance.inspections.stage import PAST_LIFE, UNCONFIRMED
from wharfcast.maintenance.programme.actions import (
    PLAN_REPAIR,
    need_actions,
    overdue_members,
    work_actions,
)
from wharfcast.maintenance.settings import MaintenanceSettings
from wharfcast.maintenance.tables import DETAILED_INSPECTION, REASONS

_COLUMNS = ["facility", "block", "member", "action", "year", "limit_passed", "reason", "reason_ja"]
_PLACE = ["facility", "block"]
_INSPECTION = stock("inspection")
_MOST_URGENT = 1
# The longest texts of a national plan, which the actions do not read.
UNUSED_COLUMNS = {"works": ("working", *REASONS)}


def used_rows(as_of: int) -> dict[str, RowFilter]:
    """Of the longest tables, the rows that the actions are made from."""
    return {
        "queue": lambda table: table["funded"] | (table["member"] != ""),
        "ratings": lambda table: (table["basis"] == "survey") | (table["year"] == as_of),
        "block_forecast": lambda table: table["year"] == as_of,
    }


def deck_actions(tables: Tables, settings: MaintenanceSettings) -> pd.DataFrame:
    """The rows of actions.csv for the register's facilities, in the order of the ranking."""
    as_of, ranking = assessment_year(tables), tables["ranking"]
    governing = settings.governing_members
    inspections = tables["inspections"].merge(tables["lifetime"][[*SERIES, "status"]])
    blocks = tables["block_forecast"]
    blocks = blocks[blocks["failed"] & (blocks["year"] == as_of)]
    failed, unsurveyed = (
        _worst_first(blocks[blocks["member"].isin(governing)]),
        _unsurveyed(tables, as_of),
    )
    past = inspections[inspections["cause"] == PAST_LIFE].assign(block="")
    inspected = pd.concat([past[past["member"].isin(governing)], failed])
    # Unless they have prices, haunches are not in the queue.
    haunches = past[past["member"].isin(set(DECK_CONCRETE) - set(DECK_MEMBERS))]
    haunches = haunches[~_is_among(haunches, tables["queue"], SERIES)]
    decks_past = pd.concat([past, blocks])
    decks_past = decks_past[decks_past["member"].isin(DECK_MEMBERS)].assign(member="")
    now = {"year": as_of, "limit_passed": True}
    parts = [
        with_reasons(
            _visits(inspections, unsurveyed, governing), partial(reasons.visit, as_of=as_of)
        ),
        with_reasons(unsurveyed.assign(action=_INSPECTION, year=as_of), reasons.first_survey),
        with_reasons(
            _with_years(failed, tables).assign(action=DETAILED_INSPECTION, **now),
            reasons.failed_block,
        ),
        with_reasons(
            _rated_a(tables, settings, inspected).assign(action=DETAILED_INSPECTION, year=as_of),
            reasons.rated_a,
        ),
        with_reasons(haunches.assign(action=PLAN_REPAIR, **now), reasons.uncosted),
        *need_actions(tables),
        *(
            _with_limits(works, decks_past, tables)
            for works in work_actions(tables, settings.repair)
        ),
    ]
    table = pd.concat([part.reindex(columns=_COLUMNS) for part in parts], ignore_index=True)
    table = table.merge(ranking[["facility", "name", "rank"]], on="facility")
    return table.assign(
        asset=table["facility"],
        kind="deck",
        block=table["block"].astype("str").fillna(""),
        member=table["member"].astype("str").fillna(""),
        limit_passed=table["limit_passed"].eq(True),
    ).sort_values("rank", kind="stable")


def _unsurveyed(tables: Tables, as_of: int) -> pd.DataFrame:
    """For each facility that is due a first survey of slabs or beams, those `members`."""
    inspections, facilities = tables["inspections"], tables["facilities"]
    never = inspections[inspections["surveyed"].isna() & (inspections["next_year"] == as_of)]
    rows = pd.concat([never[SERIES], unassessed_members(tables)])
    rows = rows[
        ~among(rows["facility"], facilities["facility"][floats(facilities["built"]) > as_of])
    ]
    members: dict[str, list[str]] = defaultdict(list)
    for facility, member in rows.to_numpy():
        members[facility].append(member)
    table = pd.DataFrame(list(members.items()), columns=["facility", "members"])
    return table.assign(member=[types[0] if len(types) == 1 else "" for types in members.values()])


def _visits(
    inspections: pd.DataFrame, unsurveyed: pd.DataFrame, governing: list[str]
) -> pd.DataFrame:
    """Each facility's most pressing inspection, since one visit sees all member types.

    A first survey of the `unsurveyed` is left out, because it gets an action of its own.
    """
    detailed = (inspections["cause"] == PAST_LIFE) & inspections["member"].isin(governing)
    visits = inspections.assign(
        limit_passed=detailed,
        is_routine=inspections["cause"] != UNCONFIRMED,
        year=inspections["next_year"],
        action=np.where(detailed, DETAILED_INSPECTION, _INSPECTION),
        own_required_year=inspections["required_year"],
        required_year=inspections.groupby("facility")["required_year"].transform("min"),
    )
    has_own_row = visits["surveyed"].isna() & among(visits["facility"], unsurveyed["facility"])
    visits = visits[detailed | ~has_own_row].sort_values(
        ["limit_passed", "year", "is_routine", "due_year"],
        ascending=[False, True, True, True],
        kind="stable",
    )
    return visits.drop_duplicates("facility")


def _worst_first(failed: pd.DataFrame) -> pd.DataFrame:
    """Each block once, by the member type with the largest `share` in the worst grade."""
    failed = failed.assign(share=failed[[scale.share_columns[-1] for scale in Scale]].sum(axis=1))
    return failed.sort_values("share", ascending=False, kind="stable").drop_duplicates(_PLACE)


def _with_years(failed: pd.DataFrame, tables: Tables) -> pd.DataFrame:
    """The `failed` blocks, with the years of their last survey and their first planned `work`."""
    ratings, key = tables["ratings"], [*SERIES, "block"]
    surveyed = ratings[ratings["basis"] == "survey"].groupby(key)["year"].max().rename("surveyed")
    works = tables["works"][[*_PLACE, "year", "member"]]
    works = works[works["member"].isin(["", *DECK_MEMBERS])]
    first = works.groupby(_PLACE, as_index=False)[["year"]].min()
    of_block, of_facility = (
        floats(places.merge(first, how="left")["year"])
        for places in (failed[_PLACE], failed[_PLACE].assign(block=""))
    )
    return failed.join(surveyed, on=key).assign(work=np.fmin(of_block, of_facility))


def _rated_a(
    tables: Tables, settings: MaintenanceSettings, inspected: pd.DataFrame
) -> pd.DataFrame:
    """The places rated A that need a detailed inspection, and are not among those `inspected`.

    As in the ranking, an A for a class I member type, or in the register, counts as a limit passed.
    """
    ratings, ranking, governing = tables["ratings"], tables["ranking"], settings.governing_members
    urgent = ranking["facility"][floats(ranking["urgency"]) == _MOST_URGENT]
    rated = ratings[(ratings["rating"] == "A") & ratings["member"].isin(governing)]
    # A repair since the survey lowers the forecast rating, and has its own action.
    standing = rated[(rated["basis"] == "forecast") & (rated["year"] == assessment_year(tables))]
    rated_a = latest_ratings(ratings).merge(rated).merge(standing[[*SERIES, "block"]])
    # Slabs and beams are inspected together, but their inspection does not cover the piles.
    rated_a, inspected = (
        rows.assign(part=rows["member"].mask(rows["member"].isin(DECK_CONCRETE), ""))
        for rows in (rated_a, inspected)
    )
    key = [*_PLACE, "part"]
    is_inspected = _is_among(rated_a, inspected, key) | _is_among(
        rated_a.assign(block=""), inspected, key
    )
    # Where blocks are rated A, their facility's own A would only repeat them.
    in_blocks = (
        (rated_a["block"] != "").groupby([rated_a["facility"], rated_a["part"]]).transform("any")
    )
    rated_a = rated_a[~is_inspected & ((rated_a["block"] != "") | ~in_blocks)]
    is_class_one = rated_a["member"].map(settings.rating_classes) == "I"
    rated_a = rated_a.assign(limit_passed=is_class_one & among(rated_a["facility"], urgent))
    rated_a = rated_a.sort_values("limit_passed", ascending=False, kind="stable").drop_duplicates(
        key
    )
    is_new = ~among(
        ranking["facility"], pd.concat([inspected, rated_a[rated_a["limit_passed"]]])["facility"]
    )
    by_engineer = ranking[is_new & (ranking["rating_engineer"] == "A")][["facility"]]
    by_engineer = by_engineer.assign(limit_passed=among(by_engineer["facility"], urgent))
    rows = [rated_a.rename(columns={"year": "surveyed"}), by_engineer.assign(member="", block="")]
    return pd.concat(rows, ignore_index=True)


def _is_among(rows: pd.DataFrame, places: pd.DataFrame, key: list[str] = _PLACE) -> Flags:
    return pd.MultiIndex.from_frame(rows[key]).isin(pd.MultiIndex.from_frame(places[key]))


def _with_limits(works: pd.DataFrame, decks_past: pd.DataFrame, tables: Tables) -> pd.DataFrame:
    """The `works`, with `limit_passed` on this year's work on members that are past a limit."""
    as_of, limits = assessment_year(tables), measured_limits(tables)
    others = pd.concat([overdue_members(tables), limits[limits["limit_year"] <= as_of]])
    past = pd.concat([decks_past, others, others.assign(block="")])
    works = works.reindex(columns=_COLUMNS).astype({"block": "str"}).fillna({"block": ""})
    parts = works.assign(member=works["member"].mask(works["member"].isin(DECK_MEMBERS), ""))
    is_past = _is_among(parts, past, [*_PLACE, "member"])
    return works.assign(limit_passed=is_past & (floats(works["year"]) == as_of))
