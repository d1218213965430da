"""Whatever changes how many members a row is, or which survey it belongs to, is read or refused."""

import re
import zipfile

import pytest
import xlsxwriter
import xlwt
import yaml
from odf import opendocument, style, table, text

from helpers.survey_files import Page, grid, read_surveys, register_of, save, surveys_of

TITLES, SLAB = "施設名：A\n点検年：2024\n", ("A", 2024, "slab", "")


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize(
    "rows",
    [
        *(
            f"部材,劣化度,{h}\n床版,a,2\n床版,d,18"
            for h in ("箇所数", "部材数", "数量", "Qty", "count")
        ),
        "部材,劣化度,枚数\n床版,a,2枚\n床版,d,10枚\n床版,d,8枚\n床版,c,0\n合計,,20",
        "部材,位置,劣化度,件数\n床版,海側,a,2\n床版,海側,d,8\n床版,陸側,d,10",
        "部材,部材番号,劣化度,数量\n床版,S1・S2,a,2\n床版,その他,d,18",
        *(
            f"部材,部材番号,劣化度\n床版,{sound},d\n床版,{failed},a"
            for sound, failed in [
                ("S1～S18", "S19～20"),
                ("1~18", "19、20"),
                ("S1-S18", '"S19,S20"'),
                ("1-18", "19-20"),
                ("S1~18", "S19/S20"),
                ("S1-1～S1-18", "S2-1 S2-2"),
                ("No.01からNo.18", "A～B"),
                ('"S1~S9,S11~S19"', "S10・20"),
            ]
        ),
        "部材,部材番号,a,b,c,d\n床版,S1～S18,,,,○\n床版,S19,●,,,\n床版,S20,✓,-,-,-",
        "部材,a,b,c,d\n床版,2,0,0,18\n,10%,0%,0%,90%",
        *(f"部材,{h},a,b,c,d\n床版,海側,1,0,0,9\n床版,陸側,1,0,0,9" for h in ("位置", "区分")),
    ],
)
def test_twenty_slabs_of_which_two_have_failed(tmp_path, rows, kind):
    reading = surveys_of(tmp_path, TITLES + rows, kind=kind)
    assert (reading.rows, reading.problems) == ({SLAB: (18, 0, 0, 2)}, [])


@pytest.mark.parametrize(
    "rows",
    [
        "部材,部材番号,劣化度\n床版,P1～P2,d\n床版,P2～P3,a",
        "部材,部材番号,劣化度\n床版,1-3,d\n床版,4-1,a",
        "部材,部材番号,劣化度\n床版,S2-3,d\n床版,G1-G2,a",
        "部材,部材番号,劣化度,箇所数\n床版,S1,d,0\n床版,S2,a,5",
        "No.,部材,劣化度,写真番号,備考,点検者\n7,床版,d,1～3,前回と同じ,山田\n8,床版,a,9,はり,山田",
        "部材,部材番号,点検項目,a,b,c,d\n床版,1,ひび割れ,,,,○\n床版,2,ひび割れ,,,○,\n床版,2,剥離,○,,,",
        "部材,変状の種類,劣化度\n床版,,d\n床版,剥落,a",
    ],
)
def test_two_slabs_stay_two(tmp_path, rows):
    reading = surveys_of(tmp_path, TITLES + rows)
    assert (reading.rows, reading.problems) == ({SLAB: (1, 0, 0, 1)}, [])


