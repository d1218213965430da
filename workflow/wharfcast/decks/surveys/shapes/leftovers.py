"""Accounts for the columns that were not used, so that nothing they say is dropped unseen."""

import re

from wharfcast.core.messages import Message
from wharfcast.core.scales import SCALE_OF_GRADE
from wharfcast.decks.surveys.blocks import is_block_name
from wharfcast.decks.surveys.shapes.figures import SEVERITY, AmountParser
from wharfcast.decks.surveys.shapes.melt import AT_ROW
from wharfcast.decks.surveys.shapes.member_ids import ONE_FOR_SEVERAL
from wharfcast.decks.surveys.shapes.row_roles import NO_HEADER
from wharfcast.decks.surveys.shapes.sums import Sum
from wharfcast.decks.surveys.vocabulary import (
    NOT_COUNTS,
    UNDATED,
    SurveyVocabulary,
    is_not_surveyed,
)
from wharfcast.sheets.cells import CellError, is_blank, quoted, text_of
from wharfcast.sheets.grid import Cell
from wharfcast.sheets.headers import GRADES, RIVAL, Column, cell_at
from wharfcast.sheets.ignored import REMARKS, Sign, Verdict, check_ignored, with_ignore_advice
from wharfcast.sheets.table import Table
from wharfcast.sheets.vocabulary import IGNORED, fold, is_share_label
from wharfcast.sheets.years import is_year

# Headers over letters that name a place, a type, a person or a forecast.
_NOT_GRADES = re.compile(
    r"[列行]$|通り|工区|地区|位置|記号|タイプ|形式|者$|班|row|line|zone|type|inspector"
    r"|予測|推定|補修前|forecast|predict"
)
# Words for grave damage, such as 重度 (severe) and 要補修 (needs repair).
_SEVERE = re.compile(
    r"重度|重大|著し|深刻|危険|緊急|要対策|要補修|破損|不良|sever|critic|major|fail|poor|bad|^sv$"
)
_NEIGHBOUR = re.compile("隣|接|adjacent|next|near")
_LONGEST_GRADE_CODE = 3


def check_ignored_keys(
    table: Table, used: list[Column], sums: list[Sum], words: SurveyVocabulary
) -> None:
    """Refuse an unused column that gives rows a member type, a block, a year or several ids."""
    header = table.header
    given_fields = {
        *header.fields,
        *header.titles,
        *(n for c in header.values for n in c.scope.given),
    }

    def member(column: Column, cell: Cell, field_cell: Cell) -> Verdict:
        named = words.member(cell)
        is_other = field_cell and named and named != words.numbered_member(field_cell)[0]
        return "error" if is_other and not _NEIGHBOUR.search(column.label.lower()) else ""

    def block(column: Column, cell: Cell, _field_cell: Cell) -> Verdict:
        is_zoned = re.search("工区|区間|区画|zone", fold(column.label))
        return "error" if is_block_name(cell) or (is_zoned and len(text_of(cell)) < 4) else ""

    def year(column: Column, cell: Cell, _field_cell: Cell) -> Verdict:
        is_vague = re.fullmatch(
            "(点検|調査)?(区分|種別|時期|時点|回次?)?|survey|round", fold(column.label)
        )
        # S1 or S30 is more often a slab than a year of the Showa era.
        return "error" if is_vague and not text_of(cell).startswith("S") and is_year(cell) else ""

    def several(column: Column, cell: Cell, _field_cell: Cell) -> Verdict:
        is_numbered = re.fullmatch("no|番号|位置|箇所|id|ref", fold(column.label))
        id_list = re.fullmatch(r"([A-Za-z]*)-?\d+ ?[~,、・] ?\1-?\d+.*", text_of(cell))
        return "error" if id_list and (id_list[1] or is_numbered) else ""

    signs = [Sign(Message("member types"), "member", member, needs_most=True)]
    if not given_fields & {"block", "span"}:
        signs.append(
            Sign(Message("blocks or parts of a facility"), "block", block, needs_most=True)
        )
    if "surveyed" in header.titles:
        signs.append(Sign(Message("years or dates"), "surveyed", year, needs_most=True))
    if not given_fields & {"member_id", "amount"} and sums and sums[0].group.lists_members:
        signs.append(Sign(Message("several members on one row"), "member_id", several))
    remarks = [column for column in header.unknown if REMARKS.search(fold(column.label))]
    if table.unused([*used, *remarks]):
        rows = sorted({entry[AT_ROW] for row in sums for entry in row.entries})
        check_ignored(table, [*used, *remarks], signs, rows)


