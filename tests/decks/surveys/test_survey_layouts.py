"""Each way of laying out a survey gives the figures that were typed."""

import pickle

import pytest

from helpers.survey_files import (
    HEADER,
    MEMBER_HEADER,
    WORKBOOKS,
    Page,
    grid,
    read_surveys,
    save,
    surveys_of,
)
from wharfcast.core.problems import Problems
from wharfcast.decks.surveys.reader import SurveyReader
from wharfcast.sheets.settings import Inputs

SLAB, BEAM = ("A", 2019, "slab", ""), ("A", 2019, "beam", "")
BOTH = {SLAB: (4, 12, 3, 1), BEAM: (5, 25, 20, 0)}
ROWS = "A,2019,slab,,4,12,3,1\nA,2019,beam,,5,25,20,0\n"

LAYOUTS = {
    "title, margin and footnote": (
        "点検結果\n\n,,施設名,点検年,部材,ａ,ｂ,ｃ,ｄ\n,,A,R1,床版,1,3,12,4\n\n"
        ",,A,R1,梁,－,20,25,5\n※ 数値は部材数\n"
    ),
    "totals": (
        "facility,year,member,d,c,b,a,計\nA,2019,slab,4,12,3,1,20\nA,2019,beam,5,25,20,,50\n"
        "合計,,,9,37,23,1,70\n"
    ),
    "subtotal under block": HEADER + ROWS + "A,2019,,ブロック計,9,37,23,1\n",
    "ditto marks": HEADER + "A,2019,slab,,4,12,3,1\n\n〃,同上,beam,,5,25,20,0\n",
    "repeated header": (
        HEADER + "A,2019,slab,,4,12,3,1\n\n部材,施設名,点検年,a,b,c,d\nはり,A,2019,0,20,25,5\n"
    ),
    "members over grades": (
        "施設名,点検年,床版,,,,はり,,,\n,,d,c,b,a,d,c,b,a\nA,2019,4,12,3,1,5,25,20,0\n"
    ),
    "members over the header": (
        ",,床版,,,,はり,,,\n施設名,点検年,d,c,b,a,d,c,b,a\nA,2019,4,12,3,1,5,25,20,0\n"
    ),
    "member in each header": (
        "facility,year,slab_d,slab_c,slab_b,slab_a,beam d,beam c,beam b,beam a\n"
        "A,2019,4,12,3,1,5,25,20,0\n"
    ),
    "grand total before the groups": (
        "施設名,点検年,総数,床版,,,,,はり,,,,\n,,,d,c,b,a,計,d,c,b,a,計\n"
        "A,2019,70,20%,60%,15%,5%,20,10%,50%,40%,0%,50\n"
    ),
    "percentages beside the counts": (
        "施設名,点検年,部材,部材数,,,,割合,,,\n,,,d,c,b,a,d,c,b,a\n"
        "A,2019,床版,4,12,3,1,20,60,15,5\nA,2019,はり,5,25,20,0,10,50,40,0\n"
    ),
    "count and share under each grade": (
        "施設名,点検年,部材,d,,c,,b,,a,\n,,,部材数,割合,部材数,割合,部材数,割合,部材数,割合\n"
        "A,2019,床版,4,20,12,60,3,15,1,5\nA,2019,はり,5,10,25,50,20,40,0,0\n"
    ),
    "unlabelled percentage rows": (
        HEADER + "A,2019,slab,,4,12,3,1\n,,,,20,60,15,5\nA,2019,beam,,5,25,20,0\n,,,,.1,.5,.4,0\n"
    ),
    "whole percentages with members": (
        "facility,year,member,members,d,c,b,a\nA,2019,slab,20,20,60,15,5\n"
        "A,2019,beam,50,10,50,40,0\n"
    ),
}


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(tmp_path, layout, kind):
    reading = surveys_of(tmp_path, LAYOUTS[layout], kind=kind)
    assert (reading.rows, reading.problems) == (BOTH, [])


PAIRED_ROWS = """劣化度分布
構造物,,調査年,項目,床版,,,,,,梁,,,,,
,,,,0,Ⅰ,Ⅱ,Ⅲ,Ⅳ,Ⅴ,0,Ⅰ,Ⅱ,Ⅲ,Ⅳ,Ⅴ
北港,北1桟橋,H10,部材数,2,8,20,10,0,0,0,12,0,0,0,0
,,,割合,5%,20%,50%,25%,0%,0%,0%,###,0%,0%,0%,0%
,北2岸壁,H11,部材数,1,1,1,0,0,0,,,,,,
,,,割合,33%,33%,33%,0%,0%,0%,#DIV/0!,,,,,
"""
PAIRED_MERGES = [
    *[(1, 0, 2, 1), (1, 2, 2, 2), (1, 3, 2, 3), (1, 4, 1, 9), (1, 10, 1, 15)],
    *[(3, 0, 6, 0), (3, 1, 4, 1), (3, 2, 4, 2), (5, 1, 6, 1), (5, 2, 6, 2)],
]


