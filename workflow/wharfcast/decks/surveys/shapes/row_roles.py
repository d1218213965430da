"""Settles the roles that only a whole column shows: what tells rows apart, and what counts them."""

import re
from collections import Counter
from itertools import islice

from wharfcast.core.messages import Message
from wharfcast.decks.surveys.shapes.groups import Group
from wharfcast.decks.surveys.shapes.member_ids import SEVERAL
from wharfcast.decks.surveys.shapes.member_places import PLACE_FIELDS
from wharfcast.decks.surveys.shapes.subjects import SUBJECT_FIELDS
from wharfcast.decks.surveys.vocabulary import (
    EXTENT_HEADER,
    ITEM,
    NOT_COUNTS,
    is_extent_unit,
    is_whole_facility,
)
from wharfcast.sheets.cells import is_blank, quoted, text_of
from wharfcast.sheets.headers import ASIDE, FEWEST_GRADE_COLUMNS, Column, cell_at
from wharfcast.sheets.ignored import PHOTOS, alias, stage_of
from wharfcast.sheets.table import Table
from wharfcast.sheets.vocabulary import fold, is_share_label, is_total_or_average

LIKE_AN_ID = re.compile(r"[A-Za-z]{1,2}-?\d+")
COUNTS_MEMBERS = re.compile("部材総?数|member|[個本枚基]数")
# These may as well head a running number, or anything else.
_VAGUE_ITEMS = ("item", "項目")
# These may count members, or the defects of one member.
_VAGUE_COUNTS = re.compile(
    r"(該当|対象)?([箇個かヶケカ]所|件|基|面|員|スパン|径間)?数量?|qty|nos|frequency|(number|no)of[a-z]*"
)
# A side of a facility, such as 海側 (seaward) or 陸側 (landward).
_SIDE = re.compile(r"[海陸沖岸北南東西左右]側|中央部?|(sea|land)(ward|side)|north|south|east|west")
_NAMES_MEMBERS = frozenset(["member", "block", "span", "member_id"])
_SAMPLED_TEXTS = 20
NO_HEADER = Message("holds grades or counts, but has no header; give it one, or delete it")

Roles = dict[Column, str]


def with_row_roles(table: Table, groups: list[Group]) -> Table:
    """The table with the roles `unit`, `when`, `item`, `member_id`, `amount` and `extent` set."""
    units = [c for c in table.header.unknown if fold(c.label) in ("単位", "unit", "units")]
    table = table.with_roles(dict.fromkeys(units[:1], "unit") | _stages(table))
    if not groups[0].lists_members:
        return table.with_roles(_parts(table))
    table = table.with_roles(_items(table))
    return table.with_roles(_amounts(table, groups))


def _stages(table: Table) -> Roles:
    """The role `when` for a column that marks rows as previous, or as before and after work."""
    for column in table.header.having("", "item", "position", "defect"):
        texts = islice(
            (t for t in table.texts(column) if not is_total_or_average(t)), _SAMPLED_TEXTS
        )
        stages = list(map(stage_of, texts))
        marks_earlier_rows = "previous" in stages or {"before", "after"} <= set(stages)
        if marks_earlier_rows and 2 * stages.count("") <= len(stages):
            return {column: "when"}
    return {}


def _parts(table: Table) -> Roles:
    """The role `member_id` for a column of places, if some subject has counts for several.

    Counts for 海側 (seaward) and for 陸側 (landward) then add up, as lists of different members do.
    """
    if "member_id" in table.header.fields:
        return {}
    for column in table.header.having("", "position", *PLACE_FIELDS):
        texts = [text for text in table.texts(column) if not is_total_or_average(text)]
        is_place = column.role == "position" or all(_SIDE.match(text.lower()) for text in texts)
        if is_place and not any(map(is_whole_facility, texts)):
            places = within_subjects(table, column)
            if len({place[:-1] for place in places}) < len(places):
                return {column: "member_id"}
    return {}


def _items(table: Table) -> Roles:
    """The role `item` for a column that lists several inspection items.

    Where no column gives ids, a column of positions may then name the member.
    """
    fields = table.header.fields
    item, position = fields.get("item"), fields.get("position")
    roles = {item: ASIDE} if item else {}
    if item and not item.heading.is_alias and fold(item.label) in _VAGUE_ITEMS:
        item = item if are_items(table.texts(item)) else None
    item_column = item or fields.get("defect")
    if item_column is None or len(table.texts(item_column)) < 2:
        return roles
    if "member_id" not in fields and position:
        # "Seaward" is a place for many members. A place names one only if no item repeats there.
        places = within_subjects(table, position, item_column)
        is_id = item or all(LIKE_AN_ID.fullmatch(place) for *_, place, _item in places)
        if is_id and max(places.values(), default=0) == 1:
            roles[position] = "member_id"
    return (
        roles | {item_column: "item"}
        if item or "member_id" in (*fields, *roles.values())
        else roles
    )


