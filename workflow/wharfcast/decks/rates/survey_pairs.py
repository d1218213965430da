"""Pairs each survey with the previous survey of the same members.

A *whole* survey is of a facility's member type without blocks. A first survey is paired with the
deck as built.
"""

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.core.messages import Message
from wharfcast.core.problems import Problems
from wharfcast.core.scales import ALL_SHARE_COLUMNS, Scale
from wharfcast.core.tables.frames import floats, ints, place_of, records
from wharfcast.decks.rates.equations.observations import Observations
from wharfcast.decks.rates.equations.scatter import clear_fall
from wharfcast.decks.shares import SERIES, by_scale, members_of, shares_of, weighted_shares
from wharfcast.decks.surveys.evidence import SURVEY, whole_surveys

# A renewal changes `origin`, so surveys are never paired across a renewal.
_DECK = [*SERIES, "origin"]
_PAIR = [*SURVEY, "since"]
_EARLIER = {column: f"earlier_{column}" for column in [*ALL_SHARE_COLUMNS, "members"]}
# Blocks are compared with a whole-facility survey if the member counts agree within this factor.
_SAME_SIZE = 1.25


def survey_pairs(rows: pd.DataFrame) -> pd.DataFrame:
    """One row for each pair, from the evidence table `rows`.

    The share columns are those of the year `surveyed`, and the `earlier_` columns those of the year
    `since`, which is 0 for a first survey. Surveys after a recorded repair are left out.
    """
    rows = rows[rows["history"] == ""].fillna({"origin": 0})
    counted = rows[rows["counted"]].copy()
    is_whole = counted["block"] == ""
    # Two surveys of a block are not paired if a whole-facility survey lies between them.
    counted["spell"] = is_whole.groupby([counted[key] for key in SERIES]).cumsum()
    by_block = _with_previous(counted[~is_whole], [*_DECK, "block", "spell"])

    yearly = whole_surveys(rows)
    yearly["is_whole"] = is_whole.groupby([counted[key] for key in SURVEY]).any().to_numpy()
    yearly["has_count"] = counted.groupby(SURVEY)["has_count"].all().to_numpy()
    previous = yearly.groupby(_DECK)[["is_whole", "has_count"]].shift(fill_value=False)
    yearly = _with_previous(yearly, _DECK)
    is_same_size = np.abs(np.log(yearly["members"] / yearly["earlier_members"])) <= np.log(
        _SAME_SIZE
    )
    is_same_size |= ~(yearly["has_count"] & previous["has_count"])
    # Two years are compared as a whole if both surveys are whole, or if one is and the other's
    # blocks add up to about as many members. Otherwise blocks are paired one by one.
    paired = (yearly["is_whole"] & previous["is_whole"]) | (
        (yearly["is_whole"] | previous["is_whole"]) & is_same_size
    )
    yearly["since"] = yearly["since"].where(paired, 0)
    by_year = yearly[yearly["is_whole"] | paired]

    is_in_by_year = (
        by_block[SURVEY].merge(by_year[SURVEY], how="left", indicator=True)["_merge"] == "both"
    )
    parts = pd.concat([by_year, by_block[~is_in_by_year.to_numpy()]], ignore_index=True)
    later = weighted_shares(parts, _PAIR)
    earlier = parts.drop(columns=ALL_SHARE_COLUMNS).rename(
        columns={_EARLIER[c]: c for c in ALL_SHARE_COLUMNS}
    )
    later[[_EARLIER[c] for c in ALL_SHARE_COLUMNS]] = weighted_shares(earlier, _PAIR)[
        ALL_SHARE_COLUMNS
    ].to_numpy()
    firsts = parts.groupby(_PAIR, as_index=False).agg(
        age=("age", "first"),
        earlier_members=("earlier_members", "sum"),
        source_file=("source_file", "first"),
        source_sheet=("source_sheet", "first"),
        source_row=("source_row", "first"),
    )
    return later.merge(firsts, on=_PAIR)


def _with_previous(rows: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """`rows` with the previous row of each `key`: its `earlier_` columns, and its year `since`."""
    previous = rows.groupby(key)[[*_EARLIER, "surveyed"]].shift()
    since = previous.pop("surveyed").fillna(0)
    return pd.concat([rows, previous.rename(columns=_EARLIER)], axis=1).assign(since=since)


def earlier_shares(pairs: pd.DataFrame, scale: Scale) -> Floats:
    """The shares that each pair starts from: all sound where it starts from construction."""
    shares = floats(pairs[[_EARLIER[column] for column in scale.share_columns]])
    return np.where(ints(pairs["since"])[:, None] > 0, shares, np.eye(shares.shape[1])[0])


def informative_pairs(pairs: pd.DataFrame, repair_drop: float) -> tuple[pd.DataFrame, Problems]:
    """Drop the pairs of unknown duration and, with a warning, those that look repaired.

    A pair looks repaired if its mean grade falls by over `repair_drop` grades, and beyond chance.
    """
    kept, warnings = [pairs.iloc[:0]], Problems()
    for scale, table in by_scale(pairs):
        before, after = earlier_shares(table, scale), shares_of(table, scale)
        drop = clear_fall(before, after, floats(table["members"]), repair_drop)
        repaired = drop > 0
        for row in records(table.assign(drop=drop)[repaired]):
            message = Message(
                "{members} are {drop:.1f} grades better than in {since}, as if repaired. Record"
                " any repair in data/repairs.csv; until then pooled rates leave this change"
                " out, but the facility's own fit reads it as slow decay"
            ).format(members=members_of(row), drop=row.drop, since=row.since)
            warnings.warn("looks repaired", place_of(row), message, row.facility)
        has_length = (ints(table["since"]) > 0) | (floats(table["age"]) > 0)
        kept.append(table[has_length & ~repaired])
    return pd.concat(kept, ignore_index=True), warnings


def observations(pairs: pd.DataFrame, series: Ints, scale: Scale) -> Observations:
    """Arrays for the pooled model. `series` numbers the rows of `pairs`, in rising order."""
    since, surveyed, age = ints(pairs["since"]), ints(pairs["surveyed"]), floats(pairs["age"])
    first: Flags = since == 0
    years = np.where(first, age, surveyed - since).astype(np.int64)
    members = floats(pairs["members"])
    return Observations(
        series=series,
        first=first,
        linked=(np.diff(series, prepend=-1) == 0) & (np.roll(surveyed, 1) == since),
        age=np.nan_to_num(age - years).astype(np.int64),
        years=years,
        members=np.where(first, members, np.minimum(members, floats(pairs["earlier_members"]))),
        before=earlier_shares(pairs, scale),
        after=shares_of(pairs, scale),
    )
