"""How much room a text takes in a spreadsheet."""

import unicodedata

LINE_POINTS, _TALLEST_ROW = 15, 409


def text_width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text)


def text_height(text: str, width: int) -> int:
    """Of wrapped text, in points. LibreOffice does not work it out as it opens a file."""
    lines = sum(max(-(-text_width(line) // (width - 2)), 1) for line in text.split("\n"))
    return min(LINE_POINTS * lines, _TALLEST_ROW)
