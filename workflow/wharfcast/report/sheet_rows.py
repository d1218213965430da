"""Fills the sheets of a workbook with the rows of tables.

XlsxWriter makes all the rest of the file. It takes cells one at a time, which for a national
portfolio was a quarter of the whole run, so the rows' XML (ECMA-376) is made a column at a time.
"""

import re
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO, Any
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name, xl_rowcol_to_cell

ROW_HEIGHT = "row height"
_SLICE = 20_000
_COLUMN = re.compile(r'<col min="(\d+)" max="(\d+)"[^>]*? style="(\d+)"')
# What XML cannot hold is written as _xHHHH_, and so is the start of text that looks like that.
_CODED = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4})")


def fill_sheets(skeleton: IO[bytes], tables: Mapping[int, pd.DataFrame], path: Path) -> None:
    """Copy a workbook, with each table under the header of the sheet of its index.

    A cell takes its column's format. Text is always stored as text, so it is never a formula.
    A table may have its rows' heights, in points, as the column ROW_HEIGHT.
    """
    by_name = {f"xl/worksheets/sheet{index + 1}.xml": table for index, table in tables.items()}
    with (
        zipfile.ZipFile(skeleton) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as target,
    ):
        for name in source.namelist():
            with target.open(name, "w") as part:
                content = source.read(name)
                part.writelines(
                    _filled(content.decode(), by_name[name]) if name in by_name else [content]
                )


def _filled(sheet: str, table: pd.DataFrame) -> Iterator[bytes]:
    heights, table = table.get(ROW_HEIGHT), table.drop(columns=ROW_HEIGHT, errors="ignore")
    corner = xl_rowcol_to_cell(len(table), len(table.columns) - 1)
    sheet = re.sub('<dimension ref="[^"]*"', f'<dimension ref="A1:{corner}"', sheet, count=1)
    styles = {
        column - 1: f' s="{style}"'
        for first, last, style in _COLUMN.findall(sheet)
        for column in range(int(first), int(last) + 1)
    }
    head, end, tail = sheet.partition("</sheetData>")
    yield head.encode()
    for first in range(0, len(table), _SLICE):
        rows = table.iloc[first : first + _SLICE]
        numbers = pa.array(np.arange(len(rows)) + first + 2).cast(pa.string())
        cells = (
            _joined(f'<c r="{xl_col_to_name(n)}', numbers, f'"{styles.get(n, "")}', *_ends(values))
            for n, (_, values) in enumerate(rows.items())
        )
        start = ['<row r="', numbers]
        if heights is not None:
            points = pa.array(heights.iloc[first : first + _SLICE]).cast(pa.string())
            start += ['" customHeight="1" ht="', points]
        lines = _joined(*start, '">', *(own.fill_null("") for own in cells), "</row>")
        yield b"".join(lines.cast(pa.binary()).to_pylist())
    yield (end + tail).encode()


def _joined(*parts: Any) -> Any:
    """Row by row. A row with a missing part is missing."""
    return pc.binary_join_element_wise(*parts, "")


def _ends(values: "pd.Series[Any]") -> tuple[str, Any, str]:
    """The rest of each cell: what comes before its value, the values, and what comes after."""
    if not pd.api.types.is_numeric_dtype(values):
        codes, texts = pd.factorize(values)
        stored = pa.array([_stored(text) or None for text in texts.tolist()], pa.string())
        chosen = stored.take(pa.array(codes, mask=codes < 0))
        return ' t="inlineStr"><is><t xml:space="preserve">', chosen, "</t></is></c>"
    if values.dtype == bool:
        return ' t="b"><v>', pa.array(values.astype(int)).cast(pa.string()), "</v></c>"
    if np.isinf(values).any():
        raise ValueError(f"a workbook cannot hold the infinite values of {values.name}")
    return "><v>", pa.array(values).cast(pa.string()), "</v></c>"


def _stored(text: str) -> str:
    return escape(_CODED.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
