"""A table within a sheet: its header, its rows, and the account of what was read."""

import re
from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import TypeVar

from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problems
from wharfcast.sheets.accounts import Account, enter
from wharfcast.sheets.cells import CellError, fits_a_cell, is_blank, is_ditto, quoted, text_of
from wharfcast.sheets.grid import MAX_CELL_TEXT, Cell, Row, Sheet
from wharfcast.sheets.headers import COUNTS, GRADES, Column, Header, cell_at
from wharfcast.sheets.units import stated_unit
from wharfcast.sheets.vocabulary import is_note, is_total_or_average
from wharfcast.sheets.years import APRIL, parse_completion_year

T = TypeVar("T")
_NOT_READ = Message("is struck out, and was not read; to use it, remove the strikethrough")
_CAPTION_ROWS = 5
_UNIT_NOTE = re.compile(r"(?:単位|\bunits?\b)[ :は]*([^()]+)|(?:^| )\(([^()]*円[^()]*)\)$")


@dataclass
class Table:
    """A header and its rows, from `start` to before `stop`, by their index in the sheet.

    `left_out` holds the rows among them that are struck out, or are the next table's titles.
    `warned_columns` holds the columns whose headers have had a warning.
    """

    file: str
    sheet: Sheet
    header: Header
    start: int
    stop: int
    problems: Problems
    left_out: set[int] = field(default_factory=set)
    warned_columns: set[int] = field(default_factory=set)

    @cached_property
    def sources(self) -> dict[str, tuple[str, int | None]]:
        """The user's own label for each field, and its row's number if it is a title."""
        titles = self.header.titles.items()
        return {name: (t.label, t.row + 1 if t.row >= 0 else None) for name, t in titles} | {
            name: (column.label, None) for name, column in self.header.fields.items()
        }

    @cached_property
    def columns(self) -> list[Column]:
        """The header's columns, and those beyond it that only the rows have."""
        width = max(map(len, self.sheet.rows[self.start : self.stop]), default=0)
        known = self.header.columns
        return [*known, *(Column(index, "") for index in range(len(known), width))]

    def place(self, row: int, column: Column | None = None) -> Place:
        return Place(self.file, self.sheet.name, row + 1, column.name if column else "")

    @cached_property
    def indices(self) -> Sequence[int]:
        """The indices of the filled rows. The first call also writes out ditto marks."""
        body = self.sheet.rows[self.start : self.stop]
        dittos = set(filter(is_ditto, set(chain.from_iterable(body))))
        counts = {column.index for column in self.header.having(COUNTS)}
        indices, above = array("l"), Row()
        for index, row in enumerate(body, self.start):
            if any(map(text_of, row)):
                if dittos and above and not dittos.isdisjoint(row):
                    for column, cell in enumerate(row):
                        if cell in dittos and column not in counts:
                            row[column] = cell_at(above, column)
                above = row
                if index not in self.left_out:
                    indices.append(index)
        return indices

    def rows(self) -> Iterator[tuple[int, Row]]:
        return zip(self.indices, map(self.sheet.rows.__getitem__, self.indices), strict=True)

    def texts(self, column: Column) -> Counter[str]:
        """How often each text occurs in a column."""
        rows, index = map(self.sheet.rows.__getitem__, self.indices), column.index
        texts: Counter[str] = Counter()
        for cell, count in Counter(row[index] for row in rows if index < len(row)).items():
            if not is_blank(cell):
                texts[text_of(cell)] += count
        return texts

    def with_roles(self, roles: Mapping[Column, str]) -> "Table":
        """A copy with new roles for some columns. Such a column replaces a title for its field."""
        titles = {name: t for name, t in self.header.titles.items() if name not in roles.values()}
        header = replace(self.header.with_roles(roles), titles=titles)
        return replace(self, header=header) if roles else self

    def error(self, kind: str, index: int, column: Column | None, message: Message) -> None:
        """Report an error at the row `index`. `kind` groups the problems that are alike."""
        self.problems.error(kind, self.place(index, column), message)

    def warn(self, kind: str, index: int, column: Column | None, message: Message) -> None:
        self.problems.warn(kind, self.place(index, column), message)

    def cell(self, row: Row, name: str) -> Cell:
        column = self.header.fields.get(name)
        return row[column.index] if column and column.index < len(row) else ""

    def given(self, index: int, name: str) -> Cell:
        """A row's cell for a field, or else the title that gives the field."""
        title = self.header.titles.get(name)
        return title.cell if title else self.cell(self.sheet.rows[index], name)

    def parse(self, index: int, column: Column | None, parser: Callable[[Cell], T]) -> T | None:
        """A cell's value. None where the column is absent, or after reporting a fault."""
        if column is None:
            return None
        try:
            row = self.sheet.rows[index]
            return parser(row[column.index] if column.index < len(row) else "")
        except CellError as error:
            self.problems.error(error.kind, self.place(index, column), error.message)
            return None

    @property
    def captions(self) -> list[str]:
        """The lines over the header in lower case, the nearest first."""
        above = self.sheet.rows[max(self.header.row - _CAPTION_ROWS, 0) : self.header.row][::-1]
        return [" ".join(dict.fromkeys(filter(None, map(text_of, row)))).lower() for row in above]

    def stated_unit(self) -> str:
        """The unit in a note over the table, such as (単位:千円), or ""."""
        notes = filter(None, map(_UNIT_NOTE.search, self.captions))
        return next(filter(None, (stated_unit([note[1] or note[2]]) for note in notes)), "")

    def check_calendar(self, place: Place, cell: Cell) -> None:
        """Warn of a date in January to March, which lies in the previous Japanese fiscal year."""
        with suppress(CellError):
            if parse_completion_year(cell) != parse_completion_year(cell, APRIL):
                message = Message(
                    "{found} counts in its calendar year, but lies in the fiscal year before."
                    " Set fiscal_year_starts in config.yaml: 4 for fiscal years, or 1 to keep"
                    " calendar years"
                )
                self.problems.warn("fiscal year", place, message.format(found=quoted(cell)))

    def check_lengths(self) -> None:
        """Warn of names that the results' workbook will not be able to hold."""
        cells = set(chain.from_iterable(self.sheet.rows[self.start : self.stop]))
        long = {cell for cell in cells if isinstance(cell, str) and not fits_a_cell(cell)}
        if not long:
            return
        for index, row in self.rows():
            for column in self.header.fields.values():
                if cell_at(row, column.index) in long:
                    message = Message(
                        "is longer than the {limit:,} characters that a workbook cell holds, and"
                        " is cut in assessment.xlsx; the CSV files keep all of it"
                    ).format(limit=MAX_CELL_TEXT)
                    self.problems.warn("long text", self.place(index, column), message)

    def is_shifted(self, index: int) -> bool:
        """Whether a CSV row has more cells than its header. That is reported as an error."""
        width = len(self.header.columns)
        if not self.sheet.delimiter or len(self.sheet.rows[index]) <= width:
            return False
        extra = [cell for cell in self.sheet.rows[index][width:] if text_of(cell)]
        if extra:
            message = Message(
                "has more cells than the header ({extra} has no column); put quotes round any"
                " value that holds {delimiter!r}, or name the extra column"
            ).format(extra=quoted(extra[0]), delimiter=self.sheet.delimiter)
            self.problems.error("extra cells", self.place(index), message)
        return bool(extra)

    def pass_over_text(self, index: int) -> None:
        """Leave out a line of text, with a warning unless it is marked as a footnote."""
        first = next(cell for cell in self.sheet.rows[index] if text_of(cell))
        if not is_note(first):
            message = Message("{first} was taken for a note and not read").format(
                first=quoted(first)
            )
            self.problems.warn("note", self.place(index), message)

    def pass_over_total(self, index: int) -> None:
        label = next(filter(is_total_or_average, self.sheet.rows[index]))
        message = Message("{first} was taken for a total and not read").format(first=quoted(label))
        self.problems.warn("total", self.place(index), message)

    def leave_out_struck(self) -> None:
        """Leave out struck rows and grades. Other struck cells are read. Each gets a warning.

        A row counts as struck if all its unmerged cells are, or all its grades or counts.
        """
        header, sheet = self.header, self.sheet
        if not sheet.struck:
            return
        for index in range(self.start, self.stop):
            if not (struck := sheet.struck.get(index)) or index in self.left_out:
                continue
            row = sheet.rows[index]
            used = [
                c
                for c in (*header.fields.values(), *header.values)
                if text_of(cell_at(row, c.index))
            ]
            # A name merged down several rows cannot be struck out for one of them.
            unmerged = [
                c for c in used if not {(index, c.index), (index + 1, c.index)} & sheet.merged
            ]
            wholly_struck = [column for column in used if sheet.is_struck(index, column.index)]
            graded = [column for column in used if column in header.values]
            if any(
                columns and set(columns) <= set(wholly_struck) for columns in (unmerged, graded)
            ):
                self.problems.warn("struck out", self.place(index), _NOT_READ)
                self.left_out.add(index)
                continue
            for column in dict.fromkeys(c for c in used if c.index in struck):
                as_typed, standing = quoted(struck[column.index]), quoted(row[column.index])
                if column not in wholly_struck:
                    message = Message("{found} is struck out in part, and is read as {standing}")
                    message = message.format(found=as_typed, standing=standing)
                elif column.role == GRADES:
                    message, row[column.index] = _NOT_READ, ""
                else:
                    message = Message(
                        "{found} is struck out, but its row is not, so it is read as it stands;"
                        " correct the cell, or strike out the whole row"
                    ).format(found=as_typed)
                self.problems.warn("struck out", self.place(index, column), message)

    def unused(self, used: list[Column]) -> list[Column]:
        """The columns that are not `used`, except those merged into their left neighbour."""
        taken, merged = {column.index for column in used}, self.sheet.merged
        return [
            column
            for column in self.columns
            if column.index not in taken
            and not {(self.header.row, column.index), (self.start, column.index)} <= merged
        ]

    def account(self, shape: str, used: list[Column] | None = None) -> None:
        """Record how the table was read. By default, the columns `used` are its fields."""
        used = sorted(self.header.fields.values() if used is None else used, key=lambda c: c.index)
        ignored = [
            column
            for column in self.unused(used)
            if column.label or any(text_of(cell_at(row, column.index)) for _, row in self.rows())
        ]
        labels = Counter(column.label for column in {*used, *ignored})

        def names(columns: list[Column]) -> tuple[str, ...]:
            return tuple(
                f"{c.label} ({c.letter})" if c.label and labels[c.label] > 1 else c.name
                for c in columns
            )

        titles = tuple(
            f"{title.label or title.field} = {text_of(title.cell)}"
            for title in self.header.titles.values()
        )
        rows = len(self.indices)
        account = Account(
            self.file, self.sheet.name, shape, rows, titles + names(used), names(ignored)
        )
        enter(self.problems, [account])
