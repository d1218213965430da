"""Chooses the columns whose cells hold the grades, by their headers and their first rows.

A *plain* column is headed only 劣化度 (grade). An *across* column has a header that says whose
grades it holds, such as span 2, slabs, 2019 or cracking. A *lettered* column holds some grade other
than 0, which could as well be a number.
"""

import re
from collections import Counter
from dataclasses import replace

from wharfcast.core.messages import Message
from wharfcast.decks.surveys.blocks import AXES, canonical_block
from wharfcast.decks.surveys.shapes.lookalikes import RATING_ADVICE
from wharfcast.decks.surveys.shapes.scopes import is_dated, scoped_columns, with_years_settled
from wharfcast.decks.surveys.vocabulary import OWN_GRADES_ADVICE, SurveyVocabulary, is_not_surveyed
from wharfcast.sheets.cells import is_blank, quoted, text_of
from wharfcast.sheets.grid import Cell, Row, Sheet
from wharfcast.sheets.headers import (
    ASIDE,
    COUNTS,
    FEWEST_GRADE_COLUMNS,
    GRADES,
    RIVAL,
    Column,
    Header,
    Scope,
    cell_at,
)
from wharfcast.sheets.layout import RENAMING_ADVICE
from wharfcast.sheets.vocabulary import IGNORED, fold

_ACROSS = frozenset(["block", "span", "member", "member_id", "code", "surveyed", "when", "item"])
GRID = frozenset(["block", "span", "member", "member_id", "code"])
_LONGEST_GRADE_WORD = 8


def filled_cells(column: Column, sample: list[Row]) -> list[Cell]:
    return [cell for row in sample if not is_blank(cell := cell_at(row, column.index))]


def with_graded_columns(
    header: Header, sheet: Sheet, sample: list[Row], words: SurveyVocabulary
) -> Header:
    """The header with the role GRADES on the columns of grades, whatever they were taken for.

    If there are none, the header's `advice` says what the user can do.
    """
    columns = scoped_columns(header, sheet, words)
    cells_by_column = {column.index: filled_cells(column, sample) for column in columns}
    lettered = {
        index
        for index, cells in cells_by_column.items()
        if any(words.is_grade(cell) and text_of(cell) != "0" for cell in cells)
    }
    keys = _key_columns(columns, lettered, words)
    candidates = [
        c for c in columns if c.index not in keys and not _is_copy(c, header, sheet, sample)
    ]
    ratings = [c for c in candidates if c.scope.rating]
    candidates = [c for c in candidates if not c.scope.rating]
    plain, overall = _plain_columns(header, candidates, lettered, cells_by_column), list[Column]()
    across = _across_columns(header, candidates, lettered, cells_by_column, bool(plain), words)
    across = _with_codes_named(header, across, columns)
    if any(c.scope.given & GRID or c.scope.when == "current" for c in across):
        # Beside a grid's grades, a plain column sums the row up. One lone across column is more
        # likely a remark on the plain one.
        if len(across) > 1 or not plain or across[0].scope.when:
            overall, plain = [replace(c, scope=Scope(overall=c.name)) for c in plain], []
        else:
            across = []
    chosen = with_years_settled(header, sorted([*plain, *across], key=lambda c: c.index))
    graded = [c for c in chosen if is_dated(header, c.scope)]
    graded = graded if any(c.scope.when != "previous" for c in graded) else []

    understood = [*chosen, *overall, *ratings]
    fields = {n for n, c in header.fields.items() if c not in understood and n != "grade"}
    fields |= {"grade"} if plain else set()
    aside = [
        column
        for column in columns
        if column.role in (COUNTS, "grade")
        or (column.role == RIVAL and column.heading.field not in fields)
        # Beside grades that are read, `leftovers` speaks of the other columns that hold some.
        or (not column.role and graded and column.index in lettered)
    ]
    header = header.with_columns(columns).with_roles(dict.fromkeys(aside, ASIDE))
    header = header.with_roles(dict.fromkeys(understood, ASIDE))
    if graded:
        return header.with_roles(dict.fromkeys(graded, GRADES))
    lettered_candidates = [column for column in candidates if column.index in lettered]
    return replace(header, advice=_advice(header, ratings, lettered_candidates))


def _key_columns(columns: list[Column], lettered: set[int], words: SurveyVocabulary) -> set[int]:
    """The indices of the columns that cannot hold grades: other fields, and ignored columns."""
    keys = {
        c.index
        for c in columns
        if c.heading.field not in ("", "grade") and not (c.index in lettered and _is_across(c))
    }
    # Under スパン (span), column 3 is no key even if it is empty, where 1 and 2 hold grades.
    kinds = {_kind(c) for c in columns if c.index in lettered - keys and _is_across(c)}
    keys -= {c.index for c in columns if _kind(c) in kinds and not words.heading(c.label)}
    return keys | {c.index for c in columns if c.heading.field == IGNORED}


def _is_across(column: Column) -> bool:
    return bool(_kind(column))


def _kind(column: Column) -> frozenset[str]:
    """The fields that a column's header gives, such as {"span"}; none if partly unknown."""
    scope = column.scope
    return frozenset() if scope.unknown or scope.overall else scope.given & _ACROSS


