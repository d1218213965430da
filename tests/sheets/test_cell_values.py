"""Known values for single cells and for encodings."""

from datetime import date, datetime

import pytest

from wharfcast.decks.surveys.vocabulary import SurveyVocabulary, parse_grade
from wharfcast.sheets.cells import CellError, identifier
from wharfcast.sheets.decoding import UndecodableError, decode
from wharfcast.sheets.numbers import decimal_mark, parse_number
from wharfcast.sheets.settings import Inputs
from wharfcast.sheets.years import parse_year

YEARS = {
    1926: ["昭和元年", "大正15年"],
    1968: ["S43", "s.43", "昭和43年", "Ｓ４３", "昭和四十三年", "S43(1968)", "Showa 43", 1968.0],
    1989: ["平成元年", "H1", "H元", "S64", "㍻元年", "1,989", "1989.0"],
    2019: [
        *("R1.10.3", "令和元年度", "令和元年10月3日(木)", "H31.4.1", "FY2019", "2019年度"),
        *("2019/20", "2019-2020", "03.10.2019", "10/25/2019", "25/10/2019", "25 Mar 2019"),
        *("October 23rd, 2019", "2019-10-03T09:30:00+09:00", "20191003", "201910"),
        *(date(2019, 10, 3), datetime(2019, 1, 1, 9, 30)),
    ],
    None: ["", " ", "-", "－", "—"],
}


@pytest.mark.parametrize(("cell", "year"), [(c, y) for y, cells in YEARS.items() for c in cells])
def test_years(cell, year):
    assert parse_year(cell) == year


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        *[(cell, "no era") for cell in ("43", 43.0, "43年", "1.10.3", "10/3/19", "3-Oct-19")],
        ("200310", "YYMMDD"),
        ("S70", "1 to 64"),
        ("H0", "1 to 31"),
        (43741.0, "lost its format"),
        (date(1905, 7, 11), "General"),
        ("S43(1970)", "expected a year"),
        ("2019-13-45", "not a real date"),
        ("1968頃", "expected a year"),
        ("1700", "from 1850"),
        ("#REF!", "error value"),
        (True, "expected a year"),
    ],
)
def test_years_that_would_be_a_guess(cell, cause):
    with pytest.raises(CellError, match=cause):
        parse_year(cell)


@pytest.mark.parametrize(
    ("cell", "mark", "expected"),
    [
        ("１２", ".", (12, "")),
        ("1,200", ".", (1200, "")),
        ("1,200", ",", (1.2, "")),
        ("1.200", ",", (1200, "")),
        ("1 234,5", ",", (1234.5, "")),
        ("1,234,567.5", ".", (1234567.5, "")),
        ("0,125", "", (0.125, "")),
        ("12,5 %", ",", (12.5, "%")),
        ("５％", ".", (5, "%")),
        ("▲0.2", ".", (-0.2, "")),
        ("−0.2m", ".", (-0.2, "m")),
        ("1.5E+02", ".", (150, "")),
        (0.25, ",", (0.25, "")),
        ("ー", ".", None),
    ],
)
def test_numbers(cell, mark, expected):
    assert parse_number(cell, mark) == expected


@pytest.mark.parametrize("cell", ["1.200", "1,2,3", "NaN", "inf", "1e999", "約3", ".", True, "3 4"])
def test_numbers_that_would_be_a_guess(cell):
    with pytest.raises(CellError):
        parse_number(cell, "")


@pytest.mark.parametrize(
    ("cells", "delimiter", "mark"),
    [
        (["1,200", "0,5"], ";", ","),
        (["1,200", "0.5"], ";", "."),
        (["1,200"], ",", "."),
        (["1,200"], ";", ""),
        (["0,5", "0.5"], "\t", ""),
    ],
)
def test_decimal_mark(cells, delimiter, mark):
    assert decimal_mark(cells, delimiter) == mark


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        *[(same, same) for same in ("007", "NA", "1e3", "#3", "None")],
        (" 第１桟橋\u3000", "第1桟橋"),
        ("ｶﾞｰﾃﾞﾝ", "ガーデン"),
        ("Ａ－１", "A-1"),
        ("A\u22121", "A-1"),
        ("A\u200b1", "A1"),
        (7.0, "7"),
    ],
)
def test_identifiers(cell, text):
    assert identifier(cell) == text


@pytest.mark.parametrize(
    ("cell", "grade"),
    [("Ⅲ", "III"), ("ⅳ", "IV"), (0.0, "0"), ("Ａ", "a"), ("劣化度 b", "b"), ("未調査", None)],
)
def test_grades(cell, grade):
    assert parse_grade(cell) == grade


@pytest.mark.parametrize(
    ("cell", "member"),
    [
        *[(word, "slab") for word in ("床版", "ｽﾗﾌﾞ", " SLAB ", "RC床版", "床 版")],
        *[(word, "beam") for word in ("はり", "梁", "Beams", "はり部")],
        ("ハンチ", "haunch"),
        ("鋼管杭", "pile"),
        ("係船柱", "bollard"),
        ("車止め", None),
    ],
)
def test_member_types(cell, member):
    assert SurveyVocabulary(Inputs()).member(cell) == member


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *[
            (text, encoding)
            for text in ("施設名,点検年\n第1桟橋,2019\n", "member\n梁\n", "id,はり,ハンチ\n")
            for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ],
        *[
            (text, encoding)
            for text in ("施設名,点検年\n第1桟橋,2019\n", "member\n床版\n", "id,はり,ハンチ\n")
            for encoding in ("cp932", "euc_jp")
        ],
        ("member\n梁\n", "cp932"),
        ("①髙松ふ頭,Ⅲ,ｽﾗﾌﾞ\n", "cp932"),
        ("Quai d’été;Köln;°C\n", "cp1252"),
        ("Estação\n", "cp1252"),
    ],
)
def test_encodings(text, encoding):
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize(
    ("raw", "cause"),
    [
        (b"id\nCaf\xe9\n" + "第一桟橋,横浜港".encode(), "line 2 is not valid UTF-8"),
        ("第一桟橋,横浜港\n".encode() + "第二桟橋".encode("cp932"), "line 2 is not valid UTF-8"),
        (b"facility,built\nNorth pier\0,1975\n", "NUL"),
        (b"\x81\xff\x8d\xff", "Save it as UTF-8"),
    ],
)
def test_damaged_text_is_refused(raw, cause):
    with pytest.raises(UndecodableError, match=cause):
        decode(raw)
