"""Checks a table's total rows and columns against its sums. Totals are never counted."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator

from wharfcast.core.messages import Message
from wharfcast.decks.surveys.blocks import canonical_block
from wharfcast.decks.surveys.keys import Key
from wharfcast.decks.surveys.shapes.figures import PERCENT, AmountParser
from wharfcast.decks.surveys.shapes.sums import SHARE_SLACK, Sum
from wharfcast.decks.surveys.vocabulary import SurveyVocabulary
from wharfcast.sheets.cells import CellError, is_blank, text_of
from wharfcast.sheets.headers import Column
from wharfcast.sheets.table import Table
from wharfcast.sheets.vocabulary import is_total
from wharfcast.sheets.years import parse_year

_TOTAL_WORD = re.compile(r"[ の_-]*([合小総]?計|(sub-?)?totals?)$", re.IGNORECASE)


class _Pool:
    """The sums that a total may stand for: together, and their least and greatest shares."""

    def __init__(self) -> None:
        self.amounts: dict[str, float] = defaultdict(float)
        self.ranges: dict[str, tuple[float, float]] = {}

    def add(self, row: Sum) -> None:
        for grade, amount in zip(row.scale.grades, row.amounts, strict=True):
            self.amounts[grade] += amount
            share = amount / row.total
            low, high = self.ranges.get(grade, (share, share))
            self.ranges[grade] = min(low, share), max(high, share)

    def fits(self, total: Sum, are_shares: bool) -> bool:
        """However its rows are weighed, a total's share of a grade lies between theirs."""
        stated = dict(zip(total.scale.grades, total.amounts, strict=True))
        if not are_shares:
            return all(abs(self.amounts.get(grade, 0) - n) < 1e-6 for grade, n in stated.items())
        return all(
            low - SHARE_SLACK <= amount / total.total <= high + SHARE_SLACK
            for grade, amount in stated.items()
            for low, high in [self.ranges.get(grade, (2.0, 2.0))]
        )


def check_total_rows(
    table: Table, data: list[Sum], totals: list[Sum], are_shares: bool, words: SurveyVocabulary
) -> None:
    """Totals with a figure for each grade."""
    for group in {id(total.group): total.group for total in totals}.values():
        own = {total.first: total for total in totals if total.group is group}
        for index, pools in _pools(table, [r for r in data if r.group is group], list(own), words):
            total = own[index]
            is_checked = are_shares or (total.is_whole_numbers and total.unit != PERCENT)
            if is_checked and not any(pool.fits(total, are_shares) for pool in pools):
                amounts = (pools[0].amounts or pools[1].amounts).values()
                found = ", ".join(f"{n:.10g}" for n in amounts) or Message("nothing")
                how = Message("which add up to {found}").format(found=found)
                message = Message(
                    "this total ({values}, sound first) disagrees with its rows, {how}; the rows"
                    " are used, never the total"
                ).format(
                    values=", ".join(f"{n:.10g}" for n in total.amounts),
                    how=Message("whose shares it lies outside") if are_shares else how,
                )
                table.warn("total disagrees", index, None, message)


def check_member_totals(
    table: Table, data: list[Sum], rows: list[int], words: SurveyVocabulary
) -> None:
    """Totals with one figure, which must count some rows' members, or those in one grade."""
    keys = {column.index for column in table.header.having(*Key._fields, "span")}
    grid = table.header.values if rows and len(table.header.values) > 1 else []
    in_grid = {column.index: table.texts(column).total() for column in grid}
    for index, pools in _pools(table, data, rows, words):
        texts = {n: text_of(c).replace(",", "") for n, c in enumerate(table.sheet.rows[index])}
        figures = [
            (n, int(t)) for n, t in texts.items() if n not in keys and re.fullmatch(r"\d{1,8}", t)
        ]
        # Under one column of a grid, a figure may count that column alone.
        stated = [figure for n, figure in figures if figure > in_grid.get(n, 0)]
        counts = (pool.amounts.values() for pool in pools)
        if len(figures) == len(stated) == 1 and all(stated[0] not in (sum(n), *n) for n in counts):
            message = Message(
                "the total {stated} disagrees with the graded rows, of which the table has"
                " {graded}; the rows are used, never the total"
            ).format(stated=stated[0], graded=round(sum(pools[-1].amounts.values())))
            table.warn("total disagrees", index, None, message)


def _pools(
    table: Table, data: list[Sum], rows: list[int], words: SurveyVocabulary
) -> Iterator[tuple[int, list[_Pool]]]:
    """Each total with what it may sum, likeliest first: the rows it names, or a run beside it."""
    scopes = {index: _named(table, index, words) for index in rows}
    patterns = {tuple(map(bool, scope)) for scope in scopes.values()}
    pools: dict[object, _Pool] = defaultdict(_Pool)
    for row in data if rows else ():
        key = row.subjects[0].key._replace(block=canonical_block(row.subjects[0].key.block))
        named = (tuple(used and part for part, used in zip(key, p, strict=True)) for p in patterns)
        for name in ("all", bisect(rows, row.last), *named):
            pools[name].add(row)
    for run, (index, scope) in enumerate(scopes.items()):
        likely = [pools[tuple(part or False for part in scope)], pools[run]]
        likely = likely[::-1] if len(rows) > 1 and not any(scope) else likely
        yield (
            index,
            [
                *likely,
                pools[run + 1],
                *([pools["all"]] if not data or data[0].group.lists_members else []),
            ],
        )


def _named(table: Table, index: int, words: SurveyVocabulary) -> tuple[object, ...]:
    """The facility, year, member type and block that a total row names, as in 床版計."""
    row, fields = table.sheet.rows[index], table.header.fields
    names = ("facility", "surveyed", "member", "block" if "block" in fields else "span")
    facility, year, member, block = (text_of(table.cell(row, name)) for name in names)
    label = _TOTAL_WORD.sub("", next(map(text_of, filter(is_total, row))))
    try:
        surveyed = parse_year(year, words.first_month)
    except CellError:
        surveyed = None
    return (
        "" if is_total(facility) or is_blank(facility) else facility,
        surveyed,
        words.member(member) or words.member(label),
        "" if is_total(block) or is_blank(block) else canonical_block(block),
    )


def check_total_columns(
    table: Table, data: list[Sum], grand: Column | None, amount: AmountParser
) -> None:
    """`grand` counts the members of all a row's groups together."""
    claims = [(r.first, r.group.total, r.stated, r.total) for r in data if r.stated]
    by_row: dict[int, float] = defaultdict(float)
    for row in data if grand else ():
        by_row[row.first] += row.total
    claims += [
        (n, grand, s, total) for n, total in by_row.items() if (s := table.parse(n, grand, amount))
    ]
    for index, column, stated, members in claims:
        if stated.unit != PERCENT and round(stated.value) != round(members):
            message = Message(
                "the total {stated:.10g} disagrees with the grades, which add up to"
                " {members:.10g}; the grades are used"
            ).format(stated=stated.value, members=members)
            table.warn("total disagrees", index, column, message)
