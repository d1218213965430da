"""Reads a plain table, with one record to a row: the register, repairs, prices and the like."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from wharfcast.core.messages import Message, stock
from wharfcast.core.problems import Place, Problems
from wharfcast.sheets.cells import CellError, identifier, is_blank, quoted, text_of
from wharfcast.sheets.grid import Cell, Sheet
from wharfcast.sheets.headers import Column, Header, Title, cell_at
from wharfcast.sheets.ignored import SUPERSEDED, Sign, check_ignored
from wharfcast.sheets.layout import Complete, read_tables
from wharfcast.sheets.numbers import DecimalMark, decimal_mark
from wharfcast.sheets.quantities import Measure
from wharfcast.sheets.remarks import is_remark
from wharfcast.sheets.settings import Inputs
from wharfcast.sheets.table import Table
from wharfcast.sheets.units import Unit, changes_amount, parse_unit, sizes_in
from wharfcast.sheets.vocabulary import Vocabulary, fold, is_total
from wharfcast.sheets.years import parse_completion_year, parse_year

# Takes a cell that is not blank, the table's decimal mark and the unit in the column's header.
Parser = Callable[[Cell, DecimalMark, str], Any]


@dataclass(frozen=True)
class Field:
    """A column of a plain table.

    Attributes:
        parser: Reads one cell.
        words: The column's other headers, separated by spaces.
        required: Whether every row must have a value.
        lenient: Whether a faulty cell is left empty with a warning, instead of being refused.
        is_money: Whether a note over the table, such as (単位:千円), may give the currency.
    """

    parser: Parser
    words: str = ""
    required: bool = True
    lenient: bool = False
    is_money: bool = False


@dataclass(frozen=True)
class Record:
    """A row. A blank optional cell is None."""

    place: Place
    values: dict[str, Any]

    @property
    def source(self) -> dict[str, object]:
        return self.place.as_source()


def as_text(cell: Cell, _mark: DecimalMark, _unit: str) -> str:
    return identifier(cell)


@dataclass(frozen=True)
class Year:
    """A parser of years and dates. The reader gives it the month in which years begin."""

    parse: Callable[[Cell, int], int | None]
    first_month: int = 1

    def __call__(self, cell: Cell, _mark: DecimalMark, _unit: str) -> int | None:
        return self.parse(cell, self.first_month)


as_year, as_completion_year = Year(parse_year), Year(parse_completion_year)


def as_number(
    low: float, high: float, unit: str = "", whole: bool = False, converts: bool = False
) -> Measure:
    """A parser of numbers from `low` to `high` in `unit`. If it `converts`, cm may stand for mm."""
    ends = {"low": low, "high": high, "unit": f" {unit}".rstrip()}
    expected = (
        Message("a whole number from {low:g} to {high:g}{unit}").format(**ends)
        if whole
        else Message("a number from {low:g} to {high:g}{unit}").format(**ends)
    )
    symbol = (parse_unit(unit) or Unit()).symbol
    sizes = sizes_in(symbol) if converts else {symbol: 1.0} if unit else {}
    return Measure(low, high, expected, sizes, whole, takes_remarks=not unit)


def as_choice(choices: Mapping[str, str], kind: str = "unknown word") -> Parser:
    """One of the keys of `choices`, each with its other spellings separated by spaces."""
    meanings = {fold(word): key for key, words in choices.items() for word in (key, *words.split())}

    def parse(cell: Cell, _mark: DecimalMark, _unit: str) -> str:
        if fold(identifier(cell)) not in meanings:
            raise CellError(
                kind,
                Message("found {found}; expected {choices}").format(
                    found=quoted(cell), choices=listed_choices(choices)
                ),
            )
        return meanings[fold(cell)]

    return parse


def listed_choices(choices: Mapping[str, str]) -> str:
    """The choices for a message, each with its first Japanese spelling: "priority (重点)"."""

    def with_japanese(key: str) -> str:
        japanese = next((word for word in choices[key].split() if not word.isascii()), None)
        return f"{key} ({japanese})" if japanese else key

    return ", ".join(map(with_japanese, choices))


def read_records(
    folder: Path,
    name: str,
    fields: Mapping[str, Field],
    inputs: Inputs,
    problems: Problems,
    signs: Sequence[Sign] = (),
) -> list[Record]:
    """The faultless rows of a file. The other rows' faults are added to `problems`.

    `signs` describe the contents for which a column that is not read is reported.
    """
    required = [key for key, field in fields.items() if field.required]
    records, words = [], vocabulary_of(fields, inputs)
    for table in read_tables(folder, name, words, requiring(required), inputs, problems):
        table.account(stock("plain table"))
        # If several columns are required, a text alone on its row must be a heading or a note.
        leading = table.header.fields[required[0]] if len(required) == 1 else None
        checked = records_in(
            table, record_rows(table, leading), fields, inputs, [*signs, SUPERSEDED]
        )
        records += [record for record, is_sound in checked if is_sound]
    return records


def vocabulary_of(fields: Mapping[str, Field], inputs: Inputs) -> Vocabulary:
    """The vocabulary that knows each field by its name, its other headers and user's aliases."""
    words = {key: " ".join(map(fold, [key, *field.words.split()])) for key, field in fields.items()}
    vocabulary = Vocabulary(words, inputs)
    vocabulary.lenient = tuple(key for key, field in fields.items() if field.lenient)
    return vocabulary


