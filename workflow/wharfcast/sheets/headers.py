"""Works out what each column holds, from a header of one to three rows.

The *anchor* is the header's first row. A *key* column says whom a row is about, as the facility's
does, so anything under it is data and not a further row of the header.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

from wharfcast.core.messages import Message
from wharfcast.core.scales import Scale
from wharfcast.sheets.cells import is_blank, text_of
from wharfcast.sheets.grid import Cell, Row, Sheet
from wharfcast.sheets.units import is_unit
from wharfcast.sheets.vocabulary import IGNORED, Heading, Vocabulary, fold, is_share_label

_KEY_FIELDS = (
    *("facility", "surveyed", "member", "block", "span", "member_id"),
    *("built", "structure", "specimen", "method"),
)
EXTRA_ROWS = 2
# Fewer lone letters than this in a header are more likely to be something else.
FEWEST_GRADE_COLUMNS = 3
_YEAR_UNITS = ("年", "年度", "西暦", "和暦", "year")
# Names that end in 港 (port), and names that hold 桟橋 (pier), 岸壁 (quay) or the like.
_PORT_NAME = re.compile(r"港( ?\S+地区)?$|^port of |\b(port|harbou?r)$")
_FACILITY_NAME = re.compile(r"桟橋|岸壁|物揚場|バース|ドルフィン|wharf|pier|quay|jetty|berth")
_SAMPLED_ROWS = 200


# A column's role is the name of its field, IGNORED, "" if it is not understood, or one of these.
COUNTS = "counts of the grade in its header"
GRADES = "grades"
RIVAL = "second column for its field"
ASIDE = "understood, but not read"


class Scope(NamedTuple):
    """What a header says of every cell under it, such as the member type in 床版 (slab).

    `when` is "previous" or "current". `code` is a bare number or letter, and `axis` the field named
    over it, as スパン (span) is over 1, 2 and 3. `overall` and `rating` mark grades of a whole
    block or facility. `unknown` holds any other words.
    """

    member: str = ""
    block: str = ""
    span: str = ""
    member_id: str = ""
    surveyed: str = ""
    when: str = ""
    item: str = ""
    code: str = ""
    axis: str = ""
    overall: str = ""
    rating: str = ""
    unknown: str = ""

    @property
    def given(self) -> frozenset[str]:
        """The names of the attributes that are not empty."""
        return frozenset(compress(self._fields, self))


@dataclass(frozen=True)
class Column:
    """One column of a table. `above` holds the texts of its header cells, from the top down."""

    index: int
    label: str
    heading: Heading = field(default=Heading(), compare=False)
    above: tuple[str, ...] = ()
    role: str = field(default="", compare=False)
    scope: Scope = field(default=Scope(), compare=False)

    @property
    def letter(self) -> str:
        """The column's letter in Excel."""
        letters, number = "", self.index + 1
        while number:
            number, letter = divmod(number - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return letters

    @property
    def name(self) -> str:
        return self.label or f"({self.letter})"


class Title(NamedTuple):
    """A field's value for a whole table. `row` is -1 if it is not among the sheet's cells."""

    field: str
    label: str
    cell: Cell
    row: int


@dataclass(frozen=True)
class Header:
    """A table's header, which begins at the row index `row`. The data begins at `end`.

    `missing` lists the required columns that it lacks, and `advice` says how to mend that.
    """

    row: int
    end: int
    columns: tuple[Column, ...] = ()
    titles: Mapping[str, Title] = field(default_factory=dict)
    missing: tuple[Message | str, ...] = ()
    advice: Message | None = None

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    @cached_property
    def fields(self) -> Mapping[str, Column]:
        """The column from which each field is read."""
        others = ("", IGNORED, COUNTS, GRADES, RIVAL, ASIDE)
        return {column.role: column for column in self.columns if column.role not in others}

    @cached_property
    def values(self) -> list[Column]:
        """The columns that hold a survey's grades, or its counts of them."""
        return self.having(COUNTS, GRADES)

    @property
    def unknown(self) -> list[Column]:
        """The columns that have a header which was not understood."""
        return [column for column in self.having("") if column.label]

    @property
    def size(self) -> int:
        """The number of columns that were understood."""
        return len(self.fields) + len(self.values)

    def with_columns(self, changed: Iterable[Column]) -> "Header":
        new = {column.index: column for column in changed}
        columns = tuple(new.get(column.index, column) for column in self.columns)
        return replace(self, columns=columns) if new else self

    def with_roles(self, roles: Mapping[Column, str]) -> "Header":
        return self.with_columns(replace(column, role=role) for column, role in roles.items())


def cell_at(row: Row, index: int) -> Cell:
    return row[index] if index < len(row) else ""


def read_header(sheet: Sheet, anchor: int, words: Vocabulary) -> Header:
    """Interpret row `anchor`, with the rows above and below it that belong to the header."""
    end = anchor + 1
    while end < min(anchor + 1 + EXTRA_ROWS, len(sheet.rows)):
        if not _continues(sheet.rows[anchor:end], sheet.rows[end], words):
            break
        end += 1
    header_rows, rows_above = (
        sheet.rows[anchor:end],
        sheet.rows[max(anchor - EXTRA_ROWS, 0) : anchor],
    )
    spanning, columns = "", []
    for index in range(max(map(len, header_rows))):
        parts, above = _texts(header_rows, index), _texts(rows_above, index)
        # CSV keeps a merged heading only in the first of its columns.
        spanning = text_of(cell_at(header_rows[0], index)) or spanning
        heading, label = _interpret(parts, above, spanning, words)
        columns.append(Column(index, label, heading, (*above, *parts)))
    columns = _with_digit_grades(columns) if words.has_grades else columns
    roles = _roles(columns, range(anchor, end), sheet)
    header = Header(anchor, end, tuple(columns)).with_roles(roles)
    return _with_facility_beside_port(header, sheet) if sheet.delimiter else header


def _with_facility_beside_port(header: Header, sheet: Sheet) -> Header:
    """Move the facility's role one column right, if its heading was merged over port and facility.

    CSV keeps a merged heading only over the first of its columns, which holds the port. A column
    may lack a heading for other reasons too, so the names in the two columns decide.
    """
    column = header.fields.get("facility")
    if column is None or column.index + 1 >= len(header.columns):
        return header
    beside = header.columns[column.index + 1]
    if beside.label:
        return header
    rows = sheet.rows[header.end : header.end + _SAMPLED_ROWS]
    left, right = (
        [text_of(cell).lower() for row in rows if not is_blank(cell := cell_at(row, index))]
        for index in (column.index, beside.index)
    )
    if 2 * len(right) <= len(left):
        return header  # A few remarks, and not a name on each row.
    # A port may be written without 港. That is presumed only under a header of several rows, which
    # shows that the table had merged cells.
    is_bare_port = (
        header.values
        and header.end - header.row > 1
        and _most_match(_FACILITY_NAME, right)
        and not _most_match(_FACILITY_NAME, left)
    )
    if not (is_bare_port or _most_match(_PORT_NAME, left)):
        return header
    return header.with_columns([replace(column, role=ASIDE), replace(column, index=beside.index)])


def _most_match(pattern: re.Pattern[str], texts: list[str]) -> bool:
    return 2 * sum(bool(pattern.search(text)) for text in texts) > len(texts)


def _texts(rows: list[Row], index: int) -> list[str]:
    return [text for text in dict.fromkeys(text_of(cell_at(row, index)) for row in rows) if text]


def _keys(rows: list[Row], words: Vocabulary) -> dict[int, str]:
    """The header of each key column in `rows`, by the column's index."""
    return {
        index: text_of(cell)
        for row in rows
        for index, cell in enumerate(row)
        if (heading := words.heading(cell)) and heading.field in _KEY_FIELDS
    }


def _continues(above: list[Row], row: Row, words: Vocabulary) -> bool:
    """Whether `row` is a further row of the header whose rows so far are `above`.

    Such a row has header words, and no data under the key columns, such as the facility's.
    """
    keys = _keys(above, words)
    if not keys and words.has_grades and _keys([row], words):
        # 劣化度 (grade) may stand over the grades, but a row of column numbers is no header.
        fields = [h.field for h in map(words.heading, row) if h]
        spanning = [n for n, cell in enumerate(above[0]) if words.is_header(cell)]
        has_gap_below = "grade" not in fields and any(
            not text_of(cell_at(row, n)) for n in spanning
        )
        return has_gap_below or bool(spanning and any(map(words.is_grade, row)))
    if not keys and words.has_grades:
        # The corner of a grid may be empty, or say anything.
        first = next((n for n, cell in enumerate(above[0]) if words.subheader(cell)), 1)
        keys = {index: text_of(cell_at(above[0], index)) for index in range(first)}
    divided = _divided(above, row, words)
    if len(set(keys.values())) > 1 and max(keys) in divided:
        # Such as スパン over 1, 2 and 3.
        keys = {index: text for index, text in keys.items() if index not in divided}
    for index, key in keys.items():
        text = text_of(cell_at(row, index))
        if not (is_blank(text) or text == key or fold(text) in _YEAR_UNITS):
            return False
    return bool(keys and divided) or any(
        (words.is_header(cell) and text_of(cell) != "0")
        or words.member(text_of(cell).split("(")[0])
        or is_share_label(cell)
        or (is_unit(text_of(cell).strip("()[]")) and not text_of(cell)[0].isdigit())
        for cell in row
    )


def _divided(above: list[Row], row: Row, words: Vocabulary) -> set[int]:
    """The columns in which `row` subdivides a heading above, as 1, 2 and 3 do under スパン."""
    if not words.has_grades or sum(map(words.is_grade, above[-1])) >= FEWEST_GRADE_COLUMNS:
        return set()
    if any(map(words.is_grade, row)):
        return set()
    return {
        column
        for index in range(1, len(row))
        if text_of(cell_at(above[-1], index)) in ("", text_of(cell_at(above[-1], index - 1)))
        and "" != text_of(row[index - 1]) != text_of(row[index]) != ""
        for column in (index - 1, index)
    }


def _interpret(
    parts: list[str], above: list[str], spanning: str, words: Vocabulary
) -> tuple[Heading, str]:
    """One column's heading and label.

    `parts` are its texts in the header's rows, and `above` those over the header. `spanning` is the
    nearest text at or left of it in the anchor, which may have been merged over it.
    """
    joined = " ".join(parts)
    known = [(heading, part) for part in reversed(parts) if (heading := words.heading(part))]
    # A grade comes first, since 部材数 (number of members) may stand over or under each of them.
    for heading, part in sorted(known, key=lambda pair: not pair[0].grade):
        if heading.grade or heading.field in ("members", IGNORED):
            return heading, part
    # A row of units may repeat the unit that a name ends in: "elevation_m" over "m" is not in mm.
    if len(parts) > 1 and _ends_in_unit(parts[-2], parts[-1]):
        return _interpret(parts[:-1], above, spanning, words)[0], joined
    candidates = [joined, *reversed(parts), f"{spanning} {joined}", " ".join([*above[-1:], joined])]
    for text in candidates if parts else []:
        heading = words.heading(text)
        # A heading that spans several columns, such as 劣化度, does not name each of them.
        if heading and not (heading.field == "grade" and len(parts) > 1 and text != joined):
            return heading, joined
    return Heading(), joined


def _ends_in_unit(name: str, unit: str) -> bool:
    ending = rf"(?<![a-z]){re.escape(unit.lower())}$"
    return is_unit(unit) and bool(re.search(ending, name.lower()))


def _with_digit_grades(columns: list[Column]) -> list[Column]:
    """Read the headers 0 to 5 as the grades 0 to V, but only if all six are present."""
    digits = {str(place): grade for place, grade in enumerate(Scale.SIX.grades)}
    lowest = [
        fold(column.above[-1]).lstrip("grade劣化度") if column.label else "" for column in columns
    ]
    if not set(digits) <= set(lowest):
        return columns
    return [
        Column(column.index, word, Heading(grade=digits[word]), column.above)
        if word in digits
        else column
        for column, word in zip(columns, lowest, strict=True)
    ]


def _roles(columns: list[Column], rows: range, sheet: Sheet) -> dict[Column, str]:
    """Each column's role, as far as its header shows it. `rows` are the header's rows.

    Of two columns for one field, the better-ranked header is read, and the other is a RIVAL.
    """
    roles, column_of_field = dict[Column, str](), dict[str, Column]()
    for column in columns:
        name, earlier = column.heading.field, column_of_field.get(column.heading.field)
        if column.heading.grade:
            is_merged = any((row, column.index) in sheet.merged for row in rows)
            is_widening = is_merged and columns[column.index - 1].above == column.above
            roles[column] = ASIDE if is_widening else COUNTS
        elif name in ("", IGNORED) or earlier is None:
            roles[column], column_of_field[name] = name, column
        # A heading merged over two columns, such as port and facility, means the second.
        elif (rows[0], column.index) in sheet.merged and earlier.label == column.label:
            roles[earlier], roles[column], column_of_field[name] = ASIDE, name, column
        else:
            column_of_field[name], loser = sorted(
                [earlier, column], key=lambda rival: rival.heading.rank
            )
            roles |= {column_of_field[name]: name, loser: RIVAL}
    return roles
