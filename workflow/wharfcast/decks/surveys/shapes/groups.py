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
# Narrow, since 面積 or 延長 above a table is more often the size of the facility.
_EXTENT_CAPTION = re.compile(
    r"(劣化度|判定)[別毎]?の?(面積|延長)|(area|length)s? by grade|^(面積|area) ?\(m2\)$"
)
_SAMPLED_ROWS = 5
# What a group's cells hold, besides COUNTS and GRADES. Of several alike, the earliest is read.
TICKED, EXTENTS, SHARES = "a tick under one grade", "areas or lengths", "shares"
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
    """The groups to read; none after reporting a fault."""
    faults, values = len(table.problems), table.header.values
    if values[0].role == COUNTS:
        groups = _with_totals(table, _count_groups(table, words), words)
    else:
        # A member has one column, or else one for each inspection item.
        has_items, members = any(c.scope.item for c in values), dict[object, list[Column]]()
        for column in values:
            member = column.scope._replace(item="") if has_items else column
            members.setdefault(member, []).append(column)
        groups = [Group(own[0].scope, GRADES, tuple(own)) for own in members.values()]
    groups = [group for group in groups if group.scope.member != IGNORED]
    if values[0].role == COUNTS:
        _check_grades(table, groups)
    if len(table.problems) > faults:
        return []
    for group in (group for group in groups if not is_dated(table.header, group.scope)):
        table.warn("grades not used", table.header.row, group.columns[0], UNDATED)
    return [group for group in groups if is_dated(table.header, group.scope)]


def _count_groups(table: Table, words: Vocabulary) -> list[Group]:
    title, runs = table.header.titles.get("member"), _runs(table.header.values)
    found: dict[tuple[Scope, str], list[Column]] = {}
    for run in runs:
        is_alone = sum(other[0].scope == run[0].scope for other in runs) == 1
        fallback = (is_alone and title and words.member(title.cell)) or ""
        holds = _what_is_held(table, run, len(runs) == 1)
        for column in run:
            if (member := _member_over(column, run, table, fallback, words)) is None:
                break
            scope = column.scope._replace(member=member)
            columns = found.setdefault((scope, SHARES if column.heading.is_share else holds), [])
            if _word(column) in map(_word, columns) and member != IGNORED:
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
        for (scope, holds), columns in found.items()
        if holds == next(kind for kind in _PREFERRED if (scope, kind) in found)
    ]


def _word(column: Column) -> tuple[str, str]:
    return column.heading.grade, column.heading.own_word


def _what_is_held(table: Table, run: list[Column], is_alone: bool) -> str:
    """By the first cells, the header, or a caption or a note of the unit over the table."""
    header, first_rows = table.header, list(islice(table.rows(), _SAMPLED_ROWS))
    if not TICKS.isdisjoint(text_of(cell_at(row, c.index)) for _, row in first_rows for c in run):
        return TICKED
    rows = table.sheet.rows[header.row if is_alone else max(header.row - 1, 0) : header.end]
    own = {text_of(cell_at(row, column.index)).lower() for row in rows for column in run}
    units = [part for text in own for part in re.split(r"[()\[\] :_]", text)]
    is_extent = (
        any(EXTENT_WORD.search(text) or text.endswith("m2") for text in own)
        or (is_alone and any(map(_EXTENT_CAPTION.search, table.captions)))
        or any(map(is_extent_unit, [*units, table.stated_unit() if is_alone else ""]))
    )
    return EXTENTS if is_extent else COUNTS


def _runs(columns: list[Column]) -> list[list[Column]]:
    """Split the columns wherever a grade comes round again or the scale changes.

    In CSV, a merged 割合 stands only over the first of its grades, and so is carried to the others.
    But in "d 部材数, d 割合, c 部材数, …" each 割合 heads only its own column.
    """
    runs: list[list[Column]] = []
    spanned: set[tuple[str, str]] = set()
    for column in columns:
        run, word = runs[-1] if runs else [], _word(column)
        is_labelled = any(map(is_share_label, column.above))
        if word in spanned:
            spanned.clear()
        if spanned or (is_labelled and not (run and _word(run[-1]) == word)):
            spanned.add(word)
        is_share = column.heading.is_share or is_labelled or bool(spanned)
        is_repeat = (word, is_share) in ((_word(other), other.heading.is_share) for other in run)
        if not run or is_repeat or run[0].heading.grade not in SCALE_OF_GRADE[word[0]].grades:
            runs.append([])
        as_share = is_share and replace(column, heading=replace(column.heading, is_share=True))
        runs[-1].append(as_share or column)
    return runs


def _member_over(
    column: Column, run: list[Column], table: Table, fallback: str, words: Vocabulary
) -> str | None:
    if column.heading.member:
        return words.member(column.heading.member)
    if "member" in table.header.fields:
        return ""
    # A label in CSV stands over one column of its run, which may be the count before the grades.
    totals = [c for c in total_columns(table) if c.index == run[0].index - 1]
    for nearby in ([column], run, totals):
        texts = [text for other in nearby for text in other.above if text != other.label]
        named = {kind for text in texts if (kind := words.member(text))}
        if len(named) == 1:
            return named.pop()
    labels = [text for other in run for text in other.above if not words.is_header(text)]
    try:
        return fallback or words.parse_member(labels[-1] if labels else "")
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
    totals = total_columns(table)
    at = {column.index: column for column in totals}
    after = [at.get(group.columns[-1].index + 1) for group in groups]
    before = [at.get(group.columns[0].index - 1) for group in groups]
    named = [
        next(
            (c for c in totals if len(groups) == 1 or g.scope.member in map(words.member, c.above)),
            None,
        )
        for g in groups
    ]
    chosen = next((found for found in (named, after, before) if all(found)), named)
    return [replace(group, total=total) for group, total in zip(groups, chosen, strict=True)]


def _check_grades(table: Table, groups: list[Group]) -> None:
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
