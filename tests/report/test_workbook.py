import csv
import re

import openpyxl
import pandas as pd
import pytest

from wharfcast.core.messages import translator
from wharfcast.core.tables.common import MESSAGES
from wharfcast.project.tables import SCHEMAS, read_table
from wharfcast.report.contents import SHEETS
from wharfcast.report.sheet_columns import with_own_columns
from wharfcast.report.workbook import write_workbook
from wharfcast.settings.schema import Settings


def test_sheets_have_typed_cells_frozen_headers_and_filters(example):
    book, ranking = (
        openpyxl.load_workbook(example / "results/assessment.xlsx"),
        read_table(example / "results/ranking.csv"),
    )
    header, *rows = book["ranking"].values
    assert [row[header.index("score")] for row in rows] == pytest.approx(ranking["score"].tolist())
    assert [row[0] for row in rows] == list(range(1, 37))
    assert book["block_ranking"]["C2"].value == "7"
    lists = [sheet for sheet in book if sheet.title not in ("request", "comparison")]
    assert all(sheet.freeze_panes and sheet.auto_filter.ref for sheet in lists)
    assert book["ranking"].column_dimensions["B"].width > len("facility")


def test_every_sheet_of_the_example_can_be_written_in_japanese(example, tmp_path):
    tables = {name: SCHEMAS[name].empty() for name in SHEETS}
    tables |= {path.stem: read_table(path) for path in example.glob("results/*.csv")}
    tables |= {"assessment": pd.DataFrame({"as_of": [2008]}), "messages": MESSAGES.empty()}
    write_workbook(tables, Settings(language="ja"), tmp_path / "ja.xlsx")
    book = openpyxl.load_workbook(tmp_path / "ja.xlsx")
    titles = [cell.value for sheet in book for cell in sheet[1] if cell.value]
    assert [title for title in titles if title.isascii()] == []
    # Elsewhere a column named `scale` holds words; here it is the Weibull scale of grade a.
    assert book["載荷試験"]["D2"].value == pytest.approx(0.89, abs=0.005)


def test_no_name_becomes_a_formula(hostile):
    book = openpyxl.load_workbook(hostile / "results/assessment.xlsx")
    assert "=1+1" in [cell.value for cell in book["優先順位"]["B"]]
    formulas = [(s.title, c.value) for s in book for row in s for c in row if c.data_type == "f"]
    assert {title for title, _ in formulas} == {"予算要求"}
    assert all(re.fullmatch(r"=(SUM|\$?[A-Z]\$?\d+|[-+*():])+", text) for _, text in formulas)
    for path in hostile.glob("results/*.csv"):
        cells = [
            cell for row in csv.reader(path.read_text("utf-8-sig").splitlines()) for cell in row
        ]
        assert not [cell for cell in cells if cell.startswith(("=", "+", "@", "-=", "-<"))], (
            path.name
        )


def test_every_sheet_prints_one_page_wide_and_a_distant_life_is_not_named(port):
    book = openpyxl.load_workbook(port / "results/assessment.xlsx")
    for sheet in book:
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert sheet.page_setup.fitToWidth in (None, 1)
    ranking = book["優先順位"]
    assert ranking.page_setup.fitToHeight == 0
    assert (ranking.page_setup.orientation, ranking.print_title_rows) == ("landscape", "$1:$1")
    assert ranking.row_dimensions[2].height > 15, "a reason takes several lines"
    life = next(column for column in ranking.columns if column[0].value == "寿命到達年")
    assert life[1].number_format == '[>2076]"2076年より後";0'


def test_a_fraction_of_a_member_is_said_to_be_a_share_or_an_expected_number():
    works = pd.DataFrame(
        [(16, 1, "member"), (4, 0.25, "member"), (2.4, 1, "member"), (2.4, 1, "m2")],
        columns=["quantity", "paid_share", "unit"],
    )
    shown = with_own_columns("works", works, {}, translator("en"))
    assert shown["job_quantity"].tolist() == [16, 16, 2.4, 2.4]
    assert shown["quantity_note"].tolist() == ["", "this year's share", "expected number", ""]
