"""Turns a table of any shape into one long table of subject, member, grade, amount and cell."""

from collections.abc import Callable
from functools import partial
from operator import itemgetter
from typing import NamedTuple

from wharfcast.core.messages import Message
from wharfcast.decks.surveys.shapes import figures
from wharfcast.decks.surveys.shapes.groups import TICKED, Group
from wharfcast.decks.surveys.shapes.member_ids import members_reader
from wharfcast.decks.surveys.shapes.other_rows import (
    earlier_rows,
    is_echo,
    is_summary,
    is_text_only,
)
from wharfcast.decks.surveys.shapes.subjects import SUBJECT_FIELDS, Subject, SubjectReader
from wharfcast.decks.surveys.vocabulary import SurveyVocabulary
from wharfcast.sheets.cells import is_blank, quoted, text_of
from wharfcast.sheets.grid import Row
from wharfcast.sheets.headers import COUNTS, GRADES, Column
from wharfcast.sheets.numbers import Quantity, decimal_mark
from wharfcast.sheets.table import Table
from wharfcast.sheets.vocabulary import IGNORED, is_total, is_total_or_average

# A row, a column, a member's id or "", a grade and an amount. Plain, as there are millions.
Entry = tuple[int, Column, str, str, Quantity]


class Lot(NamedTuple):
    """One subject's entries, from row `first` on. Each row of counts is a lot of its own.

    A total has no subject.
    """

    subject: Subject | None
    group: Group
    first: int
    entries: list[Entry]


class Melter:
    def __init__(self, table: Table, groups: list[Group], words: SurveyVocabulary) -> None:
        self._table, self._groups, self._words = table, groups, words
        self._subjects, self._earlier = SubjectReader(table, words), earlier_rows(table)
        self._lists_members = groups[0].lists_members
        numeric = [column.index for column in table.header.having(COUNTS, "amount", "extent")]
        cells = {row[n] for n in numeric for _, row in table.rows() if n < len(row)}
        self.amount = figures.amount_parser(decimal_mark(cells, table.sheet.delimiter))
        self._lots: dict[object, Lot] = {}
        # The last row of counts, which the next row may repeat as percentages.
        self._above: int | None = None

    def melt(self) -> list[Lot]:
        table, header, lists_members = self._table, self._table.header, self._lists_members
        deciding = [column.index for column in header.having(*SUBJECT_FIELDS)]
        key_of: Callable[[Row], object] = itemgetter(*deciding) if deciding else id
        width, id_column = len(header.columns), header.fields.get("member_id")
        members_on = members_reader(table, lists_members, self.amount)
        readers = [(number, self._reader(group)) for number, group in enumerate(self._groups)]
        # A line of text that ends early would show no members in the last grades.
        shortest = header.values[-1].index + 1 if table.sheet.delimiter and not lists_members else 0
        # Most members repeat the key of an earlier row, and need no second look at it.
        met: dict[object, dict[int, tuple[list[Entry], str]]] = {}
        ungraded: list[tuple[int, Group]] = []
        for index, row in table.rows():
            if (length := len(row)) < width:
                row.extend([""] * (width - length))
            targets = met.get(key := key_of(row))
            if targets is None or (id_column and is_total_or_average(row[id_column.index])):
                if not self._is_data(index, row):
                    continue
                targets = {}
            if length > width and table.is_shifted(index):
                continue
            members = None
            for number, read in readers:
                if (found := read(index, row)) == []:
                    ungraded.append((index, self._groups[number]))
                    continue
                # The key of a faulty row is read too, so that all its faults are listed in one go.
                members = members or members_on(index, row)
                if (target := targets.get(number)) is None:
                    if (target := self._target(index, row, number)) is None:
                        continue
                    if lists_members:
                        targets[number], met[key] = target, targets
                for column, grade, amount in found or ():
                    for name, each in members:
                        target[0].append((index, column, name or target[1], grade, each or amount))
            if not members:
                message = Message("has no grades; it counts as not surveyed, not as sound")
                table.warn("not surveyed", index, None, message)
            elif length < shortest:
                message = Message(
                    "ends before the last grade column; write 0 there, or check that the file is"
                    " whole"
                )
                table.error("short row", index, None, message)
        self._query_words_in_grid(ungraded)
        return list(self._lots.values())

    def _reader(self, group: Group) -> figures.Reader:
        if group.holds == GRADES:
            return figures.grade_reader(self._table, group, self._words)
        if group.holds == TICKED:
            return partial(figures.ticked_grade, self._table, group)
        return partial(figures.counted_grades, self._table, group, self.amount)

    def _target(self, index: int, row: Row, number: int) -> tuple[list[Entry], str] | None:
        """Where a group's entries go, and the id that its header or its member type gives."""
        group, own = self._groups[number], self._earlier.get(index)
        scope = group.scope._replace(when=own.when, surveyed=own.surveyed) if own else group.scope
        if (subject := self._subjects.read(index, scope)) is None:
            return None
        key = subject if self._lists_members else (index, number)
        entries = self._lots.setdefault(key, Lot(subject, group, index, [])).entries
        if group.holds != GRADES:
            return entries, ""
        code = self._words.numbered_member(self._table.cell(row, "member"))[1]
        return entries, scope.member_id or code

    def _is_data(self, index: int, row: Row) -> bool:
        """False for an echo, a total, a note, an undated earlier survey or an ignored type."""
        table, words, above, self._above = self._table, self._words, self._above, None
        if above and is_echo(table, index, above, self._groups, self.amount, words):
            return False
        is_total_row = is_summary(table, row)
        if not is_total_row and is_text_only(table, row, words):
            table.pass_over_text(index)
            return False
        self._above = None if self._lists_members else index
        if not is_total_row:
            member = words.ignores_members and words.numbered_member(table.given(index, "member"))
            is_ignored = member and member[0] == IGNORED
            return not is_ignored and self._earlier.get(index, True) is not None
        cells = [row[column.index] for column in table.header.values]
        # A total has no grade, though it may well have a count of 0.
        if self._lists_members and any(text_of(c).isalpha() and not is_total(c) for c in cells):
            message = Message("has a grade, but was taken for a total and not read")
            table.warn("total", index, None, message)
        for number, group in enumerate(self._groups if any(map(is_total, row)) else ()):
            found = [] if self._lists_members else figures.quiet_counts(group, self.amount, row)
            entries = [(index, column, "", grade, amount) for column, grade, amount in found]
            self._lots[index, number] = Lot(None, group, index, entries)
        return False

    def _query_words_in_grid(self, ungraded: list[tuple[int, Group]]) -> None:
        """Among the cells of a grid, S or 不可視 would otherwise pass unnoticed."""
        rows, is_grid = self._table.sheet.rows, self._lists_members and len(self._groups) > 1
        cells = (
            (n, c, rows[n][c.index]) for n, group in ungraded if is_grid for c in group.columns
        )
        if words := [found for found in cells if not is_blank(found[2])]:
            message = Message(
                "{found} is taken to mean not surveyed (cells like it in this table: {count:,}); if"
                " it is a grade, say which under inputs.grade_aliases"
            ).format(found=quoted(words[0][2]), count=len(words))
            self._table.warn("not surveyed", *words[0][:2], message)
