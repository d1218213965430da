"""Where a member stands in its block: by the table's row and column, or else by its id."""

import re
from functools import lru_cache

from wharfcast.core.messages import Message
from wharfcast.decks.surveys.keys import ListedMember
from wharfcast.decks.surveys.shapes.melt import Entry
from wharfcast.decks.surveys.shapes.member_ids import member_name
from wharfcast.sheets.cells import CACHED_CELLS, is_blank, quoted, text_of
from wharfcast.sheets.headers import cell_at
from wharfcast.sheets.table import Table

PLACE_FIELDS = ("row", "column")
# S2-3 is row 2, column 3 of the series S. A span may stand before it, as in 1/S2-3.
PLACED_ID = re.compile(r"((?:.*/)?\D*)(\d{1,3})[-_](\d{1,3})")
# A number or a letter, perhaps as in 第2列 (column 2), 3行目 (row 3) or A通り (line A).
_POSITION = re.compile(r"(?:第|no\.?)? ?(?:(\d{1,3})(?:\.0)?|([a-z])) ?(?:行|列|通り)?目?")


def listed_member(table: Table, span: str, entry: Entry) -> ListedMember:
    """The member that an entry names, with its grade, and its row and column if known."""
    index, _, member_id, grade, _ = entry
    fields = table.header.fields
    has_place = "row" in fields and "column" in fields
    # An id that comes from a header has been put in lower case.
    member_id = member_id if "member_id" in fields else member_id.upper()
    return _listed(span, member_id, grade, _stated_place(table, index) if has_place else None)


@lru_cache(CACHED_CELLS)
def _listed(span: str, member_id: str, grade: str, place: tuple[int, int] | None) -> ListedMember:
    """Cached, so that a million members share a few thousand tuples."""
    if not place and (match := PLACED_ID.fullmatch(member_id)):
        place = int(match[2]), int(match[3])
    row, column = place or (None, None)
    shown = f"{span}/{member_id}" if span else member_id
    return ListedMember(member_name(span, member_id), shown, grade, row, column)


def _stated_place(table: Table, index: int) -> tuple[int, int] | None:
    """A member's row and column from those two fields, or None. A, B, C count as 1, 2, 3."""
    numbers = []
    for column in (table.header.fields[name] for name in PLACE_FIELDS):
        cell = cell_at(table.sheet.rows[index], column.index)
        if match := _POSITION.fullmatch(text_of(cell).lower()):
            numbers.append(int(match[1]) if match[1] else ord(match[2]) - ord("a") + 1)
        elif not is_blank(cell):
            message = Message(
                "found {found}; expected a number or a letter. The grade is used, but this does not"
                " place the member on the map"
            )
            table.warn("no place", index, column, message.format(found=quoted(cell)))
    return (numbers[0], numbers[1]) if len(numbers) == len(PLACE_FIELDS) else None
