"""The steel jackets' pits, their trend, and failure probabilities against time."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from wharfcast.core.extremes import gumbel_variate, mean_ranks
from wharfcast.core.figures import new_figure, say_empty, short
from wharfcast.core.messages import Translate
from wharfcast.core.palette import BLUE, GRADE_COLOURS, INK, LIGHT_BLUE, MUTED
from wharfcast.core.tables.frames import floats, records
from wharfcast.steel.tables import COATING, DEFECT, FORECAST, FULL_INSPECTION

# One for each line of a panel, which limits how many are drawn.
_COLOURS = (BLUE, GRADE_COLOURS["III"], GRADE_COLOURS["V"], GRADE_COLOURS["II"], LIGHT_BLUE)
_LOWEST_PROBABILITY = 1e-6
# A steep line must not squeeze the surveys into the foot of their panel.
_HEADROOM = 1.2


def steel_figure(tables: dict[str, pd.DataFrame], t: Translate) -> Figure:
    """The items of highest risk of each kind, from the tables of `assess_steel`."""
    schedule = tables["steel_schedule"].sort_values("rank")
    title = t("Steel jackets: the items of highest risk")
    if schedule["synthetic"].any():
        title += t(" (includes synthetic data)")
    figure, (paper, trend, defects, coatings) = new_figure(title, (10, 9.6), 2, 2)
    trended = schedule[(schedule["kind"] == FULL_INSPECTION) & schedule["rate_mm_year"].notna()]
    if trended.empty:
        for axes in (paper, trend):
            say_empty(axes, t("No pit survey gives a fit"))
    else:
        worst, fits = records(trended)[0], tables["steel_pit_fits"]
        fits = fits[(fits["structure"] == worst.structure) & fits["usable"]]
        _draw_paper(paper, worst, fits, tables["steel_pit_sample"], t)
        _draw_trend(trend, worst, fits, t)
    for axes, kind, heading in (
        (defects, DEFECT, t("Level-2 defects: a pit pierces the lining")),
        (coatings, COATING, t("Coatings: chloride reaches the steel")),
    ):
        items = schedule[(schedule["kind"] == kind) & (schedule["status"] == FORECAST)]
        axes.set_title(heading)
        _draw_probabilities(axes, items, tables["steel_probability"], t)
    return figure


def _name(row: Any, t: Translate) -> str:
    return short(row.structure) + (t(" (synthetic)") if row.synthetic else "")


def _draw_paper(
    axes: Axes, item: Any, fits: pd.DataFrame, sample: pd.DataFrame, t: Translate
) -> None:
    """Each survey's deepest pits on Gumbel paper, with its line carried on to all legs."""
    pits, sections = sample[sample["structure"] == item.structure], fits["return_period"].iloc[0]
    ends = np.array([-1.5, gumbel_variate(np.array(1 - 1 / sections))])
    for fit, colour in zip(records(fits.tail(len(_COLOURS))), _COLOURS, strict=False):
        depths = np.sort(floats(pits.loc[pits["surveyed"] == fit.surveyed, "depth_mm"]))
        axes.plot(depths, gumbel_variate(mean_ranks(len(depths))), "o", c=colour, markersize=4)
        axes.plot(fit.location_mm + fit.scale_mm * ends, ends, c=colour, label=str(fit.surveyed))
    axes.axhline(ends[1], c=MUTED, ls="--", label=t("All {count} sections", count=sections))
    axes.set_title(t("{name}: pits on Gumbel paper", name=_name(item, t)))
    axes.set(xlabel=t("Deepest pit in a section (mm)"), ylabel=t("Reduced variate, −ln(−ln F)"))
    axes.set_xlim(left=0)
    axes.legend(loc="lower right", fontsize=8)


def _draw_trend(axes: Axes, item: Any, fits: pd.DataFrame, t: Translate) -> None:
    """The deepest pit on all legs against time, with the year in which it meets the lining."""
    last = item.risk_year if pd.isna(item.due_year) else max(item.due_year + 3, item.risk_year)
    years = np.array([fits["surveyed"].min(), last], float)
    axes.plot(floats(fits["surveyed"]), fits["extreme_mm"], "o", c=INK, label=t("Survey estimate"))
    if pd.isna(item.trend_year):
        label = t("Trend")
    else:
        since_mean = years - floats(fits["surveyed"]).mean()
        overruled = fits["extreme_mm"].mean() + item.trend_rate_mm_year * since_mean
        axes.plot(years, overruled, c=LIGHT_BLUE, label=t("Trend"))
        label, years = t("Last two surveys"), np.array([fits["surveyed"].iloc[-2], last], float)
    axes.plot(years, item.depth_mm + item.rate_mm_year * (years - item.built), c=BLUE, label=label)
    axes.axhline(item.thickness_mm, c=MUTED, ls="--", label=t("Lining thickness"))
    if pd.notna(item.due_year):
        due = t("Inspect all legs in {year}", year=item.due_year)
        if pd.notna(item.probability_due):
            due += t(" ({chance:.0%} chance of perforation)", chance=item.probability_due)
        axes.axvline(item.built + item.due_age, c=GRADE_COLOURS["III"], ls=":", label=due)
    if pd.notna(item.threshold_year) and item.threshold_year <= last:
        early = t("Chance of {value:g} in {year}", value=item.threshold, year=item.threshold_year)
        axes.axvline(item.threshold_year, c=GRADE_COLOURS["V"], ls="-.", lw=0.9, label=early)
    axes.set_title(t("{name}: deepest pit on all legs", name=_name(item, t)))
    axes.set(xlabel=t("Calendar year"), ylabel=t("Pit depth (mm)"))
    axes.set_ylim(0, _HEADROOM * max(item.thickness_mm, fits["extreme_mm"].max()))
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    axes.legend(loc="upper left", bbox_to_anchor=(0, -0.2), fontsize=8)


def _draw_probabilities(
    axes: Axes, items: pd.DataFrame, curves: pd.DataFrame, t: Translate
) -> None:
    """The first few `items`' chances of failure by year, against the threshold."""
    if items.empty:
        say_empty(axes, t("No item of this kind has a forecast date"))
        return
    for item, colour in zip(records(items.head(len(_COLOURS))), _COLOURS, strict=False):
        curve = curves[(curves["structure"] == item.structure) & (curves["item"] == item.item)]
        label = t(
            "{name} {item}, due {year}",
            name=_name(item, t),
            item=short(item.item),
            year=item.due_year,
        )
        shown = np.maximum(floats(curve["probability"]), _LOWEST_PROBABILITY**2)
        axes.plot(floats(curve["year"]), shown, c=colour, label=label)
    threshold = items["threshold"].iloc[0]
    axes.axhline(threshold, c=MUTED, ls="--", label=t("Threshold {value:g}", value=threshold))
    axes.set(xlabel=t("Calendar year"), ylabel=t("Failure probability"), yscale="log")
    axes.set_ylim(min(_LOWEST_PROBABILITY, threshold / 10), 1.5)
    # The default labels of a logarithmic axis need the mathematics that the style turns off.
    axes.yaxis.set_major_formatter(lambda value, _: np.format_float_positional(value, 12, trim="-"))
    axes.minorticks_off()
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    axes.legend(loc="upper left", bbox_to_anchor=(0, -0.17), fontsize=8)
