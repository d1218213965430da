"""What cannot be read without a guess is refused, at the place that the user sees."""

import zipfile

import pytest
import xlsxwriter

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
from wharfcast.core.problems import BadInputError, Place
from wharfcast.project.reading import read_inputs
from wharfcast.settings.schema import Settings

COUNTS = HEADER + "A,2019,beam,,5,25,20,0\n"
SHARES = HEADER + "A,2019,beam,,0.5,0.5,0,0\n"
MEMBERS = MEMBER_HEADER + "A,2019,slab,1,S1,d\n"


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize(
    ("rows", "column", "said"),
    [
        (COUNTS + "A,2019,slab,,4,-2,3,1", "c", "'-2'"),
        (COUNTS + "A,2019,slab,,4,2.5,3,1", "c", "2.5; expected a whole number"),
        (HEADER + "A,2019,beam,,1,0,0,0\nA,2019,slab,,4,2.5,3,1\nB,2019,slab,,4,2,3,1", "c", "2.5"),
        (COUNTS + "A,2019,slab,,4,few,3,1", "c", "'few'"),
        (COUNTS + "A,43,slab,,4,2,3,1", "surveyed", "'43', a year with no era"),
        (COUNTS + "A,,slab,,4,2,3,1", "surveyed", "is empty"),
        (COUNTS + ",2019,slab,,4,2,3,1", "facility", "is empty"),
        (COUNTS + "A,2019,車止め,,4,2,3,1", "member", "unknown member type '車止め'"),
        (SHARES + "A,2019,slab,,0.5,0.4,0,0", "", "add up to 90%"),
        (MEMBERS + "A,2019,slab,1,S2,e", "grade", "unknown grade 'e'"),
        (MEMBERS + "A,2019,slab,1,S2,b-", "grade", "unknown grade 'b-'"),
        (MEMBERS + "A,2019,slab,1,S1,a", "member_id", "also on row 4"),
        (MEMBERS + "A,2019,slab,,S2,a", "block", "other members"),
        (MEMBERS + "※A,,slab,1,S2,a", "surveyed", "is empty"),
        ("facility,year,member,grade,count\nA,2019,slab,a,1\nA,2019,slab,a,30", "count", "'30'"),
        ("facility,year,member,grade,割合\nA,2019,slab,d,\nA,2019,slab,a,70%", "割合", "'70%'"),
    ],
)
def test_faulty_row(tmp_path, rows, column, said, kind):
    (error,) = surveys_of(tmp_path, "Title\n\n" + rows, kind=kind).problems.errors
    assert error.place == Place(f"s1.{kind}", "Data" * (kind != "csv"), 5, column)
    assert said in error.message


@pytest.mark.parametrize("kind", WORKBOOKS)
@pytest.mark.parametrize(("cell", "said"), [("#DIV/0!", "#DIV/0!"), ("=1+1", "no stored value")])
def test_cell_without_a_value(tmp_path, kind, cell, said):
    (error,) = surveys_of(tmp_path, f"{COUNTS}A,2019,slab,,4,2,3,{cell}", kind=kind).problems
    assert error.place == Place(f"s1.{kind}", "Data", 3, "a")
    assert said in error.message


def test_row_of_nothing_but_formulas_is_not_a_note(tmp_path):
    assert surveys_of(tmp_path, COUNTS + "=A1," * 8, kind="xlsx").problems.errors


def test_stored_values_of_formulas_are_read_and_placeholders_refused(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(grid(COUNTS + "A,2019,slab,,4,2,3,1")):
            sheet.write_row(number, 0, row)
        sheet.write_formula("H2", "=3+4", value=7)
        sheet.write_formula("H3", "=3+4")
    reading = read_surveys(tmp_path, "a.xlsx")
    assert reading.rows == {("A", 2019, "beam", ""): (5, 25, 20, 7)}
    assert [error.place.row for error in reading.problems.errors] == [3]


def test_merged_count(tmp_path):
    page = Page(grid(COUNTS + "A,2019,slab,,4,2,3,"), [(2, 6, 2, 7)])
    assert surveys_of(tmp_path, page, kind="xlsx").kinds == ["merged count"]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("facility,member,d,c,b,a\nA,slab,1,2,3,4", "no column for surveyed"),
        ("facility,year,member,d,c,b\nA,2019,slab,1,2,3", "no column for grade a"),
        ("facility,year,member,d,c,b,a,e\nA,2019,slab,1,2,3,4,5", "unknown grade 'e'"),
        ("facility,year,member,d,c,b,a,a\nA,2019,slab,1,2,3,4,5", "two columns"),
        (
            "施設,年,床版,,,,車止め,,,\n,,d,c,b,a,d,c,b,a\nA,2019,1,2,3,4,1,2,3,4",
            "member type '車止め'",
        ),
        (COUNTS + "A,2019,slab,,1,200,2,3,4", "more cells than the header"),
        (MEMBERS + "A,2019,slab,1,S2,d,c", "more cells than the header"),
        (COUNTS + "A,2019,slab,,1,2", "ends before the last grade"),
        (COUNTS + '"A,2019,slab,,1,2,3,4\nB,2019,slab,,1,2,3,4', "never closed"),
        ("just some words", "no header row"),
        ("", "is empty"),
    ],
)
def test_faulty_table(tmp_path, rows, said):
    assert said in str(surveys_of(tmp_path, rows).problems.errors[0])


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_half_a_workbook(tmp_path, kind):
    path = tmp_path / save(tmp_path, f"a.{kind}", COUNTS)
    path.write_bytes(path.read_bytes()[:900])
    assert "damaged" in read_surveys(tmp_path, path.name).problems.errors[0].message


