"""Writes assessment.xlsx: the main tables as typed cells."""

import io
import re
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter

from wharfcast.core.distant_years import last_named_year
from wharfcast.core.messages import Message, Translate
from wharfcast.core.tables.common import assessment_year
from wharfcast.core.tables.schema import Tables
from wharfcast.maintenance.tables import LIFECYCLE
from wharfcast.report.cell_sizes import text_height, text_width
from wharfcast.report.contents import SHEETS
from wharfcast.report.folding import folded_columns
from wharfcast.report.programme import WHOLE_FROM, Programme, programme_of
from wharfcast.report.request_sheet import write_request
from wharfcast.report.sheet_columns import rearranged, with_own_columns
from wharfcast.report.sheet_rows import ROW_HEIGHT, fill_sheets
from wharfcast.report.strategies import comparison_of, strategy_label
from wharfcast.report.strategy_sheet import write_comparison
from wharfcast.report.wording import Wording
from wharfcast.settings.schema import Settings
from wharfcast.sheets.cells import fits_a_cell
from wharfcast.sheets.grid import MAX_CELL_TEXT
from wharfcast.sheets.years import fiscal_year

# The catalogue's contexts for the names of sheets and columns.
SHEET, COLUMN = "sheet", "column"
# Sheets that are no copy of a table.
OWN_SHEETS = ("programme", "request", "comparison", "about")
_EXCEL_ROWS = 1_048_576
A4 = 9
_HEADER: dict[str, object] = {"bold": True, "bg_color": "#e8edf2", "bottom": 1}
_WIDEST, _SAMPLED_ROWS = 60, 200
# A longer sheet is for filtering and not for printing, so its rows stay one line high.
_MOST_WRAPPED_ROWS = 5000
_PORTRAIT_WIDTH = 130
_MONEY_WORDS = ("cost", "budget", "planned", "need", "committed", "paid")
_LIFE_YEAR = re.compile(
    r"((\w+_)?life|caution|(wall_)?limit|spent|onset)_year(_low|_high|_before|_after)?"
)
_SHARE_WORDS = ("grade_", "share", "coverage", "life_probability")


def write_workbook(tables: Tables, settings: Settings, path: Path) -> None:
    """Write a sheet for each of the `tables`, which `contents.sheet_rows` has cut down.

    In English, names and values are those of the CSV files. In Japanese they are translated.
    """
    wording = Wording(settings.language, tables["messages"])
    t, as_of = wording.t, assessment_year(tables)
    skeleton, rows, cut = io.BytesIO(), dict[int, pd.DataFrame](), 0
    with xlsxwriter.Workbook(skeleton, {"constant_memory": True}) as book:
        # A fixed date keeps the file the same from run to run.
        book.set_properties({"title": "wharfcast", "created": datetime(as_of, 1, 1)})
        for name in (name for name in SHEETS if name in tables):
            table = _with_names(tables[name], tables.get("ranking"), settings.language)
            table = with_own_columns(name, table, tables, t)
            if name == "actions" and (programme := programme_of(tables, wording)):
                _write_programme(book, programme, wording, settings.fiscal_year_starts)
                write_request(book, t(Message("request", SHEET)), tables, programme, settings, t)
            if name == "strategies" and (comparison := comparison_of(tables, settings, t, most=0)):
                write_comparison(book, t(Message("comparison", SHEET)), comparison, t)
            if settings.language != "en":
                table = rearranged(name, _with_labels(table, t), t)
            table = (
                wording.table(table)
                if settings.language != "en"
                else table.drop(columns="reason_ja", errors="ignore")
            )
            table, shortened = _cut_to_fit(table)
            cut += shortened
            for part, first in enumerate(range(0, max(len(table), 1), _EXCEL_ROWS - 1), 1):
                title = t(Message(name, SHEET)) + (f" {part}" if part > 1 else "")
                own = table.iloc[first : first + _EXCEL_ROWS - 1]
                rows |= _add_sheet(book, title, own, t, as_of)
        notes = [
            t("Assessment as of {year}", year=as_of),
            t(
                "This is a screening from visual grades. It is no substitute for a structural"
                " assessment."
            ),
            t(
                "Capacity ratios are lower bounds, not load ratings. report.html lists the"
                " assumptions and placeholders."
            ),
        ]
        if "lifecycle" in tables:
            notes.append(
                t(
                    "The sheet '{sheet}' gives the answers of Komure et al. (2002) for a whole"
                    " facility at the end-of-life limit. It is not the programme, which works"
                    " block by block to the repair limit.",
                    sheet=Message(LIFECYCLE.name, SHEET),
                )
            )
        if "scenarios" in tables:
            notes.append(
                t(
                    "The least budget needed only clears classes 1 and 2 by the programme's end."
                    " Until then urgent work waits, and other work may not be done."
                )
            )
        notes.append(
            t(
                "Columns of lesser interest are folded away where a sheet would be too wide to"
                " print. The + above the columns opens them."
            )
        )
        if cut:
            notes.append(
                t(
                    "Warning: texts that were too long for a cell are cut, and end in … ({count} in"
                    " all). The CSV files hold them in full.",
                    count=cut,
                )
            )
        about = pd.DataFrame({"note": notes})
        rows |= _add_sheet(book, t(Message("about", SHEET)), about, t, as_of)
    fill_sheets(skeleton, rows, path)


