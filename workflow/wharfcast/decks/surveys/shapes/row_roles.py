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
_SIDE = re.compile(r"[海陸沖岸北南東西左右]側|中央部?|(sea|land)(ward|side)|north|south|east|west")
_SAMPLED_TEXTS = 20
NO_HEADER = Message("holds grades or counts, but has no header; give it one, or delete it")

Roles = dict[Column, str]


def with_row_roles(table: Table, groups: list[Group]) -> Table:
    """Adds the roles `unit`, `when`, `item`, `member_id`, `amount` and `extent`."""
    units = [c for c in table.header.unknown if fold(c.label) in ("単位", "unit", "units")]
    table = table.with_roles(dict.fromkeys(units[:1], "unit") | _stages(table))
    if not groups[0].lists_members:
        return table.with_roles(_parts(table))
    table = table.with_roles(_items(table))
    return table.with_roles(_amounts(table, groups))


def _stages(table: Table) -> Roles:
    """A column that marks rows as the previous survey's, or as before and after some work."""
    for column in table.header.having("", "item", "position", "defect"):
        texts = islice(
            (t for t in table.texts(column) if not is_total_or_average(t)), _SAMPLED_TEXTS
        )
        stages = list(map(stage_of, texts))
        is_telling = "previous" in stages or {"before", "after"} <= set(stages)
        if is_telling and 2 * stages.count("") <= len(stages):
            return {column: "when"}
    return {}


def _parts(table: Table) -> Roles:
    """Counts for 海側 and for 陸側 are parts of one survey, as lists of different members are."""
    for column in (
        table.header.having("", "position", *PLACE_FIELDS)
        if "member_id" not in table.header.fields
        else ()
    ):
        texts = [text for text in table.texts(column) if not is_total_or_average(text)]
        is_place = column.role == "position" or all(_SIDE.match(text.lower()) for text in texts)
        if is_place and not any(map(is_whole_facility, texts)):
            places = within_subjects(table, column)
            if len({place[:-1] for place in places}) < len(places):
                return {column: "member_id"}
    return {}


def _items(table: Table) -> Roles:
    """Rows are inspection items if a column lists several. A place may then name the member."""
    fields = table.header.fields
    item, position = fields.get("item"), fields.get("position")
    roles = {item: ASIDE} if item else {}
    if item and item.heading.rank >= 0 and fold(item.label) in _VAGUE_ITEMS:
        item = item if are_items(table.texts(item)) else None
    listed = item or fields.get("defect")
    if listed is None or len(table.texts(listed)) < 2:
        return roles
    if "member_id" not in fields and position:
        # 海側 is a place for many members, so a place names one only if no item repeats there.
        places = within_subjects(table, position, listed)
        is_id = item or all(LIKE_AN_ID.fullmatch(found[-2]) for found in places)
        if is_id and max(places.values(), default=0) == 1:
            roles[position] = "member_id"
    return roles | {listed: "item"} if item or "member_id" in (*fields, *roles.values()) else roles


