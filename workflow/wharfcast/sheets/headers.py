"""Works out what each column holds, from a header of one to three rows."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from wharfcast.core.messages import Message
from wharfcast.core.scales import SCALE_OF_GRADE, Scale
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


@dataclass(frozen=True)
class Column:
    """`above` holds the text over the column's own header, such as a member type.

    `says` holds what the header tells of every cell under it, such as their span or year.
    """

    index: int
    label: str
    heading: Heading = field(default=Heading(), compare=False)
    above: tuple[str, ...] = ()
    says: dict[str, str] = field(default_factory=dict, compare=False)

    @property
    def letter(self) -> str:
        """Its letter in Excel."""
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


@dataclass
class Header:
    """`row` is the index of the row that names the facility column; data begins at `end`.

    The columns `grades` are headed by grades, the columns `graded` hold them, and the columns
    `overall` sum those up. `advice` says how to mend a header that lacks a column.
    """

    row: int
    end: int
    columns: list[Column] = field(default_factory=list)
    fields: dict[str, Column] = field(default_factory=dict)
    rivals: list[Column] = field(default_factory=list)
    grades: list[Column] = field(default_factory=list)
    graded: list[Column] = field(default_factory=list)
    overall: list[Column] = field(default_factory=list)
    unknown: list[Column] = field(default_factory=list)
    titles: dict[str, Title] = field(default_factory=dict)
    advice: Message | None = None

    @property
    def size(self) -> int:
        """How much of it was understood."""
        return (
            len(self.fields.keys() - {"grade"} if self.graded else self.fields)
            + len(self.grades)
            + len(self.graded)
        )


def cell_at(row: Row, index: int) -> Cell:
    return row[index] if index < len(row) else ""


def read_header(sheet: Sheet, anchor: int, words: Vocabulary) -> Header:
    """Interpret row `anchor`, with the rows above and below it that belong to the header."""
    end = anchor + 1
    while end < min(anchor + 1 + EXTRA_ROWS, len(sheet.rows)):
        if not _continues(sheet.rows[anchor:end], sheet.rows[end], words):
            break
        end += 1
    own, upper = sheet.rows[anchor:end], sheet.rows[max(anchor - EXTRA_ROWS, 0) : anchor]
    header, spanning = Header(anchor, end), ""
    columns = []
    for index in range(max(map(len, own))):
        parts, above = _texts(own, index), _texts(upper, index)
        # CSV keeps a merged heading only in the first of its columns.
        spanning = text_of(cell_at(own[0], index)) or spanning
        heading, label = _interpret(parts, above, spanning, words)
        columns.append(Column(index, label, heading, (*above, *parts)))
    header.columns = _with_digit_grades(columns) if words.has_grades else columns
    for column in header.columns:
        _file_column(header, column, (anchor, column.index) in sheet.merged, sheet)
    if sheet.delimiter and header.grades and end > anchor + 1:
        _find_facility_beside_port(header, columns, sheet)
    return header


def _find_facility_beside_port(header: Header, columns: list[Column], sheet: Sheet) -> None:
    """In CSV, a heading merged over the port and the facility stands over the port alone."""
    column = header.fields.get("facility")
    if column is None or column.index + 1 >= len(columns) or header.end >= len(sheet.rows):
        return
    beside = columns[column.index + 1]
    if not beside.label and text_of(cell_at(sheet.rows[header.end], beside.index))[:1].isalpha():
        header.fields["facility"] = replace(column, index=beside.index)


def _texts(rows: list[Row], index: int) -> list[str]:
    return [text for text in dict.fromkeys(text_of(cell_at(row, index)) for row in rows) if text]


def _keys(rows: list[Row], words: Vocabulary) -> dict[int, str]:
    return {
        index: text_of(cell)
        for row in rows
        for index, cell in enumerate(row)
        if (heading := words.heading(cell)) and heading.field in _KEY_FIELDS
    }


def _continues(above: list[Row], row: Row, words: Vocabulary) -> bool:
    """A further header row has nothing of its own under the key columns, and has header words."""
    keys = _keys(above, words)
    if not keys and words.has_grades and _keys([row], words):
        # 劣化度 may stand over the grades' columns, but a row of column numbers is no header.
        fields = [h.field for h in map(words.heading, row) if h]
        spanning = [n for n, cell in enumerate(above[0]) if words.is_header(cell)]
        is_open = "grade" not in fields and any(not text_of(cell_at(row, n)) for n in spanning)
        return is_open or bool(spanning and any(map(words.is_grade, row)))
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
    """The columns of a grid in which `row` divides a heading that spans them."""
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
    joined = " ".join(parts)
    known = [(heading, part) for part in reversed(parts) if (heading := words.heading(part))]
    # A grade comes first, since 部材数 may stand over or under each of them.
    for heading, part in sorted(known, key=lambda found: not found[0].grade):
        if heading.grade or heading.field in ("members", IGNORED):
            return heading, part
    candidates = [joined, *reversed(parts), f"{spanning} {joined}", " ".join([*above[-1:], joined])]
    for text in candidates if parts else []:
        heading = words.heading(text)
        # A heading that spans several columns, such as 劣化度, does not name each of them.
        if heading and not (heading.field == "grade" and len(parts) > 1 and text != joined):
            return heading, joined
    return Heading(), joined


def _with_digit_grades(columns: list[Column]) -> list[Column]:
    """Take 1 to 5 for I to V only beside a 0, where they can mean nothing else."""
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


def _file_column(header: Header, column: Column, is_merged: bool, sheet: Sheet) -> None:
    heading = column.heading
    if heading.grade:
        previous = header.grades[-1] if header.grades else None
        spanned = any((row, column.index) in sheet.merged for row in range(header.row, header.end))
        if not (spanned and previous and previous.above == column.above):
            header.grades.append(column)
    elif not heading.field:
        if column.label:
            header.unknown.append(column)
    elif heading.field != IGNORED:
        known = header.fields.get(heading.field)
        # Under a heading merged over two columns, such as port and facility, the last is the finer.
        if known is None or (is_merged and known.label == column.label):
            header.fields[heading.field] = column
        else:
            winner, loser = sorted([known, column], key=lambda rival: rival.heading.rank)
            header.fields[heading.field] = winner
            header.rivals.append(loser)


def missing_grades(grades: set[str]) -> list[str]:
    """The grades that would complete the scales that `grades` come from."""
    scales = sorted({SCALE_OF_GRADE[grade] for grade in grades})
    return [grade for scale in scales for grade in scale.grades if grade not in grades]
