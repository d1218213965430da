"""Takes arrays and rows out of a table."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wharfcast.core.arrays import Floats, Ints
from wharfcast.core.problems import Place

# Marks the rows of a table that are wanted.
RowFilter = Callable[[pd.DataFrame], "pd.Series[bool]"]


def floats(column: "pd.Series[Any] | pd.DataFrame") -> Floats:
    return column.to_numpy(dtype=float, na_value=np.nan)


def ints(column: "pd.Series[Any]") -> Ints:
    return column.to_numpy(dtype=np.int64)


def among(names: "pd.Series[str]", others: "pd.Series[str]") -> "pd.Series[bool]":
    """`names.isin(others)`, but faster: pandas converts `others` one text at a time."""
    texts, wanted = (
        pa.array(column.astype("str"), pa.large_string()) for column in (names, others)
    )
    return pd.Series(np.asarray(pc.is_in(texts, wanted)), names.index, dtype=bool)


def records(table: pd.DataFrame) -> list[Any]:
    """The rows as named tuples, for the wording of messages."""
    return list(table.itertuples(index=False))


def place_of(row: Any, column: str = "") -> Place:
    """Where in the input a row came from, for a warning or an error."""
    return Place(row.source_file, row.source_sheet, int(row.source_row), column)
