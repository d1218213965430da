"""Sorts a table's columns of grades or counts into one group for each subject on a row."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from operator import itemgetter
from typing import Any

from wharfcast.core.messages import Message
from wharfcast.core.scales import SCALE_OF_GRADE
from wharfcast.decks.surveys.shapes.scopes import is_dated
from wharfcast.decks.surveys.vocabulary import (
    EXTENT_WORD,
    OWN_GRADES_ADVICE,
    UNDATED,
    is_extent_unit,
)
from wharfcast.sheets.cells import CellError, quoted, text_of
from wharfcast.sheets.grid import Row
from wharfcast.sheets.headers import COUNTS, GRADES, RIVAL, Column, Scope, cell_at
from wharfcast.sheets.ignored import unit_in_header
from wharfcast.sheets.table import Table
from wharfcast.sheets.vocabulary import IGNORED, TICKS, Vocabulary, fold, is_share_label

_LIKE_A_GRADE = re.compile(r"(劣化度|grade)?(vi+|ix|aa|e|[1-9])(pct)?")
# Narrow, since 面積 (area) or 延長 (length) above a table is more often the size of the facility.
_EXTENT_CAPTION = re.compile(
    r"(劣化度|判定)[別毎]?の?(面積|延長)|(area|length)s? by grade|^(面積|area) ?\(m2\)$"
)
_SAMPLED_ROWS = 5
# What a group's cells hold, besides COUNTS and GRADES.
TICKED, EXTENTS, SHARES = "a tick under one grade", "areas or lengths", "shares"
# Where one subject has columns of several kinds, only the earliest kind here is read.
_PREFERRED = (TICKED, COUNTS, EXTENTS, SHARES)


@dataclass(frozen=True)
class Group:
    """The columns of one member, or of one set of counts. `total` counts the group's members."""

    scope: Scope
    holds: str
    columns: tuple[Column, ...]
    total: Column | None = None

    @cached_property
    def cells_of(self) -> Callable[[Row], Any]:
        """A row's cells in these columns: a tuple, unless there is only one."""
        return itemgetter(*(column.index for column in self.columns))

    @cached_property
    def lists_members(self) -> bool:
        return self.holds in (GRADES, TICKED)


def groups_of(table: Table, words: Vocabulary) -> list[Group]:
    """The groups to read; none after reporting a fault. Undated earlier surveys are left out."""
    problems_before, values = len(table.problems), table.header.values
    if values[0].role == COUNTS:
        groups = _with_totals(table, _count_groups(table, words), words)
    else:
        # A member has one column, or else one for each inspection item.
        has_items, by_member = any(c.scope.item for c in values), dict[object, list[Column]]()
        for column in values:
            member = column.scope._replace(item="") if has_items else column
            by_member.setdefault(member, []).append(column)
        groups = [Group(columns[0].scope, GRADES, tuple(columns)) for columns in by_member.values()]
    groups = [group for group in groups if group.scope.member != IGNORED]
    if values[0].role == COUNTS:
        _check_grades(table, groups)
    if len(table.problems) > problems_before:
        return []
    for group in (group for group in groups if not is_dated(table.header, group.scope)):
        table.warn("grades not used", table.header.row, group.columns[0], UNDATED)
    return [group for group in groups if is_dated(table.header, group.scope)]


def _count_groups(table: Table, words: Vocabulary) -> list[Group]:
    """The groups of a table whose headers are grades: one for each member type, year or span."""
    title, runs = table.header.titles.get("member"), _runs(table.header.values)
    by_scope_and_kind: dict[tuple[Scope, str], list[Column]] = {}
    for run in runs:
        is_alone = sum(other[0].scope == run[0].scope for other in runs) == 1
        titled_member = (is_alone and title and words.member(title.cell)) or ""
        holds = _what_is_held(table, run, len(runs) == 1)
        for column in run:
            if (member := _member_over(column, run, table, titled_member, words)) is None:
                break
            scope = column.scope._replace(member=member)
            columns = by_scope_and_kind.setdefault(
                (scope, SHARES if column.heading.is_share else holds), []
            )
            if _grade_and_alias(column) in map(_grade_and_alias, columns) and member != IGNORED:
                message = Message(
                    "grade {grade} has two columns; expected one for each member type"
                ).format(grade=column.heading.grade)
                table.error(
                    "repeated column", table.header.row, column, message + OWN_GRADES_ADVICE
                )
            columns.append(column)
    # Percentages or areas beside the counts say nothing more.
    return [
        Group(scope, holds, tuple(columns))
        for (scope, holds), columns in by_scope_and_kind.items()
        if holds == next(kind for kind in _PREFERRED if (scope, kind) in by_scope_and_kind)
    ]


def _grade_and_alias(column: Column) -> tuple[str, str]:
    return column.heading.grade, column.heading.grade_alias


