"""A figure for each kind of measurement. Each shows the rows that are nearest to their limits."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from wharfcast.core.distant_years import year_or_after
from wharfcast.core.figures import new_figure, say_empty, short
from wharfcast.core.members import plural
from wharfcast.core.messages import Translate
from wharfcast.core.palette import BLUE, FAINT, GRADE_COLOURS, INK, LIGHT_BLUE, MUTED
from wharfcast.core.tables.common import assessment_year
from wharfcast.core.tables.frames import floats, records
from wharfcast.core.tables.schema import Tables
from wharfcast.measurements.cores import MM_PER_CM, used_readings
from wharfcast.measurements.equations import chloride_at
from wharfcast.measurements.tables import CORES

_MOST_ROWS, _MOST_CORES, _CORES_ACROSS = 24, 6, 3
_LIMIT = GRADE_COLOURS["b"]


def thickness_figure(tables: Tables, t: Translate) -> Figure:
    """A bar for each point's wall, as new and as measured, with its required thickness."""
    table = tables["thickness"]
    shown = table.sort_values(["limit_year", "measured_mm"]).head(_MOST_ROWS)
    title = t(
        "Wall thickness: {shown} of {n} points, soonest first", shown=len(shown), n=len(table)
    )
    figure, (axes,) = new_figure(title, (9, 1.8 + 0.24 * len(shown)))
    labels = [
        _place(row, tables, t(plural(row.member)), row.member_id)
        + (f" {row.elevation_m:+g} m" if pd.notna(row.elevation_m) else "")
        for row in records(shown)
    ]
    _bars(axes, shown, labels, {"original_mm": t("As new"), "measured_mm": t("Measured")})
    axes.plot(
        floats(shown["required_mm"]),
        range(len(shown)),
        "|",
        color=_LIMIT,
        markersize=13,
        markeredgewidth=2.5,
        label=t("Required"),
    )
    _years_beside(axes, shown["limit_year"], t("Year of the required thickness"), tables, t)
    axes.set_xlabel(t("Thickness (mm)"))
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def anode_figure(tables: Tables, protective_mv: float, t: Translate) -> Figure:
    """Each anode's mass, as new and as weighed, beside its potential."""
    table = tables["anodes"]
    shown = table.sort_values(
        ["surveyed", "protected", "spent_year"], ascending=[False, True, True]
    ).head(_MOST_ROWS)
    title = t("Anodes and potentials: {shown} of {n} readings", shown=len(shown), n=len(table))
    size = (10, 2.0 + 0.24 * len(shown))
    figure, (masses, potentials) = new_figure(title, size, 1, 2, width_ratios=(3, 2))
    labels = [_place(row, tables, row.anode, f"({row.surveyed})") for row in records(shown)]
    _bars(masses, shown, labels, {"initial_kg": t("As new"), "remaining_kg": t("Measured")})
    _years_beside(masses, shown["spent_year"], t("Year in which it is spent"), tables, t)
    masses.set_xlabel(t("Mass (kg)"))
    if shown["potential_mv"].isna().all():
        say_empty(potentials, t("No potential was measured"))
    else:
        limit = t("Protective at {limit:g} mV or lower (second-hand figure)", limit=protective_mv)
        potentials.plot(floats(shown["potential_mv"]), range(len(shown)), "o", color=BLUE)
        potentials.axvline(protective_mv, color=_LIMIT, linestyle="--", label=limit)
        potentials.set(xlabel=t("Potential (mV)"), ylim=masses.get_ylim())
        potentials.set_yticks(range(len(shown)), [""] * len(shown))
        potentials.grid(axis="y")
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def core_figure(tables: Tables, threshold_kg_m3: float, t: Translate) -> Figure:
    """A panel for each core's chloride profile, earliest onset first."""
    cores = tables["cores"]
    shown = cores.sort_values("onset_year").head(_MOST_CORES)
    title = t("Chloride profiles: {shown} of {n} cores", shown=len(shown), n=len(cores))
    across = max(min(len(shown), _CORES_ACROSS), 1)
    down = max(math.ceil(len(shown) / _CORES_ACROSS), 1)
    figure, panels = new_figure(title, (max(3.6 * across, 6.5), 1 + 2.8 * down), down, across)
    for at, (axes, core) in enumerate(zip(panels, records(shown), strict=False)):
        readings = tables["core_readings"].merge(shown[CORES.key].iloc[[at]])
        _draw_core(axes, core, readings, tables, t)
        axes.axhline(threshold_kg_m3, color=_LIMIT, linestyle="--", label=t("Corrosion begins"))
    for axes in panels[len(shown) :]:
        axes.set_axis_off()
    keys = {line.get_label(): line for axes in panels for line in axes.get_lines()}
    figure.legend(handles=list(keys.values()), loc="outside lower center", ncols=5)
    return figure


def _draw_core(axes: Axes, core: Any, readings: pd.DataFrame, tables: Tables, t: Translate) -> None:
    """One core's readings, its fitted profile and the depth of its bars."""
    used = used_readings(readings)
    for rows, face, label in (
        (used, INK, t("Measured")),
        (readings.drop(used.index), "white", t("Left out")),
    ):
        if len(rows):
            points = floats(rows[["depth_mm", "chloride_kg_m3"]]).T
            axes.plot(*points, "o", color=INK, markerfacecolor=face, label=label)
    caption = t("Not fitted")
    if pd.notna(core.diffusion_cm2_year):
        depth = np.linspace(0, 1.15 * readings["depth_mm"].max(), 60)
        profile = chloride_at(depth / MM_PER_CM, core.age, core.diffusion_cm2_year)
        axes.plot(depth, core.surface_chloride_kg_m3 * profile, color=BLUE, label=t("Fit"))
        caption = t(
            "C0 {surface:.1f} kg/m³, D {diffusion:.2f} cm²/year; onset {year}",
            surface=core.surface_chloride_kg_m3,
            diffusion=core.diffusion_cm2_year,
            year=_year(core.onset_year, tables, t),
        )
    if pd.notna(core.cover_mm):
        axes.axvline(core.cover_mm, color=MUTED, linestyle=":", label=t("Bars"))
    axes.set_title(f"{_place(core, tables, t(plural(core.member)), core.core)}\n{caption}")
    axes.set(xlabel=t("Depth (mm)"), ylabel=t("Chloride (kg/m³)"), xlim=0, ylim=0)


def _place(row: Any, tables: Tables, *more: str) -> str:
    name = tables["facilities"].set_index("facility")["name"][row.facility] or row.facility
    return " ".join(short(part) for part in (name, row.block, *more) if part)


def _year(year: Any, tables: Tables, t: Translate) -> str:
    return "–" if pd.isna(year) else t(year_or_after(int(year), assessment_year(tables)))


def _bars(axes: Axes, rows: pd.DataFrame, labels: list[str], columns: dict[str, str]) -> None:
    """What is left of each row, drawn over what it had when it was new."""
    for (column, label), colour in zip(columns.items(), (FAINT, LIGHT_BLUE), strict=True):
        axes.barh(range(len(rows)), floats(rows[column].fillna(0)), 0.7, color=colour, label=label)
    axes.set_yticks(range(len(rows)), labels)
    axes.set(xlim=0, ylim=(max(len(rows), 1) - 0.4, -0.6))
    axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))


def _years_beside(
    axes: Axes, years: "pd.Series[int]", title: str, tables: Tables, t: Translate
) -> None:
    right = axes.secondary_yaxis("right")
    right.set_yticks(range(len(years)), [_year(year, tables, t) for year in years])
    axes.set_title(title, loc="right")
