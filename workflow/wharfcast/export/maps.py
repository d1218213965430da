"""The maps of members as coloured cells: a band for each block, with its surveys side by side."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from wharfcast.core.members import in_listed_order, plural
from wharfcast.core.messages import Translate
from wharfcast.core.palette import DARK_GRADES, GRADE_COLOURS, MUTED
from wharfcast.core.scales import Scale
from wharfcast.core.tables.frames import records
from wharfcast.decks.surveys.blocks import in_order
from wharfcast.export.form import Form
from wharfcast.export.results import Facility
from wharfcast.report.cell_sizes import text_width
from wharfcast.report.member_maps import laid_out, notable

COLUMNS = 56
_ROW_POINTS, _SIZE = 9.0, 6.5
_TITLE = {"font_size": _SIZE, "bold": True, "valign": "bottom"}
_AXIS = {"font_size": 6, "font_color": MUTED, "valign": "vcenter"}
_NUMBER = _AXIS | {"align": "center", "shrink": True}


class _Panel(NamedTuple):
    """Cells as (row, column, value, style), from the panel's own corner."""

    cells: list[tuple[int, int, Any, dict[str, Any]]]
    width: int
    height: int


def write(form: Form, facility: Facility) -> None:
    t, members = facility.results.wording.t, laid_out(facility.tables["members"])
    form.heading(t("Maps of grades"))
    scales = (scale for scale in Scale if members["grade"].isin(scale.grades).any())
    for place, grade in enumerate(grade for scale in scales for grade in scale.grades):
        form.put(form.row + 1, place, grade, _graded(grade))
    form.advance(_ROW_POINTS, 2)
    if not members["placed"].all():
        form.note(
            t("Members marked * have no row and column, and are laid out in order of their ids.")
        )
    listed = notable(members)
    whole = [""] if members["block"].eq("").any() else []
    for block in [*whole, *in_order(members["block"])]:
        lines = list(_flowed(_panels(members[members["block"] == block], t)))
        notes = list(_notes(listed[listed["block"] == block], t))
        points = _ROW_POINTS * sum(max(panel.height for panel in line) for line in lines)
        form.keep(points + 16 + 22 * len(notes))
        title = t("Block {name}", name=block) if block else t("Whole")
        form.text(title, bold=True, top=1)
        for line in lines:
            _draw(form, line)
        for note in notes:
            form.text(note, font_size=_SIZE)
        form.advance(3)


def _graded(grade: str) -> dict[str, Any]:
    return _NUMBER | {
        "bg_color": GRADE_COLOURS[grade],
        "font_color": "#ffffff" if grade in DARK_GRADES else "#000000",
        "font_size": _SIZE,
        "border": 1,
        "border_color": "#aab2ba",
    }


def _panels(block: pd.DataFrame, t: Translate) -> Iterator[_Panel]:
    grids: dict[tuple[bool, str, str], list[Any]] = {}
    for row in records(block):
        grids.setdefault((not row.placed, row.member, row.series), []).append(row)
    order = in_listed_order(block["member"])
    for key in sorted(grids, key=lambda key: (key[0], order.index(key[1]), key[2])):
        is_listed, member, series = key
        rows = grids[key]
        ends = "–".join(dict.fromkeys([rows[0].member_id, rows[-1].member_id]))
        title = f"{t(plural(member))} {ends + '*' if is_listed else series}"
        columns, years = sorted({r.column for r in rows}), sorted({r.surveyed for r in rows})
        if len(years) * (len(columns) + 2) <= COLUMNS:
            yield _panel(title, rows, columns, years)
            continue
        # Too wide to stand side by side, so each survey, or each stretch of it, stands alone.
        for first in range(0, len(columns), COLUMNS - 2):
            stretch = columns[first : first + COLUMNS - 2]
            yield from (_panel(title, rows, stretch, [year]) for year in years)


def _panel(title: str, members: list[Any], columns: list[int], years: list[int]) -> _Panel:
    """The title, a line of years, and the grids, with numbered axes if the members have places."""
    axis, rows = int(members[0].placed), sorted({member.row for member in members})
    pitch = max(len(columns) + axis, 2) + 1 - axis
    cells: list[tuple[int, int, Any, dict[str, Any]]] = [(0, 0, title, _TITLE)]
    for number, year in enumerate(years):
        top, left = 2 + axis, number * pitch + axis
        cells.append((1, left, str(year), _AXIS))
        if axis:
            cells += [(2, left + x, column, _NUMBER) for x, column in enumerate(columns)]
            cells += [(top + y, left - 1, row, _NUMBER) for y, row in enumerate(rows)]
        cells += [
            (top + rows.index(m.row), left + columns.index(m.column), m.grade, _graded(m.grade))
            for m in members
            if m.surveyed == year and m.column in columns
        ]
    width = max(len(years) * pitch + axis, round(0.42 * text_width(title)) + 1)
    return _Panel(cells, min(width, COLUMNS), 2 + axis + len(rows))


def _flowed(panels: Iterator[_Panel]) -> Iterator[list[_Panel]]:
    line: list[_Panel] = []
    for panel in panels:
        # The last panel of a line needs no gap after it.
        if sum(own.width for own in line) + panel.width > COLUMNS + 1:
            yield line
            line = []
        line.append(panel)
    yield line


def _draw(form: Form, line: list[_Panel]) -> None:
    left, height = 0, max(panel.height for panel in line)
    form.keep(height * _ROW_POINTS)
    for panel in line:
        for row, column, value, style in panel.cells:
            form.put(form.row + row, left + column, value, style)
        left += panel.width
    form.advance(_ROW_POINTS, height)


def _notes(listed: pd.DataFrame, t: Translate) -> Iterator[str]:
    rows = {row.member: row for row in records(listed)}
    for name, title in (("worst", t("In the worst grade")), ("worsened", t("Worsened"))):
        found = ((member, getattr(rows[member], name)) for member in in_listed_order(rows))
        if parts := [f"[{t(plural(member))}] {ids}" for member, ids in found if ids]:
            yield f"{title}: {'  '.join(parts)}"
