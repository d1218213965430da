"""A quantity, a sum of money or a year is read whole, or refused."""

import random
from datetime import date, datetime

import pytest

from wharfcast.sheets.cells import CellError
from wharfcast.sheets.quantities import as_money, as_price
from wharfcast.sheets.records import as_number
from wharfcast.sheets.settings import Inputs
from wharfcast.sheets.units import exchange
from wharfcast.sheets.vocabulary import Vocabulary
from wharfcast.sheets.years import first_day, fiscal_year, parse_completion_year, parse_year

WORDS = Vocabulary({"x": "x 値"}, Inputs())
AREA = as_number(0, 1e9, "m2", converts=True)


def unit(header):
    return WORDS.heading(header).unit


def yen(cell, header="値"):
    price = as_price(cell, ".", unit(header))
    return price and price.amount * exchange(price.currency, "円")


@pytest.mark.parametrize(
    ("cell", "header", "expected"),
    [
        *[(cell, "値(千円)", 120e6) for cell in ("1億2000万円", "1億2,000万円", "1億2千万円")],
        *[(cell, "値(千円)", 120e6) for cell in ("1.2億円", "１億２０００万円", "120百万円")],
        *[(cell, "値", 85e3) for cell in ("8万5千円", "¥85,000", "￥85,000-", "\\85,000")],
        *[(cell, "値(円)", 85e3) for cell in ("8万5000", "8.5万", "85,000円(税込)", "8.5×10^4")],
        *[("85", h, 85e3) for h in ("値(×1000円)", "値(1,000円)", "値(×10³円)", "値 千円")],
        *[("85", h, 85e3) for h in ("値(単位:千円)", "値(千円)(税込)", "値(円)(×1000)")],
        *[("85", h, 85e3) for h in ("x (thousand yen)", "x (JPY '000)", "値(千円、R5価格)")],
        *[("600000", h, 6e3) for h in ("値(円/100m2)", "値(100㎡当たり円)", "値(円)(100m2当り)")],
        ("600000円/100m2", "値(千円)", 6e3),
        ("600000円", "値(円/100m2)", 6e3),
    ],
)
def test_sums_of_money(cell, header, expected):
    assert yen(cell, header) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("cell", "header"),
    [
        *[(cell, "値(千円)") for cell in ("80~90", "80円~90円", "85円以上", "約85", "85+5", "5千")],
        *[(cell, "値") for cell in ("1万20000円", "5万8億円", "85円/年", "85円(90円)", "$85円")],
        *[("85", header) for header in ("値(円/m3)", "値(千円)(百万円)", "値(×2円)", "値(m2)")],
    ],
)
def test_sums_that_would_be_a_guess(cell, header):
    with pytest.raises(CellError):
        as_money(cell, ".", unit(header))


@pytest.mark.parametrize(
    ("cell", "header", "expected"),
    [
        *[("1.5", header, 1500) for header in ("値(千m2)", "値(×1000㎡)", "値(1000 m2)")],
        ("1.5ha", "値(m2)", 15_000),
        ("1万2000㎡", "値", 12_000),
        ("100", "x (sq ft)", 9.290304),
    ],
)
def test_quantities(cell, header, expected):
    assert AREA(cell, ".", unit(header)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("cell", "header"),
    [*[(c, "値") for c in ("20x100", "1ha 20m2", "5m2/本", "1/2", "5m3")], ("5", "値(m2)(ha)")],
)
def test_quantities_that_would_be_a_guess(cell, header):
    with pytest.raises(CellError):
        AREA(cell, ".", unit(header))


