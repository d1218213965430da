"""The workbook's budget request. Its rates are cells, and all that follows from them is a formula.

Each formula is stored with its value, for viewers that do not calculate.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd
from xlsxwriter.utility import xl_rowcol_to_cell

from wharfcast.core.messages import Translate, facility_label, term
from wharfcast.core.tables.common import assessment_year
from wharfcast.core.tables.frames import records
from wharfcast.core.tables.schema import Tables
from wharfcast.report.cell_sizes import LINE_POINTS, text_height
from wharfcast.report.programme import WHOLE_FROM, Programme, unit_of
from wharfcast.settings.schema import Settings
from wharfcast.sheets.years import fiscal_year

_A4 = 9
# The tallest requests, in points, that are shrunk to one page in landscape and in portrait.
_TALLEST_IN_LANDSCAPE, _TALLEST_IN_PORTRAIT = 720, 1300
# Beyond this many rows, the facilities with one subsidy rate share a row.
_MOST_ROWS = 1000
_YEAR, _FACILITY, _WORKS, _DIRECT, _FIRST_OVERHEAD = range(5)
_WIDTHS, _MONEY_WIDTH = (19, 26, 44), 11
_RULED = {"bottom": 1, "bottom_color": "#d9dee3", "valign": "top"}
_CHANGEABLE = {"font_color": "#14558f", "bg_color": "#fff6dc"}
_SUMMED = {"bold": True, "bg_color": "#f3f6f9", "top": 1}
_HEADER = {"bold": True, "bg_color": "#e8edf2", "bottom": 1, "text_wrap": True}


class Cell(NamedTuple):
    """A figure's address as formulas write it, and its value."""

    address: str
    value: float


Figures = dict[int, Cell]


@dataclass
class _Sheet:
    """Writes from the top down, as a workbook that keeps no rows in memory needs."""

    book: Any
    sheet: Any
    row: int = 0
    extra_points: int = 0
    _formats: dict[str, Any] = field(default_factory=dict)

    def format(self, style: dict[str, Any]) -> Any:
        if repr(style) not in self._formats:
            self._formats[repr(style)] = self.book.add_format(style)
        return self._formats[repr(style)]

    def text(self, column: int, text: str, style: dict[str, Any]) -> None:
        self.sheet.write_string(self.row, column, text, self.format(style))

    def wrapped(self, texts: Mapping[int, str], style: dict[str, Any]) -> None:
        """Texts by column, in a row that is tall enough for them."""
        points = max(text_height(text, _WIDTHS[column]) for column, text in texts.items())
        self.sheet.set_row(self.row, points)
        self.extra_points += points - LINE_POINTS
        for column, text in texts.items():
            self.text(column, text, style | {"text_wrap": True})

    def number(self, column: int, value: float, style: dict[str, Any], fixed: bool = False) -> Cell:
        """A `fixed` address stays the same when a formula that holds it is copied."""
        self.sheet.write_number(self.row, column, value, self.format(style))
        return Cell(xl_rowcol_to_cell(self.row, column, fixed, fixed), value)

    def formula(self, column: int, text: str, value: float, style: dict[str, Any]) -> Cell:
        self.sheet.write_formula(self.row, column, f"={text}", self.format(style), value)
        return Cell(xl_rowcol_to_cell(self.row, column), value)


class _Layout(NamedTuple):
    """The overheads' cells, each year's label, and which optional columns there are."""

    rates: list[Cell]
    years: dict[int, str]
    has_contracts: bool
    has_owed: bool


