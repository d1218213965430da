"""The strategies as a person reads them: which costs least, by how much, and at what damage."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from wharfcast.core.arrays import Floats, Ints
from wharfcast.core.messages import Message, Translate, term
from wharfcast.core.tables.frames import among, floats, records
from wharfcast.core.tables.schema import Tables
from wharfcast.maintenance.strategies.settings import PROGRAMME, Strategy
from wharfcast.report.programme import amount, money, unit_of
from wharfcast.settings.schema import Settings

_NAMES = {
    "preventive": Message("Preventive"),
    "corrective": Message("Corrective"),
    "renewal": Message("Renewal"),
    PROGRAMME: Message("This programme"),
}
_ACTS = {
    "caution": Message("Work at the caution limit"),
    "repair": Message("Work at the repair limit"),
    "life": Message("Work at the end of life"),
}
# Colour and dashes, so that the lines can be told apart in grey print.
_STROKES = {
    "preventive": ("#14558f", ""),
    "corrective": ("#b4451f", "9 4"),
    "renewal": ("#7a5195", "2 3"),
    PROGRAMME: ("#1c2733", "10 3 2 3"),
}
_OWN_STROKES = (("#00796b", "5 2"), ("#9a7400", "14 3"), ("#5b6773", "1 2"), ("#c2185b", "4 5"))
# The drawing's size, and the edges of its plot.
_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 640, 300, 84, 622, 28, 262
# Costs that differ by less than this share are called the same.
_SAME = 5e-4


class Line(NamedTuple):
    label: str
    colour: str
    dashes: str
    points: str


class Chart(NamedTuple):
    """Ticks are a place in the drawing, and a label."""

    lines: list[Line]
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    size: tuple[int, int] = (_WIDTH, _HEIGHT)
    edges: tuple[int, int, int] = (_LEFT, _RIGHT, _BOTTOM)


@dataclass(frozen=True)
class Comparison:
    """`port` has a row for each strategy. `facilities` has such rows for each facility shown.

    `yearly` and `discounted_so_far` are the port's costs, by strategy and year.
    """

    first_year: int
    last_year: int
    unit: str
    verdict: str
    remarks: list[str]
    left_out: str
    port: list[Any]
    yearly: Floats
    discounted_so_far: Floats
    chart: Chart
    facilities: list[tuple[Any, dict[str, Any]]]
    facility_count: int


def strategy_label(name: str, t: Translate) -> str:
    """A strategy of the user's own keeps its name."""
    return t(_NAMES[name]) if name in _NAMES else name


def comparison_of(tables: Tables, settings: Settings, t: Translate, most: int) -> Comparison | None:
    """None if the port has no total, as where money and multiples of construction cost mix."""
    if "strategies" not in tables or tables["plan_summary"].empty:
        return None
    table, yearly = tables["strategies"], tables["strategy_costs"]
    port, (plan,) = table[table["facility"] == ""], records(tables["plan_summary"])
    if port.empty:
        return None
    order = [*settings.strategies, *port["strategy"]]
    port = port.assign(
        label=[strategy_label(name, t) for name in port["strategy"]],
        rule=[_rule(settings.strategies.get(name), t) for name in port["strategy"]],
    )
    rows = records(port)
    rows.sort(key=lambda row: (row.strategy == PROGRAMME, order.index(row.strategy)))
    yearly, unit = yearly[yearly["facility"] == ""], unit_of(plan, t)
    years = np.arange(rows[0].first_year, rows[0].last_year + 1)
    costs, so_far = (
        np.array([floats(yearly[column][yearly["strategy"] == row.strategy]) for row in rows])
        for column in ("cost", "cumulative_discounted_cost")
    )
    # A budget saves money by leaving work undone, so a budgeted programme is no rival.
    is_budgeted = settings.plan.budget is not None
    rivals = [row for row in rows if not (is_budgeted and row.strategy == PROGRAMME)] or rows
    remarks = _remarks(rivals, unit, t)
    if len(rivals) < len(rows):
        remarks.append(
            t(
                "The programme is not ranked with the others, because a budget can lower its cost"
                " by leaving work undone."
            )
        )
    if "renewal" not in set(port["strategy"]):
        remarks.append(t("Renewal is compared only where it has a price."))
    ranked = tables["ranking"][["facility", "name"]].reset_index(names="at")
    ranked = ranked[among(ranked["facility"], table["facility"])]
    shown = table[among(table["facility"], ranked["facility"].head(most))]
    by_facility = {
        facility: {row.strategy: row for row in records(own)}
        for facility, own in shown.groupby("facility")
    }
    return Comparison(
        int(years[0]),
        int(years[-1]),
        unit,
        _verdict(rivals, len(years), unit, t),
        remarks,
        _left_out(settings, max(row.uncosted_needs for row in rows), t),
        rows,
        costs,
        so_far,
        _chart(rows, so_far, years),
        [(row, by_facility[row.facility]) for row in records(ranked.head(most))],
        len(ranked),
    )


