"""Building blocks of the table schemas. Text is never missing: none is the empty string."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
import pandera.pandas as pa

from wharfcast.grades import ALL_SHARE_COLUMNS, MEMBERS, SCALES, SHARE_COLUMNS

Columns = dict[str, pa.Column]


def text(among: Iterable[str] | None = None) -> pa.Column:
    return pa.Column(str, [] if among is None else pa.Check.isin(list(among)))


def flag() -> pa.Column:
    return pa.Column(bool)


def whole(low: int = 0, optional: bool = False) -> pa.Column:
    return pa.Column("Int64", pa.Check.ge(low), nullable=optional)


def number(low: float = -1e300, high: float = 1e300, optional: bool = False) -> pa.Column:
    """Always bounded, because pandera would let an infinity pass."""
    return pa.Column(float, pa.Check.in_range(low, high), nullable=optional)


def share(optional: bool = False) -> pa.Column:
    return number(0, 1, optional)


def with_interval(name: str, column: pa.Column) -> Columns:
    return {name: column, f"{name}_low": column, f"{name}_high": column}


FACILITY: Columns = {"facility": pa.Column(str, pa.Check.ne(""))}
SERIES: Columns = {**FACILITY, "member": text(MEMBERS)}
SCALE: Columns = {"scale": text(SCALES)}
SHARES: Columns = {name: share(optional=True) for name in ALL_SHARE_COLUMNS}
SOURCE: Columns = {"source_file": text(), "source_sheet": text(), "source_row": whole(1)}


def _fills_own_scale(table: pd.DataFrame) -> "pd.Series[bool]":
    sound = pd.Series(True, index=table.index)
    for scale, columns in SHARE_COLUMNS.items():
        total = table[columns].to_numpy(float).sum(axis=1)
        sound &= np.where(table["scale"] == scale, np.abs(total - 1) < 1e-9, np.isnan(total))
    return sound


def _intervals_hold_values(table: pd.DataFrame) -> "pd.Series[bool]":
    sound = pd.Series(True, index=table.index)
    for name in table.columns:
        if f"{name}_low" in table:
            low, value, high = (table[name + end].astype(float) for end in ("_low", "", "_high"))
            sound &= ~((low > value + 1e-9) | (value > high + 1e-9))
    return sound


def table(key: Sequence[str], columns: Columns) -> pa.DataFrameSchema:
    """A schema with exactly these columns, and one row for each value of `key`."""
    checks = [pa.Check(_intervals_hold_values, name="intervals hold their values")]
    if ALL_SHARE_COLUMNS[0] in columns:
        checks.append(pa.Check(_fills_own_scale, name="the shares of a row's scale add up to one"))
    return pa.DataFrameSchema(columns, checks, strict=True, ordered=True, unique=list(key) or None)