@pytest.mark.parametrize(
    ("rows", "kind"),
    [
        *(
            (f"部材,部材番号,劣化度\n床版,{ids},d", "several members")
            for ids in ("S1ほか17枚", "上記以外", "S1-1～S3-6", "S18～S1")
        ),
        ("部材,スパン,劣化度\n床版,1～6,d\n床版,7,a", "several members"),
        ("部材,部材番号,劣化度,部材数\n床版,S1～S18,d,17", "count beside grade"),
        ("部材,劣化度,部材数\n床版,d,18\n床版,a,", "count beside grade"),
        ("部材,部材番号,a,b,c,d\n床版,1,○,○,,", "not one tick"),
        ("部材,部材番号,a,b,c,d\n床版,1,1,,,\n床版,2~19,,,,1", "several members"),
        ("部材,S1～S18,S19\n床版,d,a", "several members"),
        ("部材,劣化度,備考\n床版,d,18枚\n床版,a,2枚", "count beside grade"),
        ("部材,a(×10),b(×10),c(×10),d(×10)\n床版,2,3,5,10", "unit"),
        ("部材,部材番号,変状,劣化度\n床版,S3,ひび割れ,c\n床版,S9,剥落,a", "list of defects"),
        ("部材,変状番号,変状の種類,劣化度\n床版,1,ひび割れ,c\n床版,2,剥落,a", "list of defects"),
        ("部材,位置,損傷の種類,劣化度\n床版,海側,ひび割れ,c\n床版,海側,剥落,a", "list of defects"),
        ("member,finding,grade\nslab,crack,c\nslab,spalling,a", "list of defects"),
        ("部材,区分,劣化度\n床版,補修前,a\n床版,補修後,d", "before and after"),
        ("部材,区分,a,b,c,d\n床版,before,1,0,0,0\n床版,after,0,0,0,2", "before and after"),
        ("部材,区分,劣化度\n床版,前回,d\n床版,,d\n床版,今回,a", "unknown word"),
    ],
)
def test_rows_that_would_be_a_guess(tmp_path, rows, kind):
    assert [error.kind for error in surveys_of(tmp_path, TITLES + rows).problems.errors] == [kind]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("部材,劣化度,内訳\n床版,a,2\n床版,d,18", {SLAB: (18, 0, 0, 2)}),
        ("部材,劣化度,箇所数\n床版,a,2\n床版,d,9\n床版,d,9", {SLAB: (18, 0, 0, 2)}),
        ("部材,対象,劣化度\n床版,S1～S18,d\n床版,S19,a", {SLAB: (18, 0, 0, 1)}),
        (
            "部材:床版\n種別,劣化度\n床版,a\nはり,d",
            {SLAB: (0, 0, 0, 1), ("A", 2024, "beam", ""): (1, 0, 0, 0)},
        ),
        (
            "部材,場所,劣化度\n床版,BL1,a\n床版,BL2,d",
            {(*SLAB[:3], "BL1"): (0, 0, 0, 1), (*SLAB[:3], "BL2"): (1, 0, 0, 0)},
        ),
        (
            "部材,区分,劣化度\n床版,R1,d\n床版,R6,a",
            {("A", 2019, "slab", ""): (1, 0, 0, 0), SLAB: (0, 0, 0, 1)},
        ),
    ],
)
def test_the_alias_that_a_refusal_advises_works(tmp_path, rows, expected):
    (error,) = surveys_of(tmp_path, TITLES + rows).problems.errors
    advised = yaml.safe_load(re.search(r"\{.*\}", error.message)[0])
    mended = surveys_of(tmp_path, TITLES + rows, column_aliases=advised)
    assert (mended.rows, mended.problems) == (expected, [])


NOW, THEN = {SLAB: (0, 0, 1, 1)}, {("A", 2019, "slab", ""): (1, 1, 0, 0)}


@pytest.mark.parametrize(
    ("rows", "expected", "kinds"),
    [
        (TITLES + "部材,区分,1,2\n床版,前回,d,c\n床版,今回,b,a", NOW, ["grades not used"]),
        (
            TITLES + "部材,,a,b,c,d\n床版,previous,0,0,1,1\n床版,current,1,1,0,0",
            NOW,
            ["grades not used"],
        ),
        (TITLES + "部材,区分,1,2\n床版,前回(R1),d,c\n床版,今回,b,a", NOW | THEN, []),
        (TITLES + "前回点検年:R1\n部材,区分,1,2\n床版,前回,d,c\n床版,今回,b,a", NOW | THEN, []),
        ("施設名,年,部材,区分,1,2\nA,R1,床版,前回,d,c\nA,R6,床版,今回,b,a", NOW | THEN, []),
        (
            "施設名,年,部材,区分,1,2\nA,R6,床版,前回,d,c\nA,R6,床版,今回,b,a",
            NOW,
            ["grades not used"],
        ),
        ("施設名,年,部材,区分,1,2\nA,R1,床版,補修前,d,c\nA,R6,床版,補修後,b,a", NOW | THEN, []),
    ],
)
def test_rows_of_an_earlier_survey(tmp_path, rows, expected, kinds):
    reading = surveys_of(tmp_path, rows)
    assert (reading.rows, reading.kinds) == (expected, kinds)


