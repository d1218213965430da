"""The surveyed state of each deck: a survey of some blocks leaves the others as they were.

A *series* is one member type of one facility, through the years.
"""

import numpy as np
import pandas as pd

from wharfcast.core.messages import Message
from wharfcast.core.problems import Problems
from wharfcast.core.tables.frames import ints, place_of, records
from wharfcast.decks.shares import SERIES, members_of
from wharfcast.decks.surveys.evidence import SURVEY
from wharfcast.decks.surveys.tables import CONDITION

_SERIES_YEAR = [*SERIES, "year"]


def standing(rows: pd.DataFrame) -> pd.DataFrame:
    """For each `year` with a survey, every block's latest row, and its `weight` in the facility.

    `rows` are the evidence table. A whole-facility row replaces the blocks surveyed with or
    before it, and stands for whatever part later block surveys do not cover.
    """
    years = rows[SURVEY].drop_duplicates().rename(columns={"surveyed": "year"})
    surveyed_rows = rows[[*SERIES, "block", "surveyed"]].assign(row=np.arange(len(rows)))
    known = pd.merge_asof(
        surveyed_rows[[*SERIES, "block"]]
        .drop_duplicates()
        .merge(years, on=SERIES)
        .sort_values("year"),
        surveyed_rows.sort_values("surveyed"),
        left_on="year",
        right_on="surveyed",
        by=[*SERIES, "block"],
    )
    known = known.dropna(subset="row").sort_values([*_SERIES_YEAR, "block"], ignore_index=True)
    known = rows.iloc[ints(known["row"])].reset_index(drop=True).assign(year=known["year"])
    series_year = known.groupby(_SERIES_YEAR).ngroup()

    def total(values: "pd.Series[float] | pd.Series[bool]") -> "pd.Series[float]":
        return values.astype(float).groupby(series_year).transform("sum")

    is_whole = known["block"] == ""
    whole_year, whole_members = (
        total(known["surveyed"] * is_whole),
        total(known["members"] * is_whole),
    )
    newer = ~is_whole & (known["surveyed"] > whole_year).astype(bool)
    newer_members, older_members = (
        total(known["members"] * newer),
        total(known["members"] * (~is_whole & ~newer)),
    )
    has_all_counts = total(~known["has_count"] & (is_whole | newer)) == 0
    # Without counts, only blocks that were seen before can show that some part was left out.
    uncovered = np.where(
        has_all_counts, np.maximum(whole_members - newer_members, 0), older_members
    )
    uncovered = np.where(newer_members == 0, whole_members, uncovered)
    weighing_members = pd.Series(
        np.where(is_whole, uncovered, known["members"] * newer), index=known.index
    )
    return known.assign(
        weight=weighing_members / total(weighing_members),
        members=known["members"].mask(is_whole, weighing_members),
    )


def latest_condition(rows: pd.DataFrame) -> tuple[pd.DataFrame, Problems]:
    """The condition table from the evidence, and warnings of surveys that missed some blocks."""
    known = standing(rows)
    latest = known[known["year"] == known.groupby(SERIES)["year"].transform("max")]
    latest = latest[(latest["block"] != "") | (latest["weight"] > 0)]
    warnings = Problems()
    older = latest[(latest["weight"] > 0) & (latest["surveyed"] < latest["year"])]
    older = older.assign(weight=older.groupby(SERIES)["weight"].transform("sum"))
    for row in records(older.drop_duplicates(SERIES)):
        message = Message(
            "the {year} survey of {members} covers only some blocks; {weight:.0%} of them keep"
            " an older survey, such as this one. If it covers all, check that blocks have the"
            " same names in every year"
        ).format(year=row.year, members=members_of(row), weight=row.weight)
        warnings.warn("partial survey", place_of(row), message, row.facility)
    return CONDITION.conform(latest), warnings
