"""What a row's grades are about: their facility, year, member type and block."""

import re
from collections.abc import Callable
from datetime import date
from functools import lru_cache, partial
from operator import itemgetter
from typing import Any, NamedTuple

from wharfcast.core.messages import Message
from wharfcast.core.problems import Place
from wharfcast.decks.surveys.blocks import canonical_block
from wharfcast.decks.surveys.keys import Key
from wharfcast.decks.surveys.vocabulary import SurveyVocabulary, is_whole_facility
from wharfcast.sheets.cells import CACHED_CELLS, CellError, identifier, is_blank, text_of
from wharfcast.sheets.grid import BadCell, Cell
from wharfcast.sheets.headers import GRADES, Scope
from wharfcast.sheets.table import Table
from wharfcast.sheets.vocabulary import IGNORED
from wharfcast.sheets.years import Day, first_day, parse_day, parse_year, year_of

SUBJECT_FIELDS = (*Key._fields, "span", "port", "dated", "surveyed_before", "when")
_NAMED = ("member", "facility", "block", "span", "port")
_NAMED_OF = itemgetter(*_NAMED)
_FILL_HINT = Message(
    "Merged cells lose their value in CSV: fill in every row, or use the workbook itself"
)


class Subject(NamedTuple):
    """A key, with what else tells surveys apart. `span` is a span within the key's block.

    It `is_recalled` if a later survey's table repeats its grades for comparison.
    """

    key: Key
    port: str
    span: str
    day: Day | None
    is_recalled: bool


