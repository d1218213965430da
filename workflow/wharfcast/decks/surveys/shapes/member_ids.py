"""The members that one id stands for: S1, S1~S18 or S1,S3."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from functools import lru_cache

from wharfcast.core.messages import Message
from wharfcast.decks.surveys.shapes.figures import AmountParser
from wharfcast.sheets.cells import CACHED_CELLS, CellError, identifier, quoted, text_of
from wharfcast.sheets.grid import Cell, Row
from wharfcast.sheets.numbers import Quantity
from wharfcast.sheets.table import Table

_LIST = re.compile(r" ?(?:[,、・;&+]|及び|と|\band\b) ?|(?<=\d) (?=[A-Za-z]+-?\d)")
_RANGE = re.compile(
    r"(.*?)(\d{1,6}|[A-Za-z])([^\w~-]?|番|号) ?(?:~|から| to |\.\.+) ?(?:\1)?(\d{1,6}|[A-Za-z])\3"
)
# S2-3 is one member, so a hyphen makes a range only between whole ids.
_HYPHENATED = re.compile(r"(\D+)(\d{1,6})() ?- ?\1(\d{1,6})")
# Marks of more than one member: a range, 他 (and others), 残 (the rest), 全 (all), 3枚 (3 pieces).
SEVERAL = re.compile(
    r"~|から| to |[他外等]\d*[枚本個基]?$|ほか|以[外降下上]|残|^全|すべて|^\d+[枚本個基]$|\d[×x]\d"
    r"|^(all|rest|others?|remaining)\b",
    re.IGNORECASE,
)
_MOST_IN_A_RANGE = 1000

ONE_FOR_SEVERAL = Message(
    "has one grade for {found}, so the number of members is unclear; give each its own"
)
# Each member's id or "", with the amount that its row states, if the row has a column for that.
Members = list[tuple[str, Quantity | None]]


def member_ids(cell: Cell) -> tuple[str, ...]:
    """The ids in a cell, with lists and ranges written out. A blank cell gives one empty id."""
    text = identifier(cell)
    text = text.replace("/", ",") if re.fullmatch(r"([A-Za-z]+)\d+(/\1\d+)+", text) else text
    parts = [part for part in _LIST.split(text) if part] if len(text) < 500 else []
    # In S1,2,5 the later numbers take the first one's letters. 海側・S1 (seaward, S1) is no list.
    if len(parts) < 2 or not all(re.search(r"\d", part) for part in parts):
        return _range(text, cell)
    prefix = re.split(r"\d+$|\d+ ?~", parts[0])[0]
    parts = [prefix + part if re.fullmatch(r"\d+(~\d+)?", part) else part for part in parts]
    return tuple(name for part in parts for name in _range(part, cell))


def _range(text: str, cell: Cell) -> tuple[str, ...]:
    """The ids in a range such as S1~S3, or else the text as one id.

    Raises `CellError` if the text means several members without saying which.
    """
    bare = text.removesuffix("まで")[:100]
    if match := _RANGE.fullmatch(bare) or _HYPHENATED.fullmatch(bare):
        prefix, first, suffix, last = match.groups()
        if first.isdigit() and last.isdigit() and 0 < int(last) - int(first) < _MOST_IN_A_RANGE:
            # G1-G2 is the slab between two girders.
            if match.re is _HYPHENATED and int(last) == int(first) + 1:
                return (text,)
            numbers = range(int(first), int(last) + 1)
            return tuple(f"{prefix}{number:0{len(first)}}{suffix}" for number in numbers)
        if not prefix and (first + last).isalpha() and first < last:
            return tuple(map(chr, range(ord(first), ord(last) + 1)))
    if SEVERAL.search(text) and not text.endswith("間"):
        message = Message(
            "found {found}, which does not say how many members it is; write one id, a range such"
            " as S1~S18, or their number in a column headed members (部材数)"
        )
        raise CellError("several members", message.format(found=quoted(cell)))
    return (text,)


def members_reader(
    table: Table, lists_members: bool, amount: AmountParser
) -> Callable[[int, Row], Members]:
    """A function that gives the ids on a row, each with its amount if the row states one."""
    fields = table.header.fields
    column, amount_column = fields.get("member_id"), fields.get("amount") or fields.get("extent")
    texts = table.texts(column) if column and lists_members else Counter()
    is_one_id, has_hyphen_ranges = not lists_members or _are_bays(texts), _are_hyphen_ranges(texts)
    cache: dict[Cell, Members] = {}

    def ids(cell: Cell) -> tuple[str, ...]:
        cell = (
            text_of(cell).replace("-", "~") if has_hyphen_ranges and isinstance(cell, str) else cell
        )
        # Beside a count, その他 (the others) is as many members as that says.
        is_rest = amount_column and SEVERAL.search(text_of(cell)) and "~" not in text_of(cell)
        return ("",) if is_rest else (identifier(cell),) if is_one_id else member_ids(cell)

    def named(index: int, row: Row) -> Members:
        if (members := cache.get(cell := row[column.index] if column else "")) is None:
            names = table.parse(index, column, ids) if column else ("",)
            members = [(name, None) for name in names or ("",)]
            if names and len(cache) < CACHED_CELLS:
                cache[cell] = members
        return members

    def with_count(index: int, row: Row) -> Members:
        """The row's ids if they agree with its count, or else one unnamed entry of that amount."""
        members, count = named(index, row), table.parse(index, amount_column, amount)
        first_id, _ = members[0]
        if first_id and (count is None or (count.value == len(members) and not count.unit)):
            return members
        if first_id or ("amount" in fields and not text_of(table.cell(row, "amount"))):
            message = Message(
                "found {found}; expected the number of members that this row stands for. If the"
                " column means something else, map it to ignore under inputs.column_aliases"
            ).format(found=quoted(table.cell(row, "amount")))
            table.error("count beside grade", index, amount_column, message)
        return [("", count or Quantity(0.0, ""))]

    return with_count if amount_column else named


def _are_bays(texts: Collection[str]) -> bool:
    """Whether ids such as P1~P2 and P2~P3 share their ends, and so name what lies between them."""
    ends = [text.split("~") for text in texts if "~" in text]
    is_chained = {pair[0] for pair in ends} & {pair[-1] for pair in ends}
    numbers = ([int(n) for n in re.findall(r"\d{1,6}", "~".join(pair))] for pair in ends)
    return bool(is_chained) and all(len(n) != 2 or n[1] - n[0] <= 1 for n in numbers)


def _are_hyphen_ranges(texts: Collection[str]) -> bool:
    """Whether hyphens mark ranges: 1-18 is followed by 19, as "row 1, column 18" would not be."""
    runs = [re.fullmatch(r"[A-Za-z]*(\d{1,6})(?:-(\d{1,6}))?", text) for text in texts]
    ends = {(int(run[1]), int(run[2] or run[1])) for run in runs if run}
    spans = [(int(run[1]), int(run[2])) for run in runs if run and run[2]]
    is_followed = any(
        last - first > 1 and start == last + 1 for first, last in spans[:50] for start, _ in ends
    )
    return all(runs) and is_followed and all(first < last for first, last in spans)


@lru_cache(CACHED_CELLS)
def member_name(span: str, member_id: str) -> str:
    """A member's name within its block, without what saving it again changes: 01 and 1.0 are 1."""
    bare = re.sub(r"^(?:第|no[-.]?)?0*(\d+)(\.0+)?$", r"\1", member_id.casefold().replace(" ", ""))
    return f"{span}/{bare}" if span else bare
