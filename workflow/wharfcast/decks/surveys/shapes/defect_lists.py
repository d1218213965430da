"""Finds tables whose rows were counted as members, but are defects or items of fewer members."""

import re
from collections import Counter

from wharfcast.core.messages import Message, stock
from wharfcast.decks.surveys.shapes.figures import SEVERITY
from wharfcast.decks.surveys.shapes.melt import AT_GRADE, AT_ROW, Lot
from wharfcast.decks.surveys.shapes.row_roles import LIKE_AN_ID, are_items, within_subjects
from wharfcast.sheets.cells import quoted
from wharfcast.sheets.headers import Column
from wharfcast.sheets.ignored import REMARKS
from wharfcast.sheets.table import Table
from wharfcast.sheets.vocabulary import fold

_DEFECT = "(変状|損傷|劣化箇所|欠陥|defects?|damage)"
_NUMBERS_DEFECTS = re.compile(f"{_DEFECT}(番号|no|id|number)")
_LISTS_DEFECTS = re.compile(f"{_DEFECT}(箇所)?(一覧|リスト|台帳|list)|listof{_DEFECT}")


def check_defect_list(table: Table, lots: list[Lot]) -> None:
    """Report a table whose rows are defects: it leaves out the sound members, so gives no shares.

    The evidence is a column that numbers or describes defects, or a title such as 変状一覧 (list of
    defects). Where that evidence is weak, the report is only a warning.
    """
    header = table.header
    if not lots or header.fields.keys() & {"amount", "extent"}:
        return
    columns = [c for c in header.having("", "defect", "item") if not REMARKS.search(fold(c.label))]
    rows = len({entry[AT_ROW] for lot in lots for entry in lot.entries}) if columns else 0
    full_columns = {c: texts for c in columns if (texts := table.texts(c)).total() >= rows}
    has_sound = any(not SEVERITY[entry[AT_GRADE]] for lot in lots for entry in lot.entries)
    has_ids = "member_id" in header.fields
    defect_numbers = [c for c in full_columns if _NUMBERS_DEFECTS.fullmatch(fold(c.label))]
    # Beside a place, a plain 変状 (defect) remarks on the member that stands there.
    defect_kinds = [
        column
        for column, texts in full_columns.items()
        if (column.heading.field == "defect" or (not column.role and are_items(texts)))
        and not ("position" in header.fields and fold(column.label) == "変状")
    ]
    is_titled = any(
        _LISTS_DEFECTS.search(fold(line)) for line in (table.sheet.name, *table.captions)
    )
    column = next(iter([*defect_numbers, *defect_kinds]), None)
    if (defect_numbers and not has_ids) or (not has_sound and (column or is_titled)):
        message = Message(
            "looks like a list of defects, which does not say how many members are sound. Grade"
            " every member, or count the members in each grade; if each row is one member and"
            " none is left out, map this column to ignore under inputs.column_aliases"
        )
        # Members 1, 2 and 3 may be all that there are, but 3 and 9 are not.
        ids = table.texts(header.fields["member_id"]) if has_ids else ()
        numbers = {int(number) for text in ids for number in re.findall(r"\d{1,6}$", text)}
        has_gaps = not has_ids or max(numbers, default=0) > len(numbers)
        is_certain = defect_numbers or (defect_kinds and (is_titled or has_gaps))
        report = table.error if is_certain else table.warn
        report(stock("list of defects"), header.row, column, message)
    elif not header.fields.keys() & {"member_id", "item"}:
        _check_unnamed(table, full_columns)


def _check_unnamed(table: Table, full_columns: dict[Column, Counter[str]]) -> None:
    """Warn of rows that look like several items of one member. `full_columns` have no blanks."""
    # One id, such as S1, in the column of positions on several rows of a subject.
    suspects = [
        (table.header.fields["position"], position)
        for column in table.header.having("position")
        for (*_, position), rows in within_subjects(table, column).items()
        if rows > 1 and LIKE_AN_ID.fullmatch(position)
    ]
    # A checklist has every item equally often, where remarks on members do not.
    suspects += [
        (column, next(iter(texts)))
        for column, texts in full_columns.items()
        if len(texts) > 1 and len(set(texts.values())) == 1 and are_items(texts)
    ]
    if suspects:
        column, example = suspects[0]
        message = Message(
            "holds {found} and the like, and each row is counted as a member. If several rows are"
            " one member, map its column to member_id and the inspection item's column to item,"
            " under inputs.column_aliases; if not, map this column to ignore"
        )
        table.warn(
            "items or members", table.header.row, column, message.format(found=quoted(example))
        )
