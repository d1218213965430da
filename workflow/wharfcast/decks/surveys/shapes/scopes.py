"""Reads what a header says of the cells under each column: a year, span, item or member type.

A *band* is the texts of one row of the header, and a *stack* is those over one column.
"""

import re
from dataclasses import replace
from functools import lru_cache

from wharfcast.decks.surveys.blocks import canonical_block, find_block
from wharfcast.decks.surveys.vocabulary import (
    CODE,
    CURRENT,
    ITEM,
    OVERALL,
    PREVIOUS,
    RATING,
    SurveyVocabulary,
)
from wharfcast.sheets.cells import CACHED_CELLS, text_of
from wharfcast.sheets.grid import Row, Sheet
from wharfcast.sheets.headers import EXTRA_ROWS, Column, Header, Scope, cell_at
from wharfcast.sheets.vocabulary import fold
from wharfcast.sheets.years import YEAR_IN_TEXT, parse_year

# Words that say nothing of whose grades these are: "grade", "inspection", "result" and the like.
_FILLER = re.compile(
    r"劣化度|判定|評価|ランク|点検|診断|調査|結果|定期|一般|実施|目視|上部工|の|別"
    r"|(?<!\d)年度|第?\d+回目?|rating"
    r"|deterioration|condition|grades?|survey|inspection|results?"
)
_NAMES_AN_AXIS = ("block", "span", "member", "member_id", "item")
# Either a year of an era, or the id of a haunch, a row or a slab.
_YEAR_OR_ID = re.compile(r"[hrs]\d\d?")
_ID = re.compile(r"s[12]?\d|[a-gi-qt-z]\d+")


def scoped_columns(header: Header, sheet: Sheet, words: SurveyVocabulary) -> list[Column]:
    """The header's columns, each with the scope that its stack gives. Lower texts prevail."""
    bands = _bands(header, sheet, words)
    has_date = "surveyed" in header.fields or "surveyed" in header.titles
    as_codes = [_are_codes(band, has_date) for band in bands]
    columns = []
    for column, stack in zip(header.columns, _stacks(bands), strict=True):
        scope = Scope()
        for text, are_codes in zip(stack, as_codes, strict=True):
            if text:
                is_code = are_codes and _YEAR_OR_ID.fullmatch(text)
                lower = Scope(code=text) if is_code else _scope_of(text, words)
                # Only the lowest words need to be known: 上部工 may stand over anything.
                pairs = zip(lower, scope._replace(unknown=""), strict=True)
                scope = Scope(*(below or above for below, above in pairs))
        if scope.axis == "item" and (item := scope.unknown + scope.code):
            scope = scope._replace(item=item, unknown="", code="")
        columns.append(replace(column, scope=scope))
    return columns


@lru_cache(CACHED_CELLS)
def _scope_of(text: str, words: SurveyVocabulary) -> Scope:
    """The scope in one header cell, such as "前回 (2019) span 2 slab".

    Each kind of word is taken out of the text in turn. What is left is a code, or is unknown.
    """
    if RATING.search(text) or OVERALL.search(text):
        return Scope(rating=text) if RATING.search(text) else Scope(overall=text)
    heading = words.heading(text)
    if heading and heading.field in _NAMES_AN_AXIS and not heading.is_alias and not heading.unit:
        return Scope(axis=heading.field)
    when = "current" if CURRENT.search(text) else "previous" if PREVIOUS.search(text) else ""
    text, year = CURRENT.sub(" ", PREVIOUS.sub(" ", text)), ""
    # ハンチH1 is a haunch, and no survey of 1989.
    if not re.fullmatch(r"h\d", words.numbered_member(text)[1]):
        year_match = YEAR_IN_TEXT.search(text)
        years = (text.strip(), year_match[0] if year_match else "")
        year = next((year for year in years if words.subheader(year) == "surveyed"), "")
        text = text.replace(year, " ", 1) if year else text
    places: dict[str, str] = {}
    while (named := find_block(text)) and named.axis not in places:
        places[named.axis], text = canonical_block(named.name), text.replace(named.text, " ", 1)
    scope = Scope(surveyed=year, when=when, **places)
    # A header that the user has mapped to `item` is one, whatever it says.
    heading = words.heading(text)
    if ITEM.search(text) or (heading and heading.field == "item" and heading.is_alias):
        member = next(filter(None, map(words.member, re.split(r"[ _(:・の]", text))), "")
        return scope._replace(item=text.strip(), member=member)
    member, code = words.numbered_member(text := _FILLER.sub(" ", text))
    rest = (code if member else text).strip(" ()[]【】:_-/・")
    if CODE.fullmatch(rest):
        return scope._replace(member=member, code=rest)
    return scope._replace(member=member, unknown=rest if fold(rest) else "")


def _are_codes(band: list[str], has_date: bool) -> bool:
    """Whether headers such as H1 and H2 number things, and are not years of an era."""
    is_run = {"h1", "h2"} <= set(band) or (has_date and {"r1", "r2"} <= set(band))
    return is_run or any(map(_ID.fullmatch, band))


def _bands(header: Header, sheet: Sheet, words: SurveyVocabulary) -> list[list[str]]:
    """The header's rows in lower case, with those just above it that divide its columns."""

    def texts(row: Row) -> list[str]:
        return [text_of(cell_at(row, index)).lower()[:100] for index in range(len(header.columns))]

    top = header.row
    keys = [header.columns[0], *(c for n, c in header.fields.items() if n != "grade")]
    while top > max(header.row - EXTRA_ROWS, 0):
        band = texts(sheet.rows[top - 1])
        scopes = [_scope_of(text, words) for text in set(band) - {""}]
        # A lone date up there is more likely the report's than a column's.
        divides = len(scopes) > 1 or (scopes and scopes[0].axis)
        is_over_keys = any(band[c.index] for c in keys)
        is_title = is_over_keys or any(title.row == top - 1 for title in header.titles.values())
        if is_title or not divides or any(scope.unknown for scope in scopes):
            break
        top -= 1
    return [texts(row) for row in sheet.rows[top : header.end]]


def _stacks(bands: list[list[str]]) -> list[list[str]]:
    """Each column's texts from the top. CSV keeps a merged one only in the first of its columns."""
    stacks: list[list[str]] = []
    for texts in zip(*bands, strict=True):
        left = stacks[-1] if stacks else []
        first = next((level for level, text in enumerate(texts) if text), len(texts))
        # A heading spans only if the column to the left has something under it too.
        is_spanned = left and (first == len(texts) or any(left[first:]))
        stacks.append([*left[:first], *texts[first:]] if is_spanned else list(texts))
    return stacks


def with_years_settled(header: Header, columns: list[Column]) -> list[Column]:
    """The columns, with those under an earlier year marked as "previous".

    That applies only where the table has a date of its own, which is then this survey's.
    """
    has_date = "surveyed" in header.fields and header.fields["surveyed"] not in columns
    if not (has_date or "surveyed" in header.titles):
        return columns
    has_undated = any(not c.scope.surveyed and c.scope.when != "previous" for c in columns)
    years = {c: parse_year(c.scope.surveyed) or 0 for c in columns if c.scope.surveyed}
    return [
        replace(c, scope=c.scope._replace(when="previous"))
        if c in years
        and c.scope.when != "current"
        and (has_undated or years[c] < max(years.values()))
        else c
        for c in columns
    ]


def is_dated(header: Header, scope: Scope) -> bool:
    """False for the grades of a previous survey whose year is given nowhere."""
    has_year = scope.surveyed or "surveyed_before" in {*header.fields, *header.titles}
    return bool(has_year) or scope.when != "previous"