def test_file_over_the_size_limit(tmp_path):
    with (tmp_path / "a.csv").open("wb") as file:
        file.truncate(257 * 2**20)
    assert "limit of 256 MiB" in read_surveys(tmp_path, "a.csv").problems.errors[0].message


def test_file_over_the_row_limit(tmp_path):
    reading = surveys_of(tmp_path, COUNTS + "\n" * 3_000_000)
    assert "limit of 3,000,000 rows" in reading.problems.errors[0].message


def test_workbook_over_the_unpacked_limit(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.infolist()[0].file_size = 2**30 + 1
    assert "limit of 1,024 MiB" in read_surveys(tmp_path, "a.xlsx").problems.errors[0].message


def test_stray_cell_in_the_far_corner(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.add_worksheet().write("XFD1048576", "x")
    assert "stray cells" in read_surveys(tmp_path, "a.xlsx").problems.errors[0].message


def refusal(folder, register: str, survey: str) -> BadInputError:
    save(folder, "data/facilities.csv", register)
    save(folder, "data/surveys/a.csv", survey)
    with pytest.raises(BadInputError) as caught:
        read_inputs(folder, Settings())
    return caught.value


def test_all_problems_come_in_one_go(tmp_path):
    error = refusal(
        tmp_path,
        "facility,built,clearance_slab_m\n第1桟橋,1975,120\n第2岸壁,43,1\n",
        HEADER
        + "第1桟橋,1970,slab,,1,2,3,4\n第1栈橋,2019,slab,,1,2,3,4\n第2岸壁,31,車止め,,1,-2,3,x\n",
    )
    assert [(p.place.row, p.place.column) for p in error.problems.errors] == [
        *[(2, "clearance_slab_m"), (3, "built"), (2, "surveyed"), (3, "facility")],
        *[(4, "c"), (4, "a"), (4, "member"), (4, "surveyed")],
    ]
    assert "Did you mean '第1桟橋'?" in str(error)


def test_a_repeated_fault_is_reported_once_with_its_rows(tmp_path):
    rows = "".join(f"A,2019,slab,{block},1,-1,3,4\n" for block in range(3000))
    error = refusal(tmp_path, "facility\nA\n", HEADER + rows + "A,43,slab,,1,-1,1,1")
    first, second = str(error).split("\n")
    assert first.endswith("[3,001 times: rows 2-3002]")
    assert "no era" in second


def test_thousands_of_one_kind_of_fault_are_summarised(tmp_path):
    rows = "".join(f"A,2019,slab,{block},1,-{block + 1},3,4\n" for block in range(3000))
    lines = str(refusal(tmp_path, "facility\nA\n", HEADER + rows + "A,43,slab,,1,1,1,1")).split(
        "\n"
    )
    assert len(lines) == 21
    assert "3,000 in all" in lines[19]
    assert "no era" in lines[20]


def test_a_long_run_of_one_misspelt_name_does_not_hide_the_next(tmp_path):
    rows = "".join(f"Peir 1,2019,slab,{block},1,2,3,4\n" for block in range(30))
    error = refusal(tmp_path, "facility\nPier 1\n", HEADER + rows + "Quay,2019,slab,,1,2,3,4")
    first, second = str(error).split("\n")
    assert "row 2," in first
    assert first.endswith("Did you mean 'Pier 1'? [this name is used down to row 31]")
    assert "row 32," in second
    assert "down to" not in second
