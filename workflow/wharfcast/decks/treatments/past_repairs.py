"""Ties recorded repairs to the surveys that come before and after them."""

import pandas as pd

from wharfcast.core.arrays import Floats
from wharfcast.core.members import DECK_CONCRETE
from wharfcast.core.messages import Message
from wharfcast.core.problems import Problems
from wharfcast.core.tables.frames import floats, place_of, records
from wharfcast.decks.shares import SERIES, members_of
from wharfcast.decks.treatments.settings import RENEWAL


def repairs_of(rows: pd.DataFrame, repairs: pd.DataFrame) -> pd.DataFrame:
    """Each repair beside each row of the same facility and member type, whose index is `row`.

    The repair's own columns become `repair_*`. An empty member type means the deck's concrete:
    a repair that does not name the piles must not make them look better. `restarts` marks the
    renewal of all blocks, from which the members' age counts again.
    """
    named = repairs.add_prefix("repair_").rename(columns={"repair_facility": "facility"})
    pairs = rows.reset_index(names="row").merge(named, on="facility")
    of_deck = (pairs["repair_member"] == "") & pairs["member"].isin(DECK_CONCRETE)
    pairs = pairs[of_deck | (pairs["repair_member"] == pairs["member"])]
    return pairs.assign(
        restarts=(pairs["repair_method"] == RENEWAL) & (pairs["repair_block"] == "")
    )


def origins(
    rows: pd.DataFrame, repairs: pd.DataFrame, before: "pd.Series[int] | int"
) -> "pd.Series[int]":
    """By row, the year of its latest renewal `before` a year, or else the year it was `built`."""
    pairs = repairs_of(rows[SERIES].assign(before=before), repairs)
    renewals = pairs[pairs["restarts"] & (pairs["repair_year"] < pairs["before"])]
    return renewals.groupby("row")["repair_year"].max().reindex(rows.index).fillna(rows["built"])


def years_repaired(findings: pd.DataFrame, repairs: pd.DataFrame) -> Floats:
    """By finding, the year of the latest repair that has followed it; NaN if there is none.

    A repair in a finding's own year is taken to follow the finding. A repair of one block does not
    lift a finding that names no block, since the finding may be of another block.
    """
    pairs = repairs_of(findings[[*SERIES, "block", "surveyed"]], repairs)
    reaches = (pairs["repair_block"] == "") | (pairs["repair_block"] == pairs["block"])
    later = pairs[reaches & (pairs["repair_year"] >= pairs["surveyed"])]
    return floats(later.groupby("row")["repair_year"].max().reindex(findings.index))


def with_history(rows: pd.DataFrame, repairs: pd.DataFrame, renewal_ratio: float) -> pd.DataFrame:
    """Give surveys an `origin`, an `age` since it, and their `history`.

    That is "repaired" for a survey after a repair, "replaced" for one of a deck since rebuilt in
    other materials and surveyed again, and otherwise empty: the survey shows plain decay.
    """
    origin = origins(rows, repairs, rows["surveyed"])
    pairs = repairs_of(
        rows[[*SERIES, "block", "surveyed"]].assign(origin=origin.fillna(0)), repairs
    )
    overlaps = (
        (pairs["repair_block"] == "")
        | (pairs["block"] == "")
        | (pairs["repair_block"] == pairs["block"])
    )
    between = (pairs["origin"] <= pairs["repair_year"]) & (pairs["repair_year"] < pairs["surveyed"])
    history = pd.Series("", index=rows.index)
    history[pairs["row"][overlaps & between & ~pairs["restarts"]].unique()] = "repaired"
    if renewal_ratio != 1:
        newest = origin.groupby([rows[key] for key in SERIES]).transform("max")
        history[(origin.fillna(0) < newest.fillna(0)).astype(bool)] = "replaced"
    return rows.assign(origin=origin, age=rows["surveyed"] - origin, history=history)


def repair_warnings(condition: pd.DataFrame, repairs: pd.DataFrame) -> Problems:
    """Warn of repairs in a survey's own year, and of blocks that no survey shows apart."""
    warnings = Problems()
    pairs = repairs_of(condition[[*SERIES, "block", "surveyed", "weight"]], repairs)
    pairs = pairs.rename(columns=lambda name: name.replace("repair_source", "source"))
    current = pairs[pairs["weight"] > 0]
    reaches = (current["repair_block"] == "") | (current["repair_block"] == current["block"])
    for row in records(
        current[reaches & (current["repair_year"] == current["surveyed"])].drop_duplicates(
            "source_row"
        )
    ):
        message = Message(
            "{facility} was surveyed and repaired in {surveyed}; the repair is taken to follow"
            " the survey. If it came first, date it a year earlier"
        ).format(facility=row.facility, surveyed=row.surveyed)
        warnings.warn("repair in a survey year", place_of(row), message, row.facility)
    pending = current["repair_year"] >= current["surveyed"]
    left_out = current[
        pending
        & ~reaches.groupby(
            [current["source_sheet"], current["source_row"], current["member"]]
        ).transform("any")
    ]
    for row in records(left_out.drop_duplicates("source_row")):
        message = Message(
            "the latest survey of {members} does not show block {repair_block} by itself, so"
            " the facility's forecast leaves this repair out"
        ).format(members=members_of(row), repair_block=row.repair_block)
        warnings.warn(
            "repair of an unsurveyed block", place_of(row, "block"), message, row.facility
        )
    return warnings
