"""The queue: each year's jobs are put in order, and funded until the money runs out.

docs/maintenance.md gives the rule. Years count from the assessment year, and all sums are in one
unit of money. What a job does to a structure is left to the `Source` that listed the job.

A *job* is one visit to one block. Its *class* runs from 1, the gravest, to 4, and classes 1 and 2
are *overdue*. Class 4 is *protection*: work such as coating, which slows decay and mends nothing.
The *programme* is the first few years, which the owner hands over in full.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from wharfcast.core.arrays import Flags, Floats, Ints

# Sections of a block are counted in whole percent, so their number must divide 100.
WHOLE = 100
_SECTIONS = (2, 4, 5, 10, 20, 25, 50, 100)
# A job is not begun with less than this share of its cost.
_LEAST_FIRST_PAYMENT = 0.1
# A job is sized to fit two years' budgets, but may begin late in a year and so run into a third.
_SIZING_YEARS, _YEARS_TO_FINISH = 2, 2
# A cost still fits a sum that it exceeds by rounding alone, whatever the unit of money.
_SLACK = 1 + 1e-11
# The classes of job. Those up to OVERDUE make up the backlog.
GRAVEST, OVERDUE, NEAR_LIMIT, PROTECTION_CLASS = 1, 2, 3, 4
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

    def open_protection(self, year: int) -> Jobs:
        """Protective jobs, for any money that is left once the year's other jobs are paid for."""

    def close_year(self, year: int) -> None:
        """Let a year pass."""


@dataclass(frozen=True)
class Rules:
    """The owner's rules for the queue.

    Attributes:
        rank: By facility, its place in the ranking, which breaks ties.
        not_before: By facility, the first year in which a job may start.
        lead_years: The first year in which any job may start.
        multi_year: Whether a job may be paid for over more than one year.
        programme_years: The number of years in the programme.
        overhead_factor: Total cost over direct cost. Sources list direct costs at today's prices.
        escalation: The yearly rise in prices, as a fraction.
        worst_first: Whether overdue jobs follow their facilities' ranks instead of their classes.
    """

    rank: Floats
    not_before: Ints
    lead_years: int
    multi_year: bool
    programme_years: int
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
    """The record of one run of the queue.

    Attributes:
        jobs: Each year's queue. After the programme, only the jobs that are paid for, and those of
            class 1 that a constraint holds back.
        spending: By year, the money spent, commitments included.
        backlog: By year, what is still to be paid for overdue jobs at the year's end.
        short_of_money: By year, how many overdue jobs then wait for money, and for nothing else.
        waiting: The jobs that make up the last year's backlog.
    """

    jobs: Jobs
    spending: Floats
    backlog: Floats
    short_of_money: Ints
    waiting: Jobs


@dataclass(frozen=True)
class _Money:
    """What a year's jobs may draw on.

    Attributes:
        left: What remains of this year's budget.
        largest_job: The most that one job may cost. A dearer job is divided into sections.
        next_two_years: What those years could add. No job is begun that they could not finish.
        multi_year: Whether a job may be begun without being paid for in full.
    """

    left: float
    largest_job: float = np.inf
    next_two_years: float = 0.0
    multi_year: bool = False


def simulate(
    sources: Sequence[Source], rules: Rules, budget: Floats, committed: Floats, years: int
) -> Ledger:
    """Run the queue for `years` years, and return its record.

    `budget` and `committed` (work already under contract) are money by year, at each year's own
    prices, and cover at least those years. Later years have the last budget, and no commitments.
    """
    budget = np.pad(budget, (0, _YEARS_TO_FINISH), "edge")
    uncommitted = np.maximum(budget - np.pad(committed, (0, _YEARS_TO_FINISH)), 0)
    queue, recorded = _Queue(sources, rules), []
    spending, backlog = committed[:years].copy(), np.zeros(years)
    short_of_money = np.zeros(years, dtype=np.int64)
    for year in range(years):
        sizing_years = _SIZING_YEARS if rules.multi_year else 1
        money = _Money(
            left=uncommitted[year],
            largest_job=budget[year:][:sizing_years].sum() * _SLACK,
            next_two_years=uncommitted[year + 1 :][:_YEARS_TO_FINISH].sum(),
            multi_year=rules.multi_year,
        )
        jobs = queue.run_year(year, money)
        is_overdue = ~_is_finished(jobs) & (jobs["class"] <= OVERDUE)
        spending[year] += jobs["paid"].sum()
        backlog[year] = np.nansum(jobs["owed"][is_overdue])  # A job with no price adds nothing.
        short_of_money[year] = (is_overdue & _lacks_only_money(jobs)).sum()
        is_in_programme = year < rules.programme_years
        recorded.append(jobs if is_in_programme else jobs.compress(_is_recorded_later(jobs)))
    return Ledger(
        jobs=_joined(*recorded),
        spending=spending,
        backlog=backlog,
        short_of_money=short_of_money,
        waiting=jobs.compress(is_overdue),
    )


