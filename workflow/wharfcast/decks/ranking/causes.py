"""The evidence that can give a facility a higher urgency than its forecast end of life does.

*Urgency* runs from 1 (act now) to 4 (no limit reached), so the lower number is the more urgent.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from wharfcast.core.measured_words import measured_reason
from wharfcast.core.members import DECK_MEMBERS, listed, plural
from wharfcast.core.messages import Message, sentences
from wharfcast.core.tables.common import assessment_year
from wharfcast.core.tables.frames import floats, records
from wharfcast.core.tables.measured import WALL, measured_limits
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.forecast.limits import limits_of
from wharfcast.decks.ranking.ratings import latest_ratings
from wharfcast.decks.ranking.settings import RankingSettings
from wharfcast.decks.shares import SERIES, as_four_grades, by_scale, shares_of
from wharfcast.decks.surveys.blocks import named_blocks
from wharfcast.decks.treatments.past_repairs import repairs_of, years_repaired

NAMED_BLOCKS = 6


class Cause(NamedTuple):
    """A finding that gives a facility the urgency `urgency`, unless it is already more urgent.

    `member` is the member type concerned, or empty for the whole facility.
    """

    facility: str
    urgency: int
    member: str
    reason: Message


def causes_of(tables: Tables, ratings: pd.DataFrame, settings: RankingSettings) -> pd.DataFrame:
    """A table of every `Cause`, most urgent first. docs/methods.md lists the kinds."""
    causes = [
        *_measured(tables, settings.forecast.horizon),
        *_in_worst_grade(tables, settings),
        *_rated_by_engineer(tables, settings),
        *_decks_to_repair(tables, settings),
        *_rated_a(tables, ratings, settings),
    ]
    table = pd.DataFrame(causes, columns=list(Cause._fields)).astype({"urgency": int})
    return table.sort_values("urgency", kind="stable", ignore_index=True)


def _measured(tables: Tables, horizon: int) -> Iterator[Cause]:
    """Walls, anodes and potentials that reach their limits by the horizon."""
    as_of, limits = assessment_year(tables), measured_limits(tables)
    due = limits[limits["limit_year"] <= as_of + horizon].sort_values(["limit_year", "reading"])
    for _, rows in due.groupby([*SERIES, "measurement"]):
        worst, *others = records(rows)
        reasons = [measured_reason(worst, as_of)]
        if blocks := [row.block for row in others if row.block]:
            text = Message("That limit is also reached by {year} in {blocks}.")
            year = max(int(others[-1].limit_year), as_of)
            reasons.append(text.format(year=year, blocks=named_blocks(blocks, NAMED_BLOCKS)))
        wall_urgency = 1 if worst.limit_year <= as_of else 2
        urgency = wall_urgency if worst.measurement == WALL else 3
        yield Cause(worst.facility, urgency, worst.member, sentences(reasons))


def _in_worst_grade(tables: Tables, settings: RankingSettings) -> Iterator[Cause]:
    """Governing members of class I that were found in grade a, and not repaired since."""
    types = [name for name in settings.governing_members if settings.rating_classes[name] == "I"]
    rows = tables["condition"][tables["condition"]["member"].isin(types)]
    is_latest = rows["surveyed"] == rows.groupby(SERIES)["surveyed"].transform("max")
    for scale, table in by_scale(rows[is_latest | (rows["weight"] > 0)]):
        share = as_four_grades(shares_of(table, scale), scale, settings.scales)[:, -1]
        table = table.assign(repaired=years_repaired(table, tables["repairs"]))[share > 0]
        # Blocks say where the members are, so a whole-facility row beside them adds nothing.
        in_blocks = (table["block"] != "").groupby([table[key] for key in SERIES]).transform("any")
        table = table[((table["block"] != "") | ~in_blocks) & table["repaired"].isna()]
        for _, of_series in table.groupby(SERIES):
            yield _found_in_a(records(of_series))


def _found_in_a(rows: list[Any]) -> Cause:
    """The cause for one facility's `rows` of one member type that have some in grade a."""
    first = rows[0]
    text = (
        Message("Some {members} of {blocks} were in grade a in {year}.")
        if first.block
        else Message("Some {members} were in grade a in {year}.")
    )
    reason = text.format(
        members=plural(first.member),
        blocks=named_blocks((row.block for row in rows), NAMED_BLOCKS),
        year=max(row.surveyed for row in rows),
    )
    return Cause(first.facility, 1, first.member, reason)


