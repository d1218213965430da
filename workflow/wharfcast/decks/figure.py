"""Figures of the deck assessment."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from wharfcast.core.distant_years import last_named_year
from wharfcast.core.figures import new_figure, say_empty, short
from wharfcast.core.members import CLEARANCES, DECK_MEMBERS, plural
from wharfcast.core.messages import Translate, facility_label
from wharfcast.core.palette import BLUE, FAINT, GRADE_COLOURS, INK, MUTED
from wharfcast.core.scales import SCALES, Scale
from wharfcast.core.tables.common import assessment_year
from wharfcast.core.tables.frames import among, floats, records
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.forecast.model_course import expected_shares
from wharfcast.decks.rates.clearance_chart import X_LABEL, Y_LABEL, clearance_charts, curve_points
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.shares import SERIES
from wharfcast.decks.surveys.evidence import SURVEY, whole_surveys

_PANELS, _PANELS_ACROSS = 20, 4
_RANKED = 40
_MARKS = dict(zip(Scale, [("o", BLUE), ("^", GRADE_COLOURS["b"])], strict=True))


def deck_figures(
    tables: Tables, settings: DeckSettings, t: Translate
) -> Iterator[tuple[str, Figure]]:
    """Each figure, by the name of its file."""
    ranking, horizon = tables["ranking"], settings.forecast.horizon
    yield "survey_against_model", survey_against_model(tables, t)
    yield "rate_against_clearance", rate_against_clearance(tables, t)
    yield "ranking", ranking_chart(ranking, assessment_year(tables), horizon, t)


def survey_against_model(tables: Tables, t: Translate) -> Figure:
    """The latest surveys of the top of the ranking, each beside its own fitted chain."""
    rows, fits, ranking = tables["evidence"], tables["fits"], tables["ranking"]
    fitted = fits[fits["member"].isin(DECK_MEMBERS)].drop(columns="scale")
    shown = (
        ranking[["facility", "name", "rank"]].dropna().merge(fitted, on="facility").head(_PANELS)
    )
    surveys = whole_surveys(rows[among(rows["facility"], shown["facility"])])
    shown = shown.merge(surveys.drop_duplicates(SERIES, keep="last"), on=SERIES)
    expected = expected_shares(surveys, fits, tables["repaired_course"]).set_index(SURVEY)
    panel_rows = max(math.ceil(len(shown) / _PANELS_ACROSS), 1)
    title = t(
        "Latest survey (bars) against the facility's own fit (line), from the top of the ranking"
    )
    figure, panels = new_figure(
        title, (10, 0.9 + 1.95 * panel_rows), panel_rows, _PANELS_ACROSS, solved=False
    )
    # A fixed layout: solving one for so many panels takes longer than drawing them.
    height = figure.get_figheight()
    figure.subplots_adjust(
        left=0.07, bottom=0.55 / height, right=0.99, top=1 - 0.98 / height, wspace=0.22, hspace=0.85
    )
    for axes, row in zip(panels, records(shown), strict=False):
        grades = SCALES[row.scale].grades
        surveyed = [100 * getattr(row, column) for column in SCALES[row.scale].share_columns]
        axes.bar(
            grades,
            surveyed,
            color=[GRADE_COLOURS[grade] for grade in grades],
            edgecolor=MUTED,
            linewidth=0.5,
        )
        fit = t("model {model}, rate {rate:.3f}", model=row.model, rate=row.rate) + (
            t(", poor fit") if row.poor_fit else ""
        )
        for course in records(
            expected[expected.index.isin([(row.facility, row.member, row.surveyed)])]
        ):
            chain = [100 * getattr(course, column) for column in SCALES[row.scale].share_columns]
            axes.plot(grades, chain, "o-", color=BLUE, markerfacecolor="white", markersize=4)
            fit = t("repaired course") if course.repaired else fit
        label = facility_label(short(row.facility), short(row.name))
        axes.set_title(f"{label}\n{t(plural(row.member))}, {row.surveyed}\n{fit}", fontsize=8)
        axes.set(ylim=(0, 100), yticks=[0, 50, 100])
    for axes in panels[len(shown) :]:
        axes.set_axis_off()
    if shown.empty:
        say_empty(panels[1], t("No facility has a fitted rate"))
    else:
        figure.supxlabel(t("Grade, from sound to worst"), fontsize=9)
        figure.supylabel(t("Share of members (%)"), fontsize=9)
    return figure


def rate_against_clearance(tables: Tables, t: Translate) -> Figure:
    """A panel for each member type, with the fitted rates and the regression curves."""
    title = t("Fitted rate against the soffit's height above high water")
    figure, panels = new_figure(title, (10, 4.2), 1, len(CLEARANCES))
    panel_of = dict(zip(CLEARANCES, panels, strict=True))
    for chart in clearance_charts(tables):
        axes, (marker, colour) = panel_of[chart.member], _MARKS[chart.scale]
        if len(points := chart.points):
            label = t("Facility graded {scale}", scale=chart.scale.label)
            axes.plot(points["clearance"], points["rate"], marker, c=colour, alpha=0.7, label=label)
        for curve in chart.curves:
            published = curve.source == "published"
            label = t("Published") if published else t("Refitted on {n} facilities", n=curve.n)
            label += f": {curve.a:.3f} exp({curve.b:.2f} H)"
            line, ink = ("--", INK) if published else ("-", colour)
            axes.plot(*curve_points(curve), line, color=ink, label=label)
    for member, axes in panel_of.items():
        axes.set(title=t(plural(member)).capitalize(), xlabel=t(X_LABEL), ylabel=t(Y_LABEL))
        axes.set_ylim(0, 1.25 * axes.get_ylim()[1])
        axes.grid(axis="y")
        axes.legend(loc="upper right")
    return figure


def ranking_chart(ranking: pd.DataFrame, as_of: int, horizon: int, t: Translate) -> Figure:
    """The top of the ranking: each facility's end of life, and its capacity at the horizon."""
    ranked = ranking.dropna(subset="rank")
    shown = ranked.head(_RANKED)
    title = t(
        "The first {shown} of {ranked} ranked facilities, as of {as_of}",
        shown=len(shown),
        ranked=len(ranked),
        as_of=as_of,
    )
    if len(shown) == len(ranked):
        title = t("The ranking as of {year}", year=as_of)
    figure, (life, capacity) = new_figure(title, (10, 2.2 + 0.22 * len(shown)), 1, 2, sharey=True)
    if shown.empty:
        for axes in (life, capacity):
            say_empty(axes, t("No facility could be ranked"))
        return figure
    last_shown = last_named_year(as_of)
    _intervals(life, shown, "life_year", last_shown)
    life.axvspan(
        as_of, min(as_of + horizon, last_shown), color=FAINT, alpha=0.6, linewidth=0, zorder=0
    )
    life.set_xlim(right=min(life.get_xlim()[1], last_shown + 2))
    life.set(
        title=t("End of life"),
        xlabel=t("Year; later than {year} is drawn as an arrow", year=last_shown),
    )
    life.set_yticks(
        range(len(shown)),
        [
            f"{row.rank}. {facility_label(short(row.facility), short(row.name))}"
            for row in records(shown)
        ],
    )
    life.set_ylim(len(shown) - 0.4, -0.6)
    _intervals(capacity, shown, "capacity_horizon", 1.0)
    capacity.set(
        title=t("Capacity ratio in {year}", year=as_of + horizon),
        xlabel=t("A lower bound for screening, not a load rating"),
        xlim=(0, 1.02),
    )
    # If the order is by urgency, lines between the urgencies explain the jumps in the years.
    urgency = floats(shown["urgency"])
    is_by_urgency = (np.diff(urgency) >= 0).all()
    first_rows = np.flatnonzero(np.diff(urgency, prepend=0)) if is_by_urgency else ()
    for first in first_rows:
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
    """Draw the column `name` with its intervals. A value over `most` is an arrow at `most`."""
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