class _Queue:
    """Funds one year after another, and carries the jobs that are begun but not yet paid for."""

    def __init__(self, sources: Sequence[Source], rules: Rules) -> None:
        self._sources, self._rules = sources, rules
        self._unfinished, self._jobs_begun = np.zeros(0, JOB), 0

    def run_year(self, year: int, money: _Money) -> Jobs:
        """The year's queue in order, with what each job is paid and what it still owes."""
        markup, sources = float(self._rules.markup(year)), self._sources
        needed = [source.open_year(year, money.largest_job / markup) for source in sources]
        new, left = self._pay_unfinished(_gathered(needed, markup), money.left)
        new = _funded(_in_order(new, self._rules, year), sources, replace(money, left=left))
        self._carry_out(year, new, self._unfinished)

        offered = _gathered([source.open_protection(year) for source in sources], markup)
        if len(offered):
            protection = self._fund_protection(year, offered, max(left - new["paid"].sum(), 0.0))
            # Protection comes after the repairs that could start, but before any that is held back.
            new = _joined(new, protection)
            new = new.take(np.argsort(~_lacks_only_money(new), kind="stable"))
        for source in sources:
            source.close_year(year)

        jobs = _joined(self._unfinished, new)
        jobs["year"], jobs["place"] = year, _places(jobs)
        self._unfinished = jobs.compress(_has_begun(jobs) & ~_is_finished(jobs))
        return jobs

    def _pay_unfinished(self, needed: Jobs, money: float) -> tuple[Jobs, float]:
        """Pay the unfinished jobs in order, and return the other `needed` jobs and the money left.

        A source still lists an unfinished job as needed, which gives the job its present urgency.
        """
        unfinished, is_new = self._unfinished, np.ones(len(needed), dtype=bool)
        for at, job in enumerate(unfinished):
            is_same = (needed["source"] == job["source"]) & (needed["item"] == job["item"])
            if is_same.any():
                for name in ("class", "cause", "due", "member", "share", "urgency"):
                    unfinished[name][at] = needed[name][is_same.argmax()]
            is_new &= ~is_same
            unfinished["paid"][at] = paid = job["owed"] if job["owed"] <= money * _SLACK else money
            money = max(money - paid, 0.0)
        unfinished["owed"] -= unfinished["paid"]
        return needed.compress(is_new), money

    def _fund_protection(self, year: int, offered: Jobs, money: float) -> Jobs:
        """Fund protection whole and within the year, or not at all, and return its jobs.

        An unfunded job that was to share this year's scaffold with a repair is dropped.
        """
        jobs = _funded(_in_order(offered, self._rules, year), self._sources, _Money(left=money))
        self._carry_out(year, jobs)
        return jobs.compress(_has_begun(jobs) | ~jobs["is_added"])

    def _carry_out(self, year: int, new: Jobs, *begun_earlier: Jobs) -> None:
        """Number the `new` jobs that begin, and tell the sources which jobs begin and finish."""
        begins = (new["paid"] > 0) | _is_finished(new)
        new["job"][begins] = self._jobs_begun + 1 + np.arange(begins.sum())
        begun = new.compress(begins)
        self._jobs_begun += len(begun)
        finished = _joined(*(jobs.compress(_is_finished(jobs)) for jobs in (*begun_earlier, begun)))
        for number, source in enumerate(self._sources):
            of_source = (jobs.compress(jobs["source"] == number) for jobs in (begun, finished))
            source.carry_out(year, *of_source)


def _is_finished(jobs: Jobs) -> Flags:
    """The jobs that are paid for in full. One with no price owes NaN, and so is never finished."""
    return np.asarray(jobs["owed"] == 0)


def _has_begun(jobs: Jobs) -> Flags:
    return np.asarray(jobs["job"] > 0)


def _lacks_only_money(jobs: Jobs) -> Flags:
    """The jobs that a large enough budget would let start."""
    return np.asarray(jobs["hold"] <= Hold.ONE_YEAR)


