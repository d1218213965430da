"""The queue: each year's jobs are put in order, and funded until the money runs out.

docs/maintenance.md gives the rule. Years count from the assessment year, and all sums are in one
unit of money. What a job does to a structure is left to the `Source` that listed the job.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from wharfcast.core.arrays import Floats, Ints

# Sections of a block are counted in whole percent, so their number must divide 100.
WHOLE = 100
_SECTIONS = (2, 4, 5, 10, 20, 25, 50, 100)
# A job is not begun with less than this share of its cost.
_LEAST_FIRST_PAYMENT = 0.1
# A cost still fits a sum that it exceeds by rounding alone, whatever the unit of money.
_SLACK = 1 + 1e-11
# Jobs of this class or a graver one are overdue, and make up the backlog.
OVERDUE = 2
PROTECTION_CLASS = 4
ALL_BLOCKS = -1


class Hold(IntEnum):
    """What keeps a job waiting, other than the jobs ahead of it."""

    NONE = 0
    # The budget cannot pay for the job, or cannot within one year as `multi_year: false` demands.
    TOO_DEAR = 1
    ONE_YEAR = 2
    # No budget would lift the rest.
    LEAD_YEARS = 3
    NOT_BEFORE = 4
    REVISIT_YEARS = 5
    COMMITMENT = 6
    NO_METHOD = 7
    NO_PRICE = 8
    # A strategy leaves the job until a later limit. This never shows in the programme.
    STRATEGY = 9


class Cause(IntEnum):
    """What shows that a job is needed."""

    FORECAST_GRADE = 0
    SURVEYED_GRADE = 1
    WALL = 2
    ANODE = 3
    POTENTIAL = 4
    OTHER_WORK = 5
    PROTECTION = 6


JOB = np.dtype(
    [
        # Where: the source's own `item`, which is `percent` of its block from `start` percent.
        *((name, np.int32) for name in ("item", "facility", "block", "start", "percent")),
        # Why: the `cause`, which fell `due` in a year; the `share` of `member` in the worst grade;
        # and importance × severity.
        ("cause", np.int8),
        ("due", np.int16),
        ("class", np.int8),
        ("member", np.int8),
        ("share", float),
        ("urgency", float),
        # What: the `treatment` and its `cost` (NaN if unknown). Each section pays all of `fixed`.
        ("treatment", np.int16),
        ("cost", float),
        ("fixed", float),
        # Protection puts off the repair that is `due` by `delay` years, for a discounted `saving`.
        # If it `is_added` to a job that has just been done, it pays for no access.
        ("delay", np.int16),
        ("saving", np.float32),
        ("is_added", bool),
        # When: the `hold` lasts until the year `free_from`.
        ("hold", np.int8),
        ("free_from", np.int16),
        # The queue fills in the rest. `job` is 0 until the job begins. `paid` is in this `year`,
        # and `owed` is what is then left to pay.
        *((name, np.int32) for name in ("source", "year", "place", "job")),
        ("paid", float),
        ("owed", float),
    ]
)
Jobs = NDArray[np.void]


class Source(Protocol):
    """Structures of one kind, which age, need jobs and are changed by them."""

    def open_year(self, year: int, largest: float) -> Jobs:
        """Every job that is needed, begun or not. The budget can pay for none over `largest`."""

    def divide(self, item: int, sections: int) -> Ints:
        """Cut an item into equal sections, and give their items in order."""

    def carry_out(self, year: int, begun: Jobs, finished: Jobs) -> None:
        """Price the `begun` jobs, and give effect to the `finished` ones."""

    def open_extras(self, year: int) -> Jobs:
        """Jobs for any money that is left once the year's other jobs have been carried out."""

    def close_year(self, year: int) -> None:
        """Let a year pass."""


@dataclass(frozen=True)
class Rules:
    """`rank` and `not_before` are by facility. The programme is the first `window` years.

    With `worst_first`, overdue jobs follow their facilities' ranks instead of their classes.
    A source lists direct costs at today's prices, which rise by `escalation` a year and are then
    multiplied by the `overhead_factor`.
    """

    rank: Floats
    not_before: Ints
    lead_years: int
    multi_year: bool
    window: int
    overhead_factor: float = 1.0
    escalation: float = 0.0
    worst_first: bool = False

    def price_index(self, year: int | Ints) -> Floats:
        return np.asarray((1 + self.escalation) ** np.asarray(year))

    def markup(self, year: int | Ints) -> Floats:
        """The total cost of a job that starts in `year`, over the cost that its source lists."""
        return self.overhead_factor * self.price_index(year)


