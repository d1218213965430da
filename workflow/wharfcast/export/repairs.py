"""Past repairs, planned work with its reasons, and the strategies compared."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from wharfcast.core.tables.frames import records
from wharfcast.export.form import Column, Form
from wharfcast.export.results import Facility
from wharfcast.report.due import NEEDS
from wharfcast.report.programme import cell_of, unit_of
from wharfcast.report.strategies import strategy_label
from wharfcast.report.workbook import money_format

_SMALL = {"font_size": 7.5}


def write(form: Form, facility: Facility) -> None:
    _write_past(form, facility)
    _write_planned(form, facility)
    _write_waiting(form, facility)
    _write_strategies(form, facility)


def _cost_column(title: str, unit: str, costs: "pd.Series[float]", span: int = 3) -> Column:
    largest = costs.max() if costs.notna().any() else 0
    return Column(f"{title} ({unit})" if unit else title, span, money_format(largest))


def _write_past(form: Form, facility: Facility) -> None:
    wording, table = facility.results.wording, facility.tables["repairs"]
    t = wording.t
    form.heading(t("Past repairs"))
    if table.empty:
        form.text(t("None is recorded."))
        return
    table = table.reindex(columns=table.columns.union(["cost", "currency"]))
    unit = " / ".join(filter(None, table["currency"].dropna().unique()))
    form.table(
        [
            Column(t("Year"), 4),
            Column(t("Block"), 3),
            Column(t("Members"), 5),
            Column(t("Work"), 8),
            _cost_column(t("Cost"), unit, table["cost"], 4),
        ],
        (
            [
                facility.fiscal_year(row.year),
                row.block or t("Whole"),
                row.member or t("slabs and beams"),
                row.method,
                row.cost,
            ]
            for row in records(wording.table(table.sort_values("year", kind="stable")))
        ),
        **_SMALL,
    )


def _write_planned(form: Form, facility: Facility) -> None:
    results, works = facility.results, facility.tables["works"]
    t = results.wording.t
    form.heading(t("Planned work"))
    if works.empty:
        form.text(t("No work is planned."))
        return
    first, last_year = records(works)[0], facility.tables["plan_summary"]["last_year"].item()
    cost = _cost_column(t("Cost"), unit_of(first, t), works["cost"])
    early, late = works[works["in_programme"]], works[~works["in_programme"]]
    form.note(t("Basis of the costs: {basis}.", basis=results.wording.value(first.basis)))
    if early.empty:
        form.text(t("No work is planned until the end of {year}.", year=last_year))
    else:
        total = [t("Total"), t("Until the end of {year}", year=last_year), early["cost"].sum(), ""]
        form.table(
            [Column(t("Year"), 4), Column(t("Work"), 7), cost, Column(t("Why"), 10)],
            [*_jobs(early, ["year", "job"], facility), total],
            **_SMALL,
        )
    if len(late):
        form.advance(6)
        form.keep(60)
        form.text(t("After the programme, by the same rule and budget"), bold=True)
        form.table(
            [Column(t("Year"), 4), Column(t("Work"), 17), cost],
            (
                [year, work.replace("\n", " / "), sum_]
                for year, work, sum_, _ in _jobs(late, ["year"], facility)
            ),
            **_SMALL,
        )


def _jobs(works: pd.DataFrame, by: list[str], facility: Facility) -> Iterator[list[Any]]:
    wording = facility.results.wording
    reason = "reason_ja" if wording.language == "ja" else "reason"
    for _, own in works.groupby(by):
        rows = records(own)
        if cell := cell_of(rows, wording):
            year = facility.fiscal_year(rows[0].year)
            yield [year, "\n".join(cell.lines), cell.cost, getattr(rows[0], reason)]


def _write_waiting(form: Form, facility: Facility) -> None:
    wording, actions = facility.results.wording, facility.tables["actions"]
    t, waiting = wording.t, actions[actions["action"].isin(NEEDS)]
    if waiting.empty:
        return
    form.heading(t("Needs that wait, or have no price"))
    form.table(
        [Column(t("Year"), 4), Column(t("Block"), 2), Column(t("Action"), 4), Column(t("Why"), 14)],
        (
            [facility.fiscal_year(row.year), row.block.replace(";", ", "), row.action, row.reason]
            for row in records(wording.table(waiting))
        ),
        **_SMALL,
    )


def _write_strategies(form: Form, facility: Facility) -> None:
    results, table = facility.results, facility.tables.get("strategies")
    if table is None or table.empty:
        return
    t, rows = results.wording.t, records(table)
    unit = unit_of(rows[0], t)
    form.heading(t("Strategies compared"), keep_with=110)
    form.table(
        [
            Column(t("Strategy"), 5),
            _cost_column(t("Total"), unit, table["total_cost"], 5),
            _cost_column(t("Discounted cost"), unit, table["total_cost"], 5),
            _cost_column(t("Backlog"), unit, table["total_cost"], 4),
            Column(t("Block-years past the repair limit"), 5, "0"),
        ],
        (
            [
                strategy_label(row.strategy, t),
                row.total_cost,
                row.discounted_cost,
                row.backlog_cost,
                row.block_years_past,
            ]
            for row in rows
        ),
        **_SMALL,
    )
    if uncosted := table["uncosted_needs"].max():
        form.note(t("These costs leave out needs with no price: up to {n:,}.", n=uncosted))
    form.note(
        t(
            "Over {years} years. A strategy may cost less only because it leaves more undone.",
            years=results.settings.plan.lifecycle_years,
        )
    )
