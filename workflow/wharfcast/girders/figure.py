"""The safety index of prestressed girders against age."""

import math
from collections.abc import Mapping

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import special

from wharfcast.core.figures import new_figure, say_empty, short
from wharfcast.core.messages import Translate
from wharfcast.core.palette import BLUE, FAINT, GRADE_COLOURS, INK, LIGHT_BLUE
from wharfcast.core.tables.frames import records
from wharfcast.girders.governing import governing_girders
from wharfcast.girders.settings import Girders
from wharfcast.girders.tables import CRITICAL

_PANELS, _PANELS_ACROSS = 4, 2


def girder_safety_figure(
    tables: Mapping[str, pd.DataFrame], settings: Girders, t: Translate
) -> Figure:
    """β curves of the bridges that reach the critical limit in the earliest years."""
    safety = tables["girder_safety"]
    worst = _worst_girders(safety, tables["girder_limits"])
    shown = worst.head(_PANELS)
    title = t("Safety index β of prestressed girders in bending at midspan")
    if len(worst) > len(shown):
        title += t(": the worst {shown} of {count} bridges", shown=len(shown), count=len(worst))
    across = _PANELS_ACROSS if len(shown) > 1 else 1
    down = max(math.ceil(len(shown) / across), 1)
    figure, panels = new_figure(title, (10, 1.4 + 3.2 * down), down, across)
    if shown.empty:
        say_empty(panels[0], t("No girder bridges"))
        return figure
    due = governing_girders(tables["girder_limits"]).dropna(subset="due")
    for axes, bridge, girder in zip(panels, shown["bridge"], shown["girder"], strict=False):
        _draw_bridge(axes, safety[safety["bridge"] == bridge], girder, settings, t)
        _mark_actions(axes, due[due["bridge"] == bridge], t)
    for axes in panels[len(shown) :]:
        axes.set_axis_off()
    legend = {
        label: handle
        for axes in panels
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(legend.values(), legend.keys(), loc="outside lower center", ncols=3)
    return figure


def _worst_girders(safety: pd.DataFrame, limits: pd.DataFrame) -> pd.DataFrame:
    """Each bridge's governing girder, worst bridge first."""
    lowest = safety.groupby(["bridge", "girder"])[["beta"]].min().reset_index()
    critical = limits[limits["limit"] == CRITICAL].merge(lowest, on=["bridge", "girder"])
    return governing_girders(critical.sort_values(["beta", "bridge"]))


def _mark_actions(axes: Axes, due: pd.DataFrame, t: Translate) -> None:
    """Mark the years of actions.csv, which may be earlier than the curve of β suggests."""
    last_age = axes.get_xlim()[1]
    for row in records(due):
        facts = {"year": int(row.due), "girder": row.girder}
        label = (
            t("Repair in {year} (G{girder})", **facts)
            if row.limit == CRITICAL
            else t("Inspect in {year} (G{girder})", **facts)
        )
        age = last_age - (row.last_year - row.due)
        axes.axvline(age, color=INK, linewidth=0.6)
        # One at the top and one at the foot, so that close years stay legible.
        height, end = (0.98, "top") if row.limit == CRITICAL else (0.02, "bottom")
        side = "left" if age < last_age / 2 else "right"
        place = axes.get_xaxis_transform()
        axes.text(age, height, f" {label} ", ha=side, va=end, fontsize=8, transform=place)


def _draw_bridge(
    axes: Axes, rows: pd.DataFrame, girder: int, settings: Girders, t: Translate
) -> None:
    """One bridge's β by age, from its `rows` of girder_safety. `girder` is the governing one."""
    governing = rows[rows["girder"] == girder]
    age, first = governing["age"], governing.iloc[0]
    axes.plot(
        age, governing["beta"], color=BLUE, linewidth=2, zorder=3, label=t("Governing girder")
    )
    without = t("The same without tendon rupture")
    axes.plot(
        age, governing["beta_no_rupture"], "--", color=INK, linewidth=1, zorder=3, label=without
    )
    for _, other in rows[rows["girder"] != girder].groupby("girder"):
        axes.plot(age, other["beta"], color=LIGHT_BLUE, linewidth=0.9, label=t("Other girders"))
    counted = governing[governing["failed_share"].between(0, 1, inclusive="neither")]
    axes.plot(
        counted["age"],
        -special.ndtri(counted["failed_share"].to_numpy()),
        ".",
        color=GRADE_COLOURS["III"],
        markersize=4,
        label=t("β implied by the draws that fail"),
    )
    if governing["extrapolated"].any():
        start = age[governing["extrapolated"]].min()
        label = t("Loss of yield strength extrapolated")
        axes.axvspan(start, age.max(), color=FAINT, alpha=0.5, linewidth=0, zorder=0, label=label)
    for limit in (settings.beta_caution, settings.beta_critical):
        axes.axhline(limit, color=GRADE_COLOURS["IV"], linewidth=0.8, linestyle=":")
        axes.text(
            0.008,
            limit - 0.05,
            t("β = {beta}", beta=limit),
            color=GRADE_COLOURS["IV"],
            va="top",
            transform=axes.get_yaxis_transform(),
        )
    title = t("{bridge}: G{girder} governs", bridge=short(first["bridge"]), girder=girder)
    if first["illustrative"]:
        # On a line of its own, where a long name cannot push it off the page.
        title += "\n" + t("Assumed, illustrative inputs: not a real bridge")
    axes.set(
        title=title,
        xlabel=t("Years since completion in {year}", year=first["year"]),
        ylabel=t("Safety index β"),
        xlim=(0, age.max()),
    )
    axes.margins(y=0.1)
