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
from wharfcast.sheets.vocabulary import fold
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
        for settle in (_stubs, _member_beside_id, _span_lengths, _dates):
            header = header.with_roles(settle(header, sample, words))
    values = header.values
    kept = {
        name: title
        for name, title in header.titles.items()
        if name not in header.fields and not (values and all(name in c.scope.given for c in values))
    }
    given = {*header.fields, *kept, *(name for column in values for name in column.scope.given)}
    if any(c.heading.member or any(map(words.member, c.above)) for c in header.having(COUNTS)):
        given.add("member")
    missing: list[Message | str] = [n for n in ("facility", "surveyed", "member") if n not in given]
    advice = Message(
        ". Rename a column, list it under inputs.column_aliases in config.yaml, or write it"
        " above the table as '{name}: …'"
    )
    return replace(
        header,
        titles=kept,
        missing=(*missing, *([] if values else [Message("the grades")])),
        advice=advice.format(name=missing[0]) if values and missing else header.advice,
    )


def _is_count_table(header: Header) -> bool:
    return len(header.having(COUNTS)) >= FEWEST_GRADE_COLUMNS


def _titles(
    header: Header, sheet: Sheet, above: list[Title], words: SurveyVocabulary
) -> dict[str, Title]:
    def merit(title: Title) -> tuple[int, int]:
        heading = words.heading(title.label)
        rank = heading.rank if heading else 0
        # Any register has the facility's name, but not every one has its number.
        # Of two titles alike, the one nearer to the table holds.
        return -rank if title.field == "facility" and rank >= 0 else rank, -title.row

    # A member type that stands alone on the first row heads a section.
    first = {c for row in sheet.rows[header.end : header.end + 1] for c in row if text_of(c)}
    section = [
        Title("member", "", c, header.end) for c in first if len(first) == 1 and words.member(c)
    ]
    titles: dict[str, Title] = {}
    for title in sorted([*section, *above], key=merit):
        holding = titles.setdefault(title.field, title)
        if title.field == "surveyed" and parse_day(title.cell) and not parse_day(holding.cell):
            titles.setdefault("dated", title._replace(field="dated"))
    for field, value in words.sheet_titles(sheet.name):
        titles.setdefault(field, Title(field, "", value, -1))
    return titles


def _sample(header: Header, sheet: Sheet, words: SurveyVocabulary) -> list[Row] | None:
    """The first rows of data. None if the header is itself a row of titles, over the real one."""
    if header.end == 0:
        return None
    own = sheet.rows[header.row]
    dated = header.fields.get("surveyed")
    years = [cell for cell in own if words.subheader(cell) == "surveyed"]
    if dated and len(set(years)) == 1 and not _is_count_table(header):
        beside = (c for c in own[dated.index :] if text_of(c) not in ("", ":", dated.label))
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
            return rows if has_grades else None
        rows.append(row)
    return rows


def _holds_letters(columns: list[Column], sample: list[Row], words: SurveyVocabulary) -> bool:
    """Whether columns headed A, B and C hold grades, and so are spans or members."""
    texts = [text_of(cell) for column in columns for cell in filled_cells(column, sample)]
    return 2 * sum(not text.isdigit() and words.is_grade(text) for text in texts) > len(texts)


def _with_scoped_counts(header: Header, sheet: Sheet, words: SurveyVocabulary) -> Header:
    """Note the years or spans that stand over groups of grade columns."""
    counts = header.values
    if all(c.label in SCALE_OF_GRADE for c in counts) and all(
        len(c.above) < 2 for c in header.columns
    ):
        return header
    scopes = [c.scope for c in scoped_columns(header, sheet, words) if c.role == COUNTS]
    if all(scope.rating for scope in scopes):
        advice = RATING_ADVICE.format(label=quoted(scopes[0].rating))
        return replace(header.with_roles(dict.fromkeys(counts, ASIDE)), advice=advice)
    telling = [
        name
        for name in ("surveyed", "when", "block", "span")
        if len({getattr(scope, name) for scope in scopes}) > 1
        or (name == "surveyed" and name not in {*header.fields, *header.titles})
        or (name == "when" and scopes[0].when == "previous")
    ]
    columns = [
        replace(column, scope=Scope(**{name: getattr(scope, name) for name in telling}))
        for column, scope in zip(counts, scopes, strict=True)
    ]
    return header.with_columns(with_years_settled(header, columns))


def _stubs(header: Header, sample: list[Row], words: SurveyVocabulary) -> dict[Column, str]:
    """Tell from their cells what the columns left of a grid hold, where the corner does not say."""
    across = {axis for column in header.values for axis in column.scope.given}
    roles: dict[Column, str] = {}
    for column in header.columns[: header.values[0].index if header.values else 0]:
        is_corner = not fold(column.label) or bool(re.search(r"[\\/]", column.label))
        if column.heading.field or not (is_corner or across):
            continue
        cells = filled_cells(column, sample)
        held = Counter(
            "member" if words.numbered_member(c)[0] else words.subheader(c) for c in cells
        )
        meant = [field for field in ("member", *AXES) if 2 * held[field] > len(cells)]
        meant += axes_in(column.label) if is_corner else []
        if field := next(
            (f for f in meant if f not in {*header.fields, *across, *roles.values()}), ""
        ):
            roles[column] = field
    return roles


def _member_beside_id(
    header: Header, sample: list[Row], words: SurveyVocabulary
) -> dict[Column, str]:
    """部材 may be merged over two columns, with the member type in one and its id in the next."""
    second = header.fields.get("member")
    if second is None or not second.index or "member_id" in header.fields:
        return {}
    first = header.columns[second.index - 1]
    has_types = [any(map(words.member, filled_cells(c, sample))) for c in (first, second)]
    is_pair = first.label == second.label and has_types == [True, False]
    return {first: "member", second: "member_id"} if is_pair else {}


def _span_lengths(header: Header, sample: list[Row], _words: SurveyVocabulary) -> dict[Column, str]:
    """A column headed `span` that holds 5.5 or 6m gives lengths, and names nothing."""
    cells = filled_cells(header.fields["span"], sample) if "span" in header.fields else []
    if not any(re.fullmatch(r"\d+\.\d*[1-9]\d*|[\d.]+ ?m", text_of(cell)) for cell in cells):
        return {}
    return {
        c: ASIDE
        for c in header.having("span", RIVAL)
        if c.role == "span" or c.heading.field == "span"
    }


def _dates(header: Header, sample: list[Row], _words: SurveyVocabulary) -> dict[Column, str]:
    """A date beside the fiscal year tells two surveys in that year apart."""
    for rival in header.having(RIVAL):
        if rival.heading.field == "surveyed" and any(map(parse_day, filled_cells(rival, sample))):
            is_finer = rival.heading.rank > header.fields["surveyed"].heading.rank
            return {rival: "dated"} if is_finer else {}
    return {}
