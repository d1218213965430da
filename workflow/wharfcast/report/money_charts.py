"""The charts of spending and budgets. Each sentence is derived from the figures that are drawn."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Floats
from wharfcast.core.messages import Translate
from wharfcast.core.tables.frames import floats, records
from wharfcast.core.tables.schema import Tables
from wharfcast.report.portfolio_charts import Chart, chart_series
from wharfcast.report.programme import amount, money, unit_of

# A value is an outlier at so many times the usual height, and the axis then stops at so many.
_OUTLIER, _CEILING = 2.0, 1.4


def spending_charts(spending: pd.DataFrame, t: Translate) -> list[Chart]:
    charts = []
    for _, rows in spending.groupby("cost_unit"):
        years, planned, need, budget = floats(rows[["year", "planned", "need", "budget"]]).T
        unit, series = (
            unit_of(records(rows)[0], t),
            [chart_series("bars", t("Planned"), years, planned)],
        )
        if has_budget := not np.isnan(budget[0]):
            series += [
                chart_series("points", t("Need with no budget"), years, need, "reference"),
                chart_series("line", t("Budget"), years, budget, "reference"),
            ]
        chart = {
            "title": t("Repair spending by year"),
            "sentence": " ".join(_spending_sentences(rows, unit, t)),
            "x": t("Year"),
            "y": t("Cost ({unit})", unit=unit),
            "years": True,
            "series": series,
        }
        usual = max(_second_highest(planned), budget.max() if has_budget else 0)
        if 0 < _OUTLIER * usual < max(planned.max(), need.max()):
            chart["ceiling"] = _CEILING * usual
            chart["sentence"] = f"{chart['sentence']} " + t(
                "An arrow marks a value above the scale."
            )
        charts.append(chart)
    return charts


def _second_highest(values: Floats) -> float:
    return float(np.sort(values)[-2:][0])


def _spending_sentences(rows: pd.DataFrame, unit: str, t: Translate) -> Iterator[str]:
    years, planned, need, budget = floats(rows[["year", "planned", "need", "budget"]]).T
    if not (need.any() or planned.any()):
        yield t("No repair is needed before the target year.")
        return
    yield t(
        "From {first} to {last} the plan spends {total}. The most in one year is {peak}, in"
        " {year}.",
        first=int(years[0]),
        last=int(years[-1]),
        total=money(planned.sum(), unit),
        peak=money(planned.max(), unit),
        year=int(years[planned.round(6).argmax()]),
    )
    if np.isnan(budget[0]):
        yield t("No budget is set.")
        return
    if len(over := years[floats(rows["committed"]) > budget * (1 + 1e-9)]):
        listed = ", ".join(str(int(year)) for year in over)
        yield t("Commitments are over the budget in {years}.", years=listed)
    yield t("With no budget the need would reach {peak} in a year.", peak=money(need.max(), unit))


def budget_charts(tables: Tables, t: Translate) -> list[Chart]:
    """What each of the budgets compared leaves past the repair limit."""
    budgets = tables["budgets"]
    if len(budgets) < 2:
        return []
    (plan,) = records(tables["plan_summary"])
    levels, past = floats(budgets[["budget", "blocks_past"]]).T
    unit, sums = unit_of(plan, t), {t("Least needed"): plan.least_budget, t("Given"): plan.budget}
    marked = {name: float(own) for name, own in sums.items() if pd.notna(own)}
    # Evenly spaced, so that one generous budget does not squeeze the others together.
    steps = sorted({*levels.tolist(), *marked.values()})
    places = np.searchsorted(steps, levels).astype(float)
    pairs = (
        t("{blocks:,.0f} on {budget}", blocks=left, budget=amount(level))
        for level, left in zip(levels, past, strict=True)
    )
    sentence = t(
        "Blocks past the repair limit at the end of {year}, by yearly budget ({unit}): {pairs}.",
        year=plan.last_year,
        unit=unit,
        pairs=t("; ").join(pairs),
    )
    if not past.any():
        sentence = t(
            "No budget compared leaves a block past the repair limit at the end of {year}.",
            year=plan.last_year,
        )
    if ((past == 0) & (floats(budgets["programme_backlog_cost"]) > 0)).any():
        sentence += " " + t("A budget that leaves no such block may still leave other urgent work.")
    if uncosted := plan.uncosted_needs:
        sentence += " " + t(
            "Needs with no price, which neither the sum needed nor the backlog includes: {n:,}.",
            n=uncosted,
        )
    return [
        {
            "title": t("What each budget leaves past the repair limit"),
            "sentence": sentence,
            "x": t("Yearly budget ({unit}), not to scale", unit=unit),
            "y": t("Blocks past the repair limit"),
            "counts": True,
            "xNames": [amount(step) for step in steps],
            "marks": [(steps.index(s), f"{name} {amount(s)}") for name, s in marked.items()],
            "series": [chart_series("labelled", t("Budgets compared"), places, past)],
        }
    ]
