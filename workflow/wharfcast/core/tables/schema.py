"""A table's schema, which also types, sorts and checks it."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
import pandera.pandas as pa

from wharfcast.core.scales import ALL_SHARE_COLUMNS, Scale

# Figures are rounded, so that a stage gets the same values from a CSV file as from the API.
DECIMALS = 12
_ROUNDED_UP_TO = 1e3

Tables = dict[str, pd.DataFrame]


class Schema:
    """A table with exactly these columns, and one row for each `key`. Its file is `name`.csv."""

    def __init__(self, name: str, key: Sequence[str], /, **columns: pa.Column) -> None:
        self.name, self.key, self.columns = name, list(key), columns

    @cached_property
    def types(self) -> dict[str, str]:
        """Each column's pandas type: str, bool, Int64 or float64."""
        names = {column: str(spec.dtype) for column, spec in self.columns.items()}
        return {column: "str" if kind.startswith("str") else kind for column, kind in names.items()}

    @cached_property
    def _checks(self) -> pa.DataFrameSchema:
        checks = [pa.Check(_intervals_hold_values, name="intervals hold their values")]
        if ALL_SHARE_COLUMNS[0] in self.columns:
            checks.append(pa.Check(_fills_own_scale, name="a row's shares add up to one"))
        unique = self.key or None
        return pa.DataFrameSchema(self.columns, checks, strict=True, ordered=True, unique=unique)

    def _typed(self, table: pd.DataFrame) -> pd.DataFrame:
        """The schema's columns of `table`, in order, typed and rounded but not checked."""
        chosen = table if len(table) else table.reindex(columns=list(self.types))
        lacking = self.columns.keys() - set(chosen.columns)
        if added := [column for column in lacking if self.columns[column].default == ""]:
            chosen = chosen.assign(**dict.fromkeys(added, ""))
        columns: dict[str, Any] = {}
        for column, kind in self.types.items():
            # pandas refuses to turn 2.7 into an Int64, where pandera's coercion would cut it to 2.
            columns[column] = chosen[column].astype(pd.api.types.pandas_dtype(kind)).array
            if kind == "float64":
                values = np.asarray(columns[column])
                # Large values have no digits to spare for rounding. Adding 0.0 turns -0.0 into 0.0.
                small = np.clip(values, -_ROUNDED_UP_TO, _ROUNDED_UP_TO)
                columns[column] = np.where(small == values, small.round(DECIMALS), values) + 0.0
        return pd.DataFrame(columns, copy=False)

    def empty(self) -> pd.DataFrame:
        return self._typed(pd.DataFrame())

    def conform(self, table: pd.DataFrame) -> pd.DataFrame:
        """These columns of `table`, typed, rounded and checked. Raises pandera's SchemaError."""
        typed = self._typed(table)
        self._checks.validate(typed, inplace=True)
        return typed

    def stack(self, parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
        """The rows of several tables, typed and rounded, sorted by the key or by every column.

        The schema's checks are left until the table is written.
        """
        typed = [dict(self._typed(part).items()) for part in chain([pd.DataFrame()], parts)]
        # A column at a time, so that a national table is never held twice.
        columns = {
            column: pd.concat([part.pop(column) for part in typed], ignore_index=True)
            for column in self.types
        }
        key = self.key or list(columns)
        order = pd.DataFrame({c: columns[c] for c in key}, copy=False).sort_values(key).index
        for column in columns:
            columns[column] = columns[column].take(order.to_numpy()).reset_index(drop=True)
        return pd.DataFrame(columns, copy=False)

    def from_rows(self, rows: Iterable[Mapping[str, object]]) -> pd.DataFrame:
        """As `stack`, from rows. A value that a row lacks is empty."""
        table = pd.DataFrame(list(rows), columns=list(self.types), dtype=object)
        texts = [column for column, kind in self.types.items() if kind == "str"]
        return self.stack([table.fillna(dict.fromkeys(texts, ""))])


def _fills_own_scale(table: pd.DataFrame) -> "pd.Series[bool]":
    """By row, whether its own scale's shares add up to one, and the other scale's are absent."""
    is_valid = pd.Series(True, index=table.index)
    for scale in Scale:
        total = table[scale.share_columns].to_numpy(float).sum(axis=1)
        is_valid &= np.where(table["scale"] == scale, np.abs(total - 1) < 1e-9, np.isnan(total))
    return is_valid


def _intervals_hold_values(table: pd.DataFrame) -> "pd.Series[bool]":
    is_valid = pd.Series(True, index=table.index)
    for name in table.columns:
        if f"{name}_low" in table:
            low, value, high = (table[name + end].astype(float) for end in ("_low", "", "_high"))
            is_valid &= ~((low > value + 1e-9) | (value > high + 1e-9))
    return is_valid
