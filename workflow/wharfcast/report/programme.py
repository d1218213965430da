"""The programme as its owner hands it in: facilities by fiscal year. Page and workbook share it."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from wharfcast.core.members import plural
from wharfcast.core.messages import Translate
from wharfcast.core.tables.frames import among, records
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.surveys.blocks import in_order
from wharfcast.maintenance.repairs.stock import CURRENCY
from wharfcast.maintenance.repairs.tariffs import ACCESS
from wharfcast.report.wording import Wording

# Smaller sums, such as multiples of a construction cost, need their decimals.
WHOLE_FROM = 100
_MOST_PORTS = 3


class Cell(NamedTuple):
    lines: list[str]
    cost: float


class Row(NamedTuple):
    """A year with no work has no cell."""

    facility: str
    name: str
    unit: str
    cells: list[Cell | None]


class Total(NamedTuple):
    """`largest` is of all the totals in this unit, so that they are all rounded alike."""

    label: str
    unit: str
    sums: list[float]
    largest: float


@dataclass(frozen=True)
class Programme:
    """`totals` cover every facility, the `left_out` too. `ports` is empty where there are many."""

    ports: list[str]
    years: list[int]
    rows: list[Row]
    left_out: int
    totals: list[Total]


def amount(value: float, beside: float = 0.0) -> str:
    return f"{value:z,.0f}" if max(abs(value), beside) >= WHOLE_FROM else f"{value:z.3g}"


def money(value: float, unit: str) -> str:
    return f"{amount(value)} {unit}"


def unit_of(row: Any, t: Translate) -> str:
    """Of a row with a `cost_unit` and a `currency`."""
    if row.cost_unit != CURRENCY:
        return t("× construction cost")
    return str(row.currency) or t("in the inputs' unit of money")


def programme_of(tables: Tables, wording: Wording, most: int | None = None) -> Programme | None:
    """In the order of the ranking, for the `most` facilities that come first."""
    summary = tables["plan_summary"] if "plan_summary" in tables else pd.DataFrame()
    if summary.empty:
        return None
    t, works = wording.t, tables["works"][tables["works"]["in_programme"]]
    years = list(range(summary["first_year"].item(), summary["last_year"].item() + 1))
    treated = tables["ranking"][["facility", "name"]]
    treated = treated[among(treated["facility"], works["facility"])]
    shown, due, units = treated.iloc[:most], defaultdict(list), {}
    for work in records(works[among(works["facility"], shown["facility"])]):
        due[work.facility, work.year].append(work)
        units[work.facility] = unit_of(work, t)
    rows = [
        Row(
            row.facility,
            row.name,
            units[row.facility],
            [cell_of(due[row.facility, year], wording) for year in years],
        )
        for row in records(shown)
    ]
    totals = []
    for _, own in tables["spending"][tables["spending"]["year"].isin(years)].groupby("cost_unit"):
        sums = {
            t("Total"): own["planned"],
            t("Budget"): own["budget"],
            t("Left over"): own["budget"] - own["planned"],
        }
        unit, largest = unit_of(records(own)[0], t), own[["planned", "budget"]].max().max()
        totals += [
            Total(label, unit, sum_.tolist(), largest)
            for label, sum_ in sums.items()
            if not sum_.hasnans
        ]
    ports = sorted(set(tables["ranking"]["port"]) - {""})
    return Programme(
        ports if len(ports) <= _MOST_PORTS else [], years, rows, len(treated) - len(shown), totals
    )


def queue_of(tables: Tables, wording: Wording, most: int) -> list[tuple[int, list[Any], int]]:
    """For each year of the programme, the first `most` rows of its queue and the number of all."""
    queue, names = tables["queue"], tables["ranking"][["facility", "name"]]
    shown = queue.groupby("year").head(most).merge(names, how="left")
    shown = wording.table(shown.assign(money=[unit_of(row, wording.t) for row in records(shown)]))
    return [
        (year, records(shown[shown["year"] == year]), int((queue["year"] == year).sum()))
        for year in queue["year"].unique().tolist()
    ]


def cell_of(works: list[Any], wording: Wording) -> Cell | None:
    """One line for all the blocks that get the same work. Access is in the cost alone."""
    t, jobs, blocks = wording.t, defaultdict(list), defaultdict(list)
    for work in (work for work in works if work.method != ACCESS):
        jobs[work.job].append(work)
    for own in jobs.values():
        job, what = own[0], t(" + ").join(dict.fromkeys(wording.value(work.method) for work in own))
        if job.member == "other":
            what = t("{work} (other work)", work=what)
        elif job.member and t(plural(job.member)) not in what:
            what = t("{work} of the {members}", work=what, members=plural(job.member))
        if job.part < 1:
            what = t("{work}, on {part:.0%}", work=what, part=job.part)
        if job.paid_share < 1:
            what = t("{work} ({share:.0%} of its cost)", work=what, share=job.paid_share)
        blocks[t("{work} (committed)", work=what) if job.committed else what].append(job.block)
    lines = []
    for what, names in blocks.items():
        listed = ", ".join(in_order(names))
        line = t("Block {blocks}: {work}", blocks=listed, work=what) if listed else what
        sections = len(names) > len(set(names))
        lines.append(t("{work} ({n} sections)", work=line, n=len(names)) if sections else line)
    return Cell(lines, sum(work.cost for work in works)) if works else None