@dataclass(frozen=True)
class Ledger:
    """`jobs` holds each year's queue; after the programme, only funded and held class 1 jobs.

    By year: `spending`, with the commitments; the `backlog` at the year's end; and how many overdue
    jobs are then `short` of money. `waiting` holds the jobs that make up the last backlog.
    """

    jobs: Jobs
    spending: Floats
    backlog: Floats
    short: Ints
    waiting: Jobs


def simulate(
    sources: Sequence[Source], rules: Rules, budget: Floats, committed: Floats, years: int
) -> Ledger:
    """The first `years` years. `budget` and `committed` are by year; the last budget holds on."""
    budget = np.pad(budget, (0, 2), "edge")
    free = np.maximum(budget - np.pad(committed, (0, 2)), 0)
    unfinished, numbered, kept = np.zeros(0, JOB), 0, []
    spending, backlog, short = committed[:years].copy(), np.zeros(years), np.zeros(years, int)
    for year in range(years):
        largest = budget[year : year + 1 + rules.multi_year].sum() * _SLACK
        markup = float(rules.markup(year))
        jobs = _gathered([source.open_year(year, largest / markup) for source in sources], markup)

        money = free[year]
        for at, job in enumerate(unfinished):
            is_same = (jobs["source"] == job["source"]) & (jobs["item"] == job["item"])
            if is_same.any():
                for name in ("class", "cause", "due", "member", "share", "urgency"):
                    unfinished[name][at] = jobs[name][is_same][0]
            jobs = jobs[~is_same]
            unfinished["paid"][at] = paid = job["owed"] if job["owed"] <= money * _SLACK else money
            money = max(money - paid, 0.0)
        unfinished["owed"] -= unfinished["paid"]

        jobs = _in_order(jobs, rules, year)
        # No job is begun that the next two years could not finish.
        later = free[year + 1 : year + 3].sum()
        jobs = _funded(jobs, sources, money, largest, later, rules.multi_year)
        numbered += _carry_out(sources, year, unfinished, jobs, numbered)

        extras = _gathered([source.open_extras(year) for source in sources], markup)
        if len(extras):
            # Protection is done whole and within the year, or not at all.
            left = max(money - jobs["paid"].sum(), 0.0)
            extras = _funded(_in_order(extras, rules, year), sources, left, np.inf, 0.0, False)
            numbered += _carry_out(sources, year, unfinished[:0], extras, numbered)
            jobs = np.concatenate([jobs, extras[(extras["job"] > 0) | ~extras["is_added"]]])
            jobs = jobs[np.argsort(jobs["hold"] >= Hold.LEAD_YEARS, kind="stable")]
        for source in sources:
            source.close_year(year)

        jobs = np.concatenate([unfinished, jobs])
        jobs["year"], jobs["place"] = year, _places(jobs)
        is_open = jobs["owed"] != 0
        unfinished = jobs[is_open & (jobs["job"] > 0)]
        overdue = is_open & (jobs["class"] <= OVERDUE)
        spending[year] += jobs["paid"].sum()
        backlog[year] = np.nansum(jobs["owed"][overdue])
        short[year] = (overdue & (jobs["hold"] < Hold.LEAD_YEARS)).sum()
        is_held = (jobs["class"] == 1) & (jobs["hold"] >= Hold.LEAD_YEARS)
        is_held &= jobs["hold"] < Hold.NO_PRICE
        kept.append(jobs[(year < rules.window) | (jobs["job"] > 0) | is_held])
    return Ledger(np.concatenate(kept), spending, backlog, short, jobs[overdue])


def _gathered(listed: list[Jobs], markup: float) -> Jobs:
    jobs = np.concatenate(listed)
    jobs["source"] = np.arange(len(listed)).repeat([len(own) for own in listed])
    for name in ("cost", "fixed", "saving"):
        jobs[name] *= markup
    jobs["owed"] = jobs["cost"]
    return jobs


def _carry_out(sources: Sequence[Source], year: int, carried: Jobs, new: Jobs, last: int) -> int:
    """Number the `new` jobs that start, on from the `last` number, and give how many they are."""
    starts = (new["paid"] > 0) | (new["owed"] == 0)
    new["job"][starts] = last + 1 + np.arange(starts.sum())
    begun = new[starts]
    finished = np.concatenate([jobs[jobs["owed"] == 0] for jobs in (carried, begun)])
    for number, source in enumerate(sources):
        source.carry_out(year, *(jobs[jobs["source"] == number] for jobs in (begun, finished)))
    return len(begun)


def uncosted_needs(jobs: Jobs) -> Jobs:
    """The overdue jobs that neither the backlog nor the budget needed can count."""
    return jobs.compress((jobs["class"] <= OVERDUE) & np.isnan(jobs["cost"]))


