"""The number in a cell, with its unit, thousands separators and either decimal mark."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, NamedTuple

from wharfcast.core.messages import Message
from wharfcast.sheets.cells import CACHED_CELLS, CellError, is_blank, quoted, sound_text, text_of
from wharfcast.sheets.grid import Cell
from wharfcast.sheets.units import MULTIPLIERS, parse_unit

# "" means that a table does not show which decimal mark it uses.
DecimalMark = Literal[".", ",", ""]

_PARTS = re.compile(
    r"(?P<sign>[-+▲△]?) ?(?P<currency>[¥\\$€£]|us\$|jpy|usd|eur|gbp|) ?"
    r"(?P<digits>[0-9.,][0-9., ']*?)(?P<exponent>e[-+]?[0-9]{1,3})? ?(?P<unit>[^0-9., ].*)?"
)
# A sum in parts, such as 1億2000万円 (120 million yen): the parts, their last multiplier, the unit.
_IN_PARTS = re.compile(r"((?:[0-9][0-9,]*[十百千万億兆]+ ?)+[0-9][0-9,]*([十百千万億兆]*))(.*)")
# Such as 1,234 or 1.234, where the mark may be a decimal or a thousands separator.
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
# The form of a number, by its decimal mark.
_WRITTEN = {
    ".": re.compile(r"([0-9]*|[1-9][0-9]{0,2}([, '][0-9]{3})+)(\.[0-9]*)?"),
    ",": re.compile(r"([0-9]*|[1-9][0-9]{0,2}([. '][0-9]{3})+)(,[0-9]+)?"),
}
_LONGEST = 60


class Quantity(NamedTuple):
    """A number and the unit typed with it, in lower case: `%`, `千円/m2` or usually nothing."""

    value: float
    unit: str


def decimal_mark(cells: Iterable[Cell], delimiter: str) -> DecimalMark:
    """The mark that a table uses, judged by the cells that can be read only one way."""
    marks = set(map(_only_mark, set(cells))) - {""}
    if marks == {","}:
        return ","
    # Semicolons separate cells where commas are the decimal mark, but not only there.
    return "." if marks == {"."} or (not marks and delimiter != ";") else ""


@lru_cache(CACHED_CELLS, typed=True)
def _only_mark(cell: Cell) -> str:
    """The decimal mark with which a cell is a number, or "" if both or neither will do."""
    parts = _PARTS.fullmatch(text_of(cell).lower()[:_LONGEST]) if isinstance(cell, str) else None
    marks = [mark for mark, form in _WRITTEN.items() if parts and form.fullmatch(parts["digits"])]
    return marks[0] if len(marks) == 1 else ""


@lru_cache(CACHED_CELLS, typed=True)
def parse_number(cell: Cell, mark: DecimalMark) -> Quantity | None:
    """A cell's number and the unit typed with it, or None for a blank cell. Raises `CellError`."""
    text = sound_text(cell).lower()
    if is_blank(cell):
        return None
    if isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < 1e300:
        return Quantity(float(cell), "")
    if isinstance(cell, str) and len(text) < _LONGEST and (parts := _PARTS.fullmatch(text)):
        sign, currency, digits, exponent, unit = parts.groups("")
        if in_parts := _IN_PARTS.fullmatch(text, parts.start("digits")):
            last = math.prod(map(MULTIPLIERS.__getitem__, in_parts[2]))
            value, unit = _sum_of_parts(in_parts[1]) / last, in_parts[2] + in_parts[3].strip()
        else:
            value = _decimal(digits, exponent, mark, cell)
        # An invoice closes its sum with a dash, and may name the yen twice: ¥85,000円-.
        unit = unit.removesuffix("-") if currency or "円" in unit else unit
        unit = unit if currency in "¥\\" and "円" in unit else currency.replace("\\", "¥") + unit
        # 20x100 is a size, where 2×10^3 is a number.
        if (
            math.isfinite(value)
            and parse_unit(unit)
            and not re.search(r"[×x*](?! ?10\^) ?\d", unit)
        ):
            return Quantity(value if sign in ("", "+") else -value, unit)
    message = Message("found {found}; expected a number").format(found=quoted(cell))
    raise CellError("not a number", message)


def _decimal(digits: str, exponent: str, mark: DecimalMark, cell: Cell) -> float:
    """The value of `digits` and `exponent`, or NaN if the separators make no number."""
    if not mark and _EITHER_WAY.fullmatch(digits):
        message = Message(
            "found {found}, and nothing else in the table shows whether that mark is a"
            " decimal or a thousands separator; write it without a separator, or with"
            " fewer or more than three decimals"
        )
        raise CellError("ambiguous number", message.format(found=quoted(cell)))
    for decimal in (",", ".") if mark == "," else (".", ","):
        if _WRITTEN[decimal].fullmatch(digits) and digits != ".":
            return float(re.sub(f"[^0-9{decimal}]", "", digits).replace(",", ".") + exponent)
    return math.nan


def _sum_of_parts(text: str) -> float:
    """The value of digits with kanji multipliers: 1億2千万 is 1 × 10^8 + 2 × 1000 × 10^4.

    NaN unless each part is less than the one before.
    """
    if _WRITTEN["."].fullmatch(text := text.strip()):
        return float(re.sub("[, ]", "", text) or 0)
    for word, size in reversed(MULTIPLIERS.items()):
        high, has_word, low = text.partition(word)
        if has_word:
            rest = _sum_of_parts(low)
            is_sound = high and rest < size and not re.search("[万億兆]", high)
            return _sum_of_parts(high) * size + rest if is_sound else math.nan
    return math.nan