def _amounts(table: Table, groups: list[Group]) -> Roles:
    """The column that says how many members a row stands for, or how large an area."""
    fields, values = table.header.fields, table.header.values
    in_extents = "unit" in fields and any(map(is_extent_unit, table.texts(fields["unit"])))
    for column in [*table.header.having("members"), *table.header.having("")]:
        word, is_stated = fold(column.label), column.role == "members"
        is_counting = is_stated or _VAGUE_COUNTS.fullmatch(word)
        cells = {
            index: text_of(cell_at(row, column.index))
            for index, row in table.rows()
            if any(not is_blank(cell_at(row, c.index)) for c in values)
            and not any(map(is_total_or_average, row))
        }
        others = [index for index, text in cells.items() if text not in ("", "-", "1")]
        if len(groups) > 1:
            # Beside a grid, such a column is the row's total.
            rows = table.sheet.rows
            graded = {
                n: sum(not is_blank(cell_at(rows[n], c.index)) for c in values) for n in others
            }
            is_grid = any(g.scope[:4] != ("",) * 4 or not g.scope.given - {"code"} for g in groups)
            others = [
                index
                for index in others
                if (is_stated or (is_share_label(column.label) and not is_grid))
                and not (is_grid and cells[index] in (str(graded[index]), str(len(values))))
            ]
        elif EXTENT_HEADER.fullmatch(word) or (
            is_counting and (in_extents or is_extent_unit(column.heading.unit))
        ):
            if "member_id" not in fields and _gives_extents(table, column):
                return {column: "extent"}
            continue
        elif others and is_counting and _counts_members(table, column):
            return {column: "amount"}
        elif not (is_share_label(column.label) or is_stated):
            is_likely = is_counting or _look_like_counts(table, column, list(cells.values()))
            others = others if is_likely and "member_id" not in fields else []
        if others:
            message = Message(
                "found {found} beside a grade column, where each row is one member. If it is the"
                " number of members in that grade, add {alias} to inputs.column_aliases; for"
                " shares, give each grade its own column. If it means something else, map it to"
                " ignore there"
            ).format(found=quoted(cells[others[0]]), alias=alias(column, "members"))
            table.error(
                "count beside grade", others[0], column, message if column.label else NO_HEADER
            )
    return {}


def _counts_members(table: Table, column: Column) -> bool:
    fields = table.header.fields
    if "member_id" in fields:
        return column.role == "members" or any(
            map(SEVERAL.search, table.texts(fields["member_id"]))
        )
    is_plain = column.heading.rank < 0 or COUNTS_MEMBERS.search(fold(column.label))
    is_summary = not fields.keys() & {"item", "defect"} and _has_each_grade_once(table)
    return bool(is_plain or is_summary)


def _look_like_counts(table: Table, column: Column, texts: list[str]) -> bool:
    """Whole numbers that do not number the rows, in a table with one row for each grade."""
    if all(re.fullmatch(r"\d+[枚本個基]", text) for text in texts):
        return not PHOTOS.search(fold(column.label))
    if (column.label and NOT_COUNTS.search(fold(column.label))) or not all(
        re.fullmatch("[0-9]{1,4}", text) for text in texts
    ):
        return False
    steps = {int(text) - place for place, text in enumerate(texts)}
    subjects = {found[:-1] for found in within_subjects(table, column)}
    return len(steps) > 1 and len(set(texts)) > len(subjects) and _has_each_grade_once(table)


def _has_each_grade_once(table: Table) -> bool:
    columns = [*table.header.having("position"), *table.header.values]
    return max(within_subjects(table, *columns, needs_last=False).values(), default=0) == 1


def _gives_extents(table: Table, column: Column) -> bool:
    """Whether areas or lengths weigh the grades, in a table that has a row for each grade."""
    sizes = Counter(found[:-1] for found in within_subjects(table, column))
    if max(sizes.values(), default=1) == 1:
        return False
    if not (is_summary := _has_each_grade_once(table)):
        message = Message(
            "is not used, and each row counts as one member. To weigh the grades by it, give each"
            " grade one row in each block"
        )
        table.warn("counts not used", table.header.row, column, message)
    elif max(sizes.values()) < FEWEST_GRADE_COLUMNS:
        message = Message(
            "is taken for the area or length in each grade, which gives shares. If each row"
            " is one member, map this column to ignore under inputs.column_aliases"
        )
        table.warn("counts or shares", table.header.row, column, message)
    return is_summary


def are_items(texts: Counter[str]) -> bool:
    return 2 * sum(bool(ITEM.search(text.lower())) for text in texts) >= len(texts)


def within_subjects(
    table: Table, *columns: Column, needs_last: bool = True
) -> Counter[tuple[str, ...]]:
    """How often the cells of `columns` occur together, for each facility, year, type and block."""
    indices = [c.index for c in (*table.header.having(*SUBJECT_FIELDS), *columns)]
    rows = (row for _, row in table.rows() if not any(map(is_total_or_average, row)))
    texts = (tuple(text_of(cell_at(row, index)) for index in indices) for row in rows)
    return Counter(found for found in texts if any(found[-1 if needs_last else -len(columns) :]))
