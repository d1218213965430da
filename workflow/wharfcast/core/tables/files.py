"""Tables as CSV files: UTF-8 with a byte-order mark, so that Excel opens them."""

import codecs
from collections.abc import Collection
from pathlib import Path
from typing import BinaryIO

import pandas as pd
import pyarrow as pa
from pyarrow import csv

from wharfcast.core.garbage_collection import release_free_memory
from wharfcast.core.tables.frames import RowFilter
from wharfcast.core.tables.plain import GUARD, GUARDED
from wharfcast.core.tables.schema import Schema

_SLICE = 200_000
_ARROW_TYPES = {
    "str": pa.string(),
    "bool": pa.bool_(),
    "Int64": pa.int64(),
    "float64": pa.float64(),
}


def write_csv(schema: Schema, table: pd.DataFrame, path: Path) -> None:
    """Check `table` against its schema, and write it, in slices to spare memory."""
    key = schema.key
    # Each slice is checked alone, which would miss a key that is repeated in another slice.
    if key and len(table) > _SLICE and table.duplicated(key).any():
        raise ValueError(f"{schema.name} has more than one row for a value of {key}")
    with path.open("wb") as file:
        file.write(codecs.BOM_UTF8 + ",".join(schema.types).encode() + b"\n")
        for first in range(0, len(table), _SLICE):
            _write_rows(schema, schema.conform(table.iloc[first : first + _SLICE]), file)


def _write_rows(schema: Schema, table: pd.DataFrame, file: BinaryIO) -> None:
    """Append the rows, with text guarded against being taken for a formula. Changes `table`."""
    needs_quotes = False
    for column, kind in schema.types.items():
        if kind == "str":
            cells = table[column]
            distinct = pd.Series(cells.unique())
            needs_quotes |= bool(distinct.str.contains(r'[",\r\n]').any())
            if distinct.str.startswith(GUARDED).any():
                cells = cells.mask(cells.str.startswith(GUARDED), GUARD + cells)
            # Arrow would write empty text as "" when quoting, but a missing value as nothing.
            table[column] = cells.mask(cells == "") if (distinct == "").any() else cells
    options = csv.WriteOptions(
        include_header=False, quoting_style="needed" if needs_quotes else "none"
    )
    csv.write_csv(pa.Table.from_pandas(table, preserve_index=False), file, options)


def read_csv(
    schema: Schema, path: Path, without: Collection[str] = (), rows: RowFilter | None = None
) -> pd.DataFrame:
    """The table that `write_csv` wrote, typed but not checked, `without` those columns.

    Only the `rows` that are wanted are kept as it is read, so that a national table need not fit in
    memory. That filter sees texts as the file has them, with any guard against formulas.
    """
    kinds = schema.types
    options = csv.ConvertOptions(
        column_types={column: _ARROW_TYPES[kind] for column, kind in kinds.items()},
        include_columns=[column for column in kinds if column not in without] if without else [],
        null_values=[""],
        strings_can_be_null=False,
    )
    parsing = csv.ParseOptions(newlines_in_values=True)
    with path.open("rb") as file:
        reader = csv.open_csv(file, parse_options=parsing, convert_options=options)
        batches = (
            batch.filter(pa.array(rows(batch.to_pandas()))) if rows else batch for batch in reader
        )
        arrow = pa.Table.from_batches(batches, reader.schema)
    table: pd.DataFrame = arrow.to_pandas(
        types_mapper={pa.int64(): pd.Int64Dtype()}.get, split_blocks=True, self_destruct=True
    )
    del arrow
    release_free_memory()
    for column in table.columns:
        if kinds.get(column) == "str" and table[column].str.startswith(GUARD).any():
            table[column] = table[column].str.removeprefix(GUARD)
    return table
