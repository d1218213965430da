"""The text in a cell, whatever way it was typed."""

import re
import unicodedata
from datetime import date, time, timedelta
from functools import lru_cache

from wharfcast.core.messages import Message, MessageError
from wharfcast.sheets.grid import MAX_CELL_TEXT, BadCell, Cell, error_cell

# A survey repeats a few words many times, so every parser of cells is cached.
CACHED_CELLS = 2**16

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))
# One key on a Japanese keyboard gives different dashes in Shift-JIS, in EUC-JP and on a Mac.
_TIDY = _INVISIBLE | dict.fromkeys(map(ord, "‐‒–—―−"), "-") | {ord("〜"): "~"}
# Unicode's normal form would turn 10³ into 103.
_EXPONENT = re.compile("(?<=10)(?=[⁻¹²³⁴-⁹])")
_DASHES = re.compile(r"[-ー─━/]*")
_ERROR_TEXT = re.compile(r"#(N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!|CALC!)|Err:\d+")
_DITTO = ("〃", "同上", "々", '"', "′′", "ditto")


class CellError(MessageError):
    """A cell does not hold what its column needs. `kind` groups the faults that are alike."""

    def __init__(self, kind: str, message: Message) -> None:
        super().__init__(message)
        self.kind = kind


@lru_cache(CACHED_CELLS, typed=True)
def text_of(cell: Cell) -> str:
    """The cell in Unicode form NFKC with tidy spaces. A whole number loses its `.0`."""
    if isinstance(cell, BadCell):
        return "#"
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    text = unicodedata.normalize("NFKC", _EXPONENT.sub("^", str(cell)))
    return " ".join(text.translate(_TIDY).split())


def sound_text(cell: Cell) -> str:
    """`text_of`, but raises `CellError` for an error value or an uncalculated formula."""
    text = text_of(cell)
    fault = error_cell(text) if _ERROR_TEXT.fullmatch(text) else cell
    if isinstance(fault, BadCell):
        raise CellError("error cell", fault.cause)
    return text


@lru_cache(CACHED_CELLS, typed=True)
def is_blank(cell: Cell) -> bool:
    """Whether a cell is empty, or holds only a dash for "none"."""
    return bool(_DASHES.fullmatch(text_of(cell)))


@lru_cache(CACHED_CELLS, typed=True)
def is_ditto(cell: Cell) -> bool:
    return text_of(cell) in _DITTO


@lru_cache(CACHED_CELLS, typed=True)
def identifier(cell: Cell) -> str:
    """An identifier as text, or "" for none. `007` and `NA` stay as they are."""
    if isinstance(cell, date | time | timedelta):
        raise CellError(
            "identifier is a date",
            Message(
                "holds the date or time {found}; expected a name. Excel turns names such as 1-2"
                " into dates: format the column as text and type the name again"
            ).format(found=cell),
        )
    text = sound_text(cell)
    return "" if is_blank(cell) else text


def label(cell: Cell) -> str:
    """Text for display, with the characters that the user typed."""
    text = sound_text(cell)
    return " ".join(unicodedata.normalize("NFC", cell).split()) if isinstance(cell, str) else text


def fits_a_cell(text: str) -> bool:
    """Whether a workbook's cell can hold `text`. A character takes one or two UTF-16 units."""
    if 2 * len(text) <= MAX_CELL_TEXT:
        return True
    return len(text.encode("utf-16-le", "surrogatepass")) <= 2 * MAX_CELL_TEXT


def quoted(cell: Cell) -> str:
    text = text_of(cell)
    return f"'{text[:60]}…'" if len(text) > 60 else f"'{text}'"
