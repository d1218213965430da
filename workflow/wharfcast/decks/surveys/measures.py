"""The register's numeric columns: their ranges, the units that are converted, and the datum."""

import re

from wharfcast.core.members import CLEARANCES
from wharfcast.core.messages import Message
from wharfcast.decks.surveys.vocabulary import HIGH_WATER, OTHER_DATUM
from wharfcast.sheets.cells import CellError, is_blank, quoted, sound_text, text_of
from wharfcast.sheets.grid import Cell
from wharfcast.sheets.headers import Column, cell_at
from wharfcast.sheets.numbers import DecimalMark
from wharfcast.sheets.quantities import Measure
from wharfcast.sheets.records import Parser
from wharfcast.sheets.table import Table
from wharfcast.sheets.units import is_unit, sizes_in
from wharfcast.sheets.vocabulary import is_note

# A short Latin word with a digit or a slash, or a word in katakana.
_LIKE_A_UNIT = re.compile(r"[ァ-ヶー]+|[a-zμ°]{1,8}[23]|\w{1,6}/\w{1,6}")
_CLEARANCE = Measure(-2, 10, Message("metres above high water, from -2 to 10"), sizes_in("m"))
_HUMIDITY = Measure(1, 100, Message("a percentage, from 1 to 100"), {"%": 1.0})
_WEIGHT = Measure(1e-6, 1e6, Message("a weight above 0, where 1 is ordinary"), {})
_WAVE = Measure(0, 10, Message("height over period in m/s, from 0 to 10"), {"m/s": 1.0})
_PPM = {"ppm": 1.0, "mg/l": 1.0, "mg/kg": 1.0, "g/l": 1e3, "g/kg": 1e3}
_DEGREES = {"°c": 1.0, "c": 1.0, "度": 1.0, "°f": 5 / 9, "f": 5 / 9}
_COVER = Message("centimetres, from 1 to 30; for millimetres, write (mm) in the header")
_SUBSIDY = Measure(0, 1, Message("a share, such as 1/3, 0.5 or 50%"), {"%": 0.01})
_FRACTION = re.compile(r"(?P<part>\d{1,3}(\.\d+)?)[/⁄](?P<whole>[1-9]\d{0,2})")
_JAPANESE_FRACTION = re.compile(r"(?P<whole>[1-9]\d{0,2})分の(?P<part>\d{1,3}(\.\d+)?)")
AREA = Measure(1e-6, 1e7, Message("an area in m2, above 0"), sizes_in("m2"))


def _clearance(cell: Cell, mark: DecimalMark, unit: str) -> float | None:
    """Metres above high water. A value too large for that is refused as likely centimetres."""
    if (_CLEARANCE.converted(cell, mark, unit) or 0) > _CLEARANCE.high:
        message = Message(
            "found {found}, which looks like centimetres or millimetres; expected"
            " {expected}. Convert it, or write (cm) in the header"
        ).format(found=quoted(cell), expected=_CLEARANCE.expected)
        raise CellError("clearance in centimetres", message)
    return _CLEARANCE(cell, mark, unit)


def _humidity(cell: Cell, mark: DecimalMark, unit: str) -> float | None:
    value = _HUMIDITY.converted(cell, mark, unit) or 0
    # A cell formatted as a percentage stores a fraction.
    is_fraction = 0 < value <= 1 and text_of(cell)[-1].isdigit()
    return _HUMIDITY(round(100 * value, 10) if is_fraction else cell, mark, unit)


def _importance(cell: Cell, mark: DecimalMark, unit: str) -> float | None:
    """A weight above 0. A word is refused, since only the user can say what it weighs."""
    if sound_text(cell)[0].isalpha():
        message = Message(
            "found {found}; expected a number that weighs the consequence of failure."
            " Replace each word by a weight, such as 1 for 通常 (ordinary) and 2 for 重点"
            " (high), or map this column to ignore under inputs.column_aliases"
        )
        raise CellError("importance in words", message.format(found=quoted(cell)))
    return _WEIGHT(cell, mark, unit)


