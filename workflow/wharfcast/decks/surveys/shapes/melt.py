"""Turns a table of any shape into one long table of subject, member, grade, amount and cell."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from operator import itemgetter

from wharfcast.core.messages import Message
from wharfcast.decks.surveys.shapes import figures
from wharfcast.decks.surveys.shapes.figures import ONE, Figure
from wharfcast.decks.surveys.shapes.groups import TICKED, Group
from wharfcast.decks.surveys.shapes.member_ids import SEVERAL, are_bays, member_ids
from wharfcast.decks.surveys.shapes.other_rows import is_echo, is_summary, is_text_only
from wharfcast.decks.surveys.shapes.scopes import is_dated
from wharfcast.decks.surveys.shapes.subjects import SUBJECT_FIELDS, Subject, SubjectReader
from wharfcast.decks.surveys.visits import LONGEST_PAUSE_DAYS
from wharfcast.decks.surveys.vocabulary import SurveyVocabulary
from wharfcast.sheets.cells import identifier, is_blank, quoted, text_of
from wharfcast.sheets.grid import Row
from wharfcast.sheets.headers import GRADES, Column, Scope
from wharfcast.sheets.ignored import stage_of
from wharfcast.sheets.numbers import Quantity, decimal_mark
from wharfcast.sheets.table import Table
from wharfcast.sheets.vocabulary import (
    IGNORED,
    is_total,
    is_total_or_average,
)
from wharfcast.sheets.years import YEAR_IN_TEXT, is_year

_NOT_THIS_SURVEY = Message(
    "holds the grades of an earlier survey, which are not used. To use them, give their year, as"
    " in 前回(H30)"
)

# A row, a column, a member's id or "", a grade and an amount. Plain, as there are millions.
Entry = tuple[int, Column, str, str, Quantity]


@dataclass(slots=True)
class Lot:
    """The entries of one subject, from row `first` on. Each row of counts is a lot of its own.

    A total has no subject. `stage` is what its rows hold under `when`, such as "before".
    """

    subject: Subject | None
    group: Group
    first: int
    entries: list[Entry]
    stage: str = ""


class Melter:
    def __init__(self, table: Table, groups: list[Group], words: SurveyVocabulary) -> None:
        self._table, self._groups, self._words = table, groups, words
        self._subjects, fields = SubjectReader(table, words), table.header.fields
        self._lists_members = groups[0].lists_members
        self._count = fields.get("amount") or fields.get("extent")
        numeric = [self._count] if self._lists_members else table.header.values
        cells = {r[c.index] for c in numeric if c for _, r in table.rows() if c.index < len(r)}
        self.amount = figures.amount_parser(decimal_mark(cells, table.sheet.delimiter))
        self._counts = partial(figures.counted_grades, self.amount)
        self._readers: dict[str, Callable[[Table, int, Group], list[Figure] | None]] = {
            GRADES: partial(figures.worst_grade, words),
            TICKED: figures.ticked_grade,
        }
        ids = set(table.texts(fields["member_id"])) if "member_id" in fields else set()
        self._are_single = not self._lists_members or are_bays({i for i in ids if "~" in i})
        self._stages = set(map(stage_of, table.texts(fields["when"]))) if "when" in fields else ()
        self._lots: dict[object, Lot] = {}
        # The last row of counts, which the next row may repeat as percentages.
        self._above: int | None = None

    def melt(self) -> list[Lot]:
        table, header = self._table, self._table.header
        deciding = [column.index for column in header.having(*SUBJECT_FIELDS)]
        subject_cells: Callable[[Row], object] = itemgetter(*deciding) if deciding else type
        width, id_column = len(header.columns), header.fields.get("member_id")
        readers = [(g, self._readers.get(g.holds, self._counts)) for g in self._groups]
        # Most members repeat the key of an earlier row, and need no second look at it.
        met: dict[object, dict[int, tuple[list[Entry], str]]] = {}
        passed_over: list[tuple[int, Column]] = []
        for index, row in table.rows():
            if (length := len(row)) < width:
                row.extend([""] * (width - length))
            targets = met.get(key := subject_cells(row))
            if targets is None or (id_column and is_total_or_average(row[id_column.index])):
                if not self._is_data(index, row):
                    continue
                targets = {}
            if length > width and table.is_shifted(index):
                continue
            members, is_graded = None, False
            for number, (group, read) in enumerate(readers):
                if (found := read(table, index, group)) == []:
                    if group.holds == GRADES and len(readers) > 1:
                        passed_over += [
                            (index, c) for c in group.columns if not is_blank(row[c.index])
                        ]
                    continue
                is_graded = True
                # The key of a faulty row is read too, so that all its faults are listed in one go.
                if not (target := targets.get(number) or self._target(index, row, group)):
                    continue
                if self._lists_members:
                    targets[number], met[key] = target, targets
                members = members or self._members(index, row)
                for column, grade, amount in found or ():
                    for name, each in members:
                        target[0].append((index, column, name or target[1], grade, each or amount))
            if not is_graded:
                message = Message("has no grades; it counts as not surveyed, not as sound")
                table.warn("not surveyed", index, None, message)
            elif (
                not self._lists_members
                and table.sheet.delimiter
                and length <= header.values[-1].index
            ):
                message = Message(
                    "ends before the last grade column; write 0 there, or check that the file is"
                    " whole"
                )
                table.error("short row", index, None, message)
        for index, column in passed_over[:1]:
            message = Message(
                "{found} is taken to mean not surveyed (cells like it in this table: {count:,}); if"
                " it is a grade, say which under inputs.grade_aliases"
            ).format(found=quoted(table.sheet.rows[index][column.index]), count=len(passed_over))
            table.warn("not surveyed", index, column, message)
        return self._without_earlier_stages(list(self._lots.values()))

    def _target(self, index: int, row: Row, group: Group) -> tuple[list[Entry], str] | None:
        """Where a group's entries go, and the id that its header or its member type gives."""
        scope, stage = self._stage(index, row, group.scope) if self._stages else (group.scope, "")
        if not (subject := scope and self._subjects.read(index, scope)):
            return None
        if not self._lists_members:
            lot = self._lots[index, id(group)] = Lot(subject, group, index, [], stage)
            return lot.entries, ""
        lot = self._lots.setdefault((subject, stage), Lot(subject, group, index, [], stage))
        code = self._words.numbered_member(self._table.cell(row, "member"))[1]
        return lot.entries, group.scope.member_id or code

    def _members(self, index: int, row: Row) -> list[tuple[str, Quantity | None]]:
        """The ids on a row, each with its amount if the row states one."""
        table, column = self._table, self._table.header.fields.get("member_id")
        if self._are_single:
            names = (table.parse(index, column, identifier) or "",)
        elif (
            self._count
            and column
            and SEVERAL.search(text := text_of(row[column.index]))
            and "~" not in text
        ):
            names = ("",)
        else:
            names = table.parse(index, column, member_ids) or ("",)
        if not self._count:
            return [(name, None) for name in names]
        cell, count = row[self._count.index], table.parse(index, self._count, self.amount)
        if names != ("",) and count in (None, (len(names), "")):
            return [(name, ONE) for name in names]
        if names != ("",) or (self._count.role == "amount" and not text_of(cell)):
            message = Message(
                "found {found}; expected the number of members that this row stands for. If the"
                " column means something else, map it to ignore under inputs.column_aliases"
            )
            table.error(
                "count beside grade", index, self._count, message.format(found=quoted(cell))
            )
        return [("", count or Quantity(0.0, ""))]

    def _stage(self, index: int, row: Row, scope: Scope) -> tuple[Scope | None, str]:
        """A row marked 前回 is an earlier survey, which is read only if its year is given."""
        table, column = self._table, self._table.header.fields["when"]
        cell = row[column.index]
        stage, year = stage_of(cell), YEAR_IN_TEXT.search(text_of(cell).lower())
        if not stage and (not is_blank(cell) or self._stages & {"current", "after"}):
            message = Message("found {found}; expected {choices}")
            choices = "previous (前回), current (今回)"
            table.error(
                "unknown word", index, column, message.format(found=quoted(cell), choices=choices)
            )
            return None, stage
        scope = scope._replace(surveyed=year[0]) if year and is_year(year[0]) else scope
        if stage != "previous":
            return scope, stage
        if is_dated(table.header, recalled := scope._replace(when=stage)):
            return recalled, ""
        if is_blank(table.cell(row, "surveyed")):
            table.warn("grades not used", index, column, _NOT_THIS_SURVEY)
            return None, stage
        return scope, stage

    def _without_earlier_stages(self, lots: list[Lot]) -> list[Lot]:
        """Rows marked 前回 or 補修前 stand only if their date sets them apart from the others."""
        table, kept, later = self._table, [], defaultdict[object, set[int]](set)
        for lot in lots if self._stages else ():
            if lot.subject and lot.stage not in ("previous", "before"):
                later[lot.subject.key[:2]].add((lot.subject.day or (0,))[0])
        for lot in lots:
            days = (
                later[lot.subject.key[:2]]
                if lot.subject and lot.stage in ("previous", "before")
                else ()
            )
            own = lot.subject.day[0] if lot.subject and lot.subject.day else 0
            if all(abs(day - own) > LONGEST_PAUSE_DAYS for day in days):
                kept.append(lot)
            elif lot.stage == "previous":
                table.warn(
                    "grades not used", lot.first, table.header.fields["when"], _NOT_THIS_SURVEY
                )
            else:
                message = Message(
                    "has grades from before and after some work, under one date; keep one of the"
                    " two, or give each its own date. The work itself goes in data/repairs.csv"
                )
                table.error("before and after", lot.first, table.header.fields["when"], message)
        return kept

    def _is_data(self, index: int, row: Row) -> bool:
        """False for an echo, a total, a note or an ignored member type."""
        table, above = self._table, self._above
        self._above = None
        if above is not None and is_echo(
            table, index, above, self._groups, self.amount, self._words
        ):
            return False
        is_total_row = is_summary(table, row)
        if not is_total_row and is_text_only(table, row, self._words):
            table.pass_over_text(index)
            return False
        self._above = None if self._lists_members else index
        if not is_total_row:
            return self._words.numbered_member(table.given(index, "member"))[0] != IGNORED
        cells = [row[column.index] for column in table.header.values]
        # A total has no grade, though it may well have a count of 0.
        if self._lists_members and any(text_of(c).isalpha() and not is_total(c) for c in cells):
            message = Message("has a grade, but was taken for a total and not read")
            table.warn("total", index, None, message)
        for group in self._groups if any(map(is_total, row)) else ():
            found = [] if self._lists_members else self._counts(table, index, group, quietly=True)
            entries = [(index, column, "", grade, amount) for column, grade, amount in found or ()]
            self._lots[index, self._lists_members or id(group)] = Lot(None, group, index, entries)
        return False