def _rule(strategy: Strategy | None, t: Translate) -> str:
    """When and how a strategy acts. The programme has none."""
    if strategy is None:
        return t("The queue, within any budget")
    parts = [t(_ACTS[strategy.at])]
    if strategy.method:
        parts.append(t("method: {method}", method=term(strategy.method)))
    if strategy.protect:
        parts.append(t("protection where it pays"))
    return t("; ").join(parts)


def _verdict(rivals: list[Any], years: int, unit: str, t: Translate) -> str:
    best, *others = sorted(rivals, key=lambda row: row.discounted_cost)
    said = {"years": years, "best": best.label, "cost": money(best.discounted_cost, unit)}
    if not others:
        return t("Over {years} years, “{best}” costs {cost} in present value.", **said)
    saving = others[0].discounted_cost - best.discounted_cost
    if saving <= _SAME * others[0].discounted_cost:
        return t(
            "Over {years} years, “{best}” and “{next}” cost least, and about the same: {cost} in"
            " present value.",
            next=others[0].label,
            **said,
        )
    share = saving / others[0].discounted_cost
    percent = f"{share:.0%}" if 0.01 <= share < 0.99 else f"{share:.1%}"
    return t(
        "Over {years} years, “{best}” costs least: {cost} in present value, which is {saving}"
        " ({share}) less than “{next}”.",
        saving=money(saving, unit),
        share=percent,
        next=others[0].label,
        **said,
    )


def _remarks(rivals: list[Any], unit: str, t: Translate) -> list[str]:
    """What the cheapest strategy leaves damaged, and whether discounting decides."""
    best, *others = sorted(rivals, key=lambda row: row.discounted_cost)
    remarks = [
        t(
            "“{best}” leaves {years} past the repair limit, and a backlog of {backlog} at the end.",
            best=best.label,
            years=_block_years(best.block_years_past, t),
            backlog=money(best.backlog_cost, unit),
        )
    ]
    if not others:
        return remarks
    safest = min(others, key=lambda row: row.block_years_past)
    remarks.append(
        t(
            "“{other}” costs {extra} more, and leaves {years} and a backlog of {backlog}.",
            other=safest.label,
            extra=money(safest.discounted_cost - best.discounted_cost, unit),
            years=_block_years(safest.block_years_past, t),
            backlog=money(safest.backlog_cost, unit),
        )
    )
    plain = min(others, key=lambda row: row.total_cost)
    if plain.total_cost < (1 - _SAME) * best.total_cost:
        remarks.append(
            t(
                "Without discounting, “{other}” costs least, by {saving} against “{best}”.",
                other=plain.label,
                saving=money(best.total_cost - plain.total_cost, unit),
                best=best.label,
            )
        )
    return remarks


def _block_years(count: int, t: Translate) -> str:
    return t("1 block-year") if count == 1 else t("{n:,} block-years", n=count)


def _left_out(settings: Settings, unpriced: int, t: Translate) -> str:
    sentences = [
        t(
            "The costs leave out inspections and design, the loss of a berth to load limits,"
            " works or a collapse, and what the structures are still worth at the end."
        )
    ]
    if unpriced:
        sentences.append(
            t("They also leave out urgent jobs with no price: up to {n:,} at the end.", n=unpriced)
        )
    if not settings.plan.overheads:
        sentences.append(t("No overheads or tax are added to the prices."))
    if not settings.plan.escalation:
        sentences.append(t("Prices are assumed not to rise."))
    return " ".join(sentences)


def _chart(rows: list[Any], spent: Floats, years: Ints) -> Chart:
    """The present value spent so far, which ends at the figure that the sentence gives."""
    top = 1.04 * float(spent.max()) or 1.0
    # A year's spending is a step at the start of that year.
    edges = np.append(years, years[-1] + 1).astype(float)

    def x(year: Floats) -> Floats:
        return np.interp(year, edges[[0, -1]], [_LEFT, _RIGHT]).round(1)

    def y(cost: Floats) -> Floats:
        return np.interp(cost, [0, top], [_BOTTOM, _TOP]).round(1)

    lines, own_names = [], [row.strategy for row in rows if row.strategy not in _STROKES]
    for row, line in zip(rows, spent, strict=True):
        colour, dashes = (
            _STROKES.get(row.strategy)
            or _OWN_STROKES[own_names.index(row.strategy) % len(_OWN_STROKES)]
        )
        corners = zip(x(edges.repeat(2)[:-1]), y(np.append(0, line.repeat(2))), strict=True)
        lines.append(Line(row.label, colour, dashes, " ".join(f"{a},{b}" for a, b in corners)))
    x_ticks, y_ticks = _ticks(edges[0], edges[-1], least_step=1), _ticks(0, top)
    return Chart(
        lines,
        list(zip(x(x_ticks).tolist(), (f"{year:.0f}" for year in x_ticks), strict=True)),
        list(zip(y(y_ticks).tolist(), (amount(cost, top) for cost in y_ticks), strict=True)),
    )


def _ticks(low: float, high: float, least_step: float = 0) -> Floats:
    rough = (high - low) / 6
    steps = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(rough))
    step = max(steps[steps >= rough][0], least_step)
    return np.asarray(step * np.arange(np.ceil(low / step), np.floor(high / step) + 1))
