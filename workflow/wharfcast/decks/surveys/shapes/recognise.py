"""Recognises a table's shape: where its grades are, and what gives each its key."""

import re
from collections import Counter
from dataclasses import replace

from wharfcast.core.messages import Message
from wharfcast.core.scales import SCALE_OF_GRADE
from wharfcast.decks.surveys.blocks import AXES
from wharfcast.decks.surveys.shapes.graded_columns import axes_in, filled_cells, with_graded_columns
from wharfcast.decks.surveys.shapes.lookalikes import RATING_ADVICE
from wharfcast.decks.surveys.shapes.scopes import scoped_columns, with_years_settled
from wharfcast.decks.surveys.vocabulary import SurveyVocabulary
from wharfcast.sheets.cells import quoted, text_of
from wharfcast.sheets.grid import Row, Sheet
from wharfcast.sheets.headers import (
    ASIDE,
    COUNTS,
    FEWEST_GRADE_COLUMNS,
    RIVAL,
    Column,
    Header,
    Scope,
    Title,
)
from wharfcast.sheets.vocabulary import ALIAS_RANK, fold
from wharfcast.sheets.years import parse_day

# Enough rows to see what a column holds. `leftovers` looks at all the rows of those not chosen.
_SAMPLED_ROWS = 200
# Fewer will do to see that columns headed by grades hold numbers.
_SAMPLED_COUNT_ROWS = 3
_HEADS_A_TABLE = ("member", "block", "span", "member_id", "grade")


def recognise(header: Header, sheet: Sheet, titles: list[Title], words: SurveyVocabulary) -> Header:
    """The header with its titles, each column's role and scope, and what it still lacks."""
    header = replace(header, titles=_titles(header, sheet, titles, words))
    if (sample := _sample(header, sheet, words)) is None:
        header = header.with_roles(dict.fromkeys([*header.values, *header.fields.values()], ASIDE))
    else:
        if _is_count_table(header) and not _holds_letters(header.values, sample, words):
            header = _with_scoped_counts(header, sheet, words)
        else:
            header = with_graded_columns(header, sheet, sample, words)
        for find_roles in (_row_label_roles, _member_beside_id, _span_lengths, _dates):
            header = header.with_roles(find_roles(header, sample, words))
    values = header.values
    titles_in_force = {
        name: title
        for name, title in header.titles.items()
        if name not in header.fields and not (values and all(name in c.scope.given for c in values))
    }
    given_fields = {
        *header.fields,
        *titles_in_force,
        *(name for column in values for name in column.scope.given),
    }
    if any(c.heading.member or any(map(words.member, c.above)) for c in header.having(COUNTS)):
        given_fields.add("member")
    missing: list[Message | str] = [
        n for n in ("facility", "surveyed", "member") if n not in given_fields
    ]
    advice = Message(
        ". Rename a column, list it under inputs.column_aliases in config.yaml, or write it"
        " above the table as '{name}: …'"
    )
    return replace(
        header,
        titles=titles_in_force,
        missing=(*missing, *([] if values else [Message("the grades")])),
        advice=advice.format(name=missing[0]) if values and missing else header.advice,
    )


def _is_count_table(header: Header) -> bool:
    return len(header.having(COUNTS)) >= FEWEST_GRADE_COLUMNS


def _titles(
    header: Header, sheet: Sheet, above: list[Title], words: SurveyVocabulary
) -> dict[str, Title]:
    """The one title that holds for each field, from the cells `above` or the sheet's name.

    A date beside a bare year is kept too, as the field `dated`.
    """

    def preference(title: Title) -> tuple[int, int]:
        heading = words.heading(title.label)
        rank = heading.rank if heading else 0
        # Any register has the facility's name, but not every one has its number.
        # Of two titles alike, the one nearer to the table holds.
        return -rank if title.field == "facility" and rank != ALIAS_RANK else rank, -title.row

    # A member type that stands alone on the first row heads a section.
    first_cells = {c for row in sheet.rows[header.end : header.end + 1] for c in row if text_of(c)}
    section = [
        Title("member", "", c, header.end)
        for c in first_cells
        if len(first_cells) == 1 and words.member(c)
    ]
    titles: dict[str, Title] = {}
    for title in sorted([*section, *above], key=preference):
        chosen = titles.setdefault(title.field, title)
        if title.field == "surveyed" and parse_day(title.cell) and not parse_day(chosen.cell):
            titles.setdefault("dated", title._replace(field="dated"))
    for field, value in words.sheet_titles(sheet.name):
        titles.setdefault(field, Title(field, "", value, -1))
    return titles