def _is_recorded_later(jobs: Jobs) -> Flags:
    """The jobs that are recorded after the programme's years. Class 1 jobs are for the warnings."""
    is_constrained = (jobs["hold"] >= Hold.LEAD_YEARS) & (jobs["hold"] <= Hold.NO_METHOD)
    return np.asarray(_has_begun(jobs) | is_constrained & (jobs["class"] == GRAVEST))


def _joined(*listed: Jobs) -> Jobs:
    # As plain bytes, the records are copied whole, and not field by field.
    return np.concatenate([jobs.view(np.uint8) for jobs in listed]).view(JOB)


def _gathered(listed: list[Jobs], markup: float) -> Jobs:
    """All sources' jobs, with their listed costs multiplied by the year's `markup`."""
    jobs = _joined(*listed)
    jobs["source"] = np.arange(len(listed)).repeat([len(own) for own in listed])
    for name in ("cost", "fixed", "saving"):
        jobs[name] *= markup
    jobs["owed"] = jobs["cost"]
    return jobs


def uncosted_needs(jobs: Jobs) -> Jobs:
    """The overdue jobs that neither the backlog nor the budget needed can count."""
    return jobs.compress((jobs["class"] <= OVERDUE) & np.isnan(jobs["cost"]))


def _in_order(jobs: Jobs, rules: Rules, year: int) -> Jobs:
    """The jobs that may start, in the queue's order, and then those that are held back."""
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


def _payments(costs: Floats, sections: Ints, money: _Money) -> tuple[Ints, Floats, Flags]:
    """Fund jobs in order. Each has so many `sections`, and `costs` are those of one section.

    Returns, by job: the sections paid for in full, the first payment on one more, and whether the
    job waits only because it may not run into another year.
    """
    paid, first_payment = np.zeros(len(costs), dtype=np.int64), np.zeros(len(costs))
    needs_more_years = np.zeros(len(costs), dtype=bool)
    spent = np.append(0.0, (costs * sections).cumsum())
    misfit = int(spent.searchsorted(money.left * _SLACK, "right")) - 1
    paid[:misfit], left = sections[:misfit], max(money.left - spent[misfit], 0.0)
    if misfit == len(costs):
        return paid, first_payment, needs_more_years

    # The first job that does not fit takes what is left, if that is enough for a start.
    cost = costs[misfit]
    paid[misfit] = min(left * _SLACK // cost, sections[misfit] - 1)
    left = max(left - cost * paid[misfit], 0.0)
    if left * _SLACK >= max(_LEAST_FIRST_PAYMENT * cost, cost - money.next_two_years):
        if money.multi_year:
            first_payment[misfit], left = left, 0.0
        else:
            needs_more_years[misfit] = not paid[misfit]

    # Later jobs go ahead only with sections that fit whole.
    for at in misfit + 1 + np.flatnonzero(costs[misfit + 1 :] <= left * _SLACK):
        cost, most = costs[at], left * _SLACK
        paid[at] = sections[at] if cost * sections[at] <= most else most // cost
        left = max(left - cost * paid[at], 0.0)
    return paid, first_payment, needs_more_years


def _funded(jobs: Jobs, sources: Sequence[Source], money: _Money) -> Jobs:
    """The ordered `jobs` with this year's payments. A job is divided only when its turn comes."""
    counts = _sections(jobs, money.largest_job)
    if money.largest_job > 0:
        jobs["hold"][(jobs["hold"] == Hold.NONE) & (counts == 0)] = Hold.TOO_DEAR
    each = (jobs["cost"] - jobs["fixed"]) / np.maximum(counts, 1) + jobs["fixed"]
    ready = np.flatnonzero((jobs["hold"] == Hold.NONE) & (counts > 0))
    done, first_payment = np.zeros(len(jobs), int), np.zeros(len(jobs))
    done[ready], first_payment[ready], is_held = _payments(each[ready], counts[ready], money)
    jobs["hold"][ready[is_held]] = Hold.ONE_YEAR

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
    """Each job's place in the year's queue, from 1. A block's sections share the first's place."""
    # A job for a whole facility counts as a block of its own, numbered after the others.
    whole = jobs["block"].max(initial=0) + 1 + jobs["facility"]
    block = np.where(jobs["block"] == ALL_BLOCKS, whole, jobs["block"])
    key, rows = block * (jobs["source"].max(initial=0) + 1) + jobs["source"], np.arange(len(jobs))
    first_row = np.full(key.max(initial=0) + 1, len(jobs))
    np.minimum.at(first_row, key, rows)
    return np.asarray((first_row[key] == rows).cumsum()[first_row[key]])