def write_request(
    book: Any, title: str, tables: Tables, programme: Programme, settings: Settings, t: Translate
) -> None:
    out, as_of = _Sheet(book, book.add_worksheet(title)), assessment_year(tables)
    (plan,), overheads = records(tables["plan_summary"]), settings.plan.overheads
    request = tables["request"]
    has_contracts, has_owed = (bool(request[c].any()) for c in ("contract_cost", "owed_cost"))
    titles = [
        *(t("Plan year"), t("Facility"), t("Work")),
        t("Direct cost"),
        *overheads,
        *([t("Contracts, as stated")] if has_contracts else []),
        *(t("Total"), t("Subsidy rate"), t("Subsidy"), t("Owner's share")),
        *([t("Still owed afterwards")] if has_owed else []),
    ]
    # A figure that is too wide for its column is shown as ####.
    money_width = max(_MONEY_WIDTH, len(f"{request['cost'].sum():,.0f}") + 3)
    for column in range(len(titles)):
        out.sheet.set_column(column, column, (*_WIDTHS, money_width)[min(column, len(_WIDTHS))])
    years = {
        year: fiscal_year(year, settings.language, settings.fiscal_year_starts)
        for year in programme.years
    }
    heading = t("Budget request, {first} to {last}", first=years[as_of], last=years[plan.last_year])
    out.text(0, heading, {"bold": True, "font_size": 14})
    out.row += 1
    out.text(0, ", ".join(programme.ports), {"bold": True})
    out.row += 1
    rates = [_write_rate(out, name, ratio) for name, ratio in overheads.items()]
    layout = _Layout(rates, years, has_contracts, has_owed)
    notes = [
        t("Change a yellow cell, and the sums follow. The works do not: to plan again, run again."),
        t("Each overhead is on the sum before it. A contract's stated cost is already a total."),
        t("Figures are shown rounded, and added up unrounded."),
        t(
            "Still owed afterwards: what jobs begun by {year} cost after it, with overheads. It is"
            " not in the totals, and does not follow the yellow cells.",
            year=plan.last_year,
        )
        if has_owed
        else t("No job begun by {year} leaves anything to pay after it.", year=plan.last_year),
    ]
    if rise := settings.plan.escalation:
        notes.append(
            t(
                "Direct costs are at the prices of each job's first year, which change by"
                " {rise:+.1%} a year from {year}.",
                rise=rise,
                year=as_of,
            )
        )
    else:
        notes.append(t("Prices are assumed not to rise."))
    if request["subsidy_rate"].hasnans:
        notes.append(t("A facility with no subsidy rate in the register is given 0%."))
    if len(request) > _MOST_ROWS:
        request = _by_subsidy_rate(request, t)
        notes.append(t("Facilities with one subsidy rate share a row. request.csv lists each."))
    else:
        request = _described(request, programme)
    notes.append(t("Basis: {basis}.", basis=term(plan.basis)))
    if request.empty:
        notes = [t("No repair falls in these years.")]
    if unpriced := plan.uncosted_needs:
        notes.append(
            t("Urgent jobs that are left out because they have no price: {n:,}.", n=unpriced)
        )
    # Money and multiples of construction cost cannot be added up.
    for number, (_, rows) in enumerate(request.groupby("cost_unit")):
        unit = unit_of(records(rows)[0], t)
        out.text(len(titles) - 1, t("Unit: {unit}", unit=unit), {"align": "right"})
        out.row += 1
        out.sheet.set_row(out.row, 32)
        for column, label in enumerate(titles):
            out.text(column, label, _HEADER | {"align": "right" if column > _WORKS else "left"})
        if not number:
            out.sheet.repeat_rows(out.row)
        out.row += 1
        _write_years(out, rows, layout, t)
    for note in notes:
        out.text(0, note, {"font_size": 9})
        out.row += 1
    out.sheet.hide_gridlines(2)
    out.sheet.set_paper(_A4)
    out.sheet.set_margins(0.5, 0.5, 0.6, 0.6)
    out.sheet.set_footer("&C&P / &N")
    height = LINE_POINTS * out.row + out.extra_points
    if not _TALLEST_IN_LANDSCAPE < height <= _TALLEST_IN_PORTRAIT:
        out.sheet.set_landscape()
    out.sheet.fit_to_pages(1, 1 if height <= _TALLEST_IN_PORTRAIT else 0)


def _write_rate(out: _Sheet, name: str, ratio: float) -> Cell:
    out.text(_WORKS, name, _RULED | {"shrink": True})
    cell = out.number(_DIRECT, ratio, _RULED | _CHANGEABLE | {"num_format": "0.0#%"}, fixed=True)
    out.row += 1
    return cell


def _described(request: pd.DataFrame, programme: Programme) -> pd.DataFrame:
    """With each facility's `name` in full, and its `works` as the programme words them."""
    rows, first = {row.facility: row for row in programme.rows}, programme.years[0]
    cells = (rows[row.facility].cells[row.year - first] for row in records(request))
    return request.assign(
        name=[facility_label(facility, rows[facility].name) for facility in request["facility"]],
        works=["\n".join(cell.lines) if cell else "" for cell in cells],
    )