def test_large_quantities_with_no_unit_are_queried(tmp_path):
    rows = TITLES + "部材,{}d,c,b,a\n床版,{}15100,2900,390,10"
    assert surveys_of(tmp_path, rows.format("", "")).kinds == ["counts or areas"]
    assert surveys_of(tmp_path, rows.format("部材数,", "18400,")).kinds == []


def dated(day, grade, numbers, block=""):
    return "".join(f"A,{day},床版,{block},{number},{grade}\n" for number in numbers)


DATED = "施設名,点検日,部材,ブロック,部材番号,劣化度\n"
DECEMBER = dated("2023-12-20", "a", range(12)) + dated("2023-12-21", "b", range(12, 30))


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ([DECEMBER + dated("2024-01-10", "d", range(30, 40))], {(2023, ""): (10, 0, 18, 12)}),
        ([DECEMBER, dated("R6.1.10", "d", range(30, 40))], {(2023, ""): (10, 0, 18, 12)}),
        ([DECEMBER + dated("2024-01-10", "d", range(29, 40))], {(2023, ""): (11, 0, 17, 12)}),
        (
            [dated("R5.12.20", "a", [""] * 3) + dated("R6.1.9", "d", [""])],
            {(2023, ""): (1, 0, 0, 3)},
        ),
        (
            [dated("R5.12.20", "a", [1], "1") + dated("R6.1.9", "d", [1], "2")],
            {(2023, "1"): (0, 0, 0, 1), (2023, "2"): (1, 0, 0, 0)},
        ),
        (
            [dated("R5.12.20", "d", [1, 2]) + dated("R6.1.9", "a", [1, 2])],
            {(2023, ""): (2, 0, 0, 0), (2024, ""): (0, 0, 0, 2)},
        ),
        (
            [dated("R5.12.20", "d", [1]) + dated("R6.6.9", "a", [2])],
            {(2023, ""): (1, 0, 0, 0), (2024, ""): (0, 0, 0, 1)},
        ),
    ],
)
def test_a_survey_over_the_turn_of_a_year(tmp_path, files, expected):
    reading = surveys_of(tmp_path, *(DATED + rows for rows in files))
    assert ({key[1::2]: n for key, n in reading.rows.items()}, reading.problems.errors) == (
        expected,
        [],
    )


def test_half_width_kana_in_shift_jis(tmp_path):
    (tmp_path / "a.csv").write_bytes(
        "facility,year,member,grade\nｺﾝﾃﾅA,2024,slab,a".encode("cp932")
    )
    assert list(read_surveys(tmp_path, "a.csv").rows) == [("コンテナA", 2024, "slab", "")]


ONE_GRADE = "施設名,点検年,部材,劣化度\nA,2024,床版"


@pytest.mark.parametrize("is_cell_struck", [True, False])
def test_a_grade_corrected_in_its_cell(tmp_path, is_cell_struck):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet, struck = book.add_worksheet(), book.add_format({"font_strikeout": True})
        for number, row in enumerate(grid(ONE_GRADE)):
            sheet.write_row(number, 0, row)
        red = book.add_format({"font_color": "red"})
        sheet.write_rich_string(
            "D2", *(("c", red, " a", struck) if is_cell_struck else (struck, "c", "→a"))
        )
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for r, row in enumerate(grid(ONE_GRADE)):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    sheet.write_rich_text(1, 3, [("c", xlwt.easyfont("struck_out on")), (" a", xlwt.Font())])
    book.save(tmp_path / "a.xls")
    for name in ("a.xlsx", "a.xls"):
        reading = read_surveys(tmp_path, name)
        assert (reading.rows, reading.kinds) == ({SLAB: (0, 0, 0, 1)}, ["struck out"])


