"""Moves grade shares between tables and arrays."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wharfcast.grades import ALL_SHARE_COLUMNS, SCALES, SHARE_COLUMNS
from wharfcast.models.arrays import Floats, Ints
from wharfcast.problems import Place
from wharfcast.settings.schema import Scales

SERIES = ["facility", "member"]


def floats(column: "pd.Series[Any] | pd.DataFrame") -> Floats:
    return column.to_numpy(dtype=float, na_value=np.nan)


def ints(column: "pd.Series[Any]") -> Ints:
    return column.to_numpy(dtype=np.int64)


def records(table: pd.DataFrame) -> list[Any]:
    """The rows as named tuples, for the wording of messages."""
    return list(table.itertuples(index=False))


def by_scale(table: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    for scale in SCALES:
        rows = table[table["scale"] == scale]
        if len(rows):
            yield scale, rows.reset_index(drop=True)


def shares_of(table: pd.DataFrame, scale: str) -> Floats:
    return floats(table[SHARE_COLUMNS[scale]])


def with_shares(table: pd.DataFrame, scale: str, shares: Floats) -> pd.DataFrame:
    """`table` on `scale`, with the other scale's columns left empty."""
    columns: dict[str, Any] = dict.fromkeys(ALL_SHARE_COLUMNS, np.nan)
    columns.update(zip(SHARE_COLUMNS[scale], np.clip(shares, 0, 1).T, strict=True))
    return table.assign(scale=scale, **columns)


def four_grade_places(scale: str, scales: Scales) -> Ints:
    """For each grade of `scale`, the index of its equivalent among d, c, b, a."""
    grades = scales.six_to_four if scale == "six" else SCALES["four"]
    return np.array([SCALES["four"].index(grade) for grade in grades])


def as_four_grades(shares: Floats, scale: str, scales: Scales) -> Floats:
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


def place_of(row: Any, column: str = "") -> Place:
    return Place(row.source_file, row.source_sheet, int(row.source_row), column)
