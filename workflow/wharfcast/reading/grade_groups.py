"""Sorts a header's grade columns into one group for each member type."""

import re
from dataclasses import dataclass, field

from wharfcast.grades import SCALE_OF_GRADE
from wharfcast.reading.cells import CellError, quoted
from wharfcast.reading.headers import Column, missing_grades
from wharfcast.reading.layout import Table
from wharfcast.reading.vocabulary import IGNORED, Vocabulary, fold, is_share_label

_LIKE_A_GRADE = re.compile(r"(劣化度|grade)?(vi+|ix|aa|e|[1-9])(pct)?")


@dataclass
class Group:
    """`member` is empty where each row names its own. `total` counts the group's members."""

    member: str
    is_share: bool
    columns: dict[str, Column] = field(default_factory=dict)
    total: Column | None = None


def grade_groups(table: Table, member: str, words: Vocabulary) -> list[Group]:
    """The groups to read; none after reporting a fault. `member` is from the sheet's name."""
    errors = len(table.problems.errors)
    groups: dict[tuple[str, bool], Group] = {}
    runs = _runs(table.header.grades)
    for run in runs:
        for column in run:
            kind = _member_over(column, run, table, member, words)
            if kind is None:
                break
            group = groups.setdefault((kind, _is_share(column)), Group(kind, _is_share(column)))
            if column.heading.grade in group.columns and kind != IGNORED:
                message = (
                    f"grade {column.heading.grade} has two columns; expected one for each member"
                    " type"
                )
                table.problems.error(
                    "repeated column", table.place(table.header.row, column), message
                )
            group.columns[column.heading.grade] = column
    # Percentages beside the counts say nothing more.
    kept = [g for g in groups.values() if not (g.is_share and (g.member, False) in groups)]
    _attach_totals(table, kept, words)
    kept = [group for group in kept if group.member != IGNORED]
    _check_grades(table, kept)
    return kept if len(table.problems.errors) == errors else []


def _is_share(column: Column) -> bool:
    return column.heading.is_share or any(map(is_share_label, column.above))


def _runs(columns: list[Column]) -> list[list[Column]]:
    """Split the columns wherever a grade comes round again or the scale changes."""
    runs: list[list[Column]] = []
    for column in columns:
        grade = column.heading.grade
        seen = [(other.heading.grade, _is_share(other)) for other in (runs[-1] if runs else [])]
        if (
            not seen
            or (grade, _is_share(column)) in seen
            or SCALE_OF_GRADE[grade] != SCALE_OF_GRADE[seen[0][0]]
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
    if fallback and len(_runs(table.header.grades)) == 1:
        return fallback
    try:
        return words.parse_member(labels[-1] if labels else "")
    except CellError as error:
        table.problems.error(
            error.kind, table.place(table.header.row, column), f"over this column, {error}"
        )
        return None


def _totals(table: Table) -> list[Column]:
    columns = [*table.header.fields.values(), *table.header.rivals]
    return [column for column in columns if column.heading.field == "members"]


def _attach_totals(table: Table, groups: list[Group], words: Vocabulary) -> None:
    totals = sorted(_totals(table), key=lambda column: (column.heading.rank, column.index))
    if len(groups) == 1 and totals:
        groups[0].total = totals[0]
    elif len(totals) >= len(groups):
        in_order = sorted(totals, key=lambda column: column.index)
        for group, total in zip(groups, in_order, strict=False):
            group.total = total
    else:
        for group in groups:
            under = (c for c in totals if group.member in map(words.member, c.above))
            group.total = next(under, None)


def grand_total(table: Table, groups: list[Group]) -> Column | None:
    """The column that counts the members of all the groups together, if there is one."""
    spare = [c for c in _totals(table) if all(c is not group.total for group in groups)]
    read = sum(len(group.columns) for group in groups)
    return spare[-1] if spare and len(groups) > 1 and read == len(table.header.grades) else None


def _check_grades(table: Table, groups: list[Group]) -> None:
    header = table.header
    for group in groups:
        if missing := missing_grades(set(group.columns)):
            message = (
                f"the header has no column for grade {', '.join(missing)}; expected all of "
                "0, I, II, III, IV, V or all of d, c, b, a, even where a column is empty"
            )
            table.problems.error("missing grade", table.place(header.row), message)
    for column in header.unknown:
        if _LIKE_A_GRADE.fullmatch(fold(column.above[-1])):
            message = (
                f"found the unknown grade {quoted(column.above[-1])}; expected 0 to V or d to a. If"
                " it is not a grade, map it to ignore under inputs.column_aliases"
            )
            table.problems.error("unknown grade", table.place(header.row, column), message)