def _in_order(jobs: Jobs, rules: Rules, year: int) -> Jobs:
    """The jobs that may start, and then those that are held."""
    for hold, first in (
        (Hold.LEAD_YEARS, rules.lead_years),
        (Hold.NOT_BEFORE, rules.not_before[jobs["facility"]]),
    ):
        is_longest = (first > np.maximum(jobs["free_from"], year)) & ~np.isnan(jobs["cost"])
        jobs["hold"][is_longest] = hold
        jobs["free_from"] = np.maximum(jobs["free_from"], first)
    # Single precision keeps a processor's last digits from deciding between equal jobs.
    urgency, cost = (jobs[name].astype(np.float32) for name in ("urgency", "cost"))
    rank = rules.rank[jobs["facility"]]
    keys = (
        (jobs["class"] > OVERDUE, rank, -urgency)
        if rules.worst_first
        else (jobs["class"], -urgency, rank)
    )
    order = (jobs["hold"] != Hold.NONE, *keys, cost, jobs["block"], jobs["start"])
    return jobs.take(np.lexsort(order[::-1]))


def _sections(jobs: Jobs, largest: float) -> Ints:
    """The fewest equal sections that cost at most `largest` each, or 0 if there are none.

    No section is so small that it costs less in work than in `fixed` access.
    """
    counts = (jobs["cost"] <= largest).astype(np.int64)
    dear = np.flatnonzero(counts == 0)
    cost, fixed, percent = (jobs[name][dear] for name in ("cost", "fixed", "percent"))
    for count in reversed(_SECTIONS):
        work = (cost - fixed) / count
        counts[dear[(percent % count == 0) & (work + fixed <= largest) & (work >= fixed)]] = count
    return counts


def _funded(
    jobs: Jobs,
    sources: Sequence[Source],
    money: float,
    largest: float,
    later: float,
    multi_year: bool,
) -> Jobs:
    """The ordered `jobs` with this year's payments. A job is divided only when its turn comes.

    `money` is what this year has left, and `later` is what the next two years could add to it.
    A job that costs more than `largest` must be divided into sections.
    """
    counts = _sections(jobs, largest)
    jobs["hold"][(jobs["hold"] == Hold.NONE) & (counts == 0) & (largest > 0)] = Hold.TOO_DEAR
    each = (jobs["cost"] - jobs["fixed"]) / np.maximum(counts, 1) + jobs["fixed"]
    ready = np.flatnonzero((jobs["hold"] == Hold.NONE) & (counts > 0))
    done, first_payment, all_fit = np.zeros(len(jobs), int), np.zeros(len(jobs)), True
    for at, cost, count in zip(
        *(a.tolist() for a in (ready, each[ready], counts[ready])), strict=True
    ):
        if cost <= (most := money * _SLACK):
            done[at] = fit = count if cost * count <= most else int(most // cost)
            money = max(money - cost * fit, 0.0)
            if fit == count:
                continue
        if all_fit and money * _SLACK >= max(_LEAST_FIRST_PAYMENT * cost, cost - later):
            if multi_year:
                first_payment[at], money = money, 0.0
            elif not done[at]:
                jobs["hold"][at] = Hold.ONE_YEAR
        all_fit = False

    counts = np.where((done > 0) | (first_payment > 0), counts, 1)
    firsts = counts.cumsum() - counts
    jobs = jobs.repeat(counts)
    for at in np.flatnonzero(counts > 1):
        own, count = jobs[firsts[at] : firsts[at] + counts[at]], int(counts[at])
        own["item"] = sources[own["source"][0]].divide(int(own["item"][0]), count)
        own["percent"] //= count
        own["start"] += own["percent"] * np.arange(count)
        own["cost"] = each[at]
    # Counts each section from its job's first that is not paid in full; earlier ones are negative.
    unpaid = np.arange(len(jobs)) - (firsts + done).repeat(counts)
    jobs["paid"] = np.where(unpaid < 0, jobs["cost"], (unpaid == 0) * first_payment.repeat(counts))
    jobs["owed"] = jobs["cost"] - jobs["paid"]
    return jobs


def _places(jobs: Jobs) -> Ints:
    """From 1. All the sections of a block share the place of the first."""
    block = np.where(jobs["block"] == ALL_BLOCKS, -1 - jobs["facility"], jobs["block"])
    key = block + (jobs["source"].astype(np.int64) << 32)
    _, first, which = np.unique(key, return_index=True, return_inverse=True)
    return np.asarray(first.argsort().argsort()[which] + 1)