@pytest.mark.parametrize("kind", ["csv", *WORKBOOKS])
def test_count_row_then_percentage_row_under_member_types(tmp_path, kind):
    content = PAIRED_ROWS if kind == "csv" else Page(grid(PAIRED_ROWS), PAIRED_MERGES)
    reading = surveys_of(tmp_path, content, kind=kind)
    assert reading.problems == []
    assert reading.rows == {
        ("北1桟橋", 1998, "slab", ""): (2, 8, 20, 10, 0, 0),
        ("北1桟橋", 1998, "beam", ""): (0, 12, 0, 0, 0, 0),
        ("北2岸壁", 1999, "slab", ""): (1, 1, 1, 0, 0, 0),
    }


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_cover_sheet_is_named_and_sheets_name_the_member(tmp_path, kind):
    pages = {
        "表紙": Page([["点検報告書"], ["施設名", "A"]]),
        "床版": Page(grid("施設名,点検年,d,c,b,a\nA,2019,4,12,3,1")),
        "はり": Page(grid("施設名,点検年,d,c,b,a\nA,2019,5,25,20,0")),
    }
    reading = surveys_of(tmp_path, pages, kind=kind)
    assert reading.rows == BOTH
    assert [(p.severity, p.place.sheet) for p in reading.problems] == [("warning", "表紙")]
    assert surveys_of(tmp_path, pages, kind=kind, ignore_sheets=["表紙"]).problems == []


@pytest.mark.parametrize(
    ("extra", "kind", "row"),
    [
        ("合計,,,,9,37,23,2\n", "total disagrees", 4),
        (",,,,10%,10%,40%,40%\n", "percentages disagree", 4),
        ("B,2019,slab,,-,,－,\n", "not surveyed", 4),
        ("B,2019,slab,,0,0,0,0\n", "not surveyed", 4),
        ("B,2019,slab,,未調査,,,\n", "not surveyed", 4),
        ("\nnorth side only\n", "note", 5),
    ],
)
def test_rows_left_out_with_a_warning(tmp_path, extra, kind, row):
    reading = surveys_of(tmp_path, HEADER + ROWS + extra)
    assert reading.rows == BOTH
    assert [(p.severity, p.kind, p.place.row) for p in reading.problems] == [("warning", kind, row)]


def test_total_column_that_disagrees(tmp_path):
    reading = surveys_of(tmp_path, "facility,year,member,d,c,b,a,計\nA,2019,slab,4,12,3,1,21\n")
    assert (reading.rows, reading.kinds) == ({SLAB: (4, 12, 3, 1)}, ["total disagrees"])


def test_percentages_without_their_counts_are_named(tmp_path):
    rows = "施設名,点検年,部材,項目,d,c,b,a\nA,2019,床版,部材数,,,,\n,,,割合,20%,60%,15%,5%\n"
    assert surveys_of(tmp_path, rows).kinds == ["not surveyed", "percentages disagree"]


@pytest.mark.parametrize(
    ("figures", "expected", "kinds"),
    [
        (["0.2,0.6,0.15,0.05", "0,1,0,0"], [(0.2, 0.6, 0.15, 0.05), (0, 1, 0, 0)], []),
        (["33%,33%,33%,0%", "50.5,50.5,,"], [(0.333333,) * 3 + (0,), (0.5, 0.5, 0, 0)], []),
        (["20,60,15,5", "1,0,0,0"], [(20, 60, 15, 5), (1, 0, 0, 0)], []),
        (["20,60,15,5", "50,49,0,0"], [(20, 60, 15, 5), (50, 49, 0, 0)], ["counts or shares"]),
        (["0,1,0,0", "1,0,0,0"], [(0, 1, 0, 0), (1, 0, 0, 0)], ["counts or shares"]),
    ],
)
def test_counts_or_shares_is_decided_for_the_table(tmp_path, figures, expected, kinds):
    reading = surveys_of(tmp_path, f"{HEADER}A,2019,slab,,{figures[0]}\nA,2019,beam,,{figures[1]}")
    assert (reading.rows, reading.kinds) == (dict(zip([SLAB, BEAM], expected, strict=True)), kinds)


