"""Reads what the cells above a table say of all its rows, such as `施設名: 第1桟橋`."""

import re
from collections.abc import Iterator
from itertools import pairwise

from wharfcast.sheets.cells import is_blank, text_of
from wharfcast.sheets.grid import Cell, Sheet
from wharfcast.sheets.headers import Title, cell_at
from wharfcast.sheets.vocabulary import Vocabulary, is_note

# Not the colon in a time of day.
_COLON = re.compile(r"(?<!\d):|:(?!\d)|[=】\]]")
_LONGEST_LABEL = 3  # words, as in "Date of inspection"
_LONGEST_TITLE = 300


def titles_in(sheet: Sheet, index: int, words: Vocabulary) -> list[Title]:
    """The titles whose labels are in a row. Their values may be in the row below."""
    cells = [
        (column, cell)
        for column, cell in enumerate(sheet.rows[index])
        if text_of(cell).strip(":")
        and (index, column) not in sheet.merged
        and not sheet.is_struck(index, column)
    ]
    if not cells or (is_note(cells[0][1]) and not words.title_field(cells[0][1])):
        cells = [(c, cell) for c, cell in cells if text_of(cell)[0] in "■●◆・"]
    is_label = [bool(words.title_field(cell)) for _, cell in cells]
    found: list[tuple[str, Cell, int]] = []
    for place, (column, cell) in enumerate(cells):
        if not is_label[place]:
            found += _within(text_of(cell), index, words)
        elif any(map(all, pairwise(is_label))) and index + 1 < len(sheet.rows):
            found.append((text_of(cell), cell_at(sheet.rows[index + 1], column), index + 1))
        if is_label[place] and place + 1 < len(cells) and not is_label[place + 1]:
            found.append((text_of(cell), cells[place + 1][1], index))
    titles: dict[str, Title] = {}
    for label, value, row in found:
        field = words.title_field(label)
        if field and not is_blank(value) and words.fits_title(field, value):
            titles.setdefault(label, Title(field, label.strip(" :"), value, row))
    if not titles and len(cells) == 1 and (bare := words.bare_title(cells[0][1])):
        return [Title(bare[0], "", bare[1], index)]
    return list(titles.values())


def _within(text: str, row: int, words: Vocabulary) -> Iterator[tuple[str, Cell, int]]:
    """The labels and values in one cell, which may hold several of each."""
    if len(text) > _LONGEST_TITLE:
        return
    pieces = [piece.replace("【", " ").replace("[", " ").split() for piece in _COLON.split(text)]
    if len(pieces) == 1:
        # With no colon, only Japanese words count as labels: "Port of Kobe" is not one.
        marks = [n for n, w in enumerate(pieces[0]) if not w.isascii() and words.title_field(w)]
        for start, stop in pairwise([*marks, None]):
            yield pieces[0][start or 0], " ".join(pieces[0][(start or 0) + 1 : stop]), row
        return
    label = ""
    for number, piece in enumerate(pieces, 1):
        sizes = range(min(_LONGEST_LABEL, len(piece) - bool(label)), 0, -1)
        size = next((n for n in sizes if words.title_field(" ".join(piece[-n:]))), 1)
        stop = len(piece) - size if number < len(pieces) else len(piece)
        if label:
            yield label, " ".join(piece[:stop]).strip(" ,、/;"), row
        label = " ".join(piece[stop:])
