"""Reads one survey file, in whichever shapes its tables have."""

import re
from datetime import date
from functools import partial
from pathlib import Path

from wharfcast.core.garbage_collection import garbage_collection_paused
from wharfcast.core.messages import Message, stock
from wharfcast.core.problems import Problems
from wharfcast.decks.surveys.blocks import canonical_block
from wharfcast.decks.surveys.keys import Survey
from wharfcast.decks.surveys.shapes import amounts, leftovers, totals
from wharfcast.decks.surveys.shapes.defect_lists import check_defect_list
from wharfcast.decks.surveys.shapes.figures import EXTENT
from wharfcast.decks.surveys.shapes.graded_columns import GRID
from wharfcast.decks.surveys.shapes.groups import Group, groups_of, total_columns
from wharfcast.decks.surveys.shapes.lookalikes import check_road_classes, holds_ratings
from wharfcast.decks.surveys.shapes.melt import Melter
from wharfcast.decks.surveys.shapes.member_ids import ONE_FOR_SEVERAL
from wharfcast.decks.surveys.shapes.member_places import PLACE_FIELDS
from wharfcast.decks.surveys.shapes.recognise import recognise
from wharfcast.decks.surveys.shapes.row_roles import with_row_roles
from wharfcast.decks.surveys.shapes.subjects import SUBJECT_FIELDS
from wharfcast.decks.surveys.shapes.sums import Sum, add_up
from wharfcast.decks.surveys.vocabulary import SurveyVocabulary
from wharfcast.sheets.accounts import NOT_READ
from wharfcast.sheets.cells import quoted
from wharfcast.sheets.headers import GRADES, Column
from wharfcast.sheets.layout import read_tables
from wharfcast.sheets.settings import Inputs
from wharfcast.sheets.table import Table


class SurveyReader:
    """Reads survey files with one vocabulary, which remembers the words that it has met."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs, self._words = inputs, SurveyVocabulary(inputs)

    @garbage_collection_paused()
    def read(self, folder: Path, name: str, problems: Problems) -> list[Survey]:
        """The surveys in the file `name`, not yet matched to the register or to each other."""
        words, from_counts, from_lists = self._words, list[Survey](), list[Survey]()
        complete = partial(recognise, words=words)
        for table in read_tables(folder, name, words, complete, self._inputs, problems):
            if holds_ratings(table, words):
                continue
            if not (groups := groups_of(table, words)):
                table.account(NOT_READ, [])
                continue
            surveys = _read_table(with_row_roles(table, groups), groups, words)
            (from_lists if groups[0].lists_members else from_counts).extend(surveys)
            for survey in surveys if self._inputs.doubts_calendar else ():
                days = map(date.fromordinal, (day[0] for day in survey.days))
                for day in (day for day in days if day.year == survey.key.surveyed):
                    table.check_calendar(survey.place_of("surveyed"), day)
        check_road_classes(from_lists, words, problems)
        return from_counts + from_lists


def _read_table(table: Table, groups: list[Group], words: SurveyVocabulary) -> list[Survey]:
    """One table's surveys. It also records how it was read, and checks what was not used."""
    melter = Melter(table, groups, words)
    lots = melter.melt()
    sums = add_up(table, lots, melter.amount)
    survey_sums = [row for row in sums if row.subjects]
    member_sums = [row for row in survey_sums if row.unit != EXTENT]
    whole, grand_total = amounts.whole_of(table, member_sums), _grand_total(table, groups)
    surveys = [survey for row in survey_sums if (survey := amounts.survey_of(table, row, whole))]

    used = _used_columns(table, groups, grand_total, survey_sums)
    has_extents = len(member_sums) < len(survey_sums)
    table.account(_shape(table, groups, has_extents, whole), used)
    used += table.header.values
    leftovers.check_ignored_grades(table, used, words)
    leftovers.check_ignored_keys(table, used, survey_sums, words)
    if whole is None:
        totals.check_total_columns(table, member_sums, grand_total, melter.amount)
        amounts.check_large_counts(table, member_sums)
    if groups[0].lists_members:
        total_rows = [] if has_extents else sorted({lot.first for lot in lots if not lot.subject})
        totals.check_member_totals(table, survey_sums, total_rows, words)
        check_defect_list(table, lots)
        _check_blocks(table, survey_sums)
    else:
        totals.check_total_rows(
            table, survey_sums, [r for r in sums if not r.subjects], bool(whole), words
        )
        leftovers.check_ignored_counts(table, used, survey_sums, melter.amount)
    return surveys


def _used_columns(
    table: Table, groups: list[Group], grand_total: Column | None, sums: list[Sum]
) -> list[Column]:
    """The columns that were read, each once."""
    header = table.header
    used = header.having(*SUBJECT_FIELDS, "member_id", "amount", "extent")
    if grand_total:
        used.append(grand_total)
    used += header.having("item", GRADES) if groups[0].lists_members else header.having("unit")
    if any(row.listed for row in sums) and header.fields.keys() >= set(PLACE_FIELDS):
        used += header.having(*PLACE_FIELDS)
    used += [column for group in groups for column in (*group.columns, group.total) if column]
    return list(dict.fromkeys(used))


def _grand_total(table: Table, groups: list[Group]) -> Column | None:
    """The column that counts the members of all the groups together, if there is one."""
    spare = [c for c in total_columns(table) if all(c != group.total for group in groups)]
    is_all_read = sum(len(group.columns) for group in groups) == len(table.header.values)
    return (
        spare[-1]
        if spare and len(groups) > 1 and is_all_read and not groups[0].lists_members
        else None
    )


def _shape(table: Table, groups: list[Group], has_extents: bool, whole: float | None) -> str:
    """The name of the table's shape in reading.csv."""
    columns = table.header.having(GRADES)
    across = {axis for column in columns for axis in column.scope.given}
    if has_extents:
        return stock("areas or lengths")
    if not groups[0].lists_members or "amount" in table.header.fields:
        return stock("counts") if whole is None else stock("shares")
    if across & GRID or (len(columns) > 1 and not across):
        return stock("grid")
    if across & {"surveyed", "when"}:
        return stock("year columns")
    has_items = "item" in across or "item" in table.header.fields
    return stock("inspection items") if has_items else stock("member rows")


def _check_blocks(table: Table, sums: list[Sum]) -> None:
    """Refuse members with no block beside others with one, and one grade for several spans.

    The former would be taken for a whole-facility row, and lost as a duplicate.
    """
    subjects = [(row.subjects[0].key, max(s.port for s in row.subjects), row) for row in sums]
    divided = {(key._replace(block=""), port) for key, port, _ in subjects if key.block}
    column = table.header.fields.get("block") or table.header.fields.get("span")
    for key, port, row in subjects:
        if (key, port) in divided:
            message = Message(
                "is empty, but other members of {key} have a block; expected one here too"
            )
            table.error("no block", row.first, column, message.format(key=key))
        # Span 1~2 may lie between two piers, but 1~3 is several spans with one grade between them.
        for name in (canonical_block(key.block), *[subject.span for subject in row.subjects]):
            ends = "~" in name and re.fullmatch(r"(\d{1,6})~(\d{1,6})", name)
            if ends and int(ends[2]) - int(ends[1]) > 1 and row.total <= len(row.subjects):
                table.error(
                    "several members", row.first, column, ONE_FOR_SEVERAL.format(found=quoted(name))
                )
