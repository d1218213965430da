"""The workbook's budget request. Its rates are cells, and all that follows from them is a formula.

Each formula is stored with its value, for viewers that do not calculate.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd
from xlsxwriter.utility import xl_rowcol_to_cell

from wharfcast.core.messages import Translate, term
from wharfcast.core.tables.common import assessment_year
from wharfcast.core.tables.frames import records
from wharfcast.core.tables.schema import Tables
from wharfcast.report.programme import WHOLE_FROM, unit_of
from wharfcast.settings.schema import Settings
from wharfcast.sheets.years import fiscal_year

_A4 = 9
# A dozen piers with work in each of five years, and their sums, come to about 90 rows.
_ROWS_ON_A_PAGE = 100
# Beyond this many rows, the facilities with one subsidy rate share a row.
_MOST_ROWS = 1000
_YEAR, _FACILITY, _NAME, _DIRECT, _FIRST_OVERHEAD = range(5)
_WIDTHS, _MONEY_WIDTH = (6, 8, 22), 12
_RULED = {"bottom": 1, "bottom_color": "#d9dee3"}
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
    _formats: dict[str, Any] = field(default_factory=dict)

    def format(self, style: dict[str, Any]) -> Any:
        if repr(style) not in self._formats:
            self._formats[repr(style)] = self.book.add_format(style)
        return self._formats[repr(style)]

    def text(self, column: int, text: str, style: dict[str, Any]) -> None:
        self.sheet.write_string(self.row, column, text, self.format(style))

    def number(self, column: int, value: float, style: dict[str, Any], fixed: bool = False) -> Cell:
        """A `fixed` address stays the same when a formula that holds it is copied."""
        self.sheet.write_number(self.row, column, value, self.format(style))
        return Cell(xl_rowcol_to_cell(self.row, column, fixed, fixed), value)

    def formula(self, column: int, text: str, value: float, style: dict[str, Any]) -> Cell:
        self.sheet.write_formula(self.row, column, f"={text}", self.format(style), value)
        return Cell(xl_rowcol_to_cell(self.row, column), value)


def write_request(book: Any, title: str, tables: Tables, settings: Settings, t: Translate) -> None:
    out, as_of = _Sheet(book, book.add_worksheet(title)), assessment_year(tables)
    (plan,), overheads = records(tables["plan_summary"]), settings.plan.overheads
    titles = [
        *(t("Plan year"), t("Facility"), t("Name")),
        t("Direct cost"),
        *overheads,
        *(t("Contracts, as stated"), t("Total"), t("Subsidy rate"), t("Subsidy")),
        t("Owner's share"),
    ]
    # A figure that is too wide for its column is shown as ####.
    money_width = max(_MONEY_WIDTH, len(f"{tables['request']['cost'].sum():,.0f}") + 3)
    for column in range(len(titles)):
        out.sheet.set_column(column, column, (*_WIDTHS, money_width)[min(column, len(_WIDTHS))])
    first, last = (
        fiscal_year(year, settings.language, settings.fiscal_year_starts)
        for year in (as_of, plan.last_year)
    )
    heading = t("Budget request, {first} to {last}", first=first, last=last)
    out.text(0, heading, {"bold": True, "font_size": 14})
    out.row += 2
    rates = [_write_rate(out, name, ratio) for name, ratio in overheads.items()]
    names = tables["ranking"].set_index("facility")["name"]
    request = tables["request"].assign(name=lambda rows: rows["facility"].map(names).fillna(""))
    notes = [
        t("Change a yellow cell, and the sums follow. The works do not: to plan again, run again."),
        t("Each overhead is on the sum before it. A contract's stated cost is already a total."),
        t("Figures are shown rounded, and added up unrounded."),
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
            out.text(column, label, _HEADER | {"align": "right" if column > _NAME else "left"})
        if not number:
            out.sheet.repeat_rows(out.row)
        out.row += 1
        _write_years(out, rows, rates, t)
    for note in notes:
        out.text(0, note, {"font_size": 9})
        out.row += 1
    out.sheet.hide_gridlines(2)
    out.sheet.set_paper(_A4)
    out.sheet.set_margins(0.5, 0.5, 0.6, 0.6)
    out.sheet.fit_to_pages(1, 1 if out.row <= _ROWS_ON_A_PAGE + len(overheads) else 0)


def _write_rate(out: _Sheet, name: str, ratio: float) -> Cell:
    out.text(_NAME, name, _RULED | {"shrink": True})
    cell = out.number(_DIRECT, ratio, _RULED | _CHANGEABLE | {"num_format": "0.0#%"}, fixed=True)
    out.row += 1
    return cell


def _by_subsidy_rate(request: pd.DataFrame, t: Translate) -> pd.DataFrame:
    keys = ["year", "subsidy_rate", "cost_unit", "currency"]
    groups = request.fillna({"subsidy_rate": 0.0}).groupby(keys, as_index=False)
    rows = groups.agg(
        dict.fromkeys(["direct_cost", "cost", "contract_cost"], "sum") | {"name": "size"}
    )
    return rows.assign(facility="", name=[t("Facilities: {n:,}", n=n) for n in rows["name"]])


def _write_years(out: _Sheet, request: pd.DataFrame, rates: list[Cell], t: Translate) -> None:
    """Each year's facilities and their sum; then the sum of all, and each facility's."""
    money = {"num_format": "#,##0" if request["cost"].max() >= WHOLE_FROM else "#,##0.000"}
    years, by_facility = [], dict[tuple[str, str], list[Figures]]()
    for year, own in request.groupby("year"):
        rows = []
        for row in records(own):
            rows.append(_write_facility(out, row, rates, money))
            by_facility.setdefault((row.facility, row.name), []).append(rows[-1])
        labels = ("", "", t("Total for {year}", year=year))
        years.append(_write_sum(out, labels, rows, _SUMMED | money, is_range=True))
    _write_sum(out, ("", "", t("Total")), years, _SUMMED | money | {"bottom": 1})
    out.row += 1
    if len(years) > 1 and request["facility"].all():
        out.text(0, t("All years, by facility"), {"bold": True})
        out.row += 1
        for (facility, name), rows in sorted(by_facility.items()):
            _write_sum(out, ("", facility, name), rows, _RULED | money)
        out.row += 1


def _write_facility(out: _Sheet, row: Any, rates: list[Cell], money: dict[str, Any]) -> Figures:
    style, figures = _RULED | money, Figures()

    def formula(column: int, text: str, value: float) -> Cell:
        figures[column] = out.formula(column, text, value, style)
        return figures[column]

    out.number(_YEAR, int(row.year), _RULED | {"align": "left"})
    for column, label in ((_FACILITY, row.facility), (_NAME, row.name)):
        out.text(column, label, _RULED | {"shrink": True})
    # request.csv counts a contract's stated cost as direct, but no overhead is added to it.
    figures[_DIRECT] = out.number(_DIRECT, max(row.direct_cost - row.contract_cost, 0.0), style)
    parts = [figures[_DIRECT]]
    for column, ratio in enumerate(rates, _FIRST_OVERHEAD):
        so_far, value = _sum(parts, is_range=True)
        parts.append(formula(column, f"{so_far}*{ratio.address}", value * ratio.value))
    column = _DIRECT + len(parts)
    figures[column] = out.number(column, row.contract_cost, style)
    total = formula(column + 1, *_sum([*parts, figures[column]], is_range=True))
    share = 0.0 if pd.isna(row.subsidy_rate) else row.subsidy_rate
    rate = out.number(column + 2, share, _RULED | _CHANGEABLE | {"num_format": "0.0%"})
    subsidy = formula(column + 3, f"{total.address}*{rate.address}", total.value * share)
    formula(column + 4, f"{total.address}-{subsidy.address}", total.value - subsidy.value)
    out.row += 1
    return figures


def _write_sum(
    out: _Sheet,
    labels: Sequence[str],
    rows: list[Figures],
    style: dict[str, Any],
    is_range: bool = False,
) -> Figures:
    for column, label in enumerate(labels):
        out.text(column, label, style | {"shrink": True})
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