def _with_labels(table: pd.DataFrame, t: Translate) -> pd.DataFrame:
    """Names the usual strategies, and what an empty facility or scenario stands for."""
    if "strategy" in table:
        labels = [strategy_label(name, t) for name in table["strategy"]]
        return table.assign(strategy=labels).replace({"facility": {"": t("All facilities")}})
    if "scenario" in table:
        return table.replace({"scenario": {"": t("The project's own settings")}})
    return table


def _cut_to_fit(table: pd.DataFrame) -> tuple[pd.DataFrame, int]:
    """Also gives the number of texts that were too long for a cell."""
    table, cut = table.reset_index(drop=True), 0
    for column in table.select_dtypes(include=["str", "object"]).columns:
        # A character takes at most two of a cell's places.
        long = table[column][table[column].astype("str").str.len() > MAX_CELL_TEXT // 2]
        for row, text in zip(long.index, long, strict=True):
            if not fits_a_cell(text):
                kept = text.encode("utf-16-le")[: 2 * (MAX_CELL_TEXT - 1)]
                table.loc[[row], column], cut = kept.decode("utf-16-le", "ignore") + "…", cut + 1
    return table, cut


def _add_sheet(
    book: Any, title: str, table: pd.DataFrame, t: Translate, as_of: int
) -> dict[int, pd.DataFrame]:
    """A sheet with the table's header and formats. Gives the rows to fill in, by its index."""
    sheet = book.add_worksheet(title)
    header = book.add_format(_HEADER | {"text_wrap": True, "valign": "top"})
    labels = {column: t(Message(column, COLUMN)) for column in table.columns}
    widths = {column: _column_width(table[column], labels[column]) for column in labels}
    folded = folded_columns(widths)
    is_short = len(table) <= _MOST_WRAPPED_ROWS
    wrapped = [c for c in labels if is_short and widths[c] == _WIDEST and c not in folded]
    for index, (column, label) in enumerate(labels.items()):
        style: dict[str, object] = {"num_format": _format(table[column], t, as_of), "valign": "top"}
        if column in wrapped:
            style["text_wrap"] = True
        options = {"level": 1, "hidden": True} if column in folded else {}
        sheet.set_column(index, index, widths[column], book.add_format(style), options)
        sheet.write_string(0, index, label, header)
    printed = [column for column in labels if column not in folded]
    sheet.set_row(0, max(text_height(labels[column], widths[column]) for column in printed))
    _set_up_printing(sheet)
    if sum(widths[column] for column in printed) <= _PORTRAIT_WIDTH:
        sheet.set_portrait()
    sheet.freeze_panes(1, 2 if table.columns[0] == "rank" else 1)
    sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
    if wrapped:
        heights = table[wrapped].map(lambda text: text_height(text, _WIDEST)).max(axis=1)
        table = table.assign(**{ROW_HEIGHT: heights})
    return {int(sheet.index): table}


def _set_up_printing(sheet: Any) -> None:
    """One page wide, so that every printed row has its facility's name."""
    sheet.set_landscape()
    sheet.set_paper(A4)
    sheet.set_margins(left=0.4, right=0.4, top=0.6, bottom=0.6)
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    # Printed too, so that a figure does not run into the text beside it.
    sheet.hide_gridlines(0)
    sheet.set_header("&L&A&R&P / &N")


def _column_width(values: "pd.Series[Any]", label: str) -> int:
    """Wide enough for the values, and for the label on three lines."""
    if pd.api.types.is_numeric_dtype(values):
        longest = len(f"{values.abs().max():,.0f}") if values.notna().any() else 0
        longest = max(longest, 11 if _LIFE_YEAR.fullmatch(str(values.name)) else 7)
    else:
        longest = max(map(text_width, values.head(_SAMPLED_ROWS)), default=0)
    return min(max(longest + 2, text_width(label) // 3 + 3, 9), _WIDEST)


def _format(values: "pd.Series[Any]", t: Translate, as_of: int) -> str:
    if _LIFE_YEAR.fullmatch(column := str(values.name)):
        # The cell keeps its year, so that it still sorts.
        last = last_named_year(as_of)
        return f'[>{last}]"' + t("after {year}", year=last) + '";0'
    return _number_format(column, values) if pd.api.types.is_numeric_dtype(values) else "@"


def _number_format(column: str, values: "pd.Series[Any]") -> str:
    if values.dtype == bool:
        # LibreOffice would otherwise print 1 and 0.
        return '"TRUE";"TRUE";"FALSE"'
    if not pd.api.types.is_float_dtype(values):
        return ""
    if column.startswith(_SHARE_WORDS) or column.endswith(_SHARE_WORDS):
        return "0.0%"
    if "probability" in column or column == "risk":
        return "0.00E+00"
    if any(word in column for word in _MONEY_WORDS):
        return money_format(values.abs().max())
    return "#,##0" if values.abs().max() >= 1e4 else "0.0000" if "rate" in column else "0.000"


def money_format(largest: float) -> str:
    return "#,##0" if largest >= WHOLE_FROM or largest == 0 else "#,##0.000"


def _with_names(table: pd.DataFrame, ranking: pd.DataFrame | None, language: str) -> pd.DataFrame:
    """In English the name comes last, where it moves none of the CSV file's columns."""
    if ranking is None or "name" in table or "facility" not in table:
        return table
    columns, names = list(table.columns), ranking.set_index("facility")["name"]
    columns.insert(len(columns) if language == "en" else columns.index("facility") + 1, "name")
    return table.assign(name=table["facility"].map(names).fillna("").astype(str))[columns]


def _write_programme(book: Any, programme: Programme, wording: Wording, first_month: int) -> None:
    """Each year has a column for the works, and one for their cost."""
    t = wording.t
    sheet = book.add_worksheet(t(Message("programme", SHEET)))
    header = book.add_format(_HEADER | {"text_wrap": True})
    text = book.add_format({"text_wrap": True, "valign": "top", "num_format": "@"})
    largest = max(total.largest for total in programme.totals)
    money = book.add_format({"valign": "top", "num_format": money_format(largest)})
    titles = [*(t(Message(column, COLUMN)) for column in ("facility", "name")), t("Unit")]
    for year in programme.years:
        titles += [fiscal_year(year, wording.language, first_month), t("Cost")]
    last = len(titles)
    for column, title in enumerate([*titles, t("Total")]):
        is_cost = (column > 2 and column % 2 == 0) or column == last
        sheet.set_column(
            column, column, 11 if is_cost or column in (0, 2) else 24, money if is_cost else text
        )
        sheet.write_string(0, column, title, header)
    for number, row in enumerate(programme.rows, 1):
        for column, label in enumerate((row.facility, row.name, row.unit)):
            sheet.write_string(number, column, label)
        for place, cell in enumerate(row.cells):
            if cell:
                sheet.write_string(number, 3 + 2 * place, "\n".join(cell.lines))
                sheet.write_number(number, 4 + 2 * place, cell.cost)
        texts = [row.name, *("\n".join(cell.lines) for cell in row.cells if cell)]
        sheet.set_row(number, max(text_height(own, 24) for own in texts))
        sheet.write_number(number, last, sum(cell.cost for cell in row.cells if cell))
    # A blank row keeps the totals out of the filter.
    for number, total in enumerate(programme.totals, len(programme.rows) + 2):
        sheet.write_string(number, 0, total.label, header)
        sheet.write_string(number, 2, total.unit)
        for place, value in enumerate(total.sums):
            sheet.write_number(number, 4 + 2 * place, value)
        sheet.write_number(number, last, sum(total.sums))
    sheet.freeze_panes(1, 2)
    sheet.autofilter(0, 0, len(programme.rows), last)
    _set_up_printing(sheet)
