"""Sorts a header's grade columns into one group for each member type."""

import re
from dataclasses import dataclass, field, replace

from wharfcast.core.messages import Message
from wharfcast.core.scales import SCALE_OF_GRADE
from wharfcast.decks.surveys.shapes.axes.years import UNDATED, is_dated
from wharfcast.decks.surveys.vocabulary import EXTENT_UNIT, EXTENT_WORD, OWN_GRADES_ADVICE
from wharfcast.sheets.cells import CellError, quoted, text_of
from wharfcast.sheets.headers import Column, cell_at, missing_grades
from wharfcast.sheets.table import Table
from wharfcast.sheets.units import Unit, parse_unit
from wharfcast.sheets.vocabulary import IGNORED, Vocabulary, fold, is_share_label

_LIKE_A_GRADE = re.compile(r"(劣化度|grade)?(vi+|ix|aa|e|[1-9])(pct)?")
_STATED_UNIT = re.compile(r"(?:単位|units?)[ :は]*([^ ),、]+)")
# Narrow, since 面積 or 延長 above a table is more often the size of the facility.
_EXTENT_CAPTION = re.compile(
    r"(劣化度|判定)[別毎]?の?(面積|延長)|(area|length)s? by grade|^(面積|area) ?\(m2\)$"
)
_CAPTION_ROWS = 5


@dataclass
class Group:
    """`member` is empty where each row names its own. `total` counts the group's members.

    `says` holds the member type, year or span over it. `more` holds further columns for a grade,
    where several of the user's own words mean the same. `is_extent` marks areas or lengths.
    """

    member: str
    is_share: bool
    columns: dict[str, Column] = field(default_factory=dict)
    total: Column | None = None
    says: dict[str, str] = field(default_factory=dict)
    more: list[Column] = field(default_factory=list)
    is_extent: bool = False

    @property
    def every_column(self) -> list[Column]:
        return [*self.columns.values(), *self.more]


def grade_groups(table: Table, words: Vocabulary) -> list[Group]:
    """The groups to read; none after reporting a fault."""
    faults, title = len(table.problems), table.header.titles.get("member")
    member = (title and words.member(title.cell)) or ""
    groups: dict[tuple[object, ...], Group] = {}
    runs = _runs(_with_shares_marked(table.header.grades))
    for run in runs:
        is_alone = sum(other[0].says == run[0].says for other in runs) == 1
        is_extent = _is_extent(table, run, len(runs) == 1)
        for column in run:
            kind = _member_over(column, run, table, member if is_alone else "", words)
            if kind is None:
                break
            heading, says, named = column.heading, column.says, {"member": kind} if kind else {}
            group = groups.setdefault(
                (kind, *says.items(), heading.is_share, is_extent),
                Group(kind, heading.is_share, says=says | named, is_extent=is_extent),
            )
            if _word(column) in map(_word, group.every_column) and kind != IGNORED:
                message = Message(
                    "grade {grade} has two columns; expected one for each member type"
                ).format(grade=heading.grade)
                message += OWN_GRADES_ADVICE
                table.problems.error(
                    "repeated column", table.place(table.header.row, column), message
                )
            if group.columns.setdefault(heading.grade, column) is not column:
                group.more.append(column)
    # Percentages or areas beside the counts say nothing more.
    best: dict[tuple[object, ...], Group] = {}
    for key, group in sorted(groups.items(), key=lambda pair: pair[0][-2:]):
        best.setdefault(key[:-2], group)
    kept = [group for key, group in groups.items() if best[key[:-2]] is group]
    _attach_totals(table, kept, words)
    kept = [group for group in kept if group.member != IGNORED]
    _check_grades(table, kept)
    return [g for g in kept if _is_dated(table, g)] if len(table.problems) == faults else []


def _word(column: Column) -> tuple[str, str]:
    return column.heading.grade, column.heading.own_word


def _is_extent(table: Table, run: list[Column], is_alone: bool) -> bool:
    """Whether the header, or a note of the unit over the table, speaks of areas or lengths."""
    header, rows = table.header, table.sheet.rows
    own = [
        text_of(cell_at(row, column.index)).lower()
        for row in rows[max(header.row - 1, 0) if not is_alone else header.row : header.end]
        for column in run
    ]
    above = [
        " ".join(dict.fromkeys(filter(None, map(text_of, row)))).lower()
        for row in rows[max(header.row - _CAPTION_ROWS, 0) : header.row]
        if is_alone
    ]
    units = [part for text in own for part in re.split(r"[()\[\] :_]", text)]
    units += [found[1] for text in above if (found := _STATED_UNIT.search(text))]
    return (
        any(EXTENT_WORD.search(text) or text.endswith("m2") for text in own)
        or any(map(_EXTENT_CAPTION.search, above))
        or any(EXTENT_UNIT.fullmatch((parse_unit(unit) or Unit()).symbol) for unit in units)
    )


