"""Rows written a column at a time, against XlsxWriter's own cell by cell."""

import io

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from wharfcast.report import sheet_rows

TEXTS = ["=1+1", " 岸壁 ", "<b>&amp;", "a\r\nb\tc\x01", "_x0041_", "", "𠮷", "007"]
TABLE = pd.DataFrame(
    {
        "text": TEXTS,
        "share": [0.1, 1e-20, None, -2.5, 1e22, 0.0, 3.0, 123456789.125],
        "rate": [0.25] * 8,
        "year": pd.array([2020, None, -1, 0, 1, 2, 3, 4], dtype="Int64"),
        "flag": [True, False] * 4,
    }
)


def workbook(target, by_cell):
    with xlsxwriter.Workbook(target, {"strings_to_formulas": False}) as book:
        book.add_worksheet("untouched").write(0, 0, "kept")
        sheet = book.add_worksheet("rows")
        sheet.set_column(0, 0, 9, book.add_format({"num_format": "@"}))
        sheet.set_column(1, 2, 9, book.add_format({"num_format": "0.0%"}))
        sheet.write_row(0, 0, TABLE.columns)
        for number, row in enumerate(TABLE.itertuples(index=False) if by_cell else (), 1):
            sheet.write_row(number, 0, [None if pd.isna(value) else value for value in row])
    return target


def cells(path):
    sheet = openpyxl.load_workbook(path)["rows"]
    kinds = [(c.data_type, c.number_format) for row in sheet for c in row if c.value is not None]
    book = CalamineWorkbook.from_path(path)
    return sheet.dimensions, kinds, [book.get_sheet_by_index(n).to_python() for n in (0, 1)]


def test_values_types_and_formats_are_those_of_xlsxwriter(tmp_path, monkeypatch):
    monkeypatch.setattr(sheet_rows, "_SLICE", 3)
    sheet_rows.fill_sheets(workbook(io.BytesIO(), False), {1: TABLE}, tmp_path / "ours.xlsx")
    ours = cells(tmp_path / "ours.xlsx")
    assert ours == cells(workbook(tmp_path / "theirs.xlsx", True))
    assert [row[0] for row in ours[-1][1][1:]] == TEXTS


def test_an_infinite_number_is_refused_rather_than_spoiling_the_file(tmp_path):
    with pytest.raises(ValueError, match="rate"):
        table = TABLE.assign(rate=float("inf"))
        sheet_rows.fill_sheets(workbook(io.BytesIO(), False), {1: table}, tmp_path / "a.xlsx")
