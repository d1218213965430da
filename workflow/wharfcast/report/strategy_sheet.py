"""The workbook's comparison of strategies for the whole port: the verdict, and each year's cost."""

from typing import Any

import numpy as np

from wharfcast.core.messages import Translate
from wharfcast.report.programme import WHOLE_FROM
from wharfcast.report.strategies import Comparison

_A4 = 9
_HEADER = {"bold": True, "bg_color": "#e8edf2", "bottom": 1, "text_wrap": True}
_COLUMN_WIDTH, _LINE_HEIGHT = 13, 15


def write_comparison(book: Any, title: str, comparison: Comparison, t: Translate) -> None:
    sheet, port, unit = book.add_worksheet(title), comparison.port, comparison.unit
    header, count = book.add_format(_HEADER), book.add_format({"num_format": "#,##0"})
    right = book.add_format(_HEADER | {"align": "right"})
    largest = max(row.total_cost for row in port)
    money = count if largest >= WHOLE_FROM else book.add_format({"num_format": "#,##0.000"})
    last_column = max(3 * len(port), 8)
    sheet.set_column(0, last_column, max(_COLUMN_WIDTH, len(f"{largest:,.0f}") + 3))
    said = [comparison.verdict, " ".join(comparison.remarks), comparison.left_out]
    for row, text in enumerate(said):
        style = book.add_format({"text_wrap": True, "valign": "top", "bold": not row})
        # Excel does not fit a row's height to merged cells. A wide character takes three bytes.
        lines = 1 + len(text.encode(errors="replace")) // (_COLUMN_WIDTH * (last_column + 1))
        sheet.set_row(row, _LINE_HEIGHT * lines + 4)
        sheet.merge_range(row, 0, row, last_column, "", style)
        sheet.write_string(row, 0, text, style)

    row = len(said) + 1
    titles = [
        t("Present value ({unit})", unit=unit),
        t("Cost ({unit})", unit=unit),
        t("Backlog ({unit})", unit=unit),
        t("Block-years past the repair limit"),
    ]
    sheet.set_row(row, 3 * _LINE_HEIGHT)
    sheet.write_string(row, 0, t("Strategy"), header)
    for column, label in enumerate(titles, 1):
        sheet.write_string(row, column, label, right)
    for own in port:
        row += 1
        sheet.write_string(row, 0, own.label, book.add_format({"shrink": True}))
        sheet.write_row(row, 1, (own.discounted_cost, own.total_cost, own.backlog_cost), money)
        sheet.write_number(row, 4, own.block_years_past, count)
        sheet.write_string(row, 5, own.rule, book.add_format({"indent": 1}))

    row += 2
    parts = {
        t("In the year"): comparison.yearly,
        t("So far"): comparison.yearly.cumsum(axis=1),
        t("So far, in present value"): comparison.discounted_so_far,
    }
    for number, label in enumerate(parts):
        sheet.write_string(row, 1 + number * len(port), label, book.add_format({"bold": True}))
    sheet.write_string(row + 1, 0, t("Year"), header)
    for column, own in enumerate(port * len(parts), 1):
        sheet.write_string(row + 1, column, own.label, right)
    left = book.add_format({"align": "left"})
    for number, costs in enumerate(np.concatenate(list(parts.values())).T.tolist()):
        sheet.write_number(row + 2 + number, 0, comparison.first_year + number, left)
        sheet.write_row(row + 2 + number, 1, costs, money)
    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.fit_to_pages(1, 0)
