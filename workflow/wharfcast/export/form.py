"""A sheet that is filled from the top, on a grid of equal columns as wide as a page of A4."""

from collections.abc import Iterable, Sequence
from math import ceil
from typing import Any, NamedTuple

import pandas as pd

from wharfcast.core.palette import FAINT, MUTED
from wharfcast.report.cell_sizes import text_width
from wharfcast.report.workbook import A4

PAGE_PIXELS, _PAGE_POINTS, _TALLEST_ROW = 672, 740, 409
_FONTS = {"ja": "MS PGothic", "en": "Arial"}
_SIZE, _HEADING_POINTS = 8.5, 24
# Excel does not fit the height of merged cells, so it is estimated, a little on the tall side.
_PIXELS_PER_POINT_OF_TYPE, _LINE_SPACING = 0.67, 1.25
# A sheet that runs only a little over one page is shrunk to fit it.
_MOST_SHRUNK = 1.18
_BOX = {"border": 1, "border_color": FAINT, "align": "left"}
LABEL = {**_BOX, "bold": True, "bg_color": "#e8edf2"}


class Cell(NamedTuple):
    """A text, a number or None, over `span` columns."""

    value: Any
    span: int
    style: dict[str, Any]


class Column(NamedTuple):
    """`span` is its share of the grid's columns, and `form` the format of its numbers."""

    title: str
    span: int
    form: str = "General"


class Styles:
    """Makes each format of a workbook once. `shrunk` names the sheets to fit on one page."""

    def __init__(self, book: Any, language: str, shrunk: set[str]) -> None:
        self.book, self.font, self.shrunk = book, _FONTS[language], shrunk
        self._made: dict[frozenset[tuple[str, Any]], Any] = {}

    def of(self, style: dict[str, Any]) -> Any:
        if (key := frozenset(style.items())) not in self._made:
            plain = {"font_name": self.font, "font_size": _SIZE, "valign": "top"}
            self._made[key] = self.book.add_format(plain | style)
        return self._made[key]


class Form:
    """`row` is the next free row. Pages are broken here, so that a table repeats its header."""

    def __init__(self, styles: Styles, name: str, running_head: str, columns: int = 24) -> None:
        self.styles, self.columns, self.row = styles, columns, 0
        self.sheet = sheet = styles.book.add_worksheet(name)
        self._used, self._total, self._breaks = 0.0, 0.0, list[int]()
        self._is_shrunk = name in styles.shrunk
        sheet.set_column_pixels(0, columns - 1, PAGE_PIXELS // columns)
        sheet.hide_gridlines(2)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        sheet.set_paper(A4)
        sheet.set_margins(left=0.55, right=0.55, top=0.7, bottom=0.6)
        sheet.fit_to_pages(1, int(self._is_shrunk))
        # In a header & begins a code, and a digit after the size would be read as part of it.
        head = "".join(filter(str.isprintable, running_head))[:100].replace("&", "&&")
        sheet.set_header(f'&L&8&"{styles.font},Regular"{head}&R&8&A')
        sheet.set_footer("&C&8&P / &N")

    @property
    def nearly_fits_a_page(self) -> bool:
        return bool(self._breaks) and self._total <= _MOST_SHRUNK * _PAGE_POINTS

    def finish(self) -> None:
        self.sheet.set_h_pagebreaks(self._breaks)
        self.sheet.print_area(0, 0, max(self.row - 1, 0), self.columns - 1)

    def keep(self, points: float) -> bool:
        """Begin a new page unless so much fits on this one. True if one was begun."""
        if self._is_shrunk or self._used == 0 or self._used + points <= _PAGE_POINTS:
            return False
        self._breaks.append(self.row)
        self._used = 0
        return True

    def advance(self, points: float, rows: int = 1) -> None:
        for _ in range(rows):
            self.sheet.set_row(self.row, points)
            self.row, self._used = self.row + 1, self._used + points
            self._total += points

    def put(self, row: int, column: int, value: Any, style: dict[str, Any]) -> None:
        """Text is always stored as text, so it is never a formula or a link."""
        if isinstance(value, str) and value:
            self.sheet.write_string(row, column, value, self.styles.of(style))
        elif isinstance(value, str) or pd.isna(value):
            self.sheet.write_blank(row, column, None, self.styles.of(style))
        else:
            self.sheet.write_number(row, column, float(value), self.styles.of(style))

    def height(self, cells: Sequence[Cell]) -> float:
        def points(cell: Cell) -> float:
            size = float(cell.style.get("font_size", _SIZE))
            room = (cell.span * (PAGE_PIXELS // self.columns) - 4) / size
            text = cell.value if isinstance(cell.value, str) else ""
            widths = (text_width(line) * _PIXELS_PER_POINT_OF_TYPE for line in text.split("\n"))
            return sum(max(ceil(width / room), 1) for width in widths) * size * _LINE_SPACING + 2.5

        return min(max(map(points, cells)), _TALLEST_ROW)

    def line(self, cells: Sequence[Cell], points: float = 0) -> None:
        self.keep(points := points or self.height(cells))
        first = 0
        for value, span, own in cells:
            style = {"text_wrap": True} | own
            if span > 1:
                corners = self.row, first, self.row, first + span - 1
                self.sheet.merge_range(*corners, "", self.styles.of(style))
            self.put(self.row, first, value, style)
            first += span
        self.advance(points)

    def text(self, text: str, **style: Any) -> None:
        self.line([Cell(text, self.columns, style)])

    def note(self, text: str) -> None:
        self.text(text, font_size=7.5, font_color=MUTED)

    def heading(self, text: str, keep_with: float = 60) -> None:
        self.keep(_HEADING_POINTS + keep_with)
        style = {"bold": True, "font_size": 11, "valign": "bottom", "bottom": 1}
        self.line([Cell(text, self.columns, style)], _HEADING_POINTS)

    def pairs(self, facts: Sequence[tuple[str, Any, str]]) -> None:
        """Labels with their values and number formats, two to a line."""
        for first in range(0, len(facts), 2):
            cells = []
            for label, value, form in facts[first : first + 2]:
                style = _BOX | {"num_format": form, "align": "left"}
                cells += [Cell(label, 5, LABEL), Cell(value, 7, style)]
            self.line(cells)

    def table(self, columns: Sequence[Column], rows: Iterable[Sequence[Any]], **style: Any) -> None:
        header = [Cell(c.title, c.span, LABEL | style | _aligned(c.form)) for c in columns]
        for number, values in enumerate(rows):
            cells = [
                Cell(value, column.span, _BOX | style | _aligned(column.form))
                for value, column in zip(values, columns, strict=True)
            ]
            if self.keep(self.height(cells) + (number == 0) * self.height(header)) or number == 0:
                self.line(header)
            self.line(cells)


def _aligned(form: str) -> dict[str, Any]:
    return (
        {}
        if form == "General"
        else {"num_format": f"{form}_);-{form}_);{form}_);@_)", "align": "right"}
    )
