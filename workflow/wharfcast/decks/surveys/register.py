"""Reads the register of facilities."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from wharfcast.core.members import DECK_MEMBERS
from wharfcast.core.messages import Message, stock
from wharfcast.core.problems import Problems
from wharfcast.decks.surveys.facility_names import plain_port, with_port
from wharfcast.decks.surveys.measures import MEASURES, check_headers
from wharfcast.decks.surveys.vocabulary import RegisterVocabulary
from wharfcast.sheets.cells import CellError, is_blank, label, quoted, sound_text, text_of
from wharfcast.sheets.grid import Cell, Row
from wharfcast.sheets.headers import RIVAL, Column, cell_at
from wharfcast.sheets.ignored import NUMBERING, Sign, Verdict, sums_of_money, unit_in_header, units
from wharfcast.sheets.layout import read_tables
from wharfcast.sheets.numbers import DecimalMark
from wharfcast.sheets.quantities import as_money, currency_name
from wharfcast.sheets.records import (
    Field,
    Parser,
    Record,
    as_choice,
    as_completion_year,
    as_text,
    records_in,
    requiring,
    unit_of,
)
from wharfcast.sheets.remarks import is_remark
from wharfcast.sheets.settings import Inputs
from wharfcast.sheets.table import Table
from wharfcast.sheets.units import changes_amount, exchange, parse_unit
from wharfcast.sheets.vocabulary import IGNORED, fold, is_total, is_total_or_average
from wharfcast.sheets.years import is_year

Facility = Record

# A fault in one of these is only a warning, since nothing in the forecast depends on them.
_LENIENT = RegisterVocabulary.lenient
_TYPE_OF_STRUCTURE = re.compile("式|sheetpil|gravity|caisson|piled")
_LABELS = ("name", "port", "structure", "maintenance_level")
_TEXTS = (*_LABELS, "inspection_class", "rating")
_COSTS = ("replacement_cost", "closure_cost")
_CLASSES = {"priority": "重点 priority", "normal": "通常 normal ordinary"}


class Register(dict[str, Facility]):
    """`struck` holds the identifiers and names on rows that are struck out."""

    struck: frozenset[str] = frozenset()


def read_register(folder: Path, name: str, inputs: Inputs, problems: Problems) -> Register:
    """The facilities by identifier. One with a faulty value is kept, so that its surveys match."""
    listed: list[tuple[str, Facility]] = []
    words, struck = RegisterVocabulary(inputs), set[str]()
    fields, ignored = _fields(words), [m for m in DECK_MEMBERS if words.member(m) == IGNORED]
    for table in read_tables(folder, name, words, requiring(["facility"]), inputs, problems):
        table = _with_structure(table)
        names = [c for c in table.header.having(RIVAL) if c.heading.field == "facility"]
        if "name" not in table.header.fields:
            table = table.with_roles(dict.fromkeys(names[:1], "name"))
        table.account(stock("register"))
        check_headers(table)
        for row in (table.sheet.rows[index] for index in table.left_out):
            struck |= {text_of(table.cell(row, field)) for field in ("facility", "name")}
        indices = [index for index, row in table.rows() if _is_facility(table, index, row)]
        currency = _currency(table, fields)
        records = records_in(table, indices, fields, inputs, _SIGNS)
        for index, (record, _) in zip(indices, records, strict=True):
            values, column = record.values, table.header.fields["facility"]
            values |= {key: values[key] or "" for key in _TEXTS}
            values["absent_members"] = " ".join(
                member
                for member in DECK_MEMBERS
                if member in (values["absent_members"] or ()) or member in ignored
            )
            values |= _costs(table, record, currency)
            if facility := values.pop("facility"):
                listed.append((facility, Facility(table.place(index, column), values)))
    register = Register(_by_identifier(listed, problems))
    register.struck = frozenset(struck)
    return register


def _with_structure(table: Table) -> Table:
    """The table with the role `structure` on a second facility column that gives types.

    A column headed "structure" may name the facilities, or give their types of structure.
    """
    for column in table.header.having(RIVAL) if "structure" not in table.header.fields else ():
        texts = [fold(cell_at(row, column.index)) for _, row in table.rows()]
        are_types = any(map(_TYPE_OF_STRUCTURE.search, texts)) and not re.search(
            r"\d", "".join(texts)
        )
        if fold(column.label) == "structure" and (are_types or "name" in table.header.fields):
            return table.with_roles({column: "structure"})
    return table


def _fields(words: RegisterVocabulary) -> dict[str, Field]:
    """The register's columns. None is required, so that a faulty row still gives a facility."""

    def member_types(cell: Cell, _mark: DecimalMark, _unit: str) -> list[str]:
        return [words.parse_member(n) for n in re.split(r"[ ,;、・/]+", sound_text(cell)) if n]

    parsers: dict[str, Parser] = {
        **MEASURES,
        **dict.fromkeys(_LABELS, lambda cell, _mark, _unit: label(cell)),
        **dict.fromkeys(_COSTS, _as_cost),
        "built": as_completion_year,
        "inspection_class": _as_inspection_class,
        "rating": _as_rating,
        "absent_members": member_types,
    }
    return {"facility": Field(as_text, required=False)} | {
        name: Field(parser, required=False, lenient=name in _LENIENT, is_money=name in _COSTS)
        for name, parser in parsers.items()
    }