class SubjectReader:
    """Takes each field from a column's own header, or else from the row, or else from a title."""

    def __init__(self, table: Table, words: SurveyVocabulary) -> None:
        """Choose each field's parser, and parse the titles once. A faulty title is reported."""
        self._table, self._month = table, words.first_month
        member = words.parse_numbered_member if table.header.having(GRADES) else words.parse_member
        self._parsers: dict[str, Callable[[Cell], Any]] = {
            **dict.fromkeys(["surveyed", "surveyed_before"], partial(_year, self._month)),
            **dict.fromkeys(["block", "span"], _block),
            "facility": _facility,
            "member": lru_cache(None, typed=True)(member),
            "port": _port,
        }
        self._years = {column.scope.surveyed for column in table.header.values} - {""}
        fields = table.header.fields
        # The usual case, in which one column gives both the year and the day.
        self._date_column = None if "dated" in table.sources else fields.get("surveyed")
        self._named = [(n, fields[n], self._parsers[n]) for n in _NAMED if n in fields]
        self._titles: dict[str, Any] = dict.fromkeys(_NAMED, "")
        for name, title in table.header.titles.items():
            try:
                self._titles[name] = self._parsers.get(name, text_of)(title.cell)
            except CellError as error:
                self._titles[name] = None
                place = Place(table.file, table.sheet.name, title.row + 1 or None, title.label)
                table.problems.error(error.kind, place, error.message)

    def read(self, index: int, scope: Scope) -> Subject | None:
        """The subject of the cells under `scope` on the row `index`.

        None after reporting a fault, or for an ignored member type.
        """
        table, row = self._table, self._table.sheet.rows[index]
        is_recalled = scope.when == "previous"
        values = self._titles.copy()
        for name, column, parser in self._named:
            if name != "member" or not scope.member:
                try:
                    values[name] = parser(row[column.index])
                except CellError:
                    values[name] = table.parse(index, column, parser)  # Reports it, and gives None.
        member, facility, block, span, port = _NAMED_OF(values)
        if (member := scope.member or member) == IGNORED:
            return None
        span = scope.span or span
        if scope.block and "block" in table.header.fields:
            span = scope.block  # The row names the block, so the header names a part of it.
        elif scope.block:
            block = scope.block
        if scope.surveyed:
            year, day = self._date_in_header(index, scope.surveyed, is_recalled)
        else:
            year, day = self._date(index, "surveyed_before" if is_recalled else "surveyed")
        if "" in (member, year):
            message = Message(
                "has grades under a header that does not give {name}, as the others do; add it"
                " there"
            ).format(name="surveyed" if member else "member")
            table.error("missing column", index, None, message)
        elif None not in (facility, year, member, block, span, port):
            key = Key(facility, year, member, block or span)
            return Subject(key, port, block and span and canonical_block(span), day, is_recalled)
        return None

    def _value(self, index: int, name: str) -> Any:
        """A field's parsed value: None after reporting a fault, and "" if the table lacks it."""
        if column := self._table.header.fields.get(name):
            return self._table.parse(index, column, self._parsers[name])
        return self._titles.get(name, "")

    def _date(self, index: int, name: str) -> tuple[Any, Day | None]:
        """The year in the field `name`, as `_value` gives it, and the day if one is written."""
        table = self._table
        if name == "surveyed" and self._date_column:
            year = table.parse(index, self._date_column, self._parsers[name])
            return year, _day(table.sheet.rows[index][self._date_column.index])
        year = self._value(index, name)
        if name != "surveyed" or "dated" not in table.sources:
            return year, _day(table.given(index, name))
        if not (year and (day := _day(table.given(index, "dated")))):
            return year, None
        dated, written = date.fromordinal(day[0]), text_of(table.given(index, name))
        is_fiscal = re.search("年度|fiscal|fy", (table.sources[name][0] + written).lower())
        if dated.year - year not in (0, 1):
            message = Message("is dated {own}, but its year is given as {year}, which is used")
            table.warn("two years", index, None, message.format(own=dated.year, year=year))
        return (year if is_fiscal or year != dated.year else year_of(dated, self._month)), day

    def _date_in_header(self, index: int, heading: str, is_past: bool) -> tuple[Any, Day | None]:
        """The year and day in a column's `heading`, with a warning if the row's own year disagrees.

        Both are None for a column that is dated after its row, and so is a forecast.
        """
        table, year = self._table, parse_year(heading) or 0
        row_year = (
            self._value(index, "surveyed") if text_of(table.given(index, "surveyed")) else None
        )
        # A fiscal year and a date within it may differ by one.
        if row_year and not is_past and abs(year - row_year) <= 1 and len(self._years) == 1:
            return self._date(index, "surveyed")
        if day := parse_day(heading):
            year = year if "年度" in heading else year_of(date.fromordinal(day[0]), self._month)
        if row_year and is_past and year > row_year:
            message = Message(
                "has a column for {year}, after the survey of {own}; it is taken for a forecast"
                " and is not used"
            )
            table.warn(
                "grades not used", table.header.row, None, message.format(year=year, own=row_year)
            )
            return None, None
        if row_year and not is_past and abs(year - row_year) > 1:
            message = Message(
                "is dated {own}, but its grades stand under {year}, and are read as of {year}"
            )
            table.warn("two years", index, None, message.format(year=year, own=row_year))
        return year, day


@lru_cache(CACHED_CELLS, typed=True)
def _day(cell: Cell) -> Day | None:
    return parse_day(first_day(cell))


@lru_cache(CACHED_CELLS, typed=True)
def _port(cell: Cell) -> str:
    return "" if is_blank(cell) or isinstance(cell, BadCell) else text_of(cell)


@lru_cache(CACHED_CELLS, typed=True)
def _facility(cell: Cell) -> str:
    if name := identifier(cell):
        return name
    message = Message("is empty; expected the facility's identifier. {fill_hint}")
    raise CellError("no facility", message.format(fill_hint=_FILL_HINT))


@lru_cache(CACHED_CELLS, typed=True)
def _year(first_month: int, cell: Cell) -> int:
    if year := parse_year(first_day(cell), first_month):
        return year
    message = Message("is empty; expected the year or date of the survey. {fill_hint}")
    raise CellError("no year", message.format(fill_hint=_FILL_HINT))


@lru_cache(CACHED_CELLS, typed=True)
def _block(cell: Cell) -> str:
    return "" if is_whole_facility(cell) else identifier(cell)