def _is_copy(column: Column, header: Header, sheet: Sheet, sample: list[Row]) -> bool:
    """Whether a column is merged with its left neighbour all the way down, only to be wider."""
    rows = [n for n, row in enumerate(sample, header.end) if text_of(cell_at(row, column.index))]
    return all((row, column.index) in sheet.merged for row in (header.end - 1, *rows))


def _plain_columns(
    header: Header,
    candidates: list[Column],
    lettered: set[int],
    cells_by_column: dict[int, list[Cell]],
) -> list[Column]:
    """The column headed 劣化度 (grade) and no more, with others under the same merged heading."""
    named = [c for c in candidates if c.heading.field == "grade" and not _is_across(c)]
    if not named:
        return []
    first = min(named, key=lambda c: (c.heading.rank, len(c.scope.given), c.index not in lettered))
    plain = [c for c in named if c is first or (c.heading.is_alias and first.heading.is_alias)]
    # Where rows name their members, further columns could be spans, items or years.
    if "member_id" not in header.fields:
        for column in (c for c in candidates if c.index > first.index):
            is_spanned = column.label in ("", first.label) and column.index == plain[-1].index + 1
            may_hold_grades = column.index in lettered or all(
                text_of(cell) == "0" or is_not_surveyed(cell)
                for cell in cells_by_column[column.index]
            )
            if is_spanned and may_hold_grades and column not in plain:
                plain.append(column)
    while (
        len(plain) > 1 and not cells_by_column[plain[-1].index] and not plain[-1].heading.is_alias
    ):
        plain.pop()
    return [replace(column, scope=Scope()) for column in plain]


def _across_columns(
    header: Header,
    candidates: list[Column],
    lettered: set[int],
    cells_by_column: dict[int, list[Cell]],
    has_plain: bool,
    words: SurveyVocabulary,
) -> list[Column]:
    """The across columns that hold grades, with those of the same kind that are still empty."""
    has_members = "member" in header.fields and header.fields["member"] not in candidates
    columns = [c for c in candidates if _is_across(c) and not (has_members and c.scope.member)]
    kinds = {_kind(column) for column in columns if column.index in lettered}
    if not kinds and not has_plain:
        # An empty template, a sound deck on the scale 0-V, or grades in the user's own words.
        sizes = Counter(
            _kind(c) for c in columns if all(map(_may_be_grade, cells_by_column[c.index]))
        )
        kinds = {kind for kind, size in sizes.items() if size > 1 and kind != {"code"}}
    return [
        column
        for column in columns
        if column.index in lettered
        or (column.heading.field == "grade" and not has_plain)
        or (
            _kind(column) in kinds
            and (not column.scope.item or all(map(words.is_grade, cells_by_column[column.index])))
        )
    ]


def _may_be_grade(cell: Cell) -> bool:
    """Whether a cell is 0 or a short word, as a grade in the user's own words would be."""
    text = text_of(cell)
    return len(text) <= _LONGEST_GRADE_WORD and (text == "0" or not text[0].isdigit())


def _with_codes_named(header: Header, across: list[Column], columns: list[Column]) -> list[Column]:
    """The across columns, with bare headers such as 1, 2 and 3 read as spans, blocks or ids.

    The word over them decides, or else the corner. If the rows already have member ids and nothing
    says what a bare header numbers, its column is left out.
    """
    corners = [column.label for column in columns[: across[0].index]] if across else []
    corner_axes = [
        axis for corner in corners for axis in axes_in(corner) if axis not in header.fields
    ]
    named = []
    for column in across:
        axis, code = column.scope.axis, column.scope.code
        scope = column.scope._replace(axis="", code="")
        if code and not axis and corner_axes and not scope.given & {"member", *AXES}:
            axis = corner_axes[0]
        if code and axis in AXES and axis not in scope.given:
            scope = scope._replace(**{axis: canonical_block(code)})
        elif code and "member_id" in header.fields and header.fields["member_id"] not in across:
            continue
        elif axis or scope.member or not code.isdigit() or "item" in header.fields:
            scope = scope._replace(member_id=code)
        else:
            scope = scope._replace(code=code)
        named.append(replace(column, scope=scope))
    return named


def _advice(header: Header, ratings: list[Column], lettered: list[Column]) -> Message | None:
    """What to tell the user where no column of grades was chosen, if there is a likely cause."""
    if ratings:
        return RATING_ADVICE.format(label=quoted(ratings[0].name))
    if not lettered:
        may_be_grades = len(header.unknown) >= FEWEST_GRADE_COLUMNS
        return RENAMING_ADVICE + OWN_GRADES_ADVICE if may_be_grades else None
    if lettered[0].scope.when == "previous":
        return Message(
            ". {label} holds an earlier survey; add a column headed 劣化度 or grade"
        ).format(label=quoted(lettered[0].name))
    return Message(
        ". If {labels} holds the grades of members, map each to grade under"
        " inputs.column_aliases in config.yaml, or to item if it is an inspection item"
    ).format(labels=", ".join(quoted(column.name) for column in lettered[:8]))


def axes_in(corner: str) -> list[str]:
    """Which of "block" and "span" a corner such as 部材＼スパン (member by span) names."""
    parts = [fold(part) for part in re.split(r"[\\/]| ", corner)]
    return [
        axis
        for axis, word in AXES.items()
        if any(re.fullmatch(rf"({word})(no|番号)?", part) for part in parts)
    ]