def _judge_years(column: Column, cell: Cell, built: Cell) -> Verdict:
    """Warn of a year in an unread column, on a row that has no year of completion."""
    is_other = built or unit_in_header(column).name or NUMBERING.search(fold(column.label))
    return "warning" if is_year(cell) and not is_other else ""


def _judge_cost(column: Column, cell: Cell, cost: Cell) -> Verdict:
    """Warn of money in an unread column, on a row that has no replacement cost.

    It is no error, since results are then in multiples of that cost, and say so.
    """
    is_sum = re.search("[円$€£¥費額価]|cost", f"{column.label} {text_of(cell)}".lower())
    return "warning" if is_sum and not cost and _MONEY.judge(column, cell, cost) else ""


_MONEY = sums_of_money("replacement_cost")
_SIGNS = (
    Sign(Message("years or dates"), "built", _judge_years, needs_most=True),
    _MONEY._replace(judge=_judge_cost, needs_most=True),
    units(are_money=True),
)


def _is_facility(table: Table, index: int, row: Row) -> bool:
    """Whether a row is a facility, and not a total or a note. Doubtful rows are reported."""
    column, first = table.header.fields["facility"], next(filter(None, map(text_of, row)))
    name = cell_at(row, column.index)
    if is_total(name) and is_year(table.cell(row, "built")):
        message = Message(
            "found {name}, which marks a total row in surveys; give the facility another"
            " identifier, and put this one under name"
        ).format(name=quoted(name))
        table.problems.error("identifier like a total", table.place(index, column), message)
        return False
    if is_total_or_average(name) or (is_blank(name) and is_total_or_average(first)):
        table.pass_over_total(index)
        return False
    if is_remark(table, index, column):
        table.pass_over_text(index)
        return False
    if is_blank(name):
        message = Message("is empty; expected the facility's identifier")
        table.problems.error("no facility", table.place(index, column), message)
    is_set_apart = index > table.header.end and not any(map(text_of, table.sheet.rows[index - 1]))
    if is_set_apart and sum(map(bool, map(text_of, row))) == 1:
        message = Message(
            "{name} is read as a facility; if it is a note, begin it with ※ or Note:"
        ).format(name=quoted(name))
        table.problems.warn("lone facility", table.place(index, column), message)
    table.is_shifted(index)  # Reports extra cells. The row is kept, so that its surveys match.
    return True


