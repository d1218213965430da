"""The year in a cell, read whole: Western or Japanese, calendar or fiscal, alone or in a date.

年, 月 and 日 are year, month and day, and 年度 is fiscal year. Japanese years count from the start
of an era: R1 and 令和元年 are both the first year of Reiwa, 2019.
"""

import re
from contextlib import suppress
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from wharfcast.core.messages import Message
from wharfcast.core.settings import EARLIEST_YEAR, LATEST_YEAR
from wharfcast.sheets.cells import CACHED_CELLS, CellError, is_blank, quoted, sound_text, text_of
from wharfcast.sheets.grid import Cell

# The first year of each era, and how many years it ran.
_ERAS = {"m": (1868, 45), "t": (1912, 15), "s": (1926, 64), "h": (1989, 31), "r": (2019, 99)}
_ERA_NAMES = {
    "m": ("明治", "明", "meiji"),
    "t": ("大正", "大", "taisho"),
    "s": ("昭和", "昭", "showa", "shōwa"),
    "h": ("平成", "平", "heisei"),
    "r": ("令和", "令", "reiwa"),
}
_ERA_OF_NAME = {name: era for era, names in _ERA_NAMES.items() for name in (*names, era)}
_KANJI = "一二三四五六七八九"
_ERA_YEAR = re.compile(
    rf"(?<![a-z0-9])({'|'.join(_ERA_OF_NAME)})[ .]?([0-9]{{1,2}}(?![0-9])|元|[{_KANJI}十]{{1,3}})"
)
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_MONTH = re.compile(rf"({_MONTHS})(?:r?uary|ch|il|[ey]|ust|t|t?ember|ober)?(?![a-z])")
_FILLER = re.compile(
    r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|\([月火水木金土日]\)|[月火水木金土日]曜日?"
    r"|fiscal|year|fy|(?<=\d)(?:st|nd|rd|th)|\bof\b|西暦|竣工|完成"
)
_CLOCK = re.compile(r"[t ] ?[0-9]{1,2}:[0-9]{2}[0-9:.]* ?([ap]m)? ?(z|utc|jst|[+-][0-9:]{2,5})?$")
# The orders in which a year (Y), a month's name (M) and smaller numbers (n) make a date.
_ORDERS = re.compile(
    r"(?:Y(?:年度?)?)+(?:末|n(?:月?(?:n日?)?|月[上中下]旬|月末日?)|Mn?)?|(?:n?n|n?M|Mn|n月(?:n日)?)Y年?"
)
_COMPACT_DATE = re.compile(r"([0-9]{4})(0[1-9]|1[0-2])([0-3][0-9])?")
_EXPECTED = Message("expected a year or a date, such as 2019, R1, 令和元年度 or 2019-10-03")
YEAR_IN_TEXT = re.compile(
    r"(?<![\d.])(?:\d\d?[./-]\d\d?[./-]|(?:" + _MONTHS + r")[a-z]*[ .-]*|fy ?)?"
    rf"(?:(?:19|20)\d\d(?!\d)|{_ERA_YEAR.pattern})"
    r"(?:年度?)?(?: ?\d\d?月(?:\d\d?日)?|(?:[./-]\d\d?(?!\d)){1,2})?(?: 00:00:00)?"
)
_UNKNOWN = ("不明", "不詳", "未詳", "未確認", "記録なし", "unknown", "not known", "n/a", "?")
_PERIOD = re.compile(r"(.+?) ?(?:~|から|-| to ) ?([^-~]+?)(?:まで)?")
_PERIOD_END = re.compile(r"(?:(\d\d?)[./月])?(\d\d?)([日月]?)(?:\(.\))?")
# A longer period is more likely a completion and a later improvement.
_LONGEST_WORKS = 15
# Where a year typed into a date cell lands, in Excel's two systems of dates.
_MISTYPED_YEARS = (1900, 1904, 1905, 1909)
APRIL, _MID_MONTH = 4, 15

# A date's ordinal, read day first and read month first. The two differ only for a date like 03/10.
Day = tuple[int, int]


class When(NamedTuple):
    """A cell's `year` as written, and its `day`, which is the 15th if only a month is given.

    `is_fiscal` is true if the cell says so, as with 年度 or FY.
    """

    year: int
    day: Day | None = None
    is_fiscal: bool = False


def year_of(day: date, first_month: int) -> int:
    """The fiscal year of `day`, which is named after the calendar year in which it begins."""
    return day.year - 1 if day.month < first_month else day.year


def _refusal(kind: str, message: Message, cell: Cell, **values: object) -> CellError:
    return CellError(kind, message.format(found=quoted(cell), expected=_EXPECTED, **values))


