"""Every table's schema, by the name of its file."""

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


def dtypes(name: str) -> dict[str, str]:
    """Each column's pandas type: str, bool, Int64 or float64."""
    names = {column: str(spec.dtype) for column, spec in SCHEMAS[name].columns.items()}
    return {column: "str" if kind.startswith("str") else kind for column, kind in names.items()}


def conform(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """The schema's columns of `table`, typed, rounded and checked. Raises pandera's SchemaError."""
    kinds = dtypes(name)
    chosen = table[list(kinds)] if len(table) else table.reindex(columns=list(kinds))
    # pandas refuses to turn 2.7 into an Int64, where pandera's coercion would cut it to 2.
    typed = chosen.astype(kinds).reset_index(drop=True)
    for column, kind in kinds.items():
        if kind == "float64":
            values = typed[column]
            typed[column] = values.where(values.abs() > 1e3, values.round(DECIMALS)) + 0.0
    SCHEMAS[name].validate(typed, inplace=True)
    return typed


def stack(name: str, parts: list[pd.DataFrame]) -> pd.DataFrame:
    """`conform` the rows of several tables, sorted by the schema's key or else by every column."""
    filled = [part for part in parts if len(part)]
    table = pd.concat(filled, ignore_index=True) if filled else pd.DataFrame()
    key = SCHEMAS[name].unique or list(SCHEMAS[name].columns)
    return conform(name, table.sort_values(key) if filled else table)


def problem_table(problems: Problems) -> pd.DataFrame:
    rows = [
        {**vars(p.place), "facility": p.facility, "kind": p.kind, "message": p.message}
        for p in problems
    ]
    return conform("problems", pd.DataFrame(rows))
