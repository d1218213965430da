"""Reads the tables in data/steel/."""

from collections.abc import Sequence
from pathlib import Path, PurePosixPath

import pandas as pd

from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problems
from wharfcast.sheets.cells import text_of
from wharfcast.sheets.discovery import TABLE_SUFFIXES, shown
from wharfcast.sheets.ignored import units
from wharfcast.sheets.records import Record, read_records
from wharfcast.sheets.settings import Inputs
from wharfcast.steel.checks import Records, check_steel
from wharfcast.steel.fields import FIELDS
from wharfcast.steel.tables import STEEL_INPUTS


def read_steel(
    folder: Path, names: Sequence[str], inputs: Inputs, problems: Problems
) -> dict[str, pd.DataFrame]:
    """Every input table by its schema's name, empty where there is no file.

    `names` are paths from `folder`. If any fault is added to `problems`, every table is empty.
    """
    errors_before = len(problems.errors)
    files = _recognise(names, problems)
    by_stem: Records = {stem: [] for stem in FIELDS}
    signs = [units(are_money=False)]
    for stem, name in files.items():
        by_stem[stem] = read_records(folder, name, FIELDS[stem], inputs, problems, signs)
        _check_repeats(stem, by_stem[stem], problems)
    if files and "structures" not in files:
        message = Message("is missing; expected each steel structure with its year of completion")
        problems.error("no steel structures", Place("data/steel/structures.csv"), message)
    # Faulty rows were dropped, so cross-checks would wrongly blame the rows that refer to them.
    if len(problems.errors) == errors_before:
        check_steel(by_stem, problems)
    if len(problems.errors) > errors_before:
        by_stem = {stem: [] for stem in FIELDS}
    built = {r.values["structure"]: r.values["built"] for r in by_stem["structures"]}
    return {
        schema.name: schema.from_rows(_row(stem, record, built) for record in by_stem[stem])
        for stem, schema in STEEL_INPUTS.items()
    }


def latest_steel_year(tables: dict[str, pd.DataFrame]) -> int | None:
    """The year of the newest measurement, or None if there is none."""
    surveyed = [table["surveyed"] for table in tables.values() if "surveyed" in table]
    return max((int(years.max()) for years in surveyed if len(years)), default=None)


def _recognise(names: Sequence[str], problems: Problems) -> dict[str, str]:
    """The file of each steel table, by its stem. Unknown and repeated files are reported."""
    files: dict[str, str] = {}
    for name in sorted(names):
        path, place = PurePosixPath(text_of(name).lower()), Place(shown(name))
        stem = path.stem.strip()
        if stem not in FIELDS or path.suffix not in TABLE_SUFFIXES:
            message = Message("was not read; the steel tables are {fields}, as {formats}").format(
                fields=", ".join(FIELDS), formats=", ".join(TABLE_SUFFIXES)
            )
            problems.warn("unread file", place, message)
        elif files.setdefault(stem, name) != name:
            message = Message("is a second table of {stem} beside {first}; keep one").format(
                stem=stem, first=shown(files[stem])
            )
            problems.error("two steel tables", place, message)
    return files


def _check_repeats(stem: str, records: list[Record], problems: Problems) -> None:
    """Report each record that has the same key as an earlier one."""
    key = STEEL_INPUTS[stem].key
    if not key:
        return
    places: dict[tuple[object, ...], Place] = {}
    for record in records:
        first = places.setdefault(tuple(record.values[column] for column in key), record.place)
        if first != record.place:
            message = Message("has the same {key} as {first}; expected one row for each").format(
                key=", ".join(key), first=first
            )
            problems.error("repeated steel row", record.place, message)


def _row(stem: str, record: Record, built: dict[str, int]) -> dict[str, object]:
    """A record as a row of its input table, with the defaults filled in."""
    # The parser of a diffusion coefficient has already turned seconds into years.
    row = {key.replace("_mm2_s", "_mm2_year"): value for key, value in record.values.items()}
    if stem == "structures":
        row |= {"consequence": row["consequence"] or 1.0, "synthetic": row["synthetic"] == "yes"}
    if stem == "coupons":
        row["exposed"] = row["exposed"] or built[row["structure"]]
    return row | record.source