def _sample(header: Header, sheet: Sheet, words: SurveyVocabulary) -> list[Row] | None:
    """The first rows of data. None if the header is itself a row of titles, over the real one."""
    if header.end == 0:
        return None
    header_cells = sheet.rows[header.row]
    year_column = header.fields.get("surveyed")
    years = [cell for cell in header_cells if words.subheader(cell) == "surveyed"]
    # In "点検年 (survey year), 2019", the year is the label's value, and heads no column.
    if year_column and len(set(years)) == 1 and not _is_count_table(header):
        beside = (
            c
            for c in header_cells[year_column.index :]
            if text_of(c) not in ("", ":", year_column.label)
        )
        if next(beside, None) == years[0]:
            return None
    is_plain = {"facility", "surveyed"} <= header.fields.keys() and (
        "grade" in header.fields or _is_count_table(header)
    )
    if is_plain and _is_count_table(header):
        return sheet.rows[header.end : header.end + _SAMPLED_COUNT_ROWS]
    rows, has_grades = list[Row](), is_plain or _is_count_table(header)
    for row in sheet.rows[header.end : header.end + _SAMPLED_ROWS]:
        if any(map(words.is_grade, row)):
            has_grades = True
        elif any(h and h.field in _HEADS_A_TABLE for h in map(words.heading, row)) or (
            not is_plain and words.heads_a_grid(row)
        ):
            # Another header. If no grade came before it, that one is the real header.
            return rows if has_grades else None
        rows.append(row)
    return rows


def _holds_letters(columns: list[Column], sample: list[Row], words: SurveyVocabulary) -> bool:
    """Whether columns headed A, B and C hold grades, and so are spans or members."""
    texts = [text_of(cell) for column in columns for cell in filled_cells(column, sample)]
    return 2 * sum(not text.isdigit() and words.is_grade(text) for text in texts) > len(texts)


def _with_scoped_counts(header: Header, sheet: Sheet, words: SurveyVocabulary) -> Header:
    """The header with the years, blocks or spans that tell its sets of count columns apart.

    If the counts prove to be of facility ratings, they are set aside instead.
    """
    counts = header.values
    if all(c.label in SCALE_OF_GRADE for c in counts) and all(
        len(c.above) < 2 for c in header.columns
    ):
        return header
    scopes = [c.scope for c in scoped_columns(header, sheet, words) if c.role == COUNTS]
    if all(scope.rating for scope in scopes):
        advice = RATING_ADVICE.format(label=quoted(scopes[0].rating))
        return replace(header.with_roles(dict.fromkeys(counts, ASIDE)), advice=advice)
    distinguishing = [
        name
        for name in ("surveyed", "when", "block", "span")
        if len({getattr(scope, name) for scope in scopes}) > 1
        or (name == "surveyed" and name not in {*header.fields, *header.titles})
        or (name == "when" and scopes[0].when == "previous")
    ]
    columns = [
        replace(column, scope=Scope(**{name: getattr(scope, name) for name in distinguishing}))
        for column, scope in zip(counts, scopes, strict=True)
    ]
    return header.with_columns(with_years_settled(header, columns))


def _row_label_roles(
    header: Header, sample: list[Row], words: SurveyVocabulary
) -> dict[Column, str]:
    """Roles for the unnamed columns left of a grid, by what most cells hold, or by the corner."""
    across = {axis for column in header.values for axis in column.scope.given}
    roles: dict[Column, str] = {}
    for column in header.columns[: header.values[0].index if header.values else 0]:
        is_corner = not fold(column.label) or bool(re.search(r"[\\/]", column.label))
        if column.heading.field or not (is_corner or across):
            continue
        cells = filled_cells(column, sample)
        cells_by_field = Counter(
            "member" if words.numbered_member(c)[0] else words.subheader(c) for c in cells
        )
        likely_fields = [
            field for field in ("member", *AXES) if 2 * cells_by_field[field] > len(cells)
        ]
        likely_fields += axes_in(column.label) if is_corner else []
        if field := next(
            (f for f in likely_fields if f not in {*header.fields, *across, *roles.values()}), ""
        ):
            roles[column] = field
    return roles


def _member_beside_id(
    header: Header, sample: list[Row], words: SurveyVocabulary
) -> dict[Column, str]:
    """Roles for two columns under one merged 部材 (member): the member type, and then its id."""
    second = header.fields.get("member")
    if second is None or not second.index or "member_id" in header.fields:
        return {}
    first = header.columns[second.index - 1]
    has_types = [any(map(words.member, filled_cells(c, sample))) for c in (first, second)]
    is_pair = first.label == second.label and has_types == [True, False]
    return {first: "member", second: "member_id"} if is_pair else {}


def _span_lengths(header: Header, sample: list[Row], _words: SurveyVocabulary) -> dict[Column, str]:
    """Set aside a column headed `span` that holds lengths, such as 5.5 or 6m, and not names."""
    cells = filled_cells(header.fields["span"], sample) if "span" in header.fields else []
    if not any(re.fullmatch(r"\d+\.\d*[1-9]\d*|[\d.]+ ?m", text_of(cell)) for cell in cells):
        return {}
    return {
        c: ASIDE
        for c in header.having("span", RIVAL)
        if c.role == "span" or c.heading.field == "span"
    }


def _dates(header: Header, sample: list[Row], _words: SurveyVocabulary) -> dict[Column, str]:
    """The role `dated` for a date beside the fiscal year. It tells that year's surveys apart."""
    for rival in header.having(RIVAL):
        if rival.heading.field == "surveyed" and any(map(parse_day, filled_cells(rival, sample))):
            is_finer = rival.heading.rank > header.fields["surveyed"].heading.rank
            return {rival: "dated"} if is_finer else {}
    return {}