def _rated_by_engineer(tables: Tables, settings: RankingSettings) -> Iterator[Cause]:
    """Facilities that the register rates A. A repair since then lowers the urgency.

    The rating has no date, so it is taken to go with the latest survey.
    """
    register = tables["facilities"]
    rated = register["facility"][register["rating"] == "A"]
    surveyed = tables["condition"].groupby("facility")["surveyed"].max()
    governing = pd.DataFrame({"member": settings.governing_members})
    pairs = repairs_of(rated.to_frame().merge(governing, how="cross"), tables["repairs"])
    since = pairs[floats(pairs["repair_year"]) >= floats(surveyed.reindex(pairs["facility"]))]
    repaired = since.groupby("facility")["repair_year"].max()
    for facility in rated:
        if facility in repaired:
            text = Message("The register still rates it A, though it was repaired in {year}.")
            yield Cause(facility, 3, "", text.format(year=repaired[facility]))
        else:
            yield Cause(facility, 1, "", Message("The register rates it A."))


def _decks_to_repair(tables: Tables, settings: RankingSettings) -> Iterator[Cause]:
    """Facilities whose slabs or beams, taken as a whole, are past the repair limit now."""
    as_of, forecast = assessment_year(tables), tables["forecast"]
    now = forecast[(forecast["year"] == as_of) & forecast["member"].isin(DECK_MEMBERS)]
    for scale, table in by_scale(now):
        shares, limit = (
            shares_of(table, scale),
            limits_of(scale, settings.limits.of_blocks())["life"],
        )
        table = table.assign(share=shares[:, -1])[limit.is_passed(shares)]
        for row in records(table.sort_values("share").drop_duplicates("facility", keep="last")):
            reason = Message(
                "The {members} as a whole are past the repair limit (an estimated {share:.0%} in"
                " grade {grade} in {year})."
            ).format(members=plural(row.member), share=row.share, grade=scale.worst, year=as_of)
            yield Cause(row.facility, 2, row.member, reason)


def _rated_a(tables: Tables, ratings: pd.DataFrame, settings: RankingSettings) -> Iterator[Cause]:
    """Slabs and beams rated A now, and other types rated A both now and at their last survey."""
    whole = ratings[(ratings["block"] == "") & (ratings["member"] != "")]
    now = whole[(whole["basis"] == "forecast") & (whole["year"] == assessment_year(tables))]
    surveyed = latest_ratings(whole).query("rating == 'A'")[SERIES].assign(was_a=True)
    now = now[now["rating"] == "A"].merge(surveyed, how="left")
    # A governing type of class I is rated A for any grade a, which `_in_worst_grade` reports.
    is_reported = now["member"].isin(settings.governing_members) & (
        now["member"].map(settings.rating_classes) == "I"
    )
    is_deck = now["member"].isin(DECK_MEMBERS)
    now = now.assign(urgency=np.where(is_deck, 2, 3))[
        is_deck | (now["was_a"].notna() & ~is_reported)
    ]
    grouped: dict[tuple[str, int], list[str]] = {}
    for facility, urgency, member in now[["facility", "urgency", "member"]].to_numpy():
        grouped.setdefault((facility, urgency), []).append(member)
    for (facility, urgency), members in grouped.items():
        text = Message("The {members} are rated A (indicative).")
        yield Cause(facility, urgency, members[0], text.format(members=listed(members)))