def _how_to_read(table: Table, column: Column) -> Message:
    """Advice on having an unused column of grades read, to suit the columns that were read."""
    across = {axis for other in table.header.having(GRADES) for axis in other.scope.given}
    if "member" in across:
        return Message(
            "If it is a member type, list it under inputs.member_aliases or inputs.ignore_members"
        )
    if across - {"item"}:
        return Message("Head it as the other columns of grades are, with its own span or year")
    if not column.label or (not across and column.scope.code):
        return Message("Head each column of grades with its span, year or inspection item")
    return Message(
        "Under inputs.column_aliases, map it to item if it is an inspection item of the same"
        " member, or map both columns to grade if they are different members"
    )


def _unused(table: Table, used: list[Column]) -> list[Column]:
    return [column for column in table.unused(used) if column.heading.field != IGNORED]


def check_ignored_grades(table: Table, used: list[Column], words: SurveyVocabulary) -> None:
    """Warn of each unused column that holds grades, and refuse one that holds worse grades."""
    body = table.sheet.rows[table.start : table.stop]
    for column in _unused(table, used):
        cells = {row[column.index] for row in body if column.index < len(row)}
        # 0 is a grade, but is far more often a number.
        grades = {c for c in cells if words.is_grade(c) and not text_of(c).isdigit()}
        is_numbering = NOT_COUNTS.search(fold(column.label))
        if not is_numbering and all(words.is_own_grade(c) or is_blank(c) for c in cells):
            grades = set(filter(words.is_grade, cells))
        rows = (n for n, row in table.rows() if cell_at(row, column.index) in grades)
        if not grades or (first_row := next(rows, None)) is None:
            continue
        place = table.place(table.header.row, column)
        if column.scope.rating or column.scope.overall:
            message = Message(
                "holds an overall rating, which is not a member's grade and is not used."
            )
        elif column.scope.when == "previous":
            message = UNDATED
        elif re.search(r"\d ?~", column.label) and table.header.having(GRADES):
            table.error(
                "several members",
                first_row,
                column,
                ONE_FOR_SEVERAL.format(found=quoted(column.label)),
            )
            continue
        elif (worse_row := _first_worse(table, column, cells, grades, words)) is not None:
            message = Message(
                "holds {found}, which is worse than any grade read from this row, but the column"
                " is not understood. {advice}."
            ).format(
                found=quoted(cell_at(table.sheet.rows[worse_row], column.index)),
                advice=_how_to_read(table, column),
            )
            table.error("grades not used", worse_row, column, with_ignore_advice(message, column))
            continue
        elif column.role == RIVAL:
            continue  # It has had its warning.
        else:
            message = Message(
                "holds grades, such as {found} on row {row}, and is not used."
            ).format(
                found=quoted(cell_at(table.sheet.rows[first_row], column.index)), row=first_row + 1
            )
        table.problems.warn("grades not used", place, with_ignore_advice(message, column))


def _first_worse(
    table: Table, column: Column, cells: set[Cell], grades: set[Cell], words: SurveyVocabulary
) -> int | None:
    """The first row on which an unused column has a worse grade than any that was read.

    `cells` are the column's distinct cells, and `grades` those of them that are grades. The result
    is None too if the column's letters seem to be something other than grades.
    """
    others = [c for c in cells - grades if not (is_blank(c) or is_not_surveyed(c))]
    if (
        not table.header.having(GRADES)
        or len(others) > len(grades)
        or _NOT_GRADES.search(fold(column.label))
    ):
        return None

    def severity(cell: Cell) -> int:
        return SEVERITY[words.grade(cell) or ""]

    def style(cell: Cell) -> tuple[str, bool]:
        return SCALE_OF_GRADE[words.grade(cell) or ""], text_of(cell) in "ABCD"

    read_indices = [c.index for c in table.header.values if c.scope.when != "previous"]
    rows = [
        (index, cell, [c for n in read_indices if words.is_grade(c := cell_at(row, n))])
        for index, row in table.rows()
        if (cell := cell_at(row, column.index)) in grades
    ]
    # Capitals beside small letters, or numerals beside letters, are on some other scale.
    styles = {style(cell) for _, _, read_grades in rows for cell in read_grades}
    for index, cell, read_grades in rows:
        is_alike = not styles or style(cell) in styles
        if is_alike and severity(cell) > max(map(severity, read_grades), default=0):
            return index
    return None


