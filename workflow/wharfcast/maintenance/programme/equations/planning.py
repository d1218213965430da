"""Runs the queue: on a budget, on none, down the ranking, and in search of the budget needed."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.maintenance.programme.equations.deck_jobs import DeckJobs, Policy, Priced
from wharfcast.maintenance.programme.equations.member_jobs import MemberJobs, Paid
from wharfcast.maintenance.programme.equations.other_jobs import OtherJobs
from wharfcast.maintenance.programme.equations.protection import Protection
from wharfcast.maintenance.programme.equations.queue import Hold, Ledger, Rules, simulate
from wharfcast.maintenance.programme.equations.site import Site

# The budget needed is found to so many significant figures.
_FIGURES = 4
# The numbers of the queue's sources.
DECKS, MEMBERS, OTHER_WORKS = range(3)


@dataclass(frozen=True)
class Outcome:
    """One run of the queue, with the scores and prices that its sources describe."""

    ledger: Ledger
    priced: list[Priced]
    paid: list[Paid]
    harm: float
    years_past: Ints
    failed: Flags


def run(
    site: Site, rules: Rules, budget: Floats, policy: Policy, closing: Flags, years: int
) -> Outcome:
    """Run the queue for `years` years, with the decks following the `policy`.

    `budget` is money by year, and `closing` marks the facilities that are better closed.
    """
    decks = DeckJobs(site, policy, closing)
    members = MemberJobs(site.others, site.importance, decks.is_given_up, site.revisit_years)
    others = OtherJobs(site.other_works, site.importance, decks.is_given_up)
    ledger = simulate([decks, members, others], rules, budget, site.committed, years)
    return Outcome(ledger, decks.priced, members.paid, decks.harm, decks.years_past, decks.failed)


def commitments_only(site: Site, rules: Rules) -> Outcome:
    """A run in which nothing is done but the committed work."""
    none_closing = np.zeros(len(site.importance), dtype=bool)
    never = Policy(np.full(len(site.weight), np.inf))
    return run(site, rules, np.zeros(site.years), never, none_closing, site.years)


def with_protection(policy: Policy, site: Site, rules: Rules, discount_rate: float) -> Policy:
    """The `policy`, with any protection that is on offer valued against the policy's repairs.

    Those repairs' costs by block and year come from a run with unlimited money and no commitments.
    """
    members, span = site.stock.members, site.lifecycle_years
    protects = site.stock.offered.any(axis=0) & np.any(
        [(own.chain.protections.life > 0) & ~own.chain.mends for own in members], axis=0
    )
    if not protects.any():
        return policy
    years, count = max(site.years, span) + span, len(site.weight)
    free = replace(
        site.over(years), commitments=site.commitments[:0], last_work=np.full(count, -np.inf)
    )
    decks = DeckJobs(free, policy, np.zeros(len(site.importance), dtype=bool))
    costs, first = np.zeros((count, span)), np.full(count, years)
    for year in range(years):
        jobs = decks.open_year(year, np.inf)
        jobs = jobs[jobs["hold"] == Hold.NONE]
        decks.carry_out(year, jobs[:0], jobs)
        decks.close_year(year)
        # The first year's jobs catch up with the past, and so are not typical of later ones.
        if year:
            block = jobs["block"]
            first[block] = np.minimum(first[block], year)
            counts = year - first[block] < span
            costs[block[counts], year - first[block[counts]]] = jobs["cost"][counts]
    factor = (1 + rules.escalation) / (1 + discount_rate)
    return replace(
        policy, protection=Protection.of(members, np.flatnonzero(protects), costs, factor)
    )


@dataclass(frozen=True)
class Planner:
    site: Site
    rules: Rules
    discount_rate: float

    @property
    def _repairs_only(self) -> Policy:
        return Policy(np.full(len(self.site.weight), self.site.trigger))

    @cached_property
    def policy(self) -> Policy:
        return with_protection(self._repairs_only, self.site, self.rules, self.discount_rate)

    def within(self, budget: float | Floats, years: int | None = None) -> Outcome:
        """Run the queue on one `budget` for every year, or on a budget for each."""
        site, yearly = self.site, np.zeros(self.site.years) + budget
        return run(site, self.rules, yearly, self.policy, self.closing, years or site.years)

    def worst_first(self, budget: Floats) -> Outcome:
        site, rules = self.site, replace(self.rules, worst_first=True)
        return run(site, rules, budget, self.policy, self.closing, site.years)

    def do_nothing(self) -> Outcome:
        """A run with no work at all, not even the committed work."""
        site = replace(self.site, commitments=self.site.commitments[:0])
        return commitments_only(site, self.rules)

    @cached_property
    def unlimited(self) -> Outcome:
        return self.within(np.inf)

    @cached_property
    def closing(self) -> Flags:
        """The facilities that cost less to close, when work first falls due, than to repair."""
        site, count = self.site, len(self.site.importance)
        closing = np.zeros(count, dtype=bool)
        if np.isinf(site.closure_cost).all():
            return closing
        unlimited = np.full(site.years, np.inf)
        jobs = run(site, self.rules, unlimited, self._repairs_only, closing, site.years).ledger.jobs
        jobs = jobs[jobs["source"] == DECKS]
        discount, first = site.discount[jobs["year"]], np.zeros(count)
        is_first = np.unique(jobs["facility"], return_index=True)[1]
        first[jobs["facility"][is_first]] = (discount * self.rules.markup(jobs["year"]))[is_first]
        repairs = np.bincount(jobs["facility"], jobs["paid"] * discount, count)
        return np.asarray(site.closure_cost < repairs / np.where(first > 0, first, 1))

    @cached_property
    def needed(self) -> tuple[float, Outcome]:
        """The least constant budget that leaves no overdue job short of money, and its programme.

        It is found by halving, so it is always enough, though not proven to be the least.
        """
        programme_years = self.rules.programme_years

        def is_enough(budget: float) -> bool:
            return not self.within(budget, programme_years).ledger.short_of_money[-1]

        # The dearest year of the unlimited programme is enough, since then no job ever waits.
        enough = (
            0.0
            if is_enough(0)
            else _rounded_up(self.unlimited.ledger.spending[:programme_years].max())
        )
        too_little = 0.0
        while enough and too_little < (middle := _rounded_up((too_little + enough) / 2)) < enough:
            too_little, enough = (too_little, middle) if is_enough(middle) else (middle, enough)
        return enough, self.within(enough, programme_years)


def _rounded_up(money: float) -> float:
    """To `_FIGURES` significant figures."""
    unit = 10.0 ** (np.floor(np.log10(money)) + 1 - _FIGURES)
    return float(f"{np.ceil(np.round(money / unit, 9)) * unit:.{_FIGURES}g}")
