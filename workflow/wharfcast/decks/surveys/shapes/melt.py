"""Turns a table of any shape into entries, one for each amount in a grade, sorted into lots.

A *subject* is what a grade is about: a facility, year, member type and block. A *group* is the
columns that describe one subject on a row, such as d, c, b and a under "slab". An *entry* is one
amount in one grade, and a *lot* is the entries of one subject.
"""

from functools import partial
from operator import itemgetter
from typing import Final, NamedTuple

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

# A row's index, a column, a member's id or "", a grade and an amount. It is a plain tuple because
# there are millions, and a named one takes longer to make.
Entry = tuple[int, Column, str, str, Quantity]
AT_ROW: Final = 0
AT_COLUMN: Final = 1
AT_ID: Final = 2
AT_GRADE: Final = 3
AT_AMOUNT: Final = 4
# The entries of a lot, and the id for a member whose row has no id of its own.
_Target = tuple[list[Entry], str]


class Lot(NamedTuple):
    """One subject's entries, from the row index `first` on.

    In a table of counts, each group on each row is a lot of its own. A total has no subject.
    """

    subject: Subject | None
    group: Group
    first: int
    entries: list[Entry]


class Melter:
    """Melts one table. `amount` parses a cell with that table's decimal mark."""

    def __init__(self, table: Table, groups: list[Group], words: SurveyVocabulary) -> None:
        self._table, self._groups, self._words = table, groups, words
        self._subjects, self._earlier = SubjectReader(table, words), earlier_rows(table)
        self._lists_members = groups[0].lists_members
        numeric = [column.index for column in table.header.having(COUNTS, "amount", "extent")]
        cells = {row[n] for n in numeric for _, row in table.rows() if n < len(row)}
        self.amount = figures.amount_parser(decimal_mark(cells, table.sheet.delimiter))
        # By subject in a list of members. Counts and totals go by row index and group number.
        self._lots: dict[object, Lot] = {}
        # The last row of counts, which the next row may repeat as percentages.
        self._above: int | None = None

    def melt(self) -> list[Lot]:
        """The table's lots, in the order of their first rows. Faulty rows are reported.

        The row "A, 2019, slab, S1~S3, b" adds three entries, each of one member in grade b, to the
        lot of A's slabs in 2019. A row of counts gives an entry for each count that is not nought.
        """
        table, header, lists_members = self._table, self._table.header, self._lists_members
        subject_columns = [column.index for column in header.having(*SUBJECT_FIELDS)]
        # There are none where the lines above the table name the facility, year and member type.
        subject_cells = itemgetter(*subject_columns) if subject_columns else None
        width, id_column = len(header.columns), header.fields.get("member_id")
        members_on = members_reader(table, lists_members, self.amount)
        readers = [(number, self._reader(group)) for number, group in enumerate(self._groups)]
        # In a CSV file of counts, a row that ends early would show no members in the last grades.
        has_counts_as_text = table.sheet.delimiter and not lists_members
        least_length = header.values[-1].index + 1 if has_counts_as_text else 0
        # A list of members repeats each subject on many rows. So each group's lot is remembered by
        # the subject's cells, which then need not be parsed again.
        targets_by_key: dict[object, dict[int, _Target]] = {}
        ungraded: list[tuple[int, Group]] = []
        for index, row in table.rows():
            if (length := len(row)) < width:
                row.extend([""] * (width - length))
            key = subject_cells(row) if subject_cells else index
            targets = targets_by_key.get(key)
            if targets is None or (id_column and is_total_or_average(row[id_column.index])):
                if not self._is_data(index, row):
                    continue
                targets = {}
            if length > width and table.is_shifted(index):
                continue
            members = None  # Read only once some group proves to be graded.
            for number, read in readers:
                row_figures = read(index, row)
                if row_figures == []:
                    ungraded.append((index, self._groups[number]))
                    continue
                # Faulty figures are None. The ids and subject are still read, to report all faults.
                members = members or members_on(index, row)
                if (target := targets.get(number)) is None:
                    if (target := self._target(index, row, number)) is None:
                        continue
                    if lists_members:
                        targets[number], targets_by_key[key] = target, targets
                lot_entries, default_id = target
                for column, grade, amount in row_figures or ():
                    for member_id, its_amount in members:
                        lot_entries.append(
                            (index, column, member_id or default_id, grade, its_amount or amount)
                        )
            if not members:
                message = Message("has no grades; it counts as not surveyed, not as sound")
                table.warn("not surveyed", index, None, message)
            elif length < least_length:
                message = Message(
                    "ends before the last grade column; write 0 there, or check that the file is"
                    " whole"
                )
                table.error("short row", index, None, message)
        self._warn_of_words_in_grid(ungraded)
        return list(self._lots.values())

    def _reader(self, group: Group) -> figures.Reader:
        if group.holds == GRADES:
            return figures.grade_reader(self._table, group, self._words)
        if group.holds == TICKED:
            return partial(figures.ticked_grade, self._table, group)
        return partial(figures.counted_grades, self._table, group, self.amount)

    def _target(self, index: int, row: Row, number: int) -> _Target | None:
        """Where the entries of group `number` go. The lot is created if it is new.

        None if the row's subject is faulty, or is of an ignored member type.
        """
        group, earlier = self._groups[number], self._earlier.get(index)
        scope = (
            group.scope._replace(when=earlier.when, surveyed=earlier.surveyed)
            if earlier
            else group.scope
        )
        if (subject := self._subjects.read(index, scope)) is None:
            return None
        key = subject if self._lists_members else (index, number)
        entries = self._lots.setdefault(key, Lot(subject, group, index, [])).entries
        if group.holds != GRADES:
            return entries, ""
        code = self._words.numbered_member(self._table.cell(row, "member"))[1]
        return entries, scope.member_id or code

    def _is_data(self, index: int, row: Row) -> bool:
        """Whether a row holds a survey.

        It does not if it repeats the counts above as percentages, or is a total, a note, an undated
        earlier survey or an ignored member type.
        """
        table, words = self._table, self._words
        above, self._above = self._above, None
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
            is_left_out = index in self._earlier and self._earlier[index] is None
            return not (is_ignored or is_left_out)
        self._keep_total(index, row)
        return False

    def _keep_total(self, index: int, row: Row) -> None:
        """Keep a total as lots without a subject, for `totals` to check. An average is dropped."""
        table = self._table
        cells = [row[column.index] for column in table.header.values]
        # A total has no grade, though it may well have a count of 0.
        if self._lists_members and any(text_of(c).isalpha() and not is_total(c) for c in cells):
            message = Message("has a grade, but was taken for a total and not read")
            table.warn("total", index, None, message)
        if not any(map(is_total, row)):
            return
        for number, group in enumerate(self._groups):
            counts = [] if self._lists_members else figures.quiet_counts(group, self.amount, row)
            entries = [(index, column, "", grade, amount) for column, grade, amount in counts]
            self._lots[index, number] = Lot(None, group, index, entries)

    def _warn_of_words_in_grid(self, ungraded: list[tuple[int, Group]]) -> None:
        """Warn once of words read as "not surveyed", such as S or 不可視 (not visible).

        A grid's row has other grades, so such a word would otherwise pass unnoticed.
        """
        if not (self._lists_members and len(self._groups) > 1):
            return
        rows = self._table.sheet.rows
        filled = [
            (index, column)
            for index, group in ungraded
            for column in group.columns
            if not is_blank(rows[index][column.index])
        ]
        if filled:
            index, column = filled[0]
            message = Message(
                "{found} is taken to mean not surveyed (cells like it in this table: {count:,}); if"
                " it is a grade, say which under inputs.grade_aliases"
            ).format(found=quoted(rows[index][column.index]), count=len(filled))
            self._table.warn("not surveyed", index, column, message)
