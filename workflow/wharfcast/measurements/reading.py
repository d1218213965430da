"""Reads data/measurements/, whose tables are told apart by their columns."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from wharfcast.core.members import DECK_CONCRETE
from wharfcast.core.messages import Message, either, joined
from wharfcast.core.problems import Place, Problem, Problems
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.surveys.register import Facility
from wharfcast.decks.surveys.repairs import matched
from wharfcast.decks.surveys.work_scope import block_signs
from wharfcast.measurements.columns import Kind, kinds_of_measurement
from wharfcast.sheets.accounts import NOT_READ
from wharfcast.sheets.discovery import shown
from wharfcast.sheets.grid import Sheet
from wharfcast.sheets.headers import Header, Title
from wharfcast.sheets.ignored import SUPERSEDED, units
from wharfcast.sheets.layout import RENAMING_ADVICE, read_tables
from wharfcast.sheets.records import Record, record_rows, records_in, vocabulary_of
from wharfcast.sheets.table import Table
from wharfcast.sheets.vocabulary import IGNORED

_WEIGHED = ("installed", "initial_kg", "remaining_kg")


def read_measurements(
    folder: Path,
    names: Collection[str],
    register: dict[str, Facility],
    surveyed_blocks: Collection[str],
    settings: DeckSettings,
    problems: Problems,
) -> Tables:
    """A table of readings for each kind, or none at all if there are no files, or errors."""
    kinds = kinds_of_measurement(settings)
    rows: dict[str, list[dict[str, Any]]] = {kind.schema.name: [] for kind in kinds}
    signs = [*block_signs(surveyed_blocks), units(are_money=False), SUPERSEDED]
    for name in names:
        for table in _tables(folder, name, kinds, settings, problems):
            if (kind := _kind_of(table, kinds)) is None:
                table.account(NOT_READ, [])
                continue
            used = [column for key, column in table.header.fields.items() if key in kind.fields]
            table.account(kind.shape, used)
            checked = records_in(
                table, record_rows(table), kind.fields, settings.survey_inputs, signs
            )
            sound = (r for r, is_sound in checked if is_sound and r.values.get("member") != IGNORED)
            for record in matched(sound, register, problems):
                _check(record, table, register, settings)
                anode = record.values.get("anode") or record.values.get("member_id")
                rows[kind.schema.name].append(record.values | {"anode": anode} | record.source)
    if problems.errors or not names:
        return {}
    return {kind.schema.name: kind.schema.from_rows(rows[kind.schema.name]) for kind in kinds}


def point_to_measurements(
    folder: Path, surveys: Collection[str], settings: DeckSettings, problems: Problems
) -> None:
    """Where a sheet among the `surveys` was not understood and holds measurements, say so."""
    unread = {p.place.file for p in problems if p.kind in ("missing column", "no table")}
    kinds = kinds_of_measurement(settings) if unread else []
    for name in (name for name in surveys if shown(name) in unread):
        for table in _tables(folder, name, kinds, settings, Problems()):
            place = Place(table.file, table.sheet.name, table.header.row + 1)
            of_sheet = [
                p for p in problems if (p.place.file, p.place.sheet) == (place.file, place.sheet)
            ]
            if not any(problem.kind in ("missing column", "no table") for problem in of_sheet):
                continue
            message = Message(
                "holds {what}, not grades, and was not read. Measurements belong in the folder"
                " data/measurements; move this table there"
            ).format(what=_kinds_in(table.header, kinds)[0].label)
            problems[:] = [problem for problem in problems if problem not in of_sheet]
            is_error = any(problem.severity == "error" for problem in of_sheet)
            problems.append(
                Problem("error" if is_error else "warning", "misplaced table", place, message)
            )


def _kinds_in(header: Header, kinds: list[Kind]) -> list[Kind]:
    return [kind for kind in kinds if header.fields.keys() & set(kind.telling)]


def _tables(
    folder: Path, name: str, kinds: list[Kind], settings: DeckSettings, problems: Problems
) -> list[Table]:
    """The tables in the file `name` that have a column of some kind of measurement."""

    def complete(header: Header, _sheet: Sheet, _titles: list[Title]) -> Header:
        telling = either(["measured_mm", "remaining_kg", "potential_mv", "chloride_kg_m3"])
        is_measured = _kinds_in(header, kinds) and header.size > 1
        return header if is_measured else replace(header, missing=(telling,))

    fields = {key: field for kind in kinds for key, field in kind.fields.items()}
    inputs = settings.survey_inputs
    return read_tables(folder, name, vocabulary_of(fields, inputs), complete, inputs, problems)


def _kind_of(table: Table, kinds: list[Kind]) -> Kind | None:
    """The table's kind of measurement. None, with an error, if it has two or lacks a column."""
    (kind, *others), present = _kinds_in(table.header, kinds), table.header.fields
    needed = [key for key, field in kind.fields.items() if field.required]
    if "initial_kg" in present or "remaining_kg" in present:
        needed += _WEIGHED
    place = table.place(table.header.row)
    if others:
        message = Message("holds both {one} and {other}; give each a sheet or a file of its own")
        table.problems.error(
            "two tables", place, message.format(one=kind.label, other=others[0].label)
        )
    elif missing := [key for key in needed if key not in present]:
        named = [f"{key} ({_in_japanese(kind.fields[key].words)})" for key in missing]
        message = Message("holds {what}, but has no column for {missing}")
        message = message.format(what=kind.label, missing=joined(named))
        table.problems.error("missing column", place, message + RENAMING_ADVICE)
    else:
        return kind
    return None


def _in_japanese(words: str) -> str:
    return next(word for word in words.split() if not word.isascii())


def _check(
    record: Record, table: Table, register: dict[str, Facility], settings: DeckSettings
) -> None:
    """Report each of the record's `_faults` as an error at its cell."""
    built = register[record.values["facility"]].values["built"]
    latest = settings.this_year if settings.as_of == "latest" else None
    for key, message in _faults(record.values, built, latest):
        column = table.header.fields[key].name if key in table.header.fields else ""
        table.problems.error("measurement", replace(record.place, column=column), message)


def _faults(
    values: dict[str, Any], built: int | None, latest: int | None
) -> Iterator[tuple[str, Message]]:
    """The values of one row that cannot all be true, each with the column to look at."""
    year = values["surveyed"]
    if built and year < built:
        message = Message("found {year}, before {name} was built; expected {built} or later")
        yield "surveyed", message.format(year=year, name=values["facility"], built=built)
    if latest and year > latest:
        message = Message("found {year}, which is in the future; expected {latest} or earlier")
        yield "surveyed", message.format(year=year, latest=latest)
    for key in ("installed", "protected_from"):
        if (values.get(key) or 0) > year:
            message = Message("found {year}, after the measurement; expected {latest} or earlier")
            yield key, message.format(year=values[key], latest=year)
    if "measured_mm" in values:
        if values["member"] in DECK_CONCRETE:
            yield "member", Message("is deck concrete; expected a steel member, such as a pile")
        if (values["required_mm"] or 0) >= values["original_mm"]:
            yield "original_mm", Message("is no more than the required thickness; expected more")
    if "potential_mv" in values:
        # A year of installation may stand beside a potential, and a mass as new beside no weighing.
        if values["remaining_kg"] is not None:
            for key in (key for key in ("installed", "initial_kg") if not values[key]):
                yield key, Message("is empty or 0; a remaining mass needs a value here")
        elif values["potential_mv"] is None:
            yield (
                "remaining_kg",
                Message("has neither a remaining mass nor a potential; expected one"),
            )