def _as_cost(cell: Cell, mark: DecimalMark, unit: str) -> tuple[float, str] | None:
    """A cost above 0 and its currency, which may be ""."""
    # Under a remark, or a unit that names no known currency, the sums are taken as written.
    parsed = parse_unit(unit)
    is_read = (parsed.is_money or parsed.per) if parsed else changes_amount(unit)
    cost = as_money(cell, mark, unit if is_read else "")
    if cost and not cost[0]:
        message = Message("found {found}; expected {expected}")
        raise CellError(
            "out of range", message.format(found=quoted(cell), expected=Message("a cost above 0"))
        )
    return cost


def _currency(table: Table, fields: dict[str, Field]) -> str:
    """The unit of money that the headers name, as it was typed."""
    named = {name: currency_name(unit_of(table, name, fields[name])) for name in _COSTS}
    columns = [table.header.fields[name] for name in _COSTS if name in table.header.fields]
    if len(columns) > 1 and all(named.values()) and exchange(*named.values()) != 1:
        message = Message("is in another unit than '{label}'; expected one unit for all costs")
        place = table.place(table.header.row, columns[1])
        table.problems.error("unit", place, message.format(label=columns[0].label))
    currency = named["replacement_cost"] if "replacement_cost" in table.header.fields else ""
    typed = currency and re.search(re.escape(currency), columns[0].label, re.IGNORECASE)
    return typed[0] if typed else currency


def _costs(table: Table, record: Record, currency: str) -> dict[str, Any]:
    """A row's replacement and closure costs in one unit of money, with that unit.

    The unit is the headers' `currency`, or if that is empty the first that a cell names.
    """
    sums = {name: record.values[name] for name in _COSTS if record.values[name]}
    currency = currency or next((unit for _, unit in sums.values() if unit), "")
    costs: dict[str, Any] = {"cost_currency": currency}
    for name, (amount, unit) in sums.items():
        if (factor := exchange(unit, currency)) is None:
            message = Message("found the unit '{given}'; expected {expected}")
            place = replace(record.place, column=table.header.fields[name].name)
            table.problems.error("unit", place, message.format(given=unit, expected=currency))
        costs[name] = round(amount * (factor or 1), 10)
    return costs


def _as_inspection_class(cell: Cell, mark: DecimalMark, unit: str) -> str:
    """The class by a cell's first word, as in 重点点検診断施設 (priority inspection facility)."""
    first = re.match("|".join(" ".join(_CLASSES.values()).split()), fold(sound_text(cell)))
    return str(as_choice(_CLASSES)(first[0] if first else cell, mark, unit))


def _as_rating(cell: Cell, _mark: DecimalMark, _unit: str) -> str:
    if (rating := sound_text(cell).upper()) not in (*"ABCD",):
        message = Message("found {found}; expected {choices}")
        raise CellError("unknown word", message.format(found=quoted(cell), choices="A, B, C, D"))
    return rating


def _by_identifier(listed: list[tuple[str, Facility]], problems: Problems) -> dict[str, Facility]:
    """The facilities by identifier, with repeated rows reported.

    One name in several ports is several facilities, whose identifiers begin with the port.
    """
    ports: dict[str, dict[str, str]] = {}
    for name, facility in listed:
        port = str(facility.values["port"])
        ports.setdefault(name, {}).setdefault(plain_port(port), port)
    facilities: dict[str, Facility] = {}
    for name, facility in listed:
        key = name
        if len(ports[name]) > 1 and "" not in ports[name]:
            key = with_port(ports[name][plain_port(str(facility.values["port"]))], name)
            shown = {"name": facility.values["name"] or name}
            facility = replace(facility, values=facility.values | shown)
        if (earlier := facilities.setdefault(key, facility)) is facility:
            continue
        message = Message("{name} is also at {place}").format(
            name=quoted(name), place=earlier.place
        )
        differing = {k for k, value in facility.values.items() if value != earlier.values[k]}
        if differing <= {*_LENIENT, "cost_currency"}:
            message = Message("{message}; it counts once").format(message=message)
            problems.warn("repeated facility", facility.place, message, key)
        else:
            message += Message(
                " with other values; expected one row for each facility. If they are two"
                " facilities, give each its own port (港湾名) or its own identifier"
            )
            problems.error("repeated facility", facility.place, message)
    return facilities
