"""Moves grade shares between tables and arrays."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Floats, Ints
from wharfcast.core.members import plural
from wharfcast.core.messages import Message
from wharfcast.core.scales import ALL_SHARE_COLUMNS, Scale
from wharfcast.core.tables.frames import floats, ints
from wharfcast.decks.settings import Scales

# A series is one member type of one facility, followed through its surveys.
SERIES = ["facility", "member"]


def by_scale(table: pd.DataFrame) -> Iterator[tuple[Scale, pd.DataFrame]]:
    """Each scale that `table` has, with its rows numbered afresh."""
    for scale in Scale:
        rows = table[table["scale"] == scale]
        if len(rows):
            yield scale, rows.reset_index(drop=True)


def shares_of(table: pd.DataFrame, scale: Scale) -> Floats:
    return floats(table[scale.share_columns])


def with_shares(table: pd.DataFrame, scale: Scale, shares: Floats) -> pd.DataFrame:
    """`table` with `shares` [row, grade] in the columns of `scale`, and the other scale's empty."""
    columns: dict[str, Any] = dict.fromkeys(ALL_SHARE_COLUMNS, np.nan)
    columns.update(zip(scale.share_columns, np.clip(shares, 0, 1).T, strict=True))
    return table.assign(scale=scale, **columns)


def four_grade_places(scale: Scale, scales: Scales) -> Ints:
    """For each grade of `scale`, the index of its equivalent among d, c, b, a."""
    grades = scales.six_to_four if scale is Scale.SIX else Scale.FOUR.grades
    return np.array([Scale.FOUR.grades.index(grade) for grade in grades])


def as_four_grades(shares: Floats, scale: Scale, scales: Scales) -> Floats:
    """`shares` [..., grade] on `scale`, added up into d, c, b and a."""
    places = four_grade_places(scale, scales)
    return np.stack([shares[..., places == place].sum(axis=-1) for place in range(4)], axis=-1)


def weighted_shares(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """One row for each value of `by`, with its `members` added up and its shares averaged."""
    counts = rows[ALL_SHARE_COLUMNS].mul(rows["members"], axis=0).assign(members=rows["members"])
    summed = counts.groupby([rows[key] for key in [*by, "scale"]]).sum(min_count=1)
    summed[ALL_SHARE_COLUMNS] = summed[ALL_SHARE_COLUMNS].div(summed["members"], axis=0)
    return summed.reset_index()


def series_numbers(table: pd.DataFrame, key: list[str] = SERIES) -> Ints:
    """Number a table's series from 0, in the order in which they first appear."""
    return ints(table.groupby(key, sort=False).ngroup())


def members_of(row: Any) -> Message:
    """A row's facility and member type for a warning, as in "Pier 1's slabs"."""
    return Message("{facility}'s {members}").format(
        facility=row.facility, members=plural(row.member)
    )
