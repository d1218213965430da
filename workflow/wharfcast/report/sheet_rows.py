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
from xlsxwriter.utility import xl_rowcol_to_cell

ROW_HEIGHT = "row height"
_SLICE = 20_000
_COLUMN = re.compile(r'<col min="(\d+)" max="(\d+)"[^>]*? style="(\d+)"')
# What XML cannot hold is written as _xHHHH_, and so is the start of text that looks like that.
_NOT_IN_XML = "[\x00-\x08\x0b-\x1f\ufffe\uffff]"
_CODED, _MAY_BE_CODED = re.compile(_NOT_IN_XML + "|_(?=x[0-9a-fA-F]{4})"), _NOT_IN_XML + "|_x"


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
    """The XML of a `sheet` that has only its header, with the table's rows added, in pieces."""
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
        # Rows count from 1, and the first is the header.
        numbers = pa.array(np.arange(len(rows)) + first + 2).cast(pa.string())
        parts = ['<row r="', numbers]
        if heights is not None:
            points = pa.array(heights.iloc[first : first + _SLICE]).cast(pa.string())
            parts += ['" customHeight="1" ht="', points]
        # Every cell is written, even an empty one, so that none needs its address.
        cells = (_cells(values, styles.get(n, "")) for n, (_, values) in enumerate(rows.items()))
        lines = _joined(*parts, '">', *cells, "</row>")
        yield b"".join(lines.cast(pa.binary()).to_pylist())
    yield (end + tail).encode()


def _joined(*parts: Any) -> Any:
    """Join texts and Arrow columns row by row. A row with a missing part is missing."""
    return pc.binary_join_element_wise(*parts, "")


def _cells(values: "pd.Series[Any]", style: str) -> Any:
    """The XML of each cell of a column, made once for each distinct value."""
    codes, distinct = pd.factorize(values)
    if not pd.api.types.is_numeric_dtype(values):
        start, end = ' t="inlineStr"><is><t xml:space="preserve">', "</t></is></c>"
        content = _stored(pa.array(distinct.astype("str").array, pa.string()))
    elif values.dtype == bool:
        start, end, content = ' t="b"><v>', "</v></c>", pa.array(distinct.astype(int))
    elif np.isinf(values).any():
        raise ValueError(f"a workbook cannot hold the infinite values of {values.name}")
    else:
        start, end, content = "><v>", "</v></c>", pa.array(distinct)
    cells = _joined(f"<c{style}{start}", content.cast(pa.string()), end)
    return cells.take(pa.array(codes, mask=codes < 0)).fill_null(f"<c{style}/>")


def _stored(texts: Any) -> Any:
    """An Arrow array of texts as XML holds them. An empty one is missing."""
    if pc.any(pc.match_substring_regex(texts, _MAY_BE_CODED)).as_py():
        coded = (_CODED.sub(lambda found: f"_x{ord(found[0]):04X}_", t) for t in texts.to_pylist())
        texts = pa.array(coded, pa.string())
    for character in "&<>":
        texts = pc.replace_substring(texts, character, escape(character))
    return pc.if_else(pc.equal(texts, ""), None, texts)
