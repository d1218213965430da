"""Reads what the cells above a table say of all its rows, such as `施設名: 第1桟橋`.

There 施設名 (facility name) is the *label*, and 第1桟橋 (Pier 1) the value.
"""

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
    """The titles whose labels are on the row `index`.

    A value stands in its label's cell or in the next one. Where labels stand side by side, their
    values are in the row below.
    """
    cells = [
        (column, cell)
        for column, cell in enumerate(sheet.rows[index])
        if text_of(cell).strip(":")
        and (index, column) not in sheet.merged
        and not sheet.is_struck(index, column)
    ]
    if not cells or (is_note(cells[0][1]) and not words.title_field(cells[0][1])):
        # A footnote gives no titles, but a bullet may mark a title as well as a note.
        cells = [(c, cell) for c, cell in cells if text_of(cell)[0] in "■●◆・"]
    is_label = [bool(words.title_field(cell)) for _, cell in cells]
    candidates: list[tuple[str, Cell, int]] = []
    for place, (column, cell) in enumerate(cells):
        if not is_label[place]:
            candidates += _titles_in_cell(text_of(cell), index, words)
        elif any(map(all, pairwise(is_label))) and index + 1 < len(sheet.rows):
            candidates.append((text_of(cell), cell_at(sheet.rows[index + 1], column), index + 1))
        if is_label[place] and place + 1 < len(cells) and not is_label[place + 1]:
            candidates.append((text_of(cell), cells[place + 1][1], index))
    titles: dict[str, Title] = {}
    for label, value, row in candidates:
        field = words.title_field(label)
        if field and not is_blank(value) and words.fits_title(field, value):
            titles.setdefault(label, Title(field, label.strip(" :"), value, row))
    if not titles and len(cells) == 1 and (bare := words.bare_title(cells[0][1])):
        return [Title(bare[0], "", bare[1], index)]
    return list(titles.values())


def _titles_in_cell(text: str, row: int, words: Vocabulary) -> Iterator[tuple[str, Cell, int]]:
    """Each label in one cell, with its value and `row`, as in "Port: Kobe Facility: Pier 1"."""
    if len(text) > _LONGEST_TITLE:
        return
    pieces = [piece.replace("【", " ").replace("[", " ").split() for piece in _COLON.split(text)]
    if len(pieces) == 1:
        # With no colon, only Japanese words count as labels: "Port of Kobe" is not one.
        label_positions = [
            n for n, w in enumerate(pieces[0]) if not w.isascii() and words.title_field(w)
        ]
        for start, stop in pairwise([*label_positions, len(pieces[0])]):
            yield pieces[0][start], " ".join(pieces[0][start + 1 : stop]), row
        return
    label = ""
    for number, piece in enumerate(pieces, 1):
        # A piece between two colons is one label's value, of a word at least, and the next label.
        spare_words = len(piece) - 1 if label else len(piece)
        sizes = range(min(_LONGEST_LABEL, spare_words), 0, -1)
        size = next((n for n in sizes if words.title_field(" ".join(piece[-n:]))), 1)
        stop = len(piece) - size if number < len(pieces) else len(piece)
        if label:
            yield label, " ".join(piece[:stop]).strip(" ,、/;"), row
        label = " ".join(piece[stop:])
