"""Carries out a programme year by year, and spends what it leaves on the blocks that wait."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.maintenance.programme.equations.options import IDLE
from wharfcast.maintenance.programme.equations.site import SLACK, WHOLE, Site, parts_of, severity

# Leftover money goes to failed blocks first, and among them by severity or by the facility's rank.
Leftover = Literal["severity", "rank"] | None
# Waiting pieces are priced so many at a time.
_QUEUE_STEP = 4000


@dataclass(frozen=True)
class Programme:
    """Pieces of blocks, each `size` percent from `start`, with a `treatment` [piece, year].

    `closed` is each facility's year of closure, or the number of years if it stays open.
    """

    block: Ints
    start: Ints
    size: Ints
    treatment: NDArray[np.int16]
    closed: Ints

    @classmethod
    def empty(cls, site: Site) -> "Programme":
        block, closed = np.arange(len(site.weight)), np.full(len(site.importance), site.years)
        treatment = np.full((len(block), site.years), IDLE, dtype=np.int16)
        return cls(block, np.zeros_like(block), np.full(len(block), WHOLE), treatment, closed)

    def until(self, year: int) -> "Programme":
        """Without the repairs from `year` on."""
        treatment = self.treatment.copy()
        treatment[:, year:] = IDLE
        return replace(self, treatment=treatment)


@dataclass(frozen=True)
class Done:
    """Work on rows of the stock's `members`: `shares` [row, grade] are of the whole block."""

    members: int
    year: int
    is_committed: bool
    row: Ints
    treatment: Ints
    shares: Floats


@dataclass(frozen=True)
class Outcome:
    """`spending` is by year, commitments included, and `cost` is its discounted sum.

    `years_past` is by facility, judged on all its slabs or all its beams, and `weighted_years` is
    their sum by importance. `failed` is [year, block]: some part of it is past the limit.
    """

    programme: Programme
    done: list[Done]
    spending: Floats
    cost: float
    harm: float
    years_past: Ints
    weighted_years: float
    failed: Flags


def execute(site: Site, programme: Programme, budget: Floats, leftover: Leftover) -> Outcome:
    run, years = _Run(site, programme), site.years
    closures = np.bincount(programme.closed, site.closure_cost, years + 1)[:years]
    spending, harm = site.committed + closures, 0.0
    years_past = np.zeros(len(site.importance), dtype=np.int64)
    failed = np.zeros((years, len(site.weight)), dtype=bool)
    for year, money in enumerate(site.free(budget)):
        run.open_year(year, money * (1 + SLACK) - closures[year])
        run.keep_to_programme()
        if leftover:
            run.spend_leftover(budget[year], leftover)
        spending[year] += run.spent
        levels, overall = run.close_year()
        weight = site.weight[run.block] * run.size / WHOLE
        harm += float(weight @ severity(levels, site.trigger))
        years_past += (overall > 1).any(axis=0)
        failed[year, run.block[levels > 1]] = True
    return Outcome(
        Programme(run.block, run.start, run.size, run.treatment, programme.closed),
        run.done,
        spending,
        float(spending @ site.discount),
        harm,
        years_past,
        float(site.importance @ years_past),
        failed,
    )


class _Pieces:
    """One of the stock's members, with a row for each piece that has it."""

    def __init__(self, site: Site, number: int, block: Ints) -> None:
        self.members, self.ahead = site.stock.members[number], site.ahead[number]
        row_of = np.full(len(site.weight), -1)
        row_of[self.members.block] = np.arange(len(self.members.block))
        self.piece = np.flatnonzero(row_of[block] >= 0)
        self.row, self._own = row_of[block[self.piece]], np.full(len(block), -1)
        self._own[self.piece] = np.arange(len(self.piece))
        self.states, self.steps = self.members.states[self.row], self.members.steps[self.row]
        self.next = self.ahead[0, self.row]

    def find(self, pieces: Ints) -> tuple[Ints, Ints]:
        """The places among `pieces` of those that have this member type, and their own rows."""
        own = self._own[pieces]
        places = np.flatnonzero(own >= 0)
        return places, own[places]

    def copy(self, pieces: Ints, first_new: int) -> None:
        places, own = self.find(pieces)
        self._own = np.append(self._own, np.full(len(pieces), -1))
        self._own[first_new + places] = len(self.piece) + np.arange(len(places))
        self.piece = np.append(self.piece, first_new + places)
        for name in ("row", "states", "steps", "next"):
            setattr(self, name, np.concatenate([getattr(self, name), getattr(self, name)[own]]))


