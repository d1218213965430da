"""Tells the rows that hold no survey: totals, notes, echoes of counts, and earlier surveys.

An *echo* is a row that repeats the counts above it as shares.
"""

import re
from functools import partial

from wharfcast.core.messages import Message
from wharfcast.decks.surveys.keys import Key
from wharfcast.decks.surveys.shapes.figures import PERCENT, AmountParser, Figure, quiet_counts
from wharfcast.decks.surveys.shapes.groups import SHARES, Group
from wharfcast.decks.surveys.shapes.scopes import is_dated
from wharfcast.decks.surveys.vocabulary import OVERALL, RATING, SurveyVocabulary
from wharfcast.sheets.cells import is_blank, quoted, text_of
from wharfcast.sheets.grid import BadCell, Row
from wharfcast.sheets.headers import COUNTS, GRADES, Scope
from wharfcast.sheets.ignored import stage_of
from wharfcast.sheets.table import Table
from wharfcast.sheets.vocabulary import IGNORED, is_note, is_share_label, is_total_or_average
from wharfcast.sheets.years import YEAR_IN_TEXT, first_day, is_year, parse_year

_FIGURE = re.compile(r"[0-9][0-9.,% ]*")
# An echo's shares may be rounded to whole percents.
_ECHO_SLACK = 0.011
_UNDATED_ROW = Message(
    "holds the grades of an earlier survey, which are not used. To use them, give their year, as"
    " in 前回(H30)"
)
_BEFORE_AND_AFTER = Message(
    "has grades from before and after some work, in one year; keep one of the two. The work itself"
    " goes in data/repairs.csv"
)
_NAMES_A_ROW = (*Key._fields, "span", "member_id")
# The finest first, since that is where neighbouring rows differ.
_KEYS = (*_NAMES_A_ROW[::-1], "port", "dated", "when")


def is_summary(table: Table, row: Row) -> bool:
    """Whether a row is a total or an average of other rows, or a grid's overall rating."""
    values = table.header.values
    if values[0].role == GRADES and len(values) > 1:
        row_labels = {*row[: values[0].index]} - {table.cell(row, "facility")}
        if any(
            OVERALL.match(t) or RATING.match(t) for t in map(str.lower, map(text_of, row_labels))
        ):
            return True
    return any(map(is_total_or_average, row)) and (
        is_blank(table.cell(row, "facility"))
        or any(map(is_total_or_average, map(partial(table.cell, row), _NAMES_A_ROW)))
    )


def is_text_only(table: Table, row: Row, words: SurveyVocabulary) -> bool:
    """Whether a row is a footnote or a heading."""
    if is_year(table.cell(row, "surveyed")) or any(isinstance(cell, BadCell) for cell in row):
        return False
    for column in table.header.values:
        cell = row[column.index]
        if _FIGURE.fullmatch(text_of(cell)) if column.role == COUNTS else words.is_grade(cell):
            return False
    texts = [text for text in map(text_of, row) if text]
    return len(set(texts)) <= 1 or is_note(texts[0])


def is_echo(
    table: Table,
    index: int,
    above: int,
    groups: list[Group],
    amount: AmountParser,
    words: SurveyVocabulary,
) -> bool:
    """Whether a row repeats the counts on row `above` as percentages. Warns if they disagree."""
    row, earlier, fields = table.sheet.rows[index], table.sheet.rows[above], table.header.fields
    for column in filter(None, map(fields.get, _KEYS)):
        cell = row[column.index]
        if text_of(cell) not in ("", text_of(earlier[column.index])) and not is_share_label(cell):
            return False
    counts, shares = ([quiet_counts(g, amount, cells) for g in groups] for cells in (earlier, row))
    is_ignored = words.member(table.cell(earlier, "member")) == IGNORED
    if any(map(is_share_label, earlier)) or any(
        _are_shares(figures) or (figures and group.holds == SHARES)
        for figures, group in zip(counts, groups, strict=True)
    ):
        return False
    pairs = [pair for pair in zip(counts, shares, strict=True) if all(pair)]
    agree = all(_same_proportions(*pair) for pair in pairs)
    # A row that names its subject again and has other figures is a survey of its own.
    leading = next((fields[name] for name in _NAMES_A_ROW if name in fields), None)
    is_nameless = not (leading and text_of(row[leading.index])) or (
        leading and (index, leading.index) in table.sheet.merged
    )
    # An echo is labelled as shares, or has the same proportions in other figures, or has shares and
    # no name.
    if not (
        any(map(is_share_label, row))
        or (agree and any(one != other for one, other in pairs))
        or (is_nameless and any(_are_shares(figures) for _, figures in pairs))
    ):
        return False
    if not is_ignored and not (agree and len(pairs) == sum(map(bool, shares))):
        message = Message(
            "these percentages disagree with the counts above them; the counts are used"
        )
        table.warn("percentages disagree", index, None, message)
    return True


def earlier_rows(table: Table) -> dict[int, Scope | None]:
    """The scope of each row marked 前回 (previous) or 補修前 (before repair), by its index.

    The scope holds the year to read the row under. It is None for a row that is left out, because
    no year sets it apart from the current rows. A row whose own date does that is not listed.
    """
    if (column := table.header.fields.get("when")) is None:
        return {}
    cells = {n: table.given(n, "when") for n, row in table.rows() if not is_summary(table, row)}
    stages, scopes = {n: stage_of(cell) for n, cell in cells.items()}, dict[int, Scope | None]()

    def facility_and_year(index: int) -> tuple[str, object]:
        dated = first_day(table.given(index, "surveyed"))
        return text_of(table.given(index, "facility")), is_year(dated) and parse_year(dated)

    current_surveys = {
        facility_and_year(n) for n, stage in stages.items() if stage not in ("previous", "before")
    }
    marks_current = {"current", "after"} & set(stages.values())
    for index, stage in stages.items():
        year = YEAR_IN_TEXT.search(text_of(cells[index]).lower())
        scope = Scope(when=stage, surveyed=year[0] if year and is_year(year[0]) else "")
        if stage == "previous" and is_dated(table.header, scope):
            scopes[index] = scope
        elif stage == "previous" and (
            facility_and_year(index) in current_surveys or "surveyed" not in table.header.fields
        ):
            scopes[index] = None
            table.warn("grades not used", index, column, _UNDATED_ROW)
        elif stage == "before" and facility_and_year(index) in current_surveys:
            scopes[index] = None
            table.error("before and after", index, column, _BEFORE_AND_AFTER)
        elif (
            not stage
            and (marks_current or text_of(cells[index]))
            and sum(map(bool, table.sheet.rows[index])) > 1
        ):
            message = Message("found {found}; expected previous (前回) or current (今回)")
            table.error("unknown word", index, column, message.format(found=quoted(cells[index])))
    return scopes


def _are_shares(figures: list[Figure]) -> bool:
    return any(amount.unit == PERCENT or amount.value % 1 for _, _, amount in figures)


def _same_proportions(counts: list[Figure], shares: list[Figure]) -> bool:
    """Whether `shares`, as fractions or as percentages, are the proportions of `counts`."""
    members = sum(amount.value for _, _, amount in counts)
    for whole in (1, 100):
        gaps = {column: amount.value / members for column, _, amount in counts}
        for column, _, (value, unit) in shares:
            gaps[column] = gaps.get(column, 0) - value / (100 if unit == PERCENT else whole)
        if max(map(abs, gaps.values())) <= _ECHO_SLACK:
            return True
    return False