def _subsidy_rate(cell: Cell, mark: DecimalMark, unit: str) -> float | None:
    """A share from 0 to 1, written as 0.5, 50%, 1/2 or 2分の1 (one half)."""
    text = sound_text(cell).replace(" ", "")
    if parts := _FRACTION.fullmatch(text) or _JAPANESE_FRACTION.fullmatch(text):
        return _SUBSIDY(float(parts["part"]) / float(parts["whole"]), mark, "")
    value = _SUBSIDY.converted(cell, mark, unit)
    # Under a header in percent, a cell that is formatted as a percentage still stores a fraction.
    is_fraction = unit == "%" and (value or 0) <= 0.01 and text[-1].isdigit()
    return _SUBSIDY(cell, mark, "" if is_fraction else unit)


MEASURES: dict[str, Parser] = {
    **dict.fromkeys(CLEARANCES.values(), _clearance),
    "temperature_c": Measure(-10, 40, Message("an annual mean in °C, from -10 to 40"), _DEGREES),
    "wind_m_s": Measure(0, 40, Message("m/s, from 0 to 40"), sizes_in("m/s")),
    "chloride_ppm": Measure(0, 100_000, Message("ppm, from 0 to 100,000"), _PPM),
    "humidity_pct": _humidity,
    "rainfall_mm": Measure(
        0, 15_000, Message("mm a year, from 0 to 15,000"), sizes_in("mm") | sizes_in("mm/year")
    ),
    "wave_max": _WAVE,
    "wave_mean": _WAVE,
    "importance": _importance,
    "cover_cm": Measure(1, 30, _COVER, sizes_in("cm")),
    "diffusion_cm2_year": Measure(
        0.001, 50, Message("cm2/year, from 0.001 to 50"), sizes_in("cm2/year")
    ),
    "surface_chloride_kg_m3": Measure(0, 100, Message("kg/m3, from 0 to 100"), sizes_in("kg/m3")),
    "area_m2": AREA,
    "subsidy_rate": _subsidy_rate,
    "design_life": Measure(1, 500, Message("years, from 1 to 500"), {"year": 1.0}),
}


def check_headers(table: Table) -> None:
    """Report the units and datums that would make a whole column wrong."""
    for name, column in table.header.fields.items():
        measure, unit = MEASURES.get(name), column.heading.unit
        if not measure or all(is_blank(cell_at(row, column.index)) for _, row in table.rows()):
            continue
        if measure is _clearance:
            _check_datum(table, column)
        elif isinstance(measure, Measure) and _LIKE_A_UNIT.fullmatch(unit) and not is_unit(unit):
            message = Message(
                "has '{unit}' in its header, which is not a unit known here; the values are read"
                " as {expected}"
            ).format(unit=unit, expected=measure.expected)
            table.problems.warn("unit", table.place(table.header.row, column), message)


def _check_datum(table: Table, column: Column) -> None:
    """Refuse a clearance whose header names another datum than high water; warn if a note does."""
    place = table.place(table.header.row, column)
    for text in reversed(column.above):
        if HIGH_WATER.search(text.lower()):
            return
        if datum := OTHER_DATUM.search(text.lower()):
            message = Message(
                "is a height over {datum}; expected the height over high water (H.W.L.). Subtract"
                " the port's H.W.L. on that datum from each value and write (H.W.L.) in the"
                " header, or map the column to ignore under inputs.column_aliases"
            ).format(datum=datum[0].upper())
            table.problems.error("datum", place, message)
            return
    for number, row in enumerate(table.sheet.rows):
        text = next(filter(None, map(text_of, row)), "").lower()
        is_remark = number < table.header.row or is_note(text)
        if is_remark and OTHER_DATUM.search(text) and not HIGH_WATER.search(text):
            message = Message(
                "is read as the height over high water, but row {row} names another datum;"
                " convert the values if need be, and write (H.W.L.) in the header"
            ).format(row=number + 1)
            table.problems.warn("datum", place, message)
            return