def record_rows(table: Table, leading: Column | None = None) -> list[int]:
    """The indices of the rows that are neither totals nor remarks.

    `leading` is the table's only required column, if it has just one.
    """
    indices = []
    for index, row in table.rows():
        first = next(filter(None, map(text_of, row)))
        if is_total(first) or is_total(table.cell(row, "block")):
            table.pass_over_total(index)
        elif is_remark(table, index, leading):
            table.pass_over_text(index)
        elif not table.is_shifted(index):
            indices.append(index)
    return indices


def requiring(required: Sequence[str]) -> Complete:
    """A `Complete` that only notes which of the `required` fields a header lacks."""

    def complete(header: Header, _sheet: Sheet, _titles: list[Title]) -> Header:
        return replace(header, missing=tuple(key for key in required if key not in header.fields))

    return complete


def records_in(
    table: Table,
    indices: Sequence[int],
    fields: Mapping[str, Field],
    inputs: Inputs,
    signs: Sequence[Sign],
) -> Iterator[tuple[Record, bool]]:
    """The record on each of the rows `indices`, and whether it is free of errors."""
    columns, rows = table.header.fields, table.sheet.rows
    table.check_lengths()
    check_ignored(table, columns.values(), signs, indices)
    parsers = _cell_parsers(table, indices, fields, inputs)
    year_fields_in_doubt = [
        k for k in parsers if inputs.doubts_calendar and isinstance(fields[k].parser, Year)
    ]
    for index in indices:
        values, is_sound = dict[str, Any].fromkeys(fields), True
        for key, parser in parsers.items():
            cell = cell_at(rows[index], columns[key].index)
            try:
                if not is_blank(cell):
                    values[key] = parser(cell)
                elif fields[key].required:
                    raise CellError("empty cell", Message("is empty; expected a value"))
            except CellError as error:
                place = table.place(index, columns[key])
                if fields[key].lenient:
                    message = Message("{message}; it is left empty").format(message=error.message)
                    table.problems.warn(error.kind, place, message, values.get("facility") or "")
                else:
                    table.problems.error(error.kind, place, error.message)
                    is_sound = False
            if key in year_fields_in_doubt:
                table.check_calendar(table.place(index, columns[key]), cell)
        yield Record(table.place(index), values), is_sound


def _cell_parsers(
    table: Table, indices: Sequence[int], fields: Mapping[str, Field], inputs: Inputs
) -> dict[str, Callable[[Cell], Any]]:
    """Each column's parser, bound to the decimal mark, the column's unit and the fiscal year."""
    present = {key: field for key, field in fields.items() if key in table.header.fields}
    numbers = {
        key: {table.cell(table.sheet.rows[index], key) for index in indices}
        for key, field in present.items()
        if field.is_money or not (field.parser is as_text or isinstance(field.parser, Year))
    }
    strict_cells = set[Cell]().union(*(numbers[key] for key in numbers if not fields[key].lenient))
    parsers: dict[str, Callable[[Cell], Any]] = {}
    for key, field in present.items():
        parser = field.parser
        # A lenient column may hold anything, so it has no say in the other columns' decimal mark.
        evidence = strict_cells | numbers.get(key, set()) if field.lenient else strict_cells
        parser = Year(parser.parse, inputs.first_month) if isinstance(parser, Year) else parser
        mark = decimal_mark(evidence, table.sheet.delimiter)
        parsers[key] = partial(_parse, parser, mark, unit_of(table, key, field))
    return parsers


def _parse(parser: Parser, mark: DecimalMark, unit: str, cell: Cell) -> Any:
    return parser(cell, mark, unit)


def unit_of(table: Table, key: str, field: Field) -> str:
    """The unit in a column's header, or else one of the right kind in a note over the table."""
    in_header = table.header.fields[key].heading.unit if key in table.header.fields else ""
    if changes_amount(in_header) or (in_header and not field.is_money):
        return in_header
    # A remark such as 税込 (tax included) is no unit, but a foreign word may be a currency.
    in_header = in_header if in_header.isascii() or re.search("[ァ-ヶ元]", in_header) else ""
    convertible = (
        sizes_in(next(iter(field.parser.sizes), "")) if isinstance(field.parser, Measure) else {}
    )
    for noted in filter(None, table.stated_unit().split(" & ")):
        unit = parse_unit(noted)
        if (
            (unit is None or unit.is_money)
            if field.is_money
            else (unit and unit.symbol in convertible)
        ):
            return noted
    return in_header
