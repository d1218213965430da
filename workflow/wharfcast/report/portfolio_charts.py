"""The portfolio's charts, as plain data for the page to draw, each with a sentence on it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Floats
from wharfcast.core.members import DECK_MEMBERS, plural
from wharfcast.core.messages import Message, Translate
from wharfcast.core.scales import Scale
from wharfcast.core.tables.frames import floats
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.forecast.tables import BEYOND
from wharfcast.decks.rates.clearance_chart import (
    X_LABEL,
    Y_LABEL,
    ClearanceChart,
    clearance_charts,
    curve_points,
    why_not_refitted,
)
from wharfcast.decks.rates.equations.environment import clearance_rate, temperature_factor
from wharfcast.decks.shares import by_scale

Chart = dict[str, Any]

_MOST_POINTS = 600
_DESIGN_LIFE = 50


def chart_series(
    kind: str, label: str, x: Floats, y: Floats, style: str = "main"
) -> dict[str, Any]:
    every = max(-(-len(x) // _MOST_POINTS), 1)
    return {
        "kind": kind,
        "label": label,
        "style": style,
        "x": np.round(x[::every], 4).tolist(),
        "y": np.round(y[::every], 4).tolist(),
    }


def environment_charts(tables: Tables, t: Translate) -> Iterator[Chart]:
    for chart in (chart for chart in clearance_charts(tables) if len(chart.points)):
        yield _clearance_chart(chart, t)
        warm = chart.points.dropna(subset="temperature_c")
        if len(warm) and any(not np.isnan(curve.t_slope) for curve in chart.curves):
            yield _temperature_chart(chart.scale, warm, chart.curves, t)


def _curve_series(curve: Any, x: Floats, y: Floats, t: Translate) -> dict[str, Any]:
    published = curve.source == "published"
    return chart_series(
        "line",
        t("Published") if published else t("Refitted"),
        x,
        y,
        "reference" if published else "main",
    )


def _clearance_chart(chart: ClearanceChart, t: Translate) -> Chart:
    series = [chart_series("points", t("Facility"), *floats(chart.points[["clearance", "rate"]]).T)]
    sentence = t(why_not_refitted(len(chart.points), Message("clearance")))
    for curve in chart.curves:
        series.append(_curve_series(curve, *curve_points(curve), t))
        if curve.source == "portfolio":
            sentence = t(
                "On {n} facilities, half a metre more clearance multiplies the rate by"
                " {factor:.2f}; clearance explains {r2:.0%} of the differences.",
                n=curve.n,
                factor=np.exp(curve.b / 2),
                r2=np.nan_to_num(curve.r2),
            )
    return {
        "title": t(
            "Rate against clearance: {members}, graded {scale}",
            members=plural(chart.member),
            scale=chart.scale.label,
        ),
        "sentence": sentence,
        "x": t(X_LABEL),
        "y": t(Y_LABEL),
        "series": series,
    }


def _temperature_chart(
    scale: Scale, points: pd.DataFrame, curves: list[Any], t: Translate
) -> Chart:
    """Each line has its own x', so the points are drawn against the last curve's: the refit's."""
    base, temperature = curves[-1], floats(points["temperature_c"])
    ratio = floats(points["rate"]) / clearance_rate(floats(points["clearance"]), base.a, base.b)
    series = [chart_series("points", t("Facility"), temperature, ratio)]
    # Without a refit of the clearance's curve, there is nothing to set the temperature against.
    factor = Message("temperature") if base.source == "portfolio" else Message("clearance")
    sentence = t(why_not_refitted(len(points), factor))
    for curve in (curve for curve in curves if not np.isnan(curve.t_slope)):
        x = np.array([curve.lowest_temperature_c, curve.highest_temperature_c])
        series.append(
            _curve_series(curve, x, temperature_factor(x, curve.t_slope, curve.t_intercept), t)
        )
        if curve.source == "portfolio":
            sentence = t(
                "With clearance allowed for, a port 5 °C warmer changes the beams' rate by"
                " {change:+.0%}.",
                change=5 * curve.t_slope,
            )
    return {
        "title": t("Rate against temperature: beams, graded {scale}", scale=scale.label),
        "sentence": sentence,
        "x": t("Annual mean temperature (°C)"),
        "y": t("Rate over that from clearance alone"),
        "series": series,
    }


def limit_charts(lifetime: pd.DataFrame, t: Translate) -> list[Chart]:
    """Figure 27 of Komure et al. (2002), for each scale."""
    ages, charts = np.arange(0.0, 101), []
    for scale, rows in by_scale(
        lifetime[lifetime["member"].isin(DECK_MEMBERS)].dropna(subset="life_age")
    ):
        series, by_design_life = [], {}
        for limit, status, label, style in (
            ("caution", "caution_status", t("Caution limit"), "reference"),
            ("life", "status", t("End-of-life limit"), "main"),
        ):
            age = (
                rows[f"{limit}_age"]
                .astype(float)
                .mask(rows[status] == BEYOND, np.inf)
                .groupby(rows["facility"])
                .min()
            )
            past = np.searchsorted(np.sort(floats(age)), ages, side="right") / len(age)
            series.append(chart_series("steps", label, ages, 100 * past, style))
            by_design_life[limit] = int((age <= _DESIGN_LIFE).sum())
        charts.append(
            {
                "title": t("Facilities past each limit by age, graded {scale}", scale=scale.label),
                "sentence": t(
                    "Without further repair, the caution limit is passed by age {age} at"
                    " {caution:,} of {n:,} facilities, and the end-of-life limit at {life:,}.",
                    n=len(age),
                    age=_DESIGN_LIFE,
                    **by_design_life,
                ),
                "x": t("Age (years)"),
                "y": t("Facilities (%)"),
                "series": series,
            }
        )
    return charts
