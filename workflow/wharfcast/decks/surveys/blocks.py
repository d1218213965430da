"""Block names as people vary them: 1, 1.0, BL1, 1BL and 第1ブロック are one block."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import pandas as pd

from wharfcast.core.messages import Message
from wharfcast.core.tables.schema import Tables
from wharfcast.sheets.cells import CACHED_CELLS, text_of
from wharfcast.sheets.grid import Cell
from wharfcast.sheets.years import kanji_number

# The surveys' column that keeps a block's spelling while `block` holds its canonical name.
AS_TYPED = "block_as_typed"
AXES = {"block": r"ブロック|block|blk|b\.?l\.?", "span": r"スパン|径間|span|bay|sp"}
_NUMBER = r"\d+(?:[-.~]\d+)*|[一二三四五六七八九十]{1,3}"
_NAME = rf"{_NUMBER}|(?<![a-z])(?:[a-z](?:-?\d+)?|[ivx]+)"
_MARK = r"(?:第|番号|no|#)?[-.:_ ]*"
_NAMED = [
    (axis, re.compile(pattern))
    for axis, word in AXES.items()
    for pattern in (
        rf"(?<![a-z])(?:{word})[-.:_ (]*{_MARK}({_NAME})\)?(?![a-z\d])",
        rf"(?<![a-z\d]){_MARK}({_NAME})(?:st|nd|rd|th)?[- ]?(?:{word})(?![a-z])目?",
    )
] + [("span", re.compile(r"(?<![a-z])([ap]\d+ ?[-~] ?[ap]\d+)間?"))]


class NamedBlock(NamedTuple):
    """In "slab, span 2", the `axis` is "span", the `name` is "2" and the `text` is "span 2"."""

    axis: str
    name: str
    text: str


def find_block(text: str) -> NamedBlock | None:
    """A block or span that is named within a text in lower case."""
    for axis, pattern in _NAMED:
        if match := pattern.search(text):
            return NamedBlock(axis, match[1], match[0])
    return None


def is_block_name(cell: Cell) -> bool:
    """Whether a cell is plainly a block or a span, as BL1 and 第2工区 (zone 2) are."""
    text = text_of(cell).lower()[:100].replace("工区", "ブロック")
    return bool((named := find_block(text)) and named.text == text)


@lru_cache(CACHED_CELLS)
def canonical_block(name: str) -> str:
    """The one name for all spellings of a block. The whole facility, "", stays as it is."""
    text = text_of(name).casefold()
    if (named := find_block(text)) and named.text == text:
        text = named.name
    text = re.sub(r"^(?:第|no|#)[-.]?(?=\d)", "", text.replace(" ", ""))
    return re.sub(r"^0*(\d+)(\.0+)?$", r"\1", str(kanji_number(text) or text)).upper()


def with_same_block_names(tables: Tables) -> Tables:
    """Give each block one name in all the tables that have a facility and a block.

    A block keeps its spelling if the surveys have only one, and else takes its canonical name.
    """
    if "surveys" not in tables:
        return tables
    spelt: dict[tuple[str, str], str] = {}
    rows = tables["surveys"][["facility", "block", AS_TYPED]]
    rows = rows[rows["block"] != ""].drop_duplicates()
    for facility, block, typed in rows.itertuples(index=False):
        spelt[facility, block] = block if (facility, block) in spelt else typed

    def renamed(table: pd.DataFrame) -> pd.DataFrame:
        pairs = zip(table["facility"].tolist(), table["block"].tolist(), strict=True)
        names = [
            spelt.setdefault((facility, canonical_block(block)), block) if block else block
            for facility, block in pairs
        ]
        return table.assign(block=names)

    return {
        name: renamed(table) if {"facility", "block"} <= set(table.columns) else table
        for name, table in tables.items()
    }


def in_order(blocks: Iterable[str]) -> list[str]:
    """Each name once. As on the page, numbers go by their values: B9 comes before B10 and C1."""

    def key(name: str) -> list[str | int]:
        parts = re.split(r"(\d+)", name.casefold())
        return [int(part) if place % 2 else part for place, part in enumerate(parts)]

    return sorted(sorted(set(blocks) - {""}), key=key)


def named_blocks(blocks: Iterable[str], most: int | None = None) -> Message:
    """As in "blocks 1, 2, …", for a sentence, with at most `most` names."""
    names = in_order(blocks)
    text = Message("block {blocks}") if len(names) == 1 else Message("blocks {blocks}")
    if most is not None and len(names) > most:
        names = [*names[:most], "…"]
    return text.format(blocks=", ".join(names))