class _Run:
    def __init__(self, site: Site, programme: Programme) -> None:
        self.site, self.closed, self.done = site, programme.closed, list[Done]()
        self.block, self.start = programme.block, programme.start
        self.size, self.treatment = programme.size.copy(), programme.treatment.copy()
        # Pieces whose history is no longer the one that the programme assumed.
        self.diverted = np.zeros(len(self.block), dtype=bool)
        self.kinds = [_Pieces(site, n, self.block) for n in range(len(site.stock.members))]

    def open_year(self, year: int, money: float) -> None:
        self.year, self.money, self.spent = year, money, 0.0
        self.unpaid = self.site.stock.access.copy()
        for blocks, treatment in self.site.stock.commitments(year):
            pieces = np.flatnonzero(np.isin(self.block, blocks))
            self._treat(pieces, np.full(len(pieces), treatment), is_committed=True)

    def keep_to_programme(self) -> None:
        """Work that an earlier one has made needless is left out, as is any that cannot be paid."""
        due = np.flatnonzero(self.treatment[:, self.year] != IDLE)
        due = due[np.argsort(self.diverted[due], kind="stable")]
        treatments = self.treatment[due, self.year].astype(np.int64)
        costs = self._costs(due)[np.arange(len(due)), treatments] * self.size[due] / WHOLE
        needed = ~self.diverted[due] | (self._levels(due, span=1) > self.site.trigger)
        blocks = self.block[due]
        kept = np.array(
            [
                wanted and self._pay(block, cost)
                for wanted, block, cost in zip(
                    needed.tolist(), blocks.tolist(), costs.tolist(), strict=True
                )
            ],
            dtype=bool,
        )
        self.treatment[due[~kept], self.year], self.diverted[due[~kept]] = IDLE, True
        self._treat(due[kept], treatments[kept])

    def spend_leftover(self, budget: float, leftover: Leftover) -> None:
        site, stock, levels = self.site, self.site.stock, self._next_levels()[0]
        facility = site.facility[self.block]
        waiting = np.flatnonzero(
            (levels > site.trigger)
            & (self.treatment[:, self.year] == IDLE)
            & (stock.free_from[self.block] <= self.year)
            & (self.closed[facility] == site.years)
            & (self.unpaid[self.block] <= self.money - self.spent)
        )
        level, facility = levels[waiting], facility[waiting]
        urgency = -severity(level, site.trigger) * site.importance[facility]
        keys = (urgency, site.rank[facility]) if leftover == "rank" else (urgency,)
        order = np.lexsort((*keys, level <= 1))
        # The money is often gone long before the end of the queue.
        for turn in np.split(order, range(_QUEUE_STEP, len(order), _QUEUE_STEP)):
            turn = turn[self.unpaid[self.block[waiting[turn]]] <= self.money - self.spent]
            if len(turn):
                self._spend_on(waiting[turn], level[turn] > 1, budget)

    def _spend_on(self, waiting: Ints, is_failed: Flags, budget: float) -> None:
        site, stock = self.site, self.site.stock
        block, size, costs = self.block[waiting], self.size[waiting], self._costs(waiting)
        soon, later = self._levels_treated(waiting)
        mends = stock.offered[block] & (soon <= np.where(is_failed, 1, site.trigger)[:, None])
        gain = np.maximum(self._levels(waiting, span=2)[:, None] - later, SLACK)
        costs = np.where(mends, costs, np.inf)
        best, cheapest = (costs / gain).argmin(axis=1), costs.argmin(axis=1)
        best_cost, least_cost = costs[np.arange(len(best)), best], costs.min(axis=1)
        parts = parts_of(best_cost, stock.access[block], budget, site.is_facility[block])
        # Only a failed block is worth beginning with less money than would finish it.
        step = np.where(is_failed, np.minimum(WHOLE // parts, size), size)
        hopeful = least_cost * step / WHOLE <= self.money - self.spent
        hopeful &= np.isfinite(least_cost)
        columns = (waiting, block, size, step, best, best_cost, cheapest, least_cost)
        chosen = []
        for piece, own, whole, least, *offers in zip(
            *(column[hopeful].tolist() for column in columns), strict=True
        ):
            for treatment, cost in (offers[:2], offers[2:]):
                if percent := self._buy(own, cost / WHOLE, whole, least):
                    chosen.append((piece, treatment, percent))
                    break
        if chosen:
            pieces, treatments, percents = np.array(chosen).T
            self._cut(pieces, percents)
            self.treatment[pieces, self.year], self.diverted[pieces] = treatments, True
            self._treat(pieces, treatments)

    def close_year(self) -> tuple[Floats, Floats]:
        """The levels at its end: of each piece, and of each facility by member type."""
        levels, overall = self._next_levels()
        for kind in self.kinds:
            kind.states = kind.members.advance(kind.states, kind.steps)
        is_open = self.closed > self.year
        return levels * is_open[self.site.facility[self.block]], overall * is_open

    def _next_levels(self) -> tuple[Floats, Floats]:
        count, worst = len(self.site.importance), np.zeros(len(self.block))
        overall = np.zeros((1 + max(kind.members.type for kind in self.kinds), count))
        for kind in self.kinds:
            levels = np.einsum("rs,rs->r", kind.states, kind.next)
            worst[kind.piece] = np.maximum(worst[kind.piece], levels)
            weight = kind.members.weight[kind.row] * self.size[kind.piece] / WHOLE
            facility = self.site.facility[self.block[kind.piece]]
            overall[kind.members.type] += np.bincount(facility, weight * levels, count)
        return worst, overall

    def _pay(self, block: int, cost: float) -> bool:
        cost += self.unpaid[block]
        if self.spent + cost > self.money:
            return False
        self.spent, self.unpaid[block] = self.spent + cost, 0.0
        return True

    def _buy(self, block: int, per_percent: float, size: int, step: int) -> int:
        """Pay for as many steps of a piece as the money allows, and give their percent."""
        left = self.money - self.spent - self.unpaid[block]
        if per_percent * step > left:
            return 0
        percent = size if per_percent * size <= left else int(left / per_percent / step) * step
        return percent if percent and self._pay(block, per_percent * percent) else 0

    def _cut(self, pieces: Ints, percents: Ints) -> None:
        """Keep so much of each piece, and make new pieces of what is over."""
        is_cut = percents < self.size[pieces]
        if not is_cut.any():
            return
        pieces, percents = pieces[is_cut], percents[is_cut]
        for kind in self.kinds:
            kind.copy(pieces, len(self.block))
        self.start = np.append(self.start, self.start[pieces] + percents)
        self.size = np.append(self.size, self.size[pieces] - percents)
        self.size[pieces] = percents
        for name in ("block", "treatment", "diverted"):
            setattr(self, name, np.concatenate([getattr(self, name), getattr(self, name)[pieces]]))

    def _costs(self, pieces: Ints) -> Floats:
        """[piece, treatment], as if the piece were its whole block, and without access."""
        costs = np.zeros((len(pieces), self.site.stock.offered.shape[1]))
        for kind in self.kinds:
            places, own = kind.find(pieces)
            shares = kind.states[own] @ kind.members.chain.grades
            costs[places] += np.einsum("rg,rtg->rt", shares, kind.members.prices[kind.row[own]])
        return costs

    def _levels(self, pieces: Ints, span: int) -> Floats:
        """If left alone for one of the spans of `Site.ahead`."""
        worst = np.zeros(len(pieces))
        for kind in self.kinds:
            places, own = kind.find(pieces)
            levels = np.einsum("rs,rs->r", kind.states[own], kind.ahead[span, kind.row[own]])
            worst[places] = np.maximum(worst[places], levels)
        return worst

    def _levels_treated(self, pieces: Ints) -> Floats:
        """After a year and after longer: [2, piece, treatment]."""
        worst = np.zeros((2, len(pieces), self.site.stock.offered.shape[1]))
        for kind in self.kinds:
            places, own = kind.find(pieces)
            treated = kind.states.take(own, axis=0) @ kind.members.chain.moves
            ahead = (kind.ahead[span].take(kind.row[own], axis=0) for span in (0, 2))
            levels = np.stack([np.einsum("trs,rs->rt", treated, after) for after in ahead])
            worst[:, places] = np.maximum(worst[:, places], levels)
        return worst

    def _treat(self, pieces: Ints, treatments: Ints, is_committed: bool = False) -> None:
        for number, kind in enumerate(self.kinds):
            places, own = kind.find(pieces)
            if len(own):
                shares = kind.states[own] @ kind.members.chain.grades
                shares *= self.size[pieces[places], None] / WHOLE
                self.done.append(
                    Done(number, self.year, is_committed, kind.row[own], treatments[places], shares)
                )
                kind.states[own] = kind.members.treated(kind.states[own], treatments[places])