@lru_cache(CACHED_CELLS, typed=True)
def parse_year(cell: Cell, first_month: int = 1) -> int | None:
    """The year, or None for a blank cell. A date gives its fiscal year, from `first_month`."""
    if (when := _when(cell)) is None or when.day is None or when.is_fiscal:
        return when and when.year
    years = {year_of(date.fromordinal(day), first_month) for day in when.day}
    # As a number, 2019.10 has lost the nought that tells October from January.
    if isinstance(cell, float) and text_of(cell).endswith(".1"):
        years.add(year_of(date(when.year, 10, 1), first_month))
    if len(years) > 1:
        message = Message(
            "found {found}, whose month is unclear, and with it the fiscal year; write it as"
            " 2023-10-03"
        )
        raise _refusal("ambiguous date", message, cell)
    return years.pop()


def parse_completion_year(cell: Cell, first_month: int = 1) -> int | None:
    """As `parse_year`, but works over several years give the last, and "unknown" gives None."""
    text = sound_text(cell).lower()
    if text.strip("()") in _UNKNOWN:
        return None
    try:
        return parse_year(cell, first_month)
    except CellError as error:
        period = _PERIOD.fullmatch(text) if len(text) < 60 else None
        began, *others = period.groups() if period else re.split(" ?[・、,] ?", text)
        if error.kind == "year as a date" or not others:
            raise
        # In S48~50 and S52・53, the later years take their era or century from the first.
        era, first = _ERA_YEAR.search(began), parse_year(began, first_month) or 0
        for place, other in enumerate(others):
            if (short := re.fullmatch(r"(\d\d?)(年度?)?", other)) and not parse_day(began):
                others[place] = f"{era[1] if era else first // 100}{short[1]:0>2}"
        years = [first, *(parse_year(other, first_month) or 0 for other in others)]
        longest = _LONGEST_WORKS if period else 1
        if not all(0 < one <= later <= one + longest for one, later in pairwise(years)):
            raise
        return years[-1]


@lru_cache(CACHED_CELLS, typed=True)
def parse_day(cell: Cell) -> Day | None:
    """The day in a cell, or the middle of its month. None for a year alone, or for no date."""
    with suppress(CellError):
        return when.day if (when := _when(cell)) else None
    return None


@lru_cache(CACHED_CELLS, typed=True)
def is_year(cell: Cell) -> bool:
    with suppress(CellError):
        return _when(cell) is not None
    return False


@lru_cache(CACHED_CELLS, typed=True)
def first_day(cell: Cell) -> Cell:
    """The first date of a period of up to a year, such as R5.10.3~5. Any other cell as it is."""
    began, is_period, ended = (part.strip() for part in text_of(cell).partition("~"))
    if not (is_period and (start := parse_day(began))):
        return cell
    if end := parse_day(ended):
        return began if any(0 <= b - a <= 366 for a, b in zip(start, end, strict=True)) else cell
    short = _PERIOD_END.fullmatch(ended)
    return began if short and 1 <= int(short[2]) <= 31 and int(short[1] or 1) <= 12 else cell


@lru_cache(CACHED_CELLS, typed=True)
def _when(cell: Cell) -> When | None:
    """The year and day in a cell, or None if it is blank. Raises `CellError`."""
    text = sound_text(cell).lower()
    if is_blank(cell):
        return None
    is_date = isinstance(cell, date)
    when = _parse_date(str(cell)[:10] if is_date else _CLOCK.sub("", text[:100]), cell)
    if when.day and when.year in _MISTYPED_YEARS:
        message = Message(
            "holds the date {found}, which is how Excel shows a year typed into a date cell; set"
            " the cell's format to General, or type the year alone"
        )
        raise _refusal("year as a date", message, cell)
    return when


