"""The forecasts, as a table of lives and native charts, and the measurements."""

from typing import Any

import pandas as pd

from wharfcast.core.members import in_listed_order, plural
from wharfcast.core.palette import BLUE, FAINT, GRADE_COLOURS, INK
from wharfcast.core.scales import SCALES
from wharfcast.core.tables.frames import records
from wharfcast.decks.forecast.limits import limits_of
from wharfcast.decks.forecast.tables import ALREADY, BEYOND
from wharfcast.export.form import LABEL, PAGE_PIXELS, Column, Form
from wharfcast.export.results import Facility
from wharfcast.report.measured import MEASUREMENTS, THIN, WHY_UNCHARTED, Shown

_ACROSS, _CHART_ROWS, _ROW_POINTS = 3, 10, 15
_LINES = (
    {"color": GRADE_COLOURS["a"], "width": 2},
    {"color": INK, "width": 0.75, "dash_type": "dash"},
    {"color": BLUE, "width": 1.5, "dash_type": "square_dot"},
)


def write(form: Form, facility: Facility) -> None:
    t = facility.results.wording.t
    lives = {row.member: row for row in records(facility.tables["lifetime"])}
    ordered = [lives[member] for member in in_listed_order(lives)]
    form.heading(t("Forecasts"))
    form.table(
        [
            Column(t("Members"), 4),
            Column(t("Caution limit"), 3),
            Column(t("End of life"), 3),
            Column(t("90% interval"), 5),
            Column(t("Note"), 9),
        ],
        (_life(row, facility) for row in ordered),
        font_size=7.5,
    )
    form.note(
        t("These years allow for no further repair.") if lives else t("There is no forecast.")
    )
    _write_charts(form, facility, [row.member for row in ordered if not row.uncharted])
    _write_measurements(form, facility)


def _life(row: Any, facility: Facility) -> list[Any]:
    t = facility.results.wording.t

    def when(year: int, status: str) -> int | str:
        named = facility.life(year)
        if status == ALREADY:
            return t("by {year}", year=year)
        return t("after {year}", year=year) if status == BEYOND and named == year else named

    low, high = facility.life(row.life_year_low), facility.life(row.life_year_high)
    interval = f"{low} – {high}" if isinstance(high, int) else t("{year} or later", year=low)
    note = t(WHY_UNCHARTED[row.uncharted]) if row.uncharted else ""
    if row.uncharted == THIN:
        note = t(
            "By grades alone. A measured wall reaches its required thickness in {year}.",
            year=int(row.wall_year),
        )
    return [
        t(plural(row.member)),
        when(row.caution_year, row.caution_status),
        when(row.life_year, row.status),
        "" if low == high else interval,
        note,
    ]


def _write_charts(form: Form, facility: Facility, members: list[str]) -> None:
    """Their figures stand to the right of the printed page."""
    data_row = 0
    for first in range(0, len(members), _ACROSS):
        form.keep(_CHART_ROWS * _ROW_POINTS)
        for place, member in enumerate(members[first : first + _ACROSS]):
            table = _worst_shares(facility, member)
            chart = _chart(form, table, data_row, facility)
            form.sheet.insert_chart(form.row, place * form.columns // _ACROSS, chart)
            data_row += len(table) + 3
        form.advance(_ROW_POINTS, _CHART_ROWS)
    form.sheet.set_column_pixels(form.columns + 1, form.columns + len(_LINES) + 1, 110)


def _worst_shares(facility: Facility, member: str) -> pd.DataFrame:
    """The share in the worst grade by year, with a column for each line. The index is titled."""
    results = facility.results
    t, settings = results.wording.t, results.settings
    unrepaired, repaired = (
        table[table["member"] == member].set_index("year")
        for table in (facility.tables["forecast"], facility.tables["repair_forecast"])
    )
    unrepaired = unrepaired.loc[: results.as_of + settings.plan.span(results.as_of)]
    scale = SCALES[unrepaired["scale"].iloc[0]]
    worst = scale.share_columns[-1]
    table = pd.DataFrame({t("No repairs"): unrepaired[worst]})
    table[t("End-of-life limit")] = limits_of(scale, settings.limits)["life"].share
    planned = repaired[repaired["option"] == "planned"][worst].reindex(table.index)
    if ((planned - unrepaired[worst]).abs() > 0.001).any():
        table[t("As planned")] = planned
    title = t("Share of {members} in grade {grade}", members=plural(member), grade=scale.worst)
    return table.rename_axis(title)


def _chart(form: Form, table: pd.DataFrame, top: int, facility: Facility) -> Any:
    t, left, sheet = facility.results.wording.t, form.columns + 1, form.sheet.name
    form.put(top, left, table.index.name, {"bold": True})
    for column, title in enumerate([t("Year"), *table.columns]):
        form.put(top + 1, left + column, title, LABEL)
    first, last = top + 2, top + 1 + len(table)
    for row, values in enumerate(table.itertuples(), first):
        for column, value in enumerate(values):
            form.put(row, left + column, value, {"num_format": "0.0%" if column else "0"})
    chart = form.styles.book.add_chart({"type": "scatter", "subtype": "straight"})
    for column, line in enumerate(_LINES[: len(table.columns)], left + 1):
        chart.add_series(
            {
                "name": [sheet, top + 1, column],
                "categories": [sheet, first, left, last, left],
                "values": [sheet, first, column, last, column],
                "line": line,
            }
        )
    font = {"name": form.styles.font, "size": 7}
    years = {"min": int(table.index[0]), "max": int(table.index[-1]), "major_unit": 10}
    grid = {"visible": True, "line": {"color": FAINT}}
    chart.set_title({"name": [sheet, top, left], "name_font": font | {"size": 8, "bold": True}})
    chart.set_x_axis(years | {"num_font": font, "num_format": "0"})
    chart.set_y_axis(
        {"min": 0, "max": 1, "major_unit": 0.25, "num_font": font, "num_format": "0%"}
        | {"major_gridlines": grid}
    )
    chart.set_legend({"position": "bottom", "font": font})
    chart.set_chartarea({"border": {"none": True}})
    chart.set_size({"width": PAGE_PIXELS // _ACROSS - 4, "height": _CHART_ROWS * 20 - 4})
    return chart


def _form(digits: int | None) -> str:
    return "General" if digits is None else f"{0:.{digits}f}"


def _figure(row: Any, column: Shown, facility: Facility) -> Any:
    value = getattr(row, column.name)
    return facility.life(value) if column.is_life else value


def _write_measurements(form: Form, facility: Facility) -> None:
    t = facility.results.wording.t
    for name, (title, shown) in MEASUREMENTS.items():
        if not (rows := facility.rows(name)):
            continue
        figures = [column for column in shown if column.name != "note"]
        notes = list(dict.fromkeys(row.note for row in rows if row.note))
        columns = [
            Column(t(c.title), 2 + c.is_life, "0" if c.is_life else _form(c.digits))
            for c in figures
        ]
        spare = form.columns - sum(column.span for column in columns)
        form.heading(t(title))
        form.table(
            [*columns, Column(t("Note"), spare)],
            (
                [
                    *(_figure(row, column, facility) for column in figures),
                    f"*{notes.index(row.note) + 1}" if row.note else "",
                ]
                for row in rows
            ),
            font_size=7.5,
        )
        for number, note in enumerate(notes, 1):
            form.note(f"*{number} {note}")
    if not any(len(facility.tables.get(name, ())) for name in MEASUREMENTS):
        form.heading(t("Measurements"), keep_with=15)
        form.text(t("None is recorded."))