def _is_dated(table: Table, group: Group) -> bool:
    if is_dated(table.header, group.says):
        return True
    place = table.place(table.header.row, group.every_column[0])
    table.problems.warn("grades not used", place, UNDATED)
    return False


def _with_shares_marked(columns: list[Column]) -> list[Column]:
    """Mark the columns under 割合, which in CSV stands only over the first of them."""
    marked: list[Column] = []
    spanned: set[tuple[str, str]] = set()
    for column in columns:
        word, is_labelled = _word(column), any(map(is_share_label, column.above))
        if word in spanned:
            spanned.clear()
        # A share beside the count of the same grade spans nothing.
        if spanned or (is_labelled and not (marked and _word(marked[-1]) == word)):
            spanned.add(word)
        is_share = column.heading.is_share or is_labelled or bool(spanned)
        marked.append(replace(column, heading=replace(column.heading, is_share=is_share)))
    return marked


def _runs(columns: list[Column]) -> list[list[Column]]:
    """Split the columns wherever a grade comes round again or the scale changes."""
    runs: list[list[Column]] = []
    for column in columns:
        run = runs[-1] if runs else []
        seen = [(_word(other), other.heading.is_share) for other in run]
        if (
            not run
            or (_word(column), column.heading.is_share) in seen
            or SCALE_OF_GRADE[column.heading.grade] != SCALE_OF_GRADE[run[0].heading.grade]
        ):
            runs.append([])
        runs[-1].append(column)
    return runs


def _member_over(
    column: Column, run: list[Column], table: Table, fallback: str, words: Vocabulary
) -> str | None:
    if column.heading.member:
        return words.member(column.heading.member)
    if "member" in table.header.fields:
        return ""
    # A label in CSV stands over one column of its run, which may be the count before the grades.
    totals = [c for c in _totals(table) if c.index == run[0].index - 1]
    for nearby in ([column], run, totals):
        texts = [text for other in nearby for text in other.above if text != other.label]
        named = {kind for text in texts if (kind := words.member(text))}
        if len(named) == 1:
            return named.pop()
    labels = [text for other in run for text in other.above if not words.is_header(text)]
    if fallback:
        return fallback
    try:
        return words.parse_member(labels[-1] if labels else "")
    except CellError as error:
        table.problems.error(
            error.kind,
            table.place(table.header.row, column),
            Message("over this column, {error}").format(error=error),
        )
        return None


def _totals(table: Table) -> list[Column]:
    columns = [*table.header.fields.values(), *table.header.rivals]
    return [column for column in columns if column.heading.field == "members"]


def _attach_totals(table: Table, groups: list[Group], words: Vocabulary) -> None:
    totals = sorted(_totals(table), key=lambda column: (column.heading.rank, column.index))
    if len(groups) == 1:
        groups[0].total = next(iter(totals), None)
        return
    at = {column.index: column for column in totals}
    spans = [[column.index for column in group.every_column] for group in groups]
    after = [at.get(max(span) + 1) for span in spans]
    before = [at.get(min(span) - 1) for span in spans]
    named = [
        next((c for c in totals if group.member in map(words.member, c.above)), None)
        for group in groups
    ]
    chosen = next((found for found in (named, after, before) if all(found)), named)
    for group, total in zip(groups, chosen, strict=True):
        group.total = total


def grand_total(table: Table, groups: list[Group]) -> Column | None:
    """The column that counts the members of all the groups together, if there is one."""
    spare = [c for c in _totals(table) if all(c is not group.total for group in groups)]
    read = sum(len(group.every_column) for group in groups)
    return spare[-1] if spare and len(groups) > 1 and read == len(table.header.grades) else None


def _check_grades(table: Table, groups: list[Group]) -> None:
    header = table.header
    for group in groups:
        if missing := missing_grades(set(group.columns)):
            message = Message(
                "the header has no column for grade {missing}; expected all of 0, I, II, III,"
                " IV, V or all of d, c, b, a, even where a column is empty"
            ).format(missing=", ".join(missing))
            message += OWN_GRADES_ADVICE
            table.problems.error("missing grade", table.place(header.row), message)
    for column in header.unknown:
        if _LIKE_A_GRADE.fullmatch(fold(column.above[-1])):
            message = Message(
                "found the unknown grade {found}; expected 0 to V or d to a. If it is not a"
                " grade, map it to ignore under inputs.column_aliases"
            ).format(found=quoted(column.above[-1]))
            message += OWN_GRADES_ADVICE
            table.problems.error("unknown grade", table.place(header.row, column), message)
