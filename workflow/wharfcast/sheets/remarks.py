"""Tells a footnote or a heading from a row of a register or of another plain table."""

import re

from wharfcast.sheets.cells import is_blank, text_of
from wharfcast.sheets.grid import BadCell
from wharfcast.sheets.headers import Column, cell_at
from wharfcast.sheets.table import Table
from wharfcast.sheets.vocabulary import is_note

_UNLIKE_A_NAME = re.compile(r"。|: |単位|です|ます|^\W+$|(\S+ ){5}|\w{3} .*\w{3}\.$")


def is_remark(table: Table, index: int, name: Column | None) -> bool:
    """Whether the row `index` is a footnote or a heading.

    `name` is the table's only required column, if it has just one. A lone value there is a record,
    unless it reads like a sentence.
    """
    row = table.sheet.rows[index]
    if any(isinstance(cell, BadCell) for cell in row):
        return False
    filled = [column for column, cell in enumerate(row) if text_of(cell)]
    unmerged_texts = [text_of(row[c]) for c in filled if (index, c) not in table.sheet.merged]
    first = text_of(row[filled[0]])
    if is_note(first):
        # A record may begin as a note does, but then has figures in its other cells.
        return not any(text[0].isdigit() for text in unmerged_texts[1:])
    if len(filled) > 1:
        # One text that is merged across the row.
        return unmerged_texts == [first] and (index, filled[0]) not in table.sheet.merged
    return name is None or is_blank(cell_at(row, name.index)) or bool(_UNLIKE_A_NAME.search(first))
