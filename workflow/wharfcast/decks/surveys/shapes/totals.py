"""Checks a table's total rows and columns against its sums. Totals are never counted.

A table does not say which rows a total covers, so a total passes if it fits any likely *pool* of
rows.
"""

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
        """Whether a total equals the pool's counts, or lies within the range of its shares.

        However its rows are weighed, a total's share of a grade lies between theirs.
        """
        stated = dict(zip(total.scale.grades, total.amounts, strict=True))
        if not are_shares:
            return all(abs(self.amounts.get(grade, 0) - n) < 1e-6 for grade, n in stated.items())
        if not stated.keys() <= self.ranges.keys():
            return False
        return all(
            low - SHARE_SLACK <= stated[grade] / total.total <= high + SHARE_SLACK
            for grade, (low, high) in self.ranges.items()
            if grade in stated
        )


def check_total_rows(
    table: Table, sums: list[Sum], totals: list[Sum], are_shares: bool, words: SurveyVocabulary
) -> None:
    """Warn of each total with a figure for each grade that fits no pool of the rows."""
    for group in {id(total.group): total.group for total in totals}.values():
        total_on_row = {total.first: total for total in totals if total.group is group}
        for index, pools in _pools(
            table, [r for r in sums if r.group is group], list(total_on_row), words
        ):
            total = total_on_row[index]
            is_checked = are_shares or (total.is_whole_numbers and total.unit != PERCENT)
            if is_checked and not any(pool.fits(total, are_shares) for pool in pools):
                amounts = (pools[0].amounts or pools[1].amounts).values()
                pool_amounts = ", ".join(f"{n:.10g}" for n in amounts) or Message("nothing")
                how = Message("which add up to {found}").format(found=pool_amounts)
                message = Message(
                    "this total ({values}, sound first) disagrees with its rows, {how}; the rows"
                    " are used, never the total"
                ).format(
                    values=", ".join(f"{n:.10g}" for n in total.amounts),
                    how=Message("whose shares it lies outside") if are_shares else how,
                )
                table.warn("total disagrees", index, None, message)


def check_member_totals(
    table: Table, sums: list[Sum], rows: list[int], words: SurveyVocabulary
) -> None:
    """Warn of each one-figure total on `rows` that counts neither a pool nor one of its grades."""
    keys = {column.index for column in table.header.having(*Key._fields, "span")}
    grid = table.header.values if rows and len(table.header.values) > 1 else []
    grades_in_column = {column.index: table.texts(column).total() for column in grid}
    for index, pools in _pools(table, sums, rows, words):
        texts = {n: text_of(c).replace(",", "") for n, c in enumerate(table.sheet.rows[index])}
        figures = [
            (n, int(t)) for n, t in texts.items() if n not in keys and re.fullmatch(r"\d{1,8}", t)
        ]
        # Under one column of a grid, a figure may count that column alone.
        stated = [figure for n, figure in figures if figure > grades_in_column.get(n, 0)]
        counts = (pool.amounts.values() for pool in pools)
        if len(figures) == len(stated) == 1 and all(stated[0] not in (sum(n), *n) for n in counts):
            message = Message(
                "the total {stated} disagrees with the graded rows, of which the table has"
                " {graded}; the rows are used, never the total"
            ).format(stated=stated[0], graded=round(sum(pools[-1].amounts.values())))
            table.warn("total disagrees", index, None, message)


def _pools(
    table: Table, sums: list[Sum], rows: list[int], words: SurveyVocabulary
) -> Iterator[tuple[int, list[_Pool]]]:
    """Each of the total `rows`, with the pools that it may sum, the likeliest first.

    They are the rows that it names, those above it and those below it. A list of members has the
    whole table as its last pool.
    """
    if not rows:
        return
    keys = {index: _named(table, index, words) for index in rows}
    # Which parts of the key each total names: 床版計 (slabs' total) names only the member type.
    masks = {tuple(map(bool, key)) for key in keys.values()}
    whole_table = _Pool()
    by_key: dict[tuple[object, ...], _Pool] = defaultdict(_Pool)
    # Run n is the rows between total n - 1 and total n.
    by_run: dict[int, _Pool] = defaultdict(_Pool)
    for row in sums:
        key = row.subjects[0].key._replace(block=canonical_block(row.subjects[0].key.block))
        whole_table.add(row)
        by_run[bisect(rows, row.last)].add(row)
        for mask in masks:
            parts = zip(key, mask, strict=True)
            by_key[tuple(part if is_named else None for part, is_named in parts)].add(row)
    for run, (index, named_key) in enumerate(keys.items()):
        named = by_key[tuple(part or None for part in named_key)]
        above, below = by_run[run], by_run[run + 1]
        is_subtotal = len(rows) > 1 and not any(named_key)
        pools = [above, named, below] if is_subtotal else [named, above, below]
        if not sums or sums[0].group.lists_members:
            pools.append(whole_table)
        yield index, pools


def _named(table: Table, index: int, words: SurveyVocabulary) -> tuple[object, ...]:
    """The facility, year, member type and block that a total row names, each empty if not."""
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
    table: Table, sums: list[Sum], grand: Column | None, amount: AmountParser
) -> None:
    """Warn where a column's number of members differs from the grades' counts on its row.

    `grand` is the column, if any, that counts the members of all a row's groups together.
    """
    stated_totals = [(r.first, r.group.total, r.stated, r.total) for r in sums if r.stated]
    by_row: dict[int, float] = defaultdict(float)
    for row in sums if grand else ():
        by_row[row.first] += row.total
    stated_totals += [
        (n, grand, s, total) for n, total in by_row.items() if (s := table.parse(n, grand, amount))
    ]
    for index, column, stated, members in stated_totals:
        if stated.unit != PERCENT and round(stated.value) != round(members):
            message = Message(
                "the total {stated:.10g} disagrees with the grades, which add up to"
                " {members:.10g}; the grades are used"
            ).format(stated=stated.value, members=members)
            table.warn("total disagrees", index, column, message)
