"""Reads a plain table, one record to a row, through the same layer as the register."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from wharfcast.core.messages import Message, stock
from wharfcast.core.problems import Place, Problems
from wharfcast.sheets.cells import CellError, identifier, is_blank, quoted, text_of
from wharfcast.sheets.grid import Cell, Sheet
from wharfcast.sheets.headers import Header, Title, cell_at
from wharfcast.sheets.layout import read_tables
from wharfcast.sheets.numbers import DecimalMark, decimal_mark, parse_number
from wharfcast.sheets.remarks import is_remark
from wharfcast.sheets.settings import Inputs
from wharfcast.sheets.table import Table
from wharfcast.sheets.units import plain_unit
from wharfcast.sheets.vocabulary import Vocabulary, fold, is_total
from wharfcast.sheets.years import parse_year

# Takes a cell that is not blank, the table's decimal mark and the unit in the column's header.
Parser = Callable[[Cell, DecimalMark, str], Any]


@dataclass(frozen=True)
class Field:
    """A column. `words` are its other headers, separated by spaces."""

    parser: Parser
    words: str = ""
    required: bool = True


@dataclass(frozen=True)
class Record:
    """A sound row. A blank optional cell is None."""

    place: Place
    values: dict[str, Any]

    @property
    def source(self) -> dict[str, object]:
        return self.place.as_source()


def as_text(cell: Cell, _mark: DecimalMark, _unit: str) -> str:
    return identifier(cell)


def as_year(cell: Cell, _mark: DecimalMark, _unit: str) -> int | None:
    return parse_year(cell)


def as_number(low: float, high: float, unit: str = "", whole: bool = False) -> Parser:
    """A number within a plausible range. A unit typed with it or in its header must be `unit`."""
    ends = {"low": low, "high": high, "unit": f" {unit}".rstrip()}
    expected = (
        Message("a whole number from {low:g} to {high:g}{unit}").format(**ends)
        if whole
        else Message("a number from {low:g} to {high:g}{unit}").format(**ends)
    )

    def parse(cell: Cell, mark: DecimalMark, header_unit: str) -> float | None:
        number = parse_number(cell, mark)
        if number is None:
            return None
        given = number.unit or (header_unit if unit else "")
        if given and fold(plain_unit(given)) != fold(plain_unit(unit.lower())):
            raise CellError(
                "unit",
                Message("found {found} in the unit '{given}'; expected {expected}").format(
                    found=quoted(cell), given=given, expected=expected
                ),
            )
        if not low <= number.value <= high or (whole and not number.value.is_integer()):
            raise CellError(
                "out of range",
                Message("found {found}; expected {expected}").format(
                    found=quoted(cell), expected=expected
                ),
            )
        return number.value

    return parse


def as_choice(choices: Mapping[str, str]) -> Parser:
    """One of the keys of `choices`, each with its other spellings separated by spaces."""
    meanings = {fold(word): key for key, words in choices.items() for word in (key, *words.split())}

    def parse(cell: Cell, _mark: DecimalMark, _unit: str) -> str:
        if fold(identifier(cell)) not in meanings:
            raise CellError(
                "unknown word",
                Message("found {found}; expected {choices}").format(
                    found=quoted(cell), choices=listed_choices(choices)
                ),
            )
        return meanings[fold(cell)]

    return parse


def listed_choices(choices: Mapping[str, str]) -> str:
    """Each with its first Japanese spelling, if it has one."""

    def with_japanese(key: str) -> str:
        japanese = next((word for word in choices[key].split() if not word.isascii()), None)
        return f"{key} ({japanese})" if japanese else key

    return ", ".join(map(with_japanese, choices))


def read_records(
    folder: Path, name: str, fields: Mapping[str, Field], inputs: Inputs, problems: Problems
) -> list[Record]:
    """The sound rows of a file. Every fault in the others is added to `problems`."""
    words = {key: " ".join(map(fold, [key, *field.words.split()])) for key, field in fields.items()}

    def lacking(header: Header, _sheet: Sheet, _titles: list[Title]) -> list[Message | str]:
        return [key for key, field in fields.items() if field.required and key not in header.fields]

    records = []
    for table in read_tables(folder, name, Vocabulary(words, inputs), lacking, inputs, problems):
        table.account(stock("plain table"))
        table.check_lengths()
        rows = list(table.rows())
        numeric = [
            c.index
            for key, c in table.header.fields.items()
            if fields[key].parser not in (as_text, as_year)
        ]
        mark = decimal_mark(
            (cell_at(row, i) for _, row in rows for i in numeric), table.sheet.delimiter
        )
        # Where one cell cannot make a record, a text alone on its row is a heading.
        required = [table.header.fields[key] for key, field in fields.items() if field.required]
        leading = required[0] if len(required) == 1 else None
        for index, row in rows:
            first = next(filter(None, map(text_of, row)))
            if is_total(first) or is_remark(table, index, leading):
                table.pass_over_text(index)
            elif not table.is_shifted(index) and (record := _record(table, index, fields, mark)):
                records.append(record)
    return records


def _record(
    table: Table, index: int, fields: Mapping[str, Field], mark: DecimalMark
) -> Record | None:
    faults, columns = len(table.problems), table.header.fields

    def parse(field: Field, unit: str, cell: Cell) -> Any:
        if not is_blank(cell):
            return field.parser(cell, mark, unit)
        if field.required:
            raise CellError("empty cell", Message("is empty; expected a value"))
        return None

    values = {
        key: table.parse(index, columns[key], partial(parse, field, columns[key].heading.unit))
        if key in columns
        else None
        for key, field in fields.items()
    }
    return Record(table.place(index), values) if len(table.problems) == faults else None