def test_shares_after_a_row_of_whole_numbers_are_not_its_echo(tmp_path):
    reading = surveys_of(tmp_path, HEADER + "A,2019,slab,1,0,1,0,0\nA,2019,slab,,0.5,0.5,0,0\n")
    assert reading.rows[SLAB] == (0.5, 0.5, 0, 0)


@pytest.mark.parametrize("name", ["#3", "(仮)桟橋", "NA", "007", "注入桟橋", "a", "Port", "設計"])
def test_odd_identifiers_are_data(tmp_path, name):
    for rows in (
        f"{HEADER}{name},2019,slab,,0,0,0,2",
        MEMBER_HEADER + f"{name},2019,slab,,,a\n" * 2,
    ):
        assert surveys_of(tmp_path, rows).rows == {(name, 2019, "slab", ""): (0, 0, 0, 2)}


def test_member_rows_leave_out_repeats_blanks_and_totals(tmp_path):
    rows = ["S1,d", "S2,a", "S2,a", "S3,", "計,a", "計,3"]
    reading = surveys_of(tmp_path, MEMBER_HEADER + "".join(f"A,2019,slab,,{r}\n" for r in rows))
    assert reading.rows == {SLAB: (1, 0, 0, 1)}
    assert reading.kinds == ["not surveyed", "total", "repeated member", "total disagrees"]


def test_aliases_and_ignored_members(tmp_path):
    reading = surveys_of(
        tmp_path,
        "Pier,year,member,項目,健全,c,b,a\nA,2019,係船柱,,1,1,0,0\n,,,割合,50%,50%,0%,0%\n"
        "A,2019,主桁,,5,25,20,0\n",
        column_aliases={"pier": "facility", "健全": "d"},
        member_aliases={"主桁": "beam"},
        ignore_members=["係船柱"],
    )
    assert (reading.rows, reading.problems) == ({BEAM: (5, 25, 20, 0)}, [])


@pytest.mark.parametrize("name", ["点検\u3000{R1} a.CSV", "A.XLSX", "unicode.txt"])
def test_any_file_name(tmp_path, name):
    assert read_surveys(tmp_path, save(tmp_path, name, HEADER + ROWS)).rows == BOTH


def test_surveys_can_be_cached(tmp_path):
    name = save(tmp_path, "a.csv", HEADER + ROWS)
    surveys = SurveyReader(Inputs()).read(tmp_path, name, Problems())
    assert pickle.loads(pickle.dumps(surveys)) == surveys


@pytest.mark.parametrize(
    ("total", "kinds"), [("13%,53%,33%,1%", []), ("13%,33%,33%,21%", ["total disagrees"])]
)
def test_total_under_shares(tmp_path, total, kinds):
    rows = f"A,2019,slab,,20%,60%,15%,5%\nA,2019,beam,,10%,50%,40%,0%\n合計,,,,{total}\n"
    reading = surveys_of(tmp_path, HEADER + rows)
    assert (set(reading.rows), reading.kinds) == (set(BOTH), kinds)


TWO_ROW_HEADER = "施設名,,点検年,部材,劣化度,,,\n,,,,d,c,b,a\n"
ONE_ROW_HEADER = "施設名,,点検年,部材,d,c,b,a\n"


@pytest.mark.parametrize(
    ("header", "first", "second", "facilities"),
    [
        *[
            (header, f"青凪港,{name}", "青凪港,北桟橋", (name, "北桟橋"))
            for header in (TWO_ROW_HEADER, ONE_ROW_HEADER)
            for name in ("第1桟橋", "1号岸壁", "-7.5m岸壁", "(仮)桟橋", "101")
        ],
        (TWO_ROW_HEADER, "青凪,1号岸壁", ",2号岸壁", ("1号岸壁", "2号岸壁")),
        (TWO_ROW_HEADER, "第1桟橋,北側", "第2桟橋,南側", ("第1桟橋", "第2桟橋")),
        (TWO_ROW_HEADER, "K1,RC", "K2,PC", ("K1", "K2")),
        (ONE_ROW_HEADER, "K1,第1桟橋", "K2,第2桟橋", ("K1", "K2")),
        (ONE_ROW_HEADER, "北港,要確認", "南港,", ("北港", "南港")),
    ],
)
def test_a_column_without_a_heading_names_the_facility_only_beside_a_port(
    tmp_path, header, first, second, facilities
):
    reading = surveys_of(tmp_path, f"{header}{first},2020,床版,1,2,3,4\n{second},2020,はり,5,6,7,8")
    assert reading.rows == {
        (facilities[0], 2020, "slab", ""): (1, 2, 3, 4),
        (facilities[1], 2020, "beam", ""): (5, 6, 7, 8),
    }
