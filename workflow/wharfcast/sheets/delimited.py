"""Reads comma-, tab- and semicolon-separated text."""

import csv
import io
import re
from collections.abc import Callable
from itertools import islice

from wharfcast.core.messages import Message
from wharfcast.sheets.decoding import UndecodableError, decode
from wharfcast.sheets.grid import Cell, Row, Sheet, UnreadableError, check_extent

_DELIMITERS = ",\t;"
_SNIFFED_LINES = 200
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")


def read_delimited(raw: bytes, is_header: Callable[[Cell], bool]) -> Sheet:
    """Read text with the delimiter that reveals most headers, so decimal commas cannot mislead."""
    check_extent(max(raw.count(b"\n"), raw.count(b"\r")), 1)
    try:
        text = decode(raw).rstrip("\x1a")
    except UndecodableError as error:
        raise UnreadableError(Message("cannot be read: {error}").format(error=error)) from None
    # Excel obeys a first line of `sep=;` and does not count it as a row.
    if declared := re.match(r'"?sep=(.)"?\r?\n', text):
        return _split(text[declared.end() :], declared[1])
    start = text[:500_000]
    present = [delimiter for delimiter in _DELIMITERS if delimiter in start]
    if len(present) < 2:
        return _split(text, present[0] if present else ",")
    head = list(islice(io.StringIO(start, newline=None), _SNIFFED_LINES))

    def headers_found(delimiter: str) -> int:
        lines = ({cell.strip(' "\n') for cell in line.split(delimiter)} for line in head)
        return max((sum(map(is_header, cells)) for cells in lines), default=0)

    return _split(text, max(present, key=headers_found))


def _split(text: str, delimiter: str) -> Sheet:
    """The text as a sheet. Raises `UnreadableError` for a stray quotation mark."""
    rows: list[Row] = []
    interned: dict[str, str] = {}
    source = (line[0] for line in _LINE.finditer(text))
    # The reader is strict, so that an open quote cannot swallow the rows after it. It would also
    # refuse harmless spaces after a closing quote, so those are removed.
    lines = (
        re.sub(rf'" +(?={re.escape(delimiter)}|\r|$)', '"', line) if '" ' in line else line
        for line in source
    )
    try:
        for cells in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            # Equal cells share one string, which saves memory in a large file.
            rows.append([*map(interned.setdefault, cells, cells)])
    except csv.Error as error:
        message = Message('a quotation mark (") is out of place or never closed ({error})').format(
            error=error
        )
        raise UnreadableError(message, len(rows) + 1) from None
    check_extent(len(rows), sum(map(len, rows)) // max(len(rows), 1))
    return Sheet("", rows, delimiter)
