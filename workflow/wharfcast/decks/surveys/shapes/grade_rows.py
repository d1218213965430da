"""Reads the figures under a table's grade columns, and tells data from totals and echoes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial
from operator import itemgetter

from wharfcast.core.messages import Message
from wharfcast.core.scales import SCALE_OF_GRADE, Scale
from wharfcast.decks.surveys.keys import (
    KEY_FIELDS,
    Key,
    Subject,
    SubjectReader,
    is_summary,
    is_text_only,
)
from wharfcast.decks.surveys.shapes.grade_groups import Group
from wharfcast.decks.surveys.vocabulary import EXTENT_UNIT, SurveyVocabulary, is_not_surveyed
from wharfcast.sheets.cells import CACHED_CELLS, CellError, identifier, is_blank, quoted, text_of
from wharfcast.sheets.grid import Cell, Row
from wharfcast.sheets.headers import Column, cell_at
from wharfcast.sheets.numbers import DecimalMark, Quantity, decimal_mark, parse_number
from wharfcast.sheets.table import Table
from wharfcast.sheets.units import Unit, parse_unit
from wharfcast.sheets.vocabulary import IGNORED, fold, is_share_label

# Shares may miss the whole by this much, since they are printed rounded.
SHARE_SLACK = 0.02 + 1e-9
_ECHO_SLACK = 0.011
_MOST_MEMBERS = 10**7
_FINEST_FIRST = ("member_id", "span", *KEY_FIELDS[::-1], "port", "dated")
_NONE = Quantity(0.0, "")
_COUNTERS = {"", "%", "本", "枚", "個", "箇所", "部材"}


@dataclass(slots=True)
class Figures:
    """One group's cells on one row, by grade. A total has no subject."""

    index: int
    group: Group
    scale: Scale
    cells: list[Quantity]
    stated_total: Quantity | None
    subject: Subject | None = None
    is_extent: bool = field(init=False)
    member_id: str = ""
    values: list[float] = field(init=False)
    has_percent_sign: bool = field(init=False)
    is_whole_numbers: bool = field(init=False)

    def __post_init__(self) -> None:
        values, units = zip(*self.cells, strict=True)
        self.values, self.has_percent_sign = list(values), "%" in units
        self.is_extent = not _COUNTERS.issuperset(units)
        self.is_whole_numbers = all(map(float.is_integer, self.values))

    @property
    def key(self) -> Key | None:
        return self.subject and self.subject.key

    def adds_up_to(self, whole: float) -> bool:
        total = sum(self.fractions(whole)) if self.has_percent_sign else sum(self.values) / whole
        return abs(total - 1) <= SHARE_SLACK

    def fractions(self, whole: float) -> list[float]:
        """The cells as shares, where a bare number is out of `whole`."""
        return [cell.value / (100 if cell.unit == "%" else whole) for cell in self.cells]