def _what_is_held(table: Table, run: list[Column], is_alone: bool) -> str:
    """TICKED, EXTENTS or COUNTS, by a run's first cells, its header or a caption.

    A caption, or a note of the unit, counts only if the run `is_alone` in its table.
    """
    header, first_rows = table.header, list(islice(table.rows(), _SAMPLED_ROWS))
    if not TICKS.isdisjoint(text_of(cell_at(row, c.index)) for _, row in first_rows for c in run):
        return TICKED
    rows = table.sheet.rows[header.row if is_alone else max(header.row - 1, 0) : header.end]
    header_texts = {text_of(cell_at(row, column.index)).lower() for row in rows for column in run}
    units = [part for text in header_texts for part in re.split(r"[()\[\] :_]", text)]
    is_extent = (
        any(EXTENT_WORD.search(text) or text.endswith("m2") for text in header_texts)
        or (is_alone and any(map(_EXTENT_CAPTION.search, table.captions)))
        or any(map(is_extent_unit, [*units, table.stated_unit() if is_alone else ""]))
    )
    return EXTENTS if is_extent else COUNTS


def _runs(columns: list[Column]) -> list[list[Column]]:
    """Split the columns into runs, such as d, c, b, a, where a grade recurs or the scale changes.

    In CSV, a merged 割合 (share) stands only over the first of its grades, and so is carried to the
    others. But in "d 部材数, d 割合, c 部材数, …" (count, share, count) each 割合 heads only its
    own column.
    """
    runs: list[list[Column]] = []
    # The grades so far under a merged 割合. It ends where one of them comes round again.
    under_share: set[tuple[str, str]] = set()
    for column in columns:
        run, word = runs[-1] if runs else [], _grade_and_alias(column)
        is_labelled = any(map(is_share_label, column.above))
        if word in under_share:
            under_share.clear()
        if under_share or (is_labelled and not (run and _grade_and_alias(run[-1]) == word)):
            under_share.add(word)
        is_share = column.heading.is_share or is_labelled or bool(under_share)
        is_repeat = any(_grade_and_alias(c) == word and c.heading.is_share == is_share for c in run)
        scale = SCALE_OF_GRADE[column.heading.grade]
        if not run or is_repeat or run[0].heading.grade not in scale.grades:
            runs.append([])
        if is_share:
            column = replace(column, heading=replace(column.heading, is_share=True))
        runs[-1].append(column)
    return runs


def _member_over(
    column: Column, run: list[Column], table: Table, titled_member: str, words: Vocabulary
) -> str | None:
    """The member type over a column of counts: "" if the rows give it, and None after a fault."""
    if column.heading.member:
        return words.member(column.heading.member)
    if "member" in table.header.fields:
        return ""
    # A label in CSV stands over one column of its run, which may be the count before the grades.
    totals = [c for c in total_columns(table) if c.index == run[0].index - 1]
    for nearby in ([column], run, totals):
        texts = [text for other in nearby for text in other.above if text != other.label]
        member_types = {kind for text in texts if (kind := words.member(text))}
        if len(member_types) == 1:
            return member_types.pop()
    labels = [text for other in run for text in other.above if not words.is_header(text)]
    try:
        return titled_member or words.parse_member(labels[-1] if labels else "")
    except CellError as error:
        message = Message("over this column, {error}").format(error=error)
        table.error(error.kind, table.header.row, column, message)
        return None


def total_columns(table: Table) -> list[Column]:
    """The columns that count members, the plainest header first."""
    totals = table.header.having("members", RIVAL)
    totals = [column for column in totals if column.heading.field == "members"]
    return sorted(totals, key=lambda column: column.heading.rank)


def _with_totals(table: Table, groups: list[Group], words: Vocabulary) -> list[Group]:
    """The groups, each with its column that counts members, if it has one.

    That column names the group's member type, or else stands just after every group, or else just
    before every group.
    """
    totals = total_columns(table)
    by_index = {column.index: column for column in totals}

    def total_naming(group: Group) -> Column | None:
        for column in totals:
            if len(groups) == 1 or group.scope.member in map(words.member, column.above):
                return column
        return None

    named = [total_naming(group) for group in groups]
    after = [by_index.get(group.columns[-1].index + 1) for group in groups]
    before = [by_index.get(group.columns[0].index - 1) for group in groups]
    chosen = next((columns for columns in (named, after, before) if all(columns)), named)
    return [replace(group, total=total) for group, total in zip(groups, chosen, strict=True)]


def _check_grades(table: Table, groups: list[Group]) -> None:
    """Report a missing grade, a header like an unknown grade, and counts with a multiplier."""
    header = table.header
    for group in groups:
        grades = {column.heading.grade for column in group.columns}
        scales = sorted({SCALE_OF_GRADE[grade] for grade in grades})
        if missing := [grade for scale in scales for grade in scale.grades if grade not in grades]:
            message = Message(
                "the header has no column for grade {missing}; expected all of 0, I, II, III,"
                " IV, V or all of d, c, b, a, even where a column is empty"
            ).format(missing=", ".join(missing))
            table.error("missing grade", header.row, None, message + OWN_GRADES_ADVICE)
        if group.holds == COUNTS and unit_in_header(group.columns[0]).scale != 1:
            message = Message("has a multiplier in its header; expected the counts themselves")
            table.error("unit", header.row, group.columns[0], message)
    for column in header.unknown:
        if _LIKE_A_GRADE.fullmatch(fold(column.above[-1])):
            message = Message(
                "found the unknown grade {found}; expected 0 to V or d to a. If it is not a"
                " grade, map it to ignore under inputs.column_aliases"
            ).format(found=quoted(column.above[-1]))
            table.error("unknown grade", header.row, column, message + OWN_GRADES_ADVICE)