def test_a_column_struck_out_by_its_style_in_ods(tmp_path):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")
    struck = style.Style(name="struck", family="table-cell")
    struck.addElement(style.TextProperties(textlinethroughstyle="solid"))
    book.automaticstyles.addElement(struck)
    sheet.addElement(table.TableColumn(numbercolumnsrepeated=4))
    sheet.addElement(table.TableColumn(defaultcellstylename="struck"))
    for line in ("施設名,点検年,部材,1,2", "A,2024,床版,a,d"):
        sheet.addElement(row := table.TableRow())
        for word in line.split(","):
            row.addElement(cell := table.TableCell(valuetype="string"))
            cell.addElement(text.P(text=word))
    book.spreadsheet.addElement(sheet)
    book.save(str(tmp_path / "a.ods"))
    reading = read_surveys(tmp_path, "a.ods")
    assert (reading.rows, reading.kinds) == ({SLAB: (0, 0, 0, 1)}, ["struck out"])


COUNTS = "施設名,点検年,部材,d,c,b,a\nA,2024,床版,4,12,3,"


def test_a_calculated_formula_that_gives_nothing_in_xls(tmp_path):
    path = tmp_path / save(tmp_path, "a.xls", COUNTS + '=""')
    # In place of the author, the record that a program writes when it has calculated.
    author = b"\x5c\x00\x70\x00" + b"None".ljust(112)
    calculated = b"\x5c\x00\x64\x00" + b" " * 100 + b"\xc1\x01\x08\x00\xc1\x01" + bytes(6)
    assert author in path.read_bytes()
    path.write_bytes(
        path.read_bytes().replace(author, calculated.replace(b"d\x00   ", b"d\x00\0\0\0"))
    )
    reading = read_surveys(tmp_path, "a.xls")
    assert (reading.rows, reading.problems) == ({SLAB: (4, 12, 3, 0)}, [])


def test_a_sheet_whose_stated_extent_begins_at_row_nought(tmp_path):
    save(tmp_path, "sound.xlsx", Page(grid(COUNTS + "1")))
    with (
        zipfile.ZipFile(tmp_path / "sound.xlsx") as sound,
        zipfile.ZipFile(tmp_path / "a.xlsx", "w") as copy,
    ):
        assert b'ref="A1:G2"' in sound.read("xl/worksheets/sheet1.xml")
        for name in sound.namelist():
            copy.writestr(name, sound.read(name).replace(b'ref="A1:G2"', b'ref="A0:G2"'))
    assert read_surveys(tmp_path, "a.xlsx").rows == {SLAB: (4, 12, 3, 1)}


@pytest.mark.parametrize("header", ["架設年（西暦）", "架橋年度", "築造年度", "整備年度"])
def test_other_headers_for_the_year_built(tmp_path, header):
    reading = register_of(tmp_path, f"施設名,{header}\nA,1995")
    assert (reading.rows["A"]["built"], reading.problems) == (1995, [])


@pytest.mark.parametrize(
    ("rows", "warnings"),
    [
        *((f"施設名,{header}\nA,H7", 1) for header in ("供用開始年", "取得年度", "opened")),
        ("施設名,竣工年,供用開始年\nA,1994,1995", 0),
        ("施設名,延長(m),台帳番号\nA,1995,2001", 0),
    ],
)
def test_years_in_a_register_with_no_year_built(tmp_path, rows, warnings):
    assert [p.severity for p in register_of(tmp_path, rows).problems] == ["warning"] * warnings


@pytest.mark.parametrize(
    ("rows", "cost"),
    [
        ("施設名,更新費(千円)\nA,4億円", (400_000, "千円")),
        ("施設名,更新費(千円)\nA,400000円", (400, "千円")),
        ("施設名,更新費(million CHF)\nA,400", (400, "")),
        ("施設名,更新費(×1000円)\nA,400", (400, "千円")),
        ("(単位:百万円)\n施設名,更新費\nA,400", (400, "百万円")),
        ("施設名,更新費\n,(百万円)\nA,400", (400, "百万円")),
        ("施設名,更新費\nA,4億5000万円", (450e6, "円")),
    ],
)
def test_the_unit_of_a_replacement_cost(tmp_path, rows, cost):
    reading = register_of(tmp_path, rows)
    values = reading.rows["A"]
    assert ((values["replacement_cost"], values["cost_currency"]), reading.problems) == (cost, [])