def in_parts(number):
    """As Japanese groups it, by ten thousands."""
    parts = zip((number // 10**8, number // 10**4 % 10**4, number % 10**4), "億万円", strict=True)
    return "".join(f"{n}{word}" for n, word in parts if n).removesuffix("円") + "円"


def test_random_sums_are_read_whole_and_nothing_after_them_is_dropped():
    draw = random.Random(2002)
    for _ in range(2000):
        number = draw.randint(1, 9999) * 10 ** draw.randint(0, 7)
        count, other = 10 ** draw.randint(0, 3), draw.randint(2, 999)
        text = draw.choice([in_parts(number), f"{number:,}円", f"¥{number:,}", f"{number} yen"])
        assert yen(text, "値(千円)") == pytest.approx(number), text
        assert yen(f"{text}/{count}m2") == pytest.approx(number / count), text
        tail = draw.choice(["~{}円", "+{}", "({}円)", "×{}", "/{}年", "、{}円", "-{}", "円{}銭"])
        with pytest.raises(CellError):
            as_money(text + tail.format(other), ".", "")


def test_random_quantities_depend_on_every_digit():
    """Whatever is accepted, changing any one digit of it changes the value or is refused."""
    draw, accepted = random.Random(2002), 0
    pieces = [*"12.,万千億円/~-×()e¥% ", "35", "100", "1000", "m2", "ha"]

    def value(text):
        for parse in (yen, lambda cell: AREA(cell, ".", "")):
            try:
                return parse(text)
            except CellError:
                continue
        return None

    for _ in range(8000):
        text = "".join(draw.choices(pieces, k=draw.randint(1, 5)))
        if read := value(text):
            accepted += 1
            for place in (n for n, character in enumerate(text) if character in "135"):
                assert value(f"{text[:place]}7{text[place + 1 :]}") != read, text
    assert accepted > 300


def test_random_dates_are_read_whole_and_nothing_after_them_is_dropped():
    draw = random.Random(2002)
    for _ in range(2000):
        day = date.fromordinal(draw.randint(*(date(y, 1, 1).toordinal() for y in (1990, 2019))))
        y, m, d = day.year, day.month, day.day
        forms = [f"{day}", f"{y}/{m}/{d}", f"H{y - 1988}.{m}.{d}", f"平成{y - 1988}年{m}月{d}日"]
        text = draw.choice([*forms, f"{day:%d %b %Y}", f"{d}.{m}.{y}", f"{day:%Y%m%d}"])
        for parse in (parse_year, parse_completion_year):
            assert (parse(text), parse(text, 4)) == (y, y if m >= 4 else y - 1), text
            tail = draw.choice([".{}", "({})", " {}年", "/{}", "~{}x", "-{}"])
            with pytest.raises(CellError):
                parse(first_day(text + tail.format(draw.randint(1, 28))))


@pytest.mark.parametrize(
    ("cell", "year"),
    [
        ("S52・53", 1978),
        ("1977、78年", 1978),
        ("S52・53・54", 1979),
        ("S63・H1", 1989),
        ("1905", 1905),
    ],
)
def test_works_over_several_years(cell, year):
    assert parse_completion_year(cell) == year


@pytest.mark.parametrize(
    "cell",
    [
        *(date(1905, 6, 17), datetime(1905, 6, 17), date(1909, 5, 29), "1905/6/17", "1905-06-17"),
        *("明治38年6月17日", "S52・60", "1995,2005", "2019-02-30", "2019/13/5", "2019(5)"),
    ],
)
def test_years_of_completion_that_would_be_a_guess(cell):
    with pytest.raises(CellError):
        parse_completion_year(cell)


@pytest.mark.parametrize(
    ("cell", "year"),
    [
        *[(cell, 2023) for cell in ("2024-03-31", "R6.1", "Jan 2024", "令和5年度", "令和5年度2月")],
        *[(cell, 2024) for cell in ("2024-04-01", "2024", "R6", "FY2024", date(2024, 12, 31))],
    ],
)
def test_fiscal_years(cell, year):
    assert parse_year(cell, 4) == year


@pytest.mark.parametrize("cell", ["03/10/2024", 2024.1])
def test_an_unclear_month_is_refused_only_where_it_decides_the_year(cell):
    assert parse_year(cell) == 2024
    with pytest.raises(CellError, match="month is unclear"):
        parse_year(cell, 4)


def test_a_calendar_year_is_not_labelled_fiscal():
    labels = [fiscal_year(2028, language, month) for language in ("ja", "en") for month in (1, 4)]
    assert labels == ["令和10年 (2028)", "令和10年度 (2028)", "2028", "2028/29"]