def _amounts(table: Table, groups: list[Group]) -> Roles:
    """The role `amount` or `extent`, for a column with each row's number of members or its area.

    A column that may be such, but cannot safely be read so, is refused: counting each row as one
    member would then give wrong shares.
    """
    fields, values = table.header.fields, table.header.values
    in_extents = "unit" in fields and any(map(is_extent_unit, table.texts(fields["unit"])))
    for column in [*table.header.having("members"), *table.header.having("")]:
        word, is_headed_members = fold(column.label), column.role == "members"
        is_counting = is_headed_members or _VAGUE_COUNTS.fullmatch(word)
        cells = {
            index: text_of(cell_at(row, column.index))
            for index, row in table.rows()
            if any(not is_blank(cell_at(row, c.index)) for c in values)
            and not any(map(is_total_or_average, row))
        }
        rows_not_one = [index for index, text in cells.items() if text not in ("", "-", "1")]
        if len(groups) > 1:
            # Beside a grid, such a column is the row's total.
            rows = table.sheet.rows
            grades_on_row = {
                n: sum(not is_blank(cell_at(rows[n], c.index)) for c in values)
                for n in rows_not_one
            }
            is_grid = any(
                g.scope.given & _NAMES_MEMBERS or g.scope.given <= {"code"} for g in groups
            )
            rows_not_one = [
                index
                for index in rows_not_one
                if (is_headed_members or (is_share_label(column.label) and not is_grid))
                and not (is_grid and cells[index] in (str(grades_on_row[index]), str(len(values))))
            ]
        elif EXTENT_HEADER.fullmatch(word) or (
            is_counting and (in_extents or is_extent_unit(column.heading.unit))
        ):
            if "member_id" not in fields and _gives_extents(table, column):
                return {column: "extent"}
            continue
        elif rows_not_one and is_counting and _counts_members(table, column):
            return {column: "amount"}
        elif not (is_share_label(column.label) or is_headed_members):
            is_likely = is_counting or _look_like_counts(table, column, list(cells.values()))
            rows_not_one = rows_not_one if is_likely and "member_id" not in fields else []
        if rows_not_one:
            message = Message(
                "found {found} beside a grade column, where each row is one member. If it is the"
                " number of members in that grade, add {alias} to inputs.column_aliases; for"
                " shares, give each grade its own column. If it means something else, map it to"
                " ignore there"
            ).format(found=quoted(cells[rows_not_one[0]]), alias=alias(column, "members"))
            table.error(
                "count beside grade",
                rows_not_one[0],
                column,
                message if column.label else NO_HEADER,
            )
    return {}


def _counts_members(table: Table, column: Column) -> bool:
    """Whether a column headed like a count gives each row's members, and not its defects."""
    fields = table.header.fields
    if "member_id" in fields:
        return column.role == "members" or any(
            map(SEVERAL.search, table.texts(fields["member_id"]))
        )
    is_plain = column.heading.is_alias or COUNTS_MEMBERS.search(fold(column.label))
    is_summary = not fields.keys() & {"item", "defect"} and _has_each_grade_once(table)
    return bool(is_plain or is_summary)


def _look_like_counts(table: Table, column: Column, texts: list[str]) -> bool:
    """Whether `texts` are as 3枚 (3 pieces), or bare counts beside one row for each grade."""
    if all(re.fullmatch(r"\d+[枚本個基]", text) for text in texts):
        return not PHOTOS.search(fold(column.label))
    if (column.label and NOT_COUNTS.search(fold(column.label))) or not all(
        re.fullmatch("[0-9]{1,4}", text) for text in texts
    ):
        return False
    # Row numbers all have one offset from their place. A property has one value for each subject.
    offsets = {int(text) - place for place, text in enumerate(texts)}
    subjects = {cells[:-1] for cells in within_subjects(table, column)}
    return len(offsets) > 1 and len(set(texts)) > len(subjects) and _has_each_grade_once(table)


def _has_each_grade_once(table: Table) -> bool:
    columns = [*table.header.having("position"), *table.header.values]
    return max(within_subjects(table, *columns, needs_last=False).values(), default=0) == 1


def _gives_extents(table: Table, column: Column) -> bool:
    """Whether areas or lengths weigh the grades, in a table that has a row for each grade."""
    values_per_subject = Counter(cells[:-1] for cells in within_subjects(table, column))
    if max(values_per_subject.values(), default=1) == 1:
        return False
    if not (is_summary := _has_each_grade_once(table)):
        message = Message(
            "is not used, and each row counts as one member. To weigh the grades by it, give each"
            " grade one row in each block"
        )
        table.warn("counts not used", table.header.row, column, message)
    elif max(values_per_subject.values()) < FEWEST_GRADE_COLUMNS:
        message = Message(
            "is taken for the area or length in each grade, which gives shares. If each row"
            " is one member, map this column to ignore under inputs.column_aliases"
        )
        table.warn("counts or shares", table.header.row, column, message)
    return is_summary


def are_items(texts: Counter[str]) -> bool:
    """Whether at least half of the distinct texts name a kind of damage, such as cracking."""
    return 2 * sum(bool(ITEM.search(text.lower())) for text in texts) >= len(texts)


def within_subjects(
    table: Table, *columns: Column, needs_last: bool = True
) -> Counter[tuple[str, ...]]:
    """How many rows have each combination of subject and cells in `columns`.

    A key is the texts of the subject's columns, and then those of `columns`. Totals are left out.
    So are rows with nothing in the last of `columns`, or without `needs_last`, in any of them.
    """
    indices = [c.index for c in (*table.header.having(*SUBJECT_FIELDS), *columns)]
    rows = (row for _, row in table.rows() if not any(map(is_total_or_average, row)))
    texts = (tuple(text_of(cell_at(row, index)) for index in indices) for row in rows)
    needed = 1 if needs_last else len(columns)
    return Counter(cells for cells in texts if any(cells[-needed:]))
