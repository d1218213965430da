"""The request's figures, worked by hand, and its sheet's formulas against their stored values."""

import re

import openpyxl
import pytest
from openpyxl.utils import range_boundaries

from helpers.projects import write
from wharfcast import api
from wharfcast.core.tables.common import MESSAGES
from wharfcast.report.workbook import write_workbook

FILES = {
    "config.yaml": "as_of: 2026\nplan:\n  overheads: {'=site': 0.7, tax: 0.1}\n  escalation: 0.04",
    "data/facilities.csv": "facility,name,built,area_m2,subsidy_rate\n"
    "A,=1+1,2020,100,1/3\nB,South,2020,100,\n",
    "data/surveys/s.csv": "facility,surveyed,member,d,c,b,a\n"
    + "".join(f"{f},2025,{m},40,0,0,0\n" for f in "AB" for m in ("slab", "beam")),
    "data/prices.csv": "method,per,price (kJPY)\ncrack_repair,m2,9\nsection_repair,m2,90\n"
    "renewal,m2,10\n",
    # The decks are sound, so the programme holds nothing else.
    "data/commitments.csv": "facility,year,method,cost (kJPY)\n"
    "A,2028,renewal,\nB,2028,renewal,600\nA,2029,crack_repair,300\n",
}
# 100 m2 at 10, two years on; then 70%, and 10% of the sum.
DIRECT, SITE, TAX, TOTAL = 1081.6, 757.12, 183.872, 2022.592


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    folder = write(tmp_path_factory.mktemp("request"), FILES)
    settings = api.load_settings(folder)
    assessed = api.assess_decks(api.read_project(folder, settings), settings)
    tables = api.plan_maintenance(assessed, settings) | {"messages": MESSAGES.empty()}
    write_workbook(tables, settings, folder / "book.xlsx")
    return tables, folder / "book.xlsx"


def sheet_of(planned, stored):
    return openpyxl.load_workbook(planned[1], data_only=stored)["request"]


def calculated(sheet, address):
    """A cell's value, from the formulas alone."""
    value = sheet[address].value
    if sheet[address].data_type != "f":
        return value

    def total(found):
        left, top, right, bottom = range_boundaries(found[1])
        cells = (cell for row in sheet.iter_rows(top, bottom, left, right) for cell in row)
        return f"({'+'.join(cell.coordinate for cell in cells)})"

    text = re.sub(r"SUM\((.*?)\)", total, value[1:].replace("$", "").replace("^", "**"))
    return eval(re.sub(r"[A-Z]\d+", lambda found: repr(calculated(sheet, found[0])), text))


def test_the_table_adds_overheads_to_prices_but_not_to_contracts(planned):
    request = planned[0]["request"].set_index(["facility", "year"])
    columns = ["direct_cost", "overheads", "cost", "subsidy", "own_cost", "contract_cost"]
    assert request.loc[("A", 2028), columns].tolist() == pytest.approx(
        [DIRECT, SITE + TAX, TOTAL, TOTAL / 3, TOTAL * 2 / 3, 0]
    )
    assert request.loc[("B", 2028), columns[2:]].tolist() == [600, 0, 600, 600]
    assert request["cost"].sum() == pytest.approx(
        planned[0]["plan_summary"]["programme_cost"].item()
    )


def test_the_sheet_stores_what_its_formulas_give_and_fits_a_page(planned):
    live, stored = sheet_of(planned, stored=False), sheet_of(planned, stored=True)
    formulas = [cell.coordinate for row in live for cell in row if cell.data_type == "f"]
    assert len(formulas) > 40
    assert [calculated(live, at) for at in formulas] == pytest.approx(
        [stored[at].value for at in formulas]
    )
    first = next(row for row in stored.values if row[0] == "2028")
    assert first[1:3] == ("=1+1 (A)", "renewal (committed)")
    assert first[3:] == pytest.approx(
        [DIRECT, SITE, TAX, 0, TOTAL, 1 / 3, TOTAL / 3, TOTAL * 2 / 3]
    )
    texts = [cell for row in live for cell in row if cell.value in ("=1+1 (A)", "=site")]
    assert {cell.data_type for cell in texts} == {"s"}
    assert live.sheet_properties.pageSetUpPr.fitToPage
    assert {live.page_setup.fitToWidth, live.page_setup.fitToHeight} <= {None, 1}


def test_changing_a_rate_changes_the_total_but_no_contract(planned):
    live = sheet_of(planned, stored=False)
    (rate,) = (row[3] for row in live if row[2].value == "=site")
    (total,) = (row[7] for row in live if row[2].value == "Total")
    rate.value = 0.5
    assert calculated(live, total.coordinate) == pytest.approx(DIRECT * 1.5 * 1.1 + 600 + 300)


def test_a_long_request_shares_rows_and_keeps_its_total(planned, monkeypatch, tmp_path):
    monkeypatch.setattr("wharfcast.report.request_sheet._MOST_ROWS", 2)
    write_workbook(planned[0], api.load_settings(planned[1].parent), tmp_path / "book.xlsx")
    rows = list(sheet_of((None, tmp_path / "book.xlsx"), stored=True).values)
    assert [row[1] for row in rows].count("Facilities: 1") == 3
    assert [row[7] for row in rows if row[2] == "Total"] == pytest.approx([TOTAL + 600 + 300])


def test_a_dozen_piers_with_work_in_three_years_each_print_on_one_page(tmp_path):
    piers = [f"P{number}" for number in range(12)]
    files = {
        "data/facilities.csv": "facility,built,area_m2\n"
        + "".join(f"{p},2020,100\n" for p in piers),
        "data/surveys/s.csv": "facility,surveyed,member,d,c,b,a\n"
        + "".join(f"{pier},2025,slab,40,0,0,0\n" for pier in piers),
        "data/commitments.csv": "facility,year,method,cost (kJPY)\n"
        + "".join(f"{p},{year},crack_repair,300\n" for p in piers for year in (2026, 2028, 2030)),
    }
    settings = api.load_settings(write(tmp_path, FILES | files))
    assessed = api.assess_decks(api.read_project(tmp_path, settings), settings)
    tables = api.plan_maintenance(assessed, settings) | {"messages": MESSAGES.empty()}
    write_workbook(tables, settings, tmp_path / "book.xlsx")
    setup = sheet_of((None, tmp_path / "book.xlsx"), stored=True).page_setup
    assert len(tables["request"]) == 36
    assert setup.orientation == "portrait"
    assert {setup.fitToWidth, setup.fitToHeight} <= {None, 1}
