"""The load tests on Weibull probability paper."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wharfcast.core.arrays import Floats
from wharfcast.core.extremes import gumbel_variate, mean_ranks
from wharfcast.core.figures import new_figure, say_empty, short
from wharfcast.core.messages import Translate
from wharfcast.core.palette import BLUE, GRADE_COLOURS, INK, MUTED
from wharfcast.core.tables.frames import floats, records
from wharfcast.decks.settings import FITTED_GRADES

_PERCENTS = (1, 5, 10, 25, 50, 75, 90, 99)
_RATIOS = (0.01, 0.03, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 10)
_NAMED_OUTLIERS = 3


def load_test_figure(tables: dict[str, pd.DataFrame], t: Translate) -> Figure:
    """One panel for each grade, from the tables of `analyse_load_tests`."""
    title = t("Tested capacity by grade on Weibull paper: for screening, not a load rating")
    figure, panels = new_figure(title, (10, 4.2), 1, len(FITTED_GRADES))
    ratios = tables["load_test_ratios"].sort_values("capacity_ratio")
    used = ratios[~ratios["excluded"]]
    fits = {fit.grade: fit for fit in records(tables["load_test_fit"])}
    values = floats(used["capacity_ratio"])
    span = np.array([0.8 * values.min(initial=0.4), 1.15 * values.max(initial=1.5)])
    for axes, grade in zip(panels, FITTED_GRADES, strict=True):
        rows = used[used["grade"] == grade]
        if rows.empty:
            say_empty(axes, t("No specimen of grade {grade}", grade=grade))
        else:
            _draw_grade(axes, rows, fits[grade], span, t)
    figure.supxlabel(t("Capacity ratio: tested over calculated strength"), fontsize=9)
    figure.supylabel(t("Share of members that are weaker (%)"), fontsize=9)
    return figure


def _height(share_weaker: Floats) -> Floats:
    """The vertical axis of Weibull paper, ln(−ln(1 − F))."""
    return -gumbel_variate(1 - share_weaker)


def _draw_grade(axes: Axes, rows: pd.DataFrame, fit: Any, span: Floats, t: Translate) -> None:
    """One grade's specimens and fitted line. `span` has the ends of the axis of ratios."""
    points = rows.assign(height=_height(mean_ranks(len(rows))))
    axes.plot(points["capacity_ratio"], points["height"], "o", color=INK, markersize=4)
    for row in records(points[points["outlier"]].head(_NAMED_OUTLIERS)):
        spot = (row.capacity_ratio, row.height)
        axes.plot(*spot, "o", color=GRADE_COLOURS["b"], markersize=9, fillstyle="none")
        name = t("{specimen}: outlier", specimen=short(row.specimen))
        offset, side = ((-24, 2), "right") if row.height > 0 else ((8, -3), "left")
        axes.annotate(name, spot, offset, textcoords="offset points", ha=side, fontsize=8)
    title = t("Grade {grade}, n = {n}", grade=fit.grade, n=fit.n)
    axes.set_title(title if fit.usable else title + t(" (fit not usable)"))
    if pd.notna(fit.shape):
        line = t("Shape {shape:.2f}, scale {scale:.2f}", shape=fit.shape, scale=fit.scale)
        axes.plot(span, fit.shape * np.log(span / fit.scale), color=BLUE, label=line)
        bound = t("{share:.1%} reach {ratio:.2f}", share=fit.probability, ratio=fit.lower_bound)
        axes.axhline(float(_height(np.array(1 - fit.probability))), c=MUTED, ls="--", label=bound)
        axes.legend(loc="upper left", fontsize=8)
    axes.set_xscale("log")
    axes.minorticks_off()
    axes.set_xticks(_RATIOS, [f"{ratio:g}" for ratio in _RATIOS])
    axes.set_yticks(_height(np.array(_PERCENTS) / 100), map(str, _PERCENTS))
    axes.set(xlim=span, ylim=(min(-4.8, points["height"].min() - 0.2), 2.8))
    axes.grid()
