"""Reads the figures under a table's grade columns, and tells data from totals and echoes."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from wharfcast.grades import SCALE_OF_GRADE, SCALES
from wharfcast.reading.cells import CellError, identifier, is_blank, quoted, text_of
from wharfcast.reading.grade_groups import Group
from wharfcast.reading.headers import Column, cell_at
from wharfcast.reading.layout import Table
from wharfcast.reading.numbers import DecimalMark, Quantity, decimal_mark, parse_number
from wharfcast.reading.sheets import Cell, Row
from wharfcast.reading.survey_keys import KEY_FIELDS, Key, is_summary, is_text_only, read_key
from wharfcast.reading.vocabulary import IGNORED, Vocabulary, is_not_surveyed, is_share_label

# Shares may miss the whole by this much, since they are printed rounded.
SHARE_SLACK = 0.02 + 1e-9
_ECHO_SLACK = 0.011
_MOST_MEMBERS = 10**7
_COUNTERS = ("", "%", "本", "枚", "個", "箇所", "部材")


@dataclass
class Figures:
    """One group's cells on one row, by grade. A total has no key."""

    index: int
    group: Group
    key: Key | None
    scale: str
    cells: list[Quantity]
    stated_total: Quantity | None
    member_id: str = ""

    @property
    def values(self) -> list[float]:
        return [cell.value for cell in self.cells]

    @property
    def has_percent_sign(self) -> bool:
        return any(cell.unit == "%" for cell in self.cells)

    @property
    def is_whole_numbers(self) -> bool:
        return all(abs(value - round(value)) < 1e-9 for value in self.values)

    def adds_up_to(self, whole: float) -> bool:
        return abs(sum(self.fractions(whole)) - 1) <= SHARE_SLACK

    def fractions(self, whole: float) -> list[float]:
        """The cells as shares, where a bare number is out of `whole`."""
        return [cell.value / (100 if cell.unit == "%" else whole) for cell in self.cells]


class GradeRows:
    """Iterates over a table's data and totals, in order."""

    def __init__(self, table: Table, groups: list[Group], words: Vocabulary) -> None:
        self._table, self._groups, self._words = table, groups, words
        self._rows = list(table.rows())
        self._graded = [c.index for group in groups for c in group.columns.values()]
        cells = (cell_at(row, i) for _, row in self._rows for i in self._graded)
        self.mark = decimal_mark(cells, table.sheet.delimiter)

    def __iter__(self) -> Iterator[Figures]:
        table = self._table
        above: list[Figures] = []
        for index, row in self._rows:
            if above and self._echoes(index, row, above):
                above = []
            elif is_summary(table, row):
                above = [f for g in self._groups if (f := self._figures(index, g, quietly=True))]
                yield from above
            elif is_text_only(table, row):
                table.pass_over_text(index)
            elif self._words.member(table.cell(row, "member")) != IGNORED:
                above = [] if table.is_shifted(index) else self._data(index, row)
                yield from above

    def _data(self, index: int, row: Row) -> list[Figures]:
        table, found, errors = self._table, [], len(self._table.problems)
        for group in self._groups:
            figures = self._figures(index, group)
            faulty = figures is None and len(table.problems) > errors
            # The key of a faulty row is read too, so that all its faults are listed in one go.
            key = read_key(table, index, group.member, self._words) if figures or faulty else None
            if figures and key:
                figures.key = key
                figures.member_id = (
                    table.parse(index, table.header.fields.get("member_id"), identifier) or ""
                )
                found.append(figures)
        if len(table.problems) > errors:
            return found
        if not found:
            message = "has no grades; it counts as not surveyed, not as sound"
            table.problems.warn("not surveyed", table.place(index), message)
        elif table.sheet.delimiter and len(row) <= max(self._graded):
            message = (
                "ends before the last grade column; write 0 there, or check that the file is whole"
            )
            table.problems.error("short row", table.place(index), message)
        return found

    def _figures(self, index: int, group: Group, quietly: bool = False) -> Figures | None:
        """None for a row with no members, or with a fault (reported unless `quietly`)."""
        table, row = self._table, self._table.sheet.rows[index]
        raw = [cell_at(row, column.index) for column in group.columns.values()]
        if all(is_blank(cell) or is_not_surveyed(cell) for cell in raw):
            return None
        errors = len(table.problems)
        cells = {grade: self._number(index, column) for grade, column in group.columns.items()}
        total = self._number(index, group.total)
        scales = {SCALE_OF_GRADE[grade] for grade, cell in cells.items() if cell and cell.value}
        if len(scales) > 1:
            message = "has figures under both 0-V and d-a; expected one scale on each row"
            table.problems.error("two scales", table.place(index), message)
        faulty = len(table.problems) > errors
        if quietly:
            del table.problems[errors:]
        if faulty or not scales:
            return None
        scale = scales.pop()
        filled = [cells[grade] or Quantity(0.0, "") for grade in SCALES[scale]]
        return Figures(index, group, None, scale, filled, total)

    def _number(self, index: int, column: Column | None) -> Quantity | None:
        number = self._table.parse(index, column, partial(_amount, mark=self.mark))
        if column and number and number.value and (index, column.index) in self._table.sheet.merged:
            message = "is part of a merged cell, so it is unclear what it counts; unmerge it"
            self._table.problems.error("merged count", self._table.place(index, column), message)
        return number

    def _echoes(self, index: int, row: Row, above: list[Figures]) -> bool:
        """Whether a row repeats the counts above it as percentages. Warns if they disagree."""
        table, earlier = self._table, self._table.sheet.rows[above[0].index]
        for name in KEY_FIELDS:
            cell = table.cell(row, name)
            if text_of(cell) not in ("", text_of(table.cell(earlier, name))) and not is_share_label(
                cell
            ):
                return False
        if any(f.has_percent_sign or f.group.is_share or not f.is_whole_numbers for f in above):
            return False
        pairs = [(counts, self._figures(index, counts.group, quietly=True)) for counts in above]
        pairs = [(counts, shares) for counts, shares in pairs if shares]
        marked = any(map(is_share_label, row)) or any(
            shares and shares.has_percent_sign for _, shares in pairs
        )
        agree = [
            shares is not None and _same_proportions(counts, shares) for counts, shares in pairs
        ]
        fractional = any(
            s and not s.is_whole_numbers and (s.adds_up_to(1) or s.adds_up_to(100))
            for _, s in pairs
        )
        rescaled = bool(pairs) and all(agree) and any(s and s.values != c.values for c, s in pairs)
        if not (marked or fractional or rescaled):
            return False
        if not all(agree):
            message = (
                f"these percentages disagree with the counts on row {above[0].index + 1}; the"
                " counts are used"
            )
            table.problems.warn("percentages disagree", table.place(index), message)
        return True


def _amount(cell: Cell, mark: DecimalMark) -> Quantity | None:
    number = parse_number(cell, mark)
    if number and number.unit not in _COUNTERS:
        raise CellError("not a number", f"found {quoted(cell)}; expected a count or a share")
    if number and not 0 <= number.value <= _MOST_MEMBERS:
        expected = (
            "of 0 or more, not a negative one" if number.value < 0 else f"up to {_MOST_MEMBERS:,}"
        )
        raise CellError(
            "count out of range", f"found {quoted(cell)}; expected a count or share {expected}"
        )
    return number


def _same_proportions(counts: Figures, shares: Figures) -> bool:
    members = sum(counts.values)
    return counts.scale == shares.scale and any(
        all(
            abs(n / members - share) <= _ECHO_SLACK
            for n, share in zip(counts.values, shares.fractions(whole), strict=True)
        )
        for whole in (1, 100)
    )
