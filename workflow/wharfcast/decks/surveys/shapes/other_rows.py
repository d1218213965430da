"""Tells the rows that hold no survey: totals, notes, and percentages that echo the counts above."""

import re

from wharfcast.core.messages import Message
from wharfcast.decks.surveys.keys import Key
from wharfcast.decks.surveys.shapes.figures import PERCENT, AmountParser, Figure, counted_grades
from wharfcast.decks.surveys.shapes.groups import SHARES, Group
from wharfcast.decks.surveys.vocabulary import OVERALL, RATING, SurveyVocabulary
from wharfcast.sheets.cells import is_blank, text_of
from wharfcast.sheets.grid import BadCell, Row
from wharfcast.sheets.headers import COUNTS, GRADES
from wharfcast.sheets.table import Table
from wharfcast.sheets.vocabulary import IGNORED, is_note, is_share_label, is_total_or_average
from wharfcast.sheets.years import is_year

_FIGURE = re.compile(r"[0-9][0-9.,% ]*")
_ECHO_SLACK = 0.011
_NAMES_A_ROW = (*Key._fields, "span", "member_id")
# The finest first, since that is where neighbouring rows differ.
_KEYS = (*_NAMES_A_ROW[::-1], "port", "dated", "when")


def is_summary(table: Table, row: Row) -> bool:
    """Whether a row is a total or an average of other rows, or a grid's overall rating."""
    values, facility = table.header.values, table.cell(row, "facility")
    if len(values) > 1 and values[0].role == GRADES:
        stubs = (text_of(cell).lower() for cell in row[: values[0].index] if cell != facility)
        if any(OVERALL.match(text) or RATING.match(text) for text in stubs):
            return True
    names = (table.cell(row, name) for name in _NAMES_A_ROW)
    return any(map(is_total_or_average, row)) and (
        is_blank(facility) or any(map(is_total_or_average, names))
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
    for name in filter(fields.__contains__, _KEYS):
        cell = row[fields[name].index]
        if text_of(cell) not in ("", text_of(table.cell(earlier, name))) and not is_share_label(
            cell
        ):
            return False
    counts, shares = (
        [counted_grades(amount, table, number, group, quietly=True) or [] for group in groups]
        for number in (above, index)
    )
    is_ignored = words.member(table.cell(earlier, "member")) == IGNORED
    if any(map(is_share_label, earlier)) or any(
        _are_shares(found) or (found and group.holds == SHARES)
        for found, group in zip(counts, groups, strict=True)
    ):
        return False
    pairs = [pair for pair in zip(counts, shares, strict=True) if all(pair)]
    agree = all(_same_proportions(*pair) for pair in pairs)
    # A row that names its subject again and has other figures is a survey of its own.
    leading = next((fields[name] for name in _NAMES_A_ROW if name in fields), None)
    is_nameless = not (leading and text_of(row[leading.index])) or (
        leading and (index, leading.index) in table.sheet.merged
    )
    if not (
        any(map(is_share_label, row))
        or (agree and any(one != other for one, other in pairs))
        or (is_nameless and any(_are_shares(found) for _, found in pairs))
    ):
        return False
    if not is_ignored and not (agree and len(pairs) == sum(map(bool, shares))):
        message = Message(
            "these percentages disagree with the counts above them; the counts are used"
        )
        table.warn("percentages disagree", index, None, message)
    return True


def _are_shares(figures: list[Figure]) -> bool:
    return any(amount.unit == PERCENT or amount.value % 1 for _, _, amount in figures)


def _same_proportions(counts: list[Figure], shares: list[Figure]) -> bool:
    members = sum(amount.value for _, _, amount in counts)
    for whole in (1, 100):
        gaps = {column: amount.value / members for column, _, amount in counts}
        for column, _, (value, unit) in shares:
            gaps[column] = gaps.get(column, 0) - value / (100 if unit == PERCENT else whole)
        if max(map(abs, gaps.values())) <= _ECHO_SLACK:
            return True
    return False
