"""Puts each facility's surveys on one scale, and adds their blocks up."""

import pandas as pd

from wharfcast.core.members import DECK_CONCRETE
from wharfcast.core.scales import Scale
from wharfcast.decks.settings import Scales
from wharfcast.decks.shares import SERIES, as_four_grades, shares_of, weighted_shares, with_shares
from wharfcast.decks.surveys.tables import EVIDENCE
from wharfcast.decks.treatments.past_repairs import with_history

SURVEY = [*SERIES, "surveyed"]


def changed_scale(surveys: pd.DataFrame) -> "pd.Series[bool]":
    """The six-grade rows of decks that also have four-grade ones. Other types go by themselves."""
    deck_or_type = surveys["member"].mask(surveys["member"].isin(DECK_CONCRETE), "")
    on_four = (
        (surveys["scale"] == Scale.FOUR)
        .groupby([surveys["facility"], deck_or_type])
        .transform("any")
    )
    return on_four.astype(bool) & (surveys["scale"] == Scale.SIX)


def comparable(
    surveys: pd.DataFrame,
    facilities: pd.DataFrame,
    repairs: pd.DataFrame,
    scales: Scales,
    renewal_ratio: float,
) -> pd.DataFrame:
    """The evidence table: surveys on one scale for each facility, with ages and member counts.

    `counted` is false for block rows beside a whole-facility row, which already holds them.
    """
    mapped = changed_scale(surveys)
    on_four = as_four_grades(shares_of(surveys[mapped], Scale.SIX), Scale.SIX, scales)
    rows = surveys.copy()
    if mapped.any():
        rows = pd.concat([surveys[~mapped], with_shares(surveys[mapped], Scale.FOUR, on_four)])
    rows = rows.sort_values([*SURVEY, "block"], ignore_index=True)
    is_whole = rows["block"] == ""
    beside_whole = is_whole.groupby([rows[key] for key in SURVEY]).transform("any")
    # A block with no count is taken to be like its neighbours that have one.
    counts = rows["members"].astype(float)
    neighbours = counts.groupby([is_whole, *(rows[key] for key in SURVEY)]).transform("mean")
    built = facilities.set_index("facility")["built"].reindex(rows["facility"]).array
    rows = rows.assign(
        built=built,
        has_count=counts.notna(),
        members=counts.fillna(neighbours).fillna(scales.nominal_members),
        counted=is_whole | ~beside_whole,
    )
    return EVIDENCE.conform(with_history(rows, repairs, renewal_ratio))


def whole_surveys(rows: pd.DataFrame) -> pd.DataFrame:
    """One row for each facility, member type and year of the evidence, with a source row."""
    counted = rows[rows["counted"]]
    first = counted.drop_duplicates(SURVEY)[
        [*SURVEY, "origin", "age", "history", "source_file", "source_sheet", "source_row"]
    ]
    return weighted_shares(counted, SURVEY).merge(first, on=SURVEY)
