"""What a survey row is about: its facility, year, member type and block."""

from dataclasses import dataclass, field
from typing import NamedTuple

from wharfcast.problems import Place
from wharfcast.reading.cells import CellError, identifier, is_blank, text_of
from wharfcast.reading.headers import cell_at
from wharfcast.reading.layout import Table
from wharfcast.reading.sheets import Cell, Row
from wharfcast.reading.vocabulary import (
    IGNORED,
    Vocabulary,
    is_average,
    is_note,
    is_total,
    is_whole_facility,
)
from wharfcast.reading.years import parse_year

KEY_FIELDS = ("facility", "surveyed", "member", "block")
_FILL_HINT = "Merged cells lose their value in CSV: fill in every row, or use the workbook itself"


class Key(NamedTuple):
    """An empty block means the whole facility."""

    facility: str
    surveyed: int
    member: str
    block: str

    def __str__(self) -> str:
        block = f", block {self.block}" if self.block else ""
        return f"{self.facility}, {self.surveyed}, {self.member}{block}"


@dataclass
class Survey:
    """Shares by grade, sound first. `members` is None where the input gave shares alone.

    `headers` gives the user's own header for each field, for messages.
    """

    key: Key
    place: Place
    scale: str
    shares: tuple[float, ...]
    members: int | None
    last_row: int
    headers: dict[str, str]
    member_ids: frozenset[str] = field(default_factory=frozenset)


def is_summary(table: Table, row: Row) -> bool:
    """Whether a row is a total or an average of other rows."""
    cells = [table.cell(row, name) for name in (*KEY_FIELDS, "member_id")]
    return any(map(is_total, row if is_blank(cells[0]) else cells)) or any(map(is_average, cells))


def is_text_only(table: Table, row: Row) -> bool:
    """Whether a row is a footnote or a heading, and so holds no survey."""
    try:
        if parse_year(table.cell(row, "surveyed")) is not None:
            return False
    except CellError:
        pass
    texts = [text for text in map(text_of, row) if text]
    graded = [cell_at(row, column.index) for column in table.header.grades]
    has_counts = any(text_of(cell).rstrip("% ").replace(".", "").isdigit() for cell in graded)
    return not has_counts and (len(set(texts)) == 1 or is_note(texts[0]))


def read_key(table: Table, index: int, member: str, words: Vocabulary) -> Key | None:
    """None after reporting a fault, or for an ignored member type. `member` is from the header."""
    fields = table.header.fields
    kind = member or table.parse(index, fields["member"], words.parse_member)
    if kind == IGNORED:
        return None
    facility = table.parse(index, fields["facility"], _facility)
    year = table.parse(index, fields["surveyed"], _year)
    block = table.parse(index, fields["block"], _block) if "block" in fields else ""
    if facility is None or year is None or kind is None or block is None:
        return None
    return Key(facility, year, kind, block)


def _facility(cell: Cell) -> str:
    if name := identifier(cell):
        return name
    raise CellError("no facility", f"is empty; expected the facility's identifier. {_FILL_HINT}")


def _year(cell: Cell) -> int:
    if year := parse_year(cell):
        return year
    raise CellError("no year", f"is empty; expected the year or date of the survey. {_FILL_HINT}")


def _block(cell: Cell) -> str:
    return "" if is_whole_facility(cell) else identifier(cell)
