"""Reads one group's cells on one row: a grade, a tick, or a figure for each grade."""

from collections.abc import Callable
from functools import lru_cache, partial

from wharfcast.core.messages import Message
from wharfcast.core.scales import SCALE_OF_GRADE
from wharfcast.decks.surveys.shapes.groups import Group
from wharfcast.decks.surveys.vocabulary import SurveyVocabulary, is_extent_unit, is_not_surveyed
from wharfcast.sheets.cells import CACHED_CELLS, CellError, is_blank, quoted, text_of
from wharfcast.sheets.grid import Cell, Row
from wharfcast.sheets.headers import Column
from wharfcast.sheets.numbers import DecimalMark, Quantity, parse_number
from wharfcast.sheets.table import Table
from wharfcast.sheets.units import Unit, parse_unit
from wharfcast.sheets.vocabulary import TICKS

SEVERITY = {grade: scale.grades.index(grade) for grade, scale in SCALE_OF_GRADE.items()}
PERCENT, EXTENT = "%", "extent"
ONE = Quantity(1.0, "")
_MOST_MEMBERS = 10**7
_COUNTERS = ("", "本", "枚", "個", "基", "箇所", "個所", "か所", "ヶ所", "部材")

# An amount in a grade, with its column. A reader gives None after it has reported a fault.
Figure = tuple[Column, str, Quantity]
Reader = Callable[[int, Row], list[Figure] | None]
AmountParser = Callable[[Cell], Quantity | None]


def grade_reader(table: Table, group: Group, words: SurveyVocabulary) -> Reader:
    """Remembers each sound cell, since a million members have the same few grades."""
    cells_of, known = group.cells_of, dict[object, list[Figure]]()

    def read(index: int, row: Row) -> list[Figure] | None:
        if (found := known.get(cells := cells_of(row))) is None:
            faults, found = len(table.problems), _worst_grade(table, group, words, index)
            if len(table.problems) > faults:
                return found or None
            known[cells] = found
        return found

    return read


def _worst_grade(table: Table, group: Group, words: SurveyVocabulary, index: int) -> list[Figure]:
    """A member's grade, which is that of its worst inspection item."""
    found = [(c, g, ONE) for c in group.columns if (g := table.parse(index, c, words.grade))]
    if len(found) > 1:
        worst, worst_grade, _ = max(found, key=lambda figure: SEVERITY[figure[1]])
        if len({SCALE_OF_GRADE[grade] for _, grade, _ in found}) > 1:
            message = Message("has figures under both 0-V and d-a; expected one scale on each row")
            table.error("two scales", index, None, message)
        for column, grade, _ in found:
            if not column.scope.item and grade != worst_grade:
                message = Message(
                    "is {grade}, but the item {label} is {worst}; a member takes its worst item"
                ).format(grade=grade, label=quoted(worst.name), worst=worst_grade)
                table.warn("item worse than member", index, column, message)
        return [(worst, worst_grade, ONE)]
    return found


def ticked_grade(table: Table, group: Group, index: int, row: Row) -> list[Figure] | None:
    cells = [(column, row[column.index]) for column in group.columns]
    filled = [(c, cell) for c, cell in cells if not (is_blank(cell) or is_not_surveyed(cell))]
    if len(filled) > 1 or any(text_of(cell) not in TICKS for _, cell in filled):
        message = Message("found {found}; expected one ○ on each row, under the member's grade")
        found = quoted(" ".join(text_of(cell) for _, cell in filled))
        table.error("not one tick", index, filled[-1][0], message.format(found=found))
        return None
    return [(column, column.heading.grade, ONE) for column, _ in filled]


def quiet_counts(group: Group, amount: AmountParser, row: Row) -> list[Figure]:
    """The figures that are not nought; none if any cell is faulty."""
    try:
        numbers = map(amount, group.cells_of(row))
        return [
            (c, c.heading.grade, n)
            for c, n in zip(group.columns, numbers, strict=True)
            if n and n[0]
        ]
    except CellError:
        return []


def counted_grades(
    table: Table, group: Group, amount: AmountParser, index: int, row: Row
) -> list[Figure] | None:
    found, faults = quiet_counts(group, amount, row), len(table.problems)
    if not (found or all(is_blank(cell) or is_not_surveyed(cell) for cell in group.cells_of(row))):
        for column in group.columns:
            table.parse(index, column, amount)
        return None if len(table.problems) > faults else []
    for column, _, _ in found if table.sheet.merged else ():
        if (index, column.index) in table.sheet.merged:
            message = Message(
                "is part of a merged cell, so it is unclear what it counts; unmerge it"
            )
            table.error("merged count", index, column, message)
    return found


@lru_cache
def amount_parser(mark: DecimalMark) -> AmountParser:
    """One for all tables, since a thousand files hold much the same few numbers."""
    return lru_cache(CACHED_CELLS, typed=True)(partial(_amount, mark=mark))


def _amount(cell: Cell, mark: DecimalMark) -> Quantity | None:
    """Its unit is PERCENT, EXTENT or none."""
    if (number := parse_number(cell, mark)) is None:
        return None
    unit = parse_unit(number.unit) or Unit()
    if unit.symbol not in (PERCENT, *_COUNTERS) and not is_extent_unit(number.unit):
        message = Message("found {found}; expected a count or a share").format(found=quoted(cell))
        raise CellError("not a number", message)
    value = number.value * unit.scale
    if not 0 <= value <= _MOST_MEMBERS:
        expected = (
            Message("of 0 or more, not a negative one")
            if value < 0
            else Message("up to {most_members:,}").format(most_members=_MOST_MEMBERS)
        )
        message = Message("found {found}; expected a count or share {expected}")
        raise CellError("count out of range", message.format(found=quoted(cell), expected=expected))
    # A formula that turns shares back into counts leaves 2.9999999999999996.
    value = float(round(value)) if abs(value - round(value)) < 1e-9 else value
    return Quantity(
        value, "" if unit.name in _COUNTERS else PERCENT if unit.name == "%" else EXTENT
    )
