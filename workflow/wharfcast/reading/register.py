"""Reads the register of facilities."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from wharfcast.problems import Place, Problems
from wharfcast.reading.cells import CellError, identifier, is_blank, label, quoted, text_of
from wharfcast.reading.headers import Header, cell_at
from wharfcast.reading.layout import Table, read_tables
from wharfcast.reading.numbers import DecimalMark, decimal_mark, parse_number
from wharfcast.reading.sheets import Cell, Row, Sheet
from wharfcast.reading.vocabulary import REGISTER_WORDS, Vocabulary, is_average, is_note, is_total
from wharfcast.reading.years import parse_year
from wharfcast.settings.schema import Inputs


@dataclass(frozen=True)
class _Measure:
    """The plausible range of a column, and the units that it may be given in."""

    low: float
    high: float
    expected: str
    units: dict[str, float]


_LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001}
_CLEARANCE = _Measure(-2, 10, "metres above high water, from -2 to 10", _LENGTHS)
_WAVE = _Measure(0, 10, "height over period in m/s, from 0 to 10", {"m/s": 1.0})
_MEASURES = {
    "clearance_slab_m": _CLEARANCE,
    "clearance_beam_m": _CLEARANCE,
    "temperature_c": _Measure(
        -10, 40, "an annual mean in °C, from -10 to 40", {"°c": 1.0, "c": 1.0, "度": 1.0}
    ),
    "wind_m_s": _Measure(0, 40, "m/s, from 0 to 40", {"m/s": 1.0}),
    "chloride_ppm": _Measure(0, 100_000, "ppm, from 0 to 100,000", {"ppm": 1.0, "mg/l": 1.0}),
    "humidity_pct": _Measure(1, 100, "a percentage, from 1 to 100", {"%": 1.0}),
    "rainfall_mm": _Measure(0, 15_000, "mm a year, from 0 to 15,000", {"mm": 1.0}),
    "wave_max": _WAVE,
    "wave_mean": _WAVE,
    "importance": _Measure(1e-6, 1e6, "a weight above 0, where 1 is ordinary", {}),
    "replacement_cost": _Measure(1e-6, 1e18, "a cost above 0", {"円": 1.0}),
}
_FOREIGN_UNITS = ("ft", "feet", "in", "inch", "°f", "f", "k", "kt", "knots", "km/h", "mph")


@dataclass(frozen=True)
class Facility:
    place: Place
    values: dict[str, str | float | None]


def read_register(
    folder: Path, name: str, inputs: Inputs, problems: Problems
) -> dict[str, Facility]:
    """The facilities by identifier. One with a faulty value is kept, so that its surveys match."""
    facilities: dict[str, Facility] = {}
    words = Vocabulary(REGISTER_WORDS, inputs)
    for table in read_tables(folder, name, words, _lacking, inputs, problems):
        rows = list(table.rows())
        numeric = [c.index for field, c in table.header.fields.items() if field in _MEASURES]
        mark = decimal_mark(
            (cell_at(row, i) for _, row in rows for i in numeric), table.sheet.delimiter
        )
        for index, row in rows:
            if _is_facility(table, index, row):
                table.is_shifted(index)
                _add(facilities, table, index, mark)
    return facilities


def _lacking(header: Header, _sheet: Sheet) -> list[str]:
    return [] if "facility" in header.fields else ["facility"]


def _is_facility(table: Table, index: int, row: Row) -> bool:
    name, texts = table.cell(row, "facility"), [text for text in map(text_of, row) if text]
    if is_total(name) or is_average(name) or (is_blank(name) and is_total(texts[0])):
        table.problems.warn(
            "total", table.place(index), f"{quoted(texts[0])} was taken for a total and not read"
        )
        return False
    alone = len(set(texts)) == 1
    # A name alone on a row is a facility, unless it is written, merged or set apart like a note.
    above = table.sheet.rows[index - 1]
    set_apart = not any(map(text_of, above)) and " " in texts[0] and len(table.header.fields) > 1
    has_numbers = any(text[0].isdigit() for text in texts[1:])
    is_marked = is_note(texts[0]) and not has_numbers and not texts[0].lstrip("#").isdigit()
    spans = (index, table.header.fields["facility"].index + 1) in table.sheet.merged
    if is_marked or (alone and (is_blank(name) or set_apart or spans)):
        table.pass_over_text(index)
        return False
    return True


def _add(facilities: dict[str, Facility], table: Table, index: int, mark: DecimalMark) -> None:
    fields = table.header.fields
    name, place = (
        table.parse(index, fields["facility"], identifier),
        table.place(index, fields["facility"]),
    )
    values: dict[str, str | float | None] = {
        "name": table.parse(index, fields.get("name"), label) or "",
        "port": table.parse(index, fields.get("port"), label) or "",
        "built": table.parse(index, fields.get("built"), parse_year),
    }
    for field in _MEASURES:
        unit = fields[field].heading.unit if field in fields else ""
        values[field] = table.parse(index, fields.get(field), partial(_measure, field, unit, mark))
    if name == "":
        table.problems.error("no facility", place, "is empty; expected the facility's identifier")
    elif name in facilities:
        earlier = facilities[name]
        message = f"{quoted(name)} is also at {earlier.place}"
        if earlier.values == values:
            table.problems.warn("repeated facility", place, f"{message}; it counts once", name)
        else:
            message += " with other values; expected one row for each facility"
            table.problems.error("repeated facility", place, message)
    elif name is not None:
        facilities[name] = Facility(place, values)


def _measure(field: str, header_unit: str, mark: DecimalMark, cell: Cell) -> float | None:
    measure, number = _MEASURES[field], parse_number(cell, mark)
    if number is None:
        return None
    unit = number.unit or header_unit
    # A header's brackets may hold any remark, so only a known foreign unit is refused there.
    if unit not in measure.units and (number.unit or unit in _FOREIGN_UNITS):
        raise CellError(
            "unit", f"found {quoted(cell)} in the unit '{unit}'; expected {measure.expected}"
        )
    value = round(number.value * measure.units.get(unit, 1.0), 10)
    if field == "humidity_pct" and not number.unit and 0 < value <= 1:
        value = round(100 * value, 10)  # what a cell formatted as a percentage stores
    if measure is _CLEARANCE and value > measure.high:
        raise CellError(
            "clearance in centimetres",
            f"found {quoted(cell)}, which looks like centimetres or millimetres; expected "
            f"{measure.expected}. Convert it, or write (cm) in the header",
        )
    if not measure.low <= value <= measure.high:
        raise CellError(
            f"{field} out of range", f"found {quoted(cell)}; expected {measure.expected}"
        )
    return value