def _by_subsidy_rate(request: pd.DataFrame, t: Translate) -> pd.DataFrame:
    keys = ["year", "subsidy_rate", "cost_unit", "currency"]
    groups = request.fillna({"subsidy_rate": 0.0}).groupby(keys, as_index=False)
    sums = dict.fromkeys(["direct_cost", "cost", "contract_cost", "owed_cost"], "sum")
    rows = groups.agg(sums | {"facility": "size"})
    names = [t("Facilities: {n:,}", n=n) for n in rows["facility"]]
    return rows.assign(facility="", name=names, works="")


def _write_years(out: _Sheet, request: pd.DataFrame, layout: _Layout, t: Translate) -> None:
    """Each year's facilities and their sum; then the sum of all, and each facility's."""
    money = {"num_format": "#,##0" if request["cost"].max() >= WHOLE_FROM else "#,##0.000"}
    years, by_facility = [], dict[tuple[str, str], list[Figures]]()
    for year, label in layout.years.items():
        rows = []
        for row in records(request[request["year"] == year]):
            rows.append(_write_facility(out, row, layout, money))
            by_facility.setdefault((row.facility, row.name), []).append(rows[-1])
        if rows:
            labels = (label, "", t("Total for the year"))
            years.append(_write_sum(out, labels, rows, _SUMMED | money, is_range=True))
        else:
            out.wrapped({_YEAR: label, _WORKS: t("No work")}, {})
            out.row += 1
    _write_sum(out, ("", "", t("Total")), years, _SUMMED | money | {"bottom": 1})
    out.row += 1
    if len(years) > 1 and request["facility"].all():
        out.text(0, t("All years, by facility"), {"bold": True})
        out.row += 1
        for (_, name), rows in sorted(by_facility.items()):
            _write_sum(out, ("", name, ""), rows, _RULED | money)
        out.row += 1


def _write_facility(out: _Sheet, row: Any, layout: _Layout, money: dict[str, Any]) -> Figures:
    style, figures = _RULED | money, Figures()

    def formula(column: int, text: str, value: float) -> Cell:
        figures[column] = out.formula(column, text, value, style)
        return figures[column]

    out.wrapped({_YEAR: layout.years[row.year], _FACILITY: row.name, _WORKS: row.works}, _RULED)
    # request.csv counts a contract's stated cost as direct, but no overhead is added to it.
    figures[_DIRECT] = out.number(_DIRECT, max(row.direct_cost - row.contract_cost, 0.0), style)
    parts = [figures[_DIRECT]]
    for column, ratio in enumerate(layout.rates, _FIRST_OVERHEAD):
        so_far, value = _sum(parts, is_range=True)
        parts.append(formula(column, f"{so_far}*{ratio.address}", value * ratio.value))
    if layout.has_contracts:
        column = _DIRECT + len(parts)
        figures[column] = out.number(column, row.contract_cost, style)
        parts.append(figures[column])
    column = _DIRECT + len(parts)
    total = formula(column, *_sum(parts, is_range=True))
    share = 0.0 if pd.isna(row.subsidy_rate) else row.subsidy_rate
    rate = out.number(column + 1, share, _RULED | _CHANGEABLE | {"num_format": "0.0%"})
    subsidy = formula(column + 2, f"{total.address}*{rate.address}", total.value * share)
    formula(column + 3, f"{total.address}-{subsidy.address}", total.value - subsidy.value)
    if layout.has_owed:
        figures[column + 4] = out.number(column + 4, row.owed_cost, style)
    out.row += 1
    return figures


def _write_sum(
    out: _Sheet,
    labels: Sequence[str],
    rows: list[Figures],
    style: dict[str, Any],
    is_range: bool = False,
) -> Figures:
    out.wrapped(dict(enumerate(labels)), style)
    figures = Figures()
    for column in range(len(labels), max(rows[0]) + 1):
        if column in rows[0]:
            text, value = _sum([row[column] for row in rows], is_range)
            figures[column] = out.formula(column, text, value, style)
        else:
            out.text(column, "", style)
    out.row += 1
    return figures


def _sum(cells: list[Cell], is_range: bool) -> tuple[str, float]:
    """The formula and its value. Cells that lie side by side may be written as a range."""
    addresses, value = [cell.address for cell in cells], sum(cell.value for cell in cells)
    if is_range and len(cells) > 1:
        return f"SUM({addresses[0]}:{addresses[-1]})", value
    return "+".join(addresses), value