class GradeRows:
    """Iterates over a table's data and totals, in order."""

    def __init__(self, table: Table, groups: list[Group], words: SurveyVocabulary) -> None:
        self._table, self._groups, self._words = table, groups, words
        self._rows = list(table.rows())
        self._graded = [c.index for group in groups for c in group.every_column]
        self._layouts = {id(group): _layout(group) for group in groups}
        self._width = max(self._graded) + 1
        self._subjects = SubjectReader(table, words)
        self.unit_column = next(
            (c for c in table.header.unknown if fold(c.label) in ("単位", "unit", "units")), None
        )
        fields = table.header.fields
        # The finest key first, since that is where neighbouring rows differ.
        self._keys = [fields[n].index for n in _FINEST_FIRST if n in fields]
        cells = {row[i] for _, row in self._rows for i in self._graded if i < len(row)}
        self.mark = decimal_mark(cells, table.sheet.delimiter)
        self._amount = _amount_reader(self.mark)

    def __iter__(self) -> Iterator[Figures]:
        table = self._table
        earlier: Row = []
        above: list[Figures] = []
        for index, row in self._rows:
            if earlier and self._echoes(index, earlier, above):
                earlier = []
                continue
            earlier, above = row, []
            if is_summary(table, row):
                above = [f for g in self._groups if (f := self._figures(index, g, quietly=True))]
            elif is_text_only(table, row, self._words):
                table.pass_over_text(index)
                earlier = []
            elif self._words.member(table.cell(row, "member")) != IGNORED:
                above = [] if table.is_shifted(index) else self._data(index, row)
            yield from above

    def _data(self, index: int, row: Row) -> list[Figures]:
        table, found, errors = self._table, [], len(self._table.problems)
        for group in self._groups:
            figures = self._figures(index, group)
            faulty = figures is None and len(table.problems) > errors
            # The key of a faulty row is read too, so that all its faults are listed in one go.
            subject = self._subjects.read(index, group.says) if figures or faulty else None
            if figures and subject:
                figures.subject = subject
                figures.is_extent |= group.is_extent or self._is_in_extents(row)
                if column := table.header.fields.get("member_id"):
                    figures.member_id = table.parse(index, column, identifier) or ""
                found.append(figures)
        if len(table.problems) > errors:
            return found
        if not found:
            message = Message("has no grades; it counts as not surveyed, not as sound")
            table.problems.warn("not surveyed", table.place(index), message)
        elif table.sheet.delimiter and len(row) < self._width:
            message = Message(
                "ends before the last grade column; write 0 there, or check that the file is whole"
            )
            table.problems.error("short row", table.place(index), message)
        return found

    def _is_in_extents(self, row: Row) -> bool:
        column = self.unit_column
        return column is not None and _is_extent_unit(text_of(cell_at(row, column.index)).lower())

    def _figures(self, index: int, group: Group, quietly: bool = False) -> Figures | None:
        """None for a row with no members, or with a fault (reported unless `quietly`)."""
        table, row = self._table, self._table.sheet.rows[index]
        cells_of, only_scale = self._layouts[id(group)]
        raw = cells_of(row if len(row) >= self._width else row + [""] * self._width)
        try:
            numbers = list(map(self._amount, raw))
            total = self._amount(cell_at(row, group.total.index)) if group.total else None
        except CellError:
            if not quietly and not all(is_blank(cell) or is_not_surveyed(cell) for cell in raw):
                for column in (*group.every_column, group.total):
                    table.parse(index, column, self._amount)
            return None
        if only_scale and not table.sheet.merged:
            cells = [number if number and number.value else _NONE for number in numbers]
            is_empty = cells.count(_NONE) == len(cells)
            return None if is_empty else Figures(index, group, only_scale, cells, total)
        grades = only_scale.grades if only_scale else group.columns
        filled = {g: n for g, n in zip(grades, numbers, strict=False) if n and n.value}
        for place, column in enumerate(group.more, len(group.columns)):
            if (number := numbers[place]) and number.value:
                so_far = filled.get(column.heading.grade, _NONE).value
                filled[column.heading.grade] = Quantity(so_far + number.value, number.unit)
        scales = set(map(SCALE_OF_GRADE.__getitem__, filled))
        if not quietly and (table.sheet.merged or len(scales) > 1):
            self._check_filled(index, [group.columns[grade] for grade in filled], scales)
        if len(scales) != 1:
            return None
        scale = scales.pop()
        return Figures(index, group, scale, [filled.get(g, _NONE) for g in scale.grades], total)

    def _check_filled(self, index: int, columns: list[Column], scales: set[Scale]) -> None:
        table = self._table
        if len(scales) > 1:
            message = Message("has figures under both 0-V and d-a; expected one scale on each row")
            table.problems.error("two scales", table.place(index), message)
        for column in columns:
            if (index, column.index) in table.sheet.merged:
                message = Message(
                    "is part of a merged cell, so it is unclear what it counts; unmerge it"
                )
                table.problems.error("merged count", table.place(index, column), message)

    def _echoes(self, index: int, earlier: Row, above: list[Figures]) -> bool:
        """Whether a row repeats the counts above it as percentages. Warns if they disagree."""
        table, row = self._table, self._table.sheet.rows[index]
        for key_column in self._keys:
            cell = cell_at(row, key_column)
            is_same = text_of(cell) in ("", text_of(cell_at(earlier, key_column)))
            if not is_same and not is_share_label(cell):
                return False
        if any(map(is_share_label, earlier)) or any(
            f.has_percent_sign or f.group.is_share or not f.is_whole_numbers for f in above
        ):
            return False
        pairs = [
            (counts, shares)
            for counts in above
            if (shares := self._figures(index, counts.group, quietly=True))
        ]
        agree = [_same_proportions(counts, shares) for counts, shares in pairs]
        is_rescaled = all(agree) and any(s.values != c.values for c, s in pairs)
        # A row that names its facility again and has other figures is a survey of its own.
        column = table.header.fields["facility"].index
        is_nameless = not text_of(cell_at(row, column)) or (index, column) in table.sheet.merged
        has_shares = any(s.has_percent_sign or not s.is_whole_numbers for _, s in pairs)
        if not (any(map(is_share_label, row)) or is_rescaled or (is_nameless and has_shares)):
            return False
        uncounted = (group for group in self._groups if all(f.group is not group for f in above))
        is_ignored = self._words.member(table.cell(earlier, "member")) == IGNORED
        if not is_ignored and (
            not all(agree) or any(self._figures(index, group, quietly=True) for group in uncounted)
        ):
            message = Message(
                "these percentages disagree with the counts above them; the counts are used"
            )
            table.problems.warn("percentages disagree", table.place(index), message)
        return True


def _layout(group: Group) -> tuple[Callable[[Row], tuple[Cell, ...]], Scale | None]:
    """A getter of a group's cells, and their scale if they are just its grades, in order."""
    scale = next((s for s in Scale if set(s.grades) == set(group.columns) and not group.more), None)
    columns = [group.columns[grade] for grade in scale.grades] if scale else group.every_column
    return itemgetter(*(column.index for column in columns)), scale


@lru_cache
def _is_extent_unit(unit: str) -> bool:
    return bool(EXTENT_UNIT.fullmatch((parse_unit(unit) or Unit()).symbol))


@lru_cache
def _amount_reader(mark: DecimalMark) -> Callable[[Cell], Quantity | None]:
    """One for all tables, since a thousand files hold much the same few numbers."""
    return lru_cache(CACHED_CELLS, typed=True)(partial(_amount, mark=mark))


def _amount(cell: Cell, mark: DecimalMark) -> Quantity | None:
    number = parse_number(cell, mark)
    if number and number.unit not in _COUNTERS and not _is_extent_unit(number.unit):
        raise CellError(
            "not a number",
            Message("found {found}; expected a count or a share").format(found=quoted(cell)),
        )
    if number and not 0 <= number.value <= _MOST_MEMBERS:
        expected = (
            Message("of 0 or more, not a negative one")
            if number.value < 0
            else Message("up to {most_members:,}").format(most_members=_MOST_MEMBERS)
        )
        raise CellError(
            "count out of range",
            Message("found {found}; expected a count or share {expected}").format(
                found=quoted(cell), expected=expected
            ),
        )
    # A formula that turns shares back into counts leaves 2.9999999999999996.
    if number and abs(number.value - round(number.value)) < 1e-9:
        return Quantity(float(round(number.value)), number.unit)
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