def check_ignored_counts(
    table: Table, used: list[Column], sums: list[Sum], parse_amount: AmountParser
) -> None:
    """Refuse an unused column of counts that is likely to be a grade, and warn of the others.

    A column with no header gets no warning unless it adjoins the grades' columns.
    """
    unused = [
        column
        for column in _unused(table, [*used, *table.header.values])
        if not column.heading.field and not is_share_label(column.label)
        if not (column.label and NOT_COUNTS.search(fold(column.label)))
    ]
    counts = {
        c.index: numbers for c in unused if (numbers := _counts(table, c, sums, parse_amount))
    }
    grade_at = {column.index: column.heading.grade for column in table.header.values}
    for column in (column for column in unused if column.index in counts):
        values = counts[column.index]
        # The nearest columns on each side, past any other unused counts.
        left, right = column.index - 1, column.index + 1
        while left in counts:
            left -= 1
        while right in counts:
            right += 1
        if not column.label and left not in grade_at and right not in grade_at:
            continue
        is_lost = (
            _is_like_a_grade(table, column, values, grade_at.get(left), grade_at.get(right))
            and not is_not_surveyed(column.label)
            and _adds_members(values, sums)
        )
        place = table.place(table.header.row, column)
        if is_lost and not column.label:
            table.problems.error("counts not used", place, NO_HEADER)
        elif is_lost:
            message = Message(
                "holds {total:.10g} beside the grades' counts, and they would be lost. If"
                " {label} is a grade, say which under inputs.grade_aliases, as in {example}; if"
                " not, map it to ignore under inputs.column_aliases"
            ).format(
                total=sum(values.values()),
                label=quoted(column.name),
                example=f"{{{column.name}: {sums[0].scale.worst}}}",
            )
            table.problems.error("counts not used", place, message)
        else:
            message = Message(
                "holds numbers beside the grades' counts, and is not used. If it is a grade, say"
                " which under inputs.grade_aliases."
            )
            table.problems.warn("counts not used", place, with_ignore_advice(message, column))


def _is_like_a_grade(
    table: Table,
    column: Column,
    counts: dict[int, float],
    left_grade: str | None,
    right_grade: str | None,
) -> bool:
    """Whether an unused column of `counts` is headed or placed as a further grade would be."""
    word = fold(column.label)
    if _SEVERE.search(word):
        return True
    grades = [other.heading.grade for other in table.header.values]
    # As in d, c, X, b, a. Between two sets of grades, X could be the first set's total.
    if left_grade and right_grade and len(set(grades)) == len(grades):
        return True
    adjoins_grades = bool(left_grade or right_grade)
    is_code = word.isascii() and 0 < len(word) <= _LONGEST_GRADE_CODE
    # The user has mapped some of their own grades, such as MN and MJ, and may have missed one.
    if any(other.heading.grade_alias for other in table.header.values) and (
        adjoins_grades or is_code
    ):
        return True
    # One figure all the way down is a property of the facility, such as its length.
    if len(counts) > 1 and len(set(counts.values())) == 1:
        return False
    # A column just after a or V may be a still worse grade, unless it is a "number of" (…数).
    follows_worst = (
        left_grade and not right_grade and left_grade == SCALE_OF_GRADE[left_grade].worst
    )
    return (is_code and adjoins_grades) or bool(follows_worst and not word.endswith("数"))


def _counts(
    table: Table, column: Column, sums: list[Sum], parse_amount: AmountParser
) -> dict[int, float]:
    """A column's numbers by row, if most of its cells are numbers like those under the grades."""
    numbers, others = {}, 0
    for row in sums:
        cell = cell_at(table.sheet.rows[row.first], column.index)
        try:
            number = parse_amount(cell)
        except CellError:
            others += 1
            continue
        if number and (number.value.is_integer() or not row.is_whole_numbers):
            numbers[row.first] = number.value
        elif number:
            others += 1
    return numbers if len(numbers) >= others else {}


def _adds_members(values: dict[int, float], sums: list[Sum]) -> bool:
    """Whether a column's `values`, by row, count members that the grades' columns lack.

    False for a column of zeros, a total, or one that the stated total leaves out.
    """
    rows = [row for row in sums if values.get(row.first)]
    # The total of all grades, or of the worst few.
    is_total = any(
        all(values[row.first] == sum(row.amounts[start:]) for row in rows)
        for start in range(len(sums[0].amounts) - 1)
    )
    is_outside_total = all(row.stated and row.stated.value == row.total for row in rows)
    return not (is_total or is_outside_total)
