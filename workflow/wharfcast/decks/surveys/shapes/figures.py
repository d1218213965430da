"""Reads one group's cells on one row: a grade, a tick, or an amount for each grade."""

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

# 0 for the sound grade of each scale, and rising with damage.
SEVERITY = {grade: scale.grades.index(grade) for grade, scale in SCALE_OF_GRADE.items()}
PERCENT, EXTENT = "%", "extent"
ONE = Quantity(1.0, "")
_MOST_MEMBERS = 10**7
# Japanese counter words, which follow a number as "pieces" does: 3本 is three piles or beams.
_COUNTERS = ("", "本", "枚", "個", "基", "箇所", "個所", "か所", "ヶ所", "部材")

# A column, a grade, and the amount in that grade.
Figure = tuple[Column, str, Quantity]
# Takes a row's index and cells. Gives no figures if the row is not graded, and None if it is
# faulty, which has then been reported.
Reader = Callable[[int, Row], list[Figure] | None]
AmountParser = Callable[[Cell], Quantity | None]


def grade_reader(table: Table, group: Group, words: SurveyVocabulary) -> Reader:
    """A reader of one member's grade. It caches, since a million members have the same few."""
    cells_of, cache = group.cells_of, dict[object, list[Figure]]()

    def read(index: int, row: Row) -> list[Figure] | None:
        if (figures := cache.get(cells := cells_of(row))) is None:
            problems_before = len(table.problems)
            figures = _worst_grade(table, group, words, index)
            if len(table.problems) > problems_before:
                # Not cached, so that each row with this problem is reported.
                return figures or None
            cache[cells] = figures
        return figures

    return read


def _worst_grade(table: Table, group: Group, words: SurveyVocabulary, index: int) -> list[Figure]:
    """A member's grade, which is that of its worst inspection item; empty if it has none."""
    figures = [(c, g, ONE) for c in group.columns if (g := table.parse(index, c, words.grade))]
    if len(figures) > 1:
        worst, worst_grade, _ = max(figures, key=lambda figure: SEVERITY[figure[1]])
        if len({SCALE_OF_GRADE[grade] for _, grade, _ in figures}) > 1:
            message = Message("has figures under both 0-V and d-a; expected one scale on each row")
            table.error("two scales", index, None, message)
        for column, grade, _ in figures:
            if not column.scope.item and grade != worst_grade:
                message = Message(
                    "is {grade}, but the item {label} is {worst}; a member takes its worst item"
                ).format(grade=grade, label=quoted(worst.name), worst=worst_grade)
                table.warn("item worse than member", index, column, message)
        return [(worst, worst_grade, ONE)]
    return figures


def ticked_grade(table: Table, group: Group, index: int, row: Row) -> list[Figure] | None:
    """The grade under which a row has its one tick (○). It returns as a `Reader` does."""
    cells = [(column, row[column.index]) for column in group.columns]
    filled = [(c, cell) for c, cell in cells if not (is_blank(cell) or is_not_surveyed(cell))]
    if len(filled) > 1 or any(text_of(cell) not in TICKS for _, cell in filled):
        message = Message("found {found}; expected one ○ on each row, under the member's grade")
        found = quoted(" ".join(text_of(cell) for _, cell in filled))
        table.error("not one tick", index, filled[-1][0], message.format(found=found))
        return None
    return [(column, column.heading.grade, ONE) for column, _ in filled]


def quiet_counts(group: Group, amount: AmountParser, row: Row) -> list[Figure]:
    """A row's amounts that are not nought. Empty if any cell is faulty, which is not reported."""
    try:
        numbers = map(amount, group.cells_of(row))
        return [
            (c, c.heading.grade, n)
            for c, n in zip(group.columns, numbers, strict=True)
            if n and n.value
        ]
    except CellError:
        return []


def counted_grades(
    table: Table, group: Group, amount: AmountParser, index: int, row: Row
) -> list[Figure] | None:
    """A row's amounts that are not nought, with its faults reported, as a `Reader` gives them."""
    figures, problems_before = quiet_counts(group, amount, row), len(table.problems)
    if not (
        figures or all(is_blank(cell) or is_not_surveyed(cell) for cell in group.cells_of(row))
    ):
        # Either all are nought or a cell is faulty. Parsing each one again reports the fault.
        for column in group.columns:
            table.parse(index, column, amount)
        return None if len(table.problems) > problems_before else []
    for column, _, _ in figures if table.sheet.merged else ():
        if (index, column.index) in table.sheet.merged:
            message = Message(
                "is part of a merged cell, so it is unclear what it counts; unmerge it"
            )
            table.error("merged count", index, column, message)
    return figures


@lru_cache
def amount_parser(mark: DecimalMark) -> AmountParser:
    """A parser of amounts. All tables share it, since they hold much the same few numbers."""
    return lru_cache(CACHED_CELLS, typed=True)(partial(_amount, mark=mark))


def _amount(cell: Cell, mark: DecimalMark) -> Quantity | None:
    """A cell's count, share or extent, with the unit "", PERCENT or EXTENT. None if blank."""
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
