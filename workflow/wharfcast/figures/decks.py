"""Figures of the deck assessment."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from wharfcast.figures.style import new_figure, say_empty, short
from wharfcast.grades import GOVERNING_MEMBERS, PLURALS, SCALES, SHARE_COLUMNS
from wharfcast.language import Translate
from wharfcast.models import markov
from wharfcast.models.environment import clearance_rate
from wharfcast.palette import BLUE, FAINT, GRADE_COLOURS, INK, MUTED
from wharfcast.stages.frames import SERIES, floats, records
from wharfcast.stages.series import whole_surveys

_PANELS, _PANELS_ACROSS = 20, 4
_RANKED = 40


def survey_against_model(
    rows: pd.DataFrame, fits: pd.DataFrame, ranking: pd.DataFrame, t: Translate
) -> Figure:
    """The latest surveys of the top of the ranking, each beside its own fitted chain."""
    fitted = fits[fits["member"].isin(GOVERNING_MEMBERS)].drop(columns="scale")
    shown = ranking[["facility", "rank"]].dropna().merge(fitted, on="facility").head(_PANELS)
    surveys = whole_surveys(rows[rows["facility"].isin(shown["facility"])])
    shown = shown.merge(surveys.drop_duplicates(SERIES, keep="last"), on=SERIES)
    down = max(-(-len(shown) // _PANELS_ACROSS), 1)
    title = t(
        "Latest survey (bars) against the facility's own fit (line), from the top of the ranking"
    )
    figure, panels = new_figure(title, (10, 0.8 + 1.8 * down), down, _PANELS_ACROSS, solved=False)
    # A fixed layout: solving one for so many panels takes longer than drawing them.
    height = figure.get_figheight()
    figure.subplots_adjust(0.07, 0.55 / height, 0.99, 1 - 0.85 / height, 0.22, 0.7)
    for axes, row in zip(panels, records(shown), strict=False):
        grades = SCALES[row.scale]
        found = [100 * getattr(row, column) for column in SHARE_COLUMNS[row.scale]]
        chain = markov.grade_shares(np.array(row.rate), np.array(row.age), row.model, len(grades))
        axes.bar(
            grades,
            found,
            color=[GRADE_COLOURS[grade] for grade in grades],
            edgecolor=MUTED,
            linewidth=0.5,
        )
        axes.plot(grades, 100 * chain, "o-", color=BLUE, markerfacecolor="white", markersize=4)
        fit = t("model {model}, rate {rate:.3f}", model=row.model, rate=row.rate) + (
            t(", poor fit") if row.poor_fit else ""
        )
        axes.set_title(
            f"{short(row.facility)} {t(PLURALS[row.member])}, {row.surveyed}\n{fit}", fontsize=8.5
        )
        axes.set(ylim=(0, 100), yticks=[0, 50, 100])
    for axes in panels[len(shown) :]:
        axes.set_axis_off()
    if shown.empty:
        say_empty(panels[1], t("No facility has a fitted rate"))
    else:
        figure.supxlabel(t("Grade, from sound to worst"), fontsize=9)
        figure.supylabel(t("Share of members (%)"), fontsize=9)
    return figure


def rate_against_clearance(
    fits: pd.DataFrame, facilities: pd.DataFrame, regression: pd.DataFrame, t: Translate
) -> Figure:
    title = t("Fitted rate against the soffit's height above high water")
    figure, panels = new_figure(title, (10, 4.2), 1, 2)
    fitted = fits[fits["kind"] == "fit"].merge(facilities, on="facility")
    for axes, member in zip(panels, GOVERNING_MEMBERS, strict=True):
        column = f"clearance_{member}_m"
        points = fitted[fitted["member"] == member].dropna(subset=column)
        for scale, marker, colour in (("six", "o", BLUE), ("four", "^", GRADE_COLOURS["b"])):
            own, named = points[points["scale"] == scale], t("0-V") if scale == "six" else t("d-a")
            if len(own):
                axes.plot(
                    own[column],
                    own["rate"],
                    marker,
                    color=colour,
                    alpha=0.7,
                    label=t("Facility graded {scale}", scale=named),
                )
            for curve in records(
                regression[(regression["member"] == member) & (regression["scale"] == scale)]
            ):
                clearance = np.linspace(curve.lowest_clearance_m, curve.highest_clearance_m, 50)
                published = curve.source == "published"
                label = t("Published") if published else t("Refitted on {n} facilities", n=curve.n)
                axes.plot(
                    clearance,
                    clearance_rate(clearance, curve.a, curve.b),
                    "--" if published else "-",
                    color=INK if published else colour,
                    label=f"{label}: {curve.a:.3f} exp({curve.b:.2f} H)",
                )
        axes.set(
            title=t(PLURALS[member]).capitalize(),
            xlabel=t("Clearance H (m)"),
            ylabel=t("Rate (grades per year)"),
        )
        axes.set_ylim(0, 1.25 * axes.get_ylim()[1])
        axes.grid(axis="y")
        axes.legend(loc="upper right")
    return figure


def ranking_chart(ranking: pd.DataFrame, as_of: int, horizon: int, t: Translate) -> Figure:
    ranked = ranking.dropna(subset="rank")
    shown = ranked.head(_RANKED)
    title = t(
        "The first {shown} of {ranked} ranked facilities, as of {as_of}",
        shown=len(shown),
        ranked=len(ranked),
        as_of=as_of,
    )
    figure, (life, capacity) = new_figure(title, (10, 2.2 + 0.22 * len(shown)), 1, 2, sharey=True)
    if shown.empty:
        for axes in (life, capacity):
            say_empty(axes, t("No facility could be ranked"))
        return figure
    last_shown = as_of + max(60, 2 * horizon)
    _intervals(life, shown, "life_year", last_shown)
    life.axvspan(as_of, as_of + horizon, color=FAINT, alpha=0.6, linewidth=0, zorder=0)
    life.set_xlim(right=min(life.get_xlim()[1], last_shown + 2))
    life.set(
        title=t("End of life"),
        xlabel=t("Year; later than {year} is drawn as an arrow", year=last_shown),
    )
    life.set_yticks(
        range(len(shown)), [f"{row.rank}. {short(row.facility)}" for row in records(shown)]
    )
    life.set_ylim(len(shown) - 0.4, -0.6)
    _intervals(capacity, shown, "capacity_horizon", 1.0)
    capacity.set(
        title=t("Capacity ratio in {year}", year=as_of + horizon),
        xlabel=t("A lower bound for screening, not a load rating"),
        xlim=(0, 1.02),
    )
    # Where the order is by urgency, a line between its classes explains the jumps in the years.
    urgency = floats(shown["urgency"])
    for first in (
        np.flatnonzero(np.diff(urgency, prepend=0)) if (np.diff(urgency) >= 0).all() else ()
    ):
        capacity.text(
            0.01,
            int(first),
            t("Urgency {level}", level=int(urgency[first])),
            color=MUTED,
            va="center",
        )
        for axes in (life, capacity):
            axes.axhline(first - 0.5, color=MUTED, linewidth=0.6)
    dot = {"marker": "o", "linestyle": "", "color": BLUE}
    keys = [
        Line2D([], [], label=t("Rate from surveys"), **dot),  # type: ignore[arg-type]
        Line2D([], [], label=t("Rate estimated or assumed"), markerfacecolor="white", **dot),  # type: ignore[arg-type]
        Line2D([], [], color=MUTED, label=t("90% interval")),
        Patch(color=FAINT, label=t("The next {n} years", n=horizon)),
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=4)
    return figure


def _intervals(axes: Axes, shown: pd.DataFrame, name: str, most: float) -> None:
    value, low, high = floats(shown[[name, f"{name}_low", f"{name}_high"]]).T
    places, measured = np.arange(len(shown)), (shown["basis"] == "measured").to_numpy()
    axes.hlines(places, np.minimum(low, most), np.minimum(high, most), color=MUTED, linewidth=1)
    for marker, within in (("o", value <= most), (">", value > most)):
        for face, alike in ((BLUE, measured), ("white", ~measured)):
            chosen = within & alike
            axes.plot(
                np.minimum(value, most)[chosen],
                places[chosen],
                marker,
                color=BLUE,
                markerfacecolor=face,
                markersize=5,
            )
    axes.grid(color=FAINT, linewidth=0.5)
