"""Every table's schema, by the name of its file."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from wharfcast.problems import Problems
from wharfcast.tables import decks, girders, load_tests, maintenance, records, steel

SCHEMAS = {
    name: schema
    for module in (decks, maintenance, load_tests, girders, steel, records)
    for name, schema in module.SCHEMAS.items()
}
# Far finer than any input, and coarse enough to read. Stages see the same figures whether
# they meet through files or in a notebook.
DECIMALS = 12
_ROUNDED_UP_TO = 1e3


def dtypes(name: str) -> dict[str, str]:
    """Each column's pandas type: str, bool, Int64 or float64."""
    names = {column: str(spec.dtype) for column, spec in SCHEMAS[name].columns.items()}
    return {column: "str" if kind.startswith("str") else kind for column, kind in names.items()}


def _typed(name: str, table: pd.DataFrame) -> pd.DataFrame:
    kinds = dtypes(name)
    chosen = table if len(table) else table.reindex(columns=list(kinds))
    columns: dict[str, Any] = {}
    for column, kind in kinds.items():
        # pandas refuses to turn 2.7 into an Int64, where pandera's coercion would cut it to 2.
        columns[column] = chosen[column].astype(pd.api.types.pandas_dtype(kind)).array
        if kind == "float64":
            values = np.asarray(columns[column])
            small = np.clip(values, -_ROUNDED_UP_TO, _ROUNDED_UP_TO)
            columns[column] = np.where(small == values, small.round(DECIMALS), values) + 0.0
    return pd.DataFrame(columns, copy=False)


def conform(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """The schema's columns of `table`, typed, rounded and checked. Raises pandera's SchemaError."""
    typed = _typed(name, table)
    SCHEMAS[name].validate(typed, inplace=True)
    return typed


def stack(name: str, parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The rows of several tables, typed and rounded, sorted by the schema's key or by every column.

    They are checked when they are written.
    """
    typed = [dict(_typed(name, part).items()) for part in chain([pd.DataFrame()], parts)]
    # A column at a time, so that a national table is never held twice.
    columns = {
        column: pd.concat([part.pop(column) for part in typed], ignore_index=True)
        for column in dtypes(name)
    }
    key = list(SCHEMAS[name].unique or columns)
    order = pd.DataFrame({c: columns[c] for c in key}, copy=False).sort_values(key).index
    for column in columns:
        columns[column] = columns[column].take(order.to_numpy()).reset_index(drop=True)
    return pd.DataFrame(columns, copy=False)


def problem_table(problems: Problems) -> pd.DataFrame:
    rows = [
        {**vars(p.place), "facility": p.facility, "kind": p.kind, "message": p.message}
        for p in problems
    ]
    return conform("problems", pd.DataFrame(rows))