def _parse_date(text: str, cell: Cell) -> When:
    """The year and day in `text`, all of which must be understood. `cell` is for messages."""
    is_fiscal = bool(re.search("年度|fy|fiscal", text))
    text = re.sub(r"^([12])[, ]?([0-9]{3})([.,]0+)?$", r"\1\2", text)
    text = _FILLER.sub(" ", text).replace("( )", " ").strip()
    if compact := _COMPACT_DATE.fullmatch(text):
        if not compact[3] and 1 <= int(text[2:4]) <= 12:
            message = Message("found {found}, which may be YYYYMM or YYMMDD; {expected}")
            raise _refusal("year without an era", message, cell)
        text = "-".join(filter(None, compact.groups()))
    if re.fullmatch(r"[0-9]{5}(\.[0-9]+)?", text):
        message = Message(
            "found {found}, which looks like a date that has lost its format; {expected}"
        )
        raise _refusal("date serial", message, cell)
    text = _ERA_YEAR.sub(lambda era: f" {_era_year(era[1], era[2], cell)} ", text)
    numbers = re.findall(r"[0-9]+", text)
    years, month_and_day = (
        {int(n) for n in numbers if len(n) == 4},
        [int(n) for n in numbers if len(n) < 3],
    )
    # Reduce the text to a pattern for _ORDERS: 2019-10-03 is Ynn, and 3 Oct 2019 is nMY. The year
    # may be repeated in brackets, in the other calendar.
    pattern = re.sub(r"(?<=.)\( ?[0-9]{4} ?(年度?)?\)", "", text)
    pattern = re.sub(r"^\((.*)\)$", r"\1", pattern)
    pattern = re.sub("[0-9]+", lambda n: {1: "n", 2: "n", 4: "Y"}.get(len(n[0]), "?"), pattern)
    pattern = re.sub(r"[ ./,'-]", "", _MONTH.sub("M", pattern))
    if not years and re.fullmatch("[nM年度月日]*n[nM年度月日]*", pattern):
        message = Message(
            "found {found}, a year with no era or century; write the era (S43, H30, R1) or"
            " all four digits"
        )
        raise _refusal("year without an era", message, cell)
    if re.fullmatch(r"\d{4} ?[/-] ?\d{4}", text.strip()) and max(years) - min(years) == 1:
        years, is_fiscal = {min(years)}, True
    has_letters = re.search("[a-z]", _MONTH.sub("", text))
    if len(years) != 1 or has_letters or not _ORDERS.fullmatch(pattern):
        raise _refusal("not a year", Message("found {found}; {expected}"), cell)
    if not EARLIEST_YEAR <= (year := years.pop()) <= LATEST_YEAR:
        message = Message("found {found}; expected a year from {first} to {last}")
        raise _refusal("year out of range", message, cell, first=EARLIEST_YEAR, last=LATEST_YEAR)
    if named := _MONTH.search(text):
        month_and_day.insert(0, _MONTHS.split("|").index(named[1]) + 1)
    # 2019/20 is a fiscal year, and no month.
    is_two_years = month_and_day == [(year + 1) % 100] and re.fullmatch(r"\d{4}[/-]\d\d", text)
    if not month_and_day or is_two_years:
        return When(year, None, is_fiscal)
    month, day = [*month_and_day, _MID_MONTH][:2]
    readings = [(month, day)]
    if pattern == "nnY":
        # With dots, the day always comes first.
        readings = [(day, month)] if "." in text and day <= 12 else [(day, month), (month, day)]
    days = []
    for month, day in readings:
        with suppress(ValueError):
            # January of a Japanese fiscal year comes after its December.
            calendar_year = year + 1 if "年度" in text and month < APRIL else year
            days.append(date(calendar_year, month, day).toordinal())
    if not days:
        message = Message("found {found}, which is not a real date; {expected}")
        raise _refusal("not a year", message, cell)
    return When(year, (days[0], days[-1]), is_fiscal)


def _era_year(name: str, written: str, cell: Cell) -> int:
    """The Western year for the year `written` of the era `name`: 2018 for H and 30."""
    first, length = _ERAS[_ERA_OF_NAME[name]]
    number = int(written) if written.isdigit() else kanji_number(written)
    if not 1 <= number <= length:
        message = Message("found {found}, but that era has years 1 to {length}")
        raise _refusal("no such era year", message, cell, length=length)
    return first + number - 1


def kanji_number(written: str) -> int:
    """The value of 元 (first) or of the numerals 一 (1) to 九十九 (99); 0 for anything else."""
    if written == "元":
        return 1
    parts = re.fullmatch(f"(?:([{_KANJI}]?)(十))?([{_KANJI}]?)", written)
    if parts is None:
        return 0
    tens = (_KANJI.index(parts[1]) + 1 if parts[1] else 1) if parts[2] else 0
    return 10 * tens + (_KANJI.index(parts[3]) + 1 if parts[3] else 0)


def fiscal_year(year: int, language: str, first_month: int | None = None) -> str:
    """A year's label in a plan: 令和8年度 (2026) or 2026/27.

    If years begin in January, it is 令和8年 (2026) or 2026. With no `first_month`, Japanese takes
    fiscal years and English calendar years.
    """
    if language != "ja":
        return str(year) if first_month in (None, 1) else f"{year}/{(year + 1) % 100:02}"
    first, era = max((first, era) for era, (first, _) in _ERAS.items() if first <= max(year, 1868))
    number, word = year - first + 1 if year > first else "元", "年" if first_month == 1 else "年度"
    return f"{_ERA_NAMES[era][0]}{number}{word} ({year})"
