"""The members that one id stands for: S1, S1~S18 or S1,S3."""

import re
from functools import lru_cache

from wharfcast.core.messages import Message
from wharfcast.sheets.cells import CACHED_CELLS, CellError, identifier, quoted
from wharfcast.sheets.grid import Cell

_LIST = re.compile(r" ?(?:[,、・;&+]|及び|と|\band\b) ?|(?<=\d) (?=[A-Za-z]+-?\d)")
_RANGE = re.compile(
    r"(.*?)(\d{1,6}|[A-Za-z])([^\w~-]?|番|号) ?(?:~|から| to |\.\.+) ?(?:\1)?(\d{1,6}|[A-Za-z])\3"
)
# S2-3 is one member, so a hyphen makes a range only between whole ids.
_HYPHENATED = re.compile(r"(\D+)(\d{1,6})() ?- ?\1(\d{1,6})")
SEVERAL = re.compile(
    r"~|から| to |[他外等]\d*[枚本個基]?$|ほか|以[外降下上]|残|^全|すべて|^\d+[枚本個基]$|\d[×x]\d"
    r"|^(all|rest|others?|remaining)\b",
    re.IGNORECASE,
)
_MOST_IN_A_RANGE = 1000


@lru_cache(CACHED_CELLS, typed=True)
def member_ids(cell: Cell) -> tuple[str, ...]:
    """One empty id for a blank cell."""
    text = identifier(cell)
    parts = [part for part in _LIST.split(text) if part] if len(text) < 500 else []
    # In S1,2,5 the later numbers take the first one's letters. 海側・S1 is no list.
    if len(parts) < 2 or not all(re.search(r"\d", part) for part in parts):
        return _range(text, cell)
    prefix = re.split(r"\d+$|\d+ ?~", parts[0])[0]
    parts = [prefix + part if re.fullmatch(r"\d+(~\d+)?", part) else part for part in parts]
    return tuple(name for part in parts for name in _range(part, cell))


def _range(text: str, cell: Cell) -> tuple[str, ...]:
    bare = text.removesuffix("まで")[:100]
    if found := _RANGE.fullmatch(bare) or _HYPHENATED.fullmatch(bare):
        prefix, first, suffix, last = found.groups()
        if first.isdigit() and last.isdigit() and 0 < int(last) - int(first) < _MOST_IN_A_RANGE:
            # G1-G2 is the slab between two girders.
            if found.re is _HYPHENATED and int(last) == int(first) + 1:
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


def are_bays(cells: set[Cell]) -> bool:
    """Whether ids such as P1~P2 and P2~P3 share their ends, and so name what lies between them."""
    try:
        pairs = [ids for cell in cells if len(ids := member_ids(cell)) > 1]
    except CellError:
        return False
    is_chained = {ids[0] for ids in pairs} & {ids[1] for ids in pairs}
    return bool(is_chained) and all(len(ids) == 2 for ids in pairs)


@lru_cache(CACHED_CELLS)
def member_name(span: str, member_id: str) -> str:
    """A member's name within its block, without what saving it again changes: 01 and 1.0 are 1."""
    bare = re.sub(r"^(?:第|no[-.]?)?0*(\d+)(\.0+)?$", r"\1", member_id.casefold().replace(" ", ""))
    return f"{span}/{bare}" if span else bare
