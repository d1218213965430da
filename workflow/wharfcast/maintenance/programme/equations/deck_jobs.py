"""Slabs and beams as a source of jobs: what each block needs, and what a job does to it.

A *piece* is a block, or a section of one. Its *level* is its share of members in the worst grade ÷
the repair limit, so that above 1 is past the limit. It is *due* for repair above its *trigger*, a
level that is usually a little under 1. Work is done at the start of a year, and a piece is judged
by the level at which it would end that year. Costs are direct costs at today's prices.
"""

from dataclasses import dataclass

import numpy as np

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.maintenance.programme.equations.pieces import Pieces
from wharfcast.maintenance.programme.equations.protection import Protection
from wharfcast.maintenance.programme.equations.queue import (
    ALL_BLOCKS,
    GRAVEST,
    NEAR_LIMIT,
    OVERDUE,
    PROTECTION_CLASS,
    WHOLE,
    Cause,
    Hold,
    Jobs,
)
from wharfcast.maintenance.programme.equations.site import BOTH_TYPES, Site, severity

# In place of a treatment.
NO_TREATMENT, CLOSE = -1, -2
# Levels, and gains for money, that agree so closely count as equal.
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Priced:
    """What was priced on rows of the stock's `members`. `shares` [row, grade] are of the block.

    A commitment's `job` is the negative of its row in `Site.commitments`, counted from 1.
    """

    members: int
    row: Ints
    job: Ints
    treatment: Ints
    shares: Floats


@dataclass(frozen=True)
class Policy:
    """When the decks get work, and which.

    Attributes:
        triggers: By block, the level above which a piece needs a repair.
        treatment: The repair to use. By default each piece gets its best.
        protection: Values the protection of other pieces, which get it where it pays.
        upkeep: In place of `protection`: a treatment, and by block the level at which it is used.
        backlog_year: A year in which all pieces past the repair limit are listed, for the backlog.
    """

    triggers: Floats
    treatment: int = NO_TREATMENT
    protection: Protection | None = None
    upkeep: tuple[int, Floats] | None = None
    backlog_year: int | None = None


class DeckJobs(Pieces):
    """The queue's `Source` for the decks. `closing` marks the facilities that are better closed.

    The scores grow year by year: the `harm`; each facility's `years_past` the repair limit, judged
    on all its slabs or all its beams; and `failed` [year, block], where any piece is past it.
    """

    inherited = ("last_work",)

    def __init__(self, site: Site, policy: Policy, closing: Flags) -> None:
        super().__init__(site.facility, site.stock.members)
        self.site, self.policy, self.triggers = site, policy, policy.triggers
        self.last_work, self.may_close = site.last_work.copy(), closing.copy()
        self.is_closing, self.is_closed = np.zeros((2, len(closing)), dtype=bool)
        # Facilities that get no other job this year, because they are to close or have closed.
        self.is_given_up = np.zeros(len(closing), dtype=bool)
        self._scaffolded = np.zeros(0, dtype=np.int64)
        self.priced: list[Priced] = []
        self.harm, self.years_past = 0.0, np.zeros(len(closing), dtype=np.int64)
        self.failed = np.zeros((site.years, len(site.weight)), dtype=bool)

    def _governing(self) -> tuple[Ints, Floats, Floats, Flags]:
        """By piece, its worse member type: its number, level, share and whether it is past life.

        A type past its end of life is worse than one that is not. Otherwise the higher level is.
        """
        level, share = np.zeros((2, len(self.block)))
        past_life, member = np.zeros(len(level), dtype=bool), np.zeros(len(level), dtype=int)
        for number, rows in enumerate(self.rows):
            levels = rows.levels()
            is_past = levels * rows.members.limit > self.site.life_shares[number]
            is_higher = levels > level[rows.piece] + _TOLERANCE
            governs = np.where(is_past == past_life[rows.piece], is_higher, is_past)
            at, levels = rows.piece[governs], levels[governs]
            level[at], share[at], member[at] = levels, levels * rows.members.limit, number
            past_life[at] = is_past[governs]
        return member, level, share, past_life

    def open_year(self, year: int, largest: float) -> Jobs:
        """Carry out the year's commitments, and list a job for each piece that needs a repair."""
        site = self.site
        self._do_commitments(year)
        member, level, share, past_life = self._governing()
        is_open = ~self.is_closed[site.facility[self.block]]
        is_due = level > self.triggers[self.block]
        due = np.flatnonzero((is_due | (level > 1) & (year == self.policy.backlog_year)) & is_open)
        jobs, block = self.jobs_for(due), self.block[due]
        jobs["class"] = np.select([past_life[due], level[due] > 1], [GRAVEST, OVERDUE], NEAR_LIMIT)
        jobs["member"], jobs["share"] = member[due], share[due]
        jobs["urgency"] = site.importance[jobs["facility"]] * severity(level[due], site.trigger)
        jobs["treatment"], jobs["cost"] = self._best_treatments(due, is_due[due], year)
        jobs["fixed"] = site.fixed[block]

        revisit = np.where(past_life[due], 0, self.last_work[due] + site.revisit_years)
        jobs["free_from"] = np.maximum(revisit, site.free_from[block])
        jobs["hold"] = np.select(
            [~is_due[due], np.isnan(jobs["cost"]), site.free_from[block] > year, revisit > year],
            [Hold.STRATEGY, Hold.NO_METHOD, Hold.COMMITMENT, Hold.REVISIT_YEARS],
        )
        return self._with_closures(jobs, largest)

    def carry_out(self, year: int, begun: Jobs, finished: Jobs) -> None:
        self.may_close[begun["facility"]] = False
        self.is_closing[begun["facility"][begun["treatment"] == CLOSE]] = True
        self.is_closed[finished["facility"][finished["treatment"] == CLOSE]] = True
        begun, finished = (jobs[jobs["treatment"] != CLOSE] for jobs in (begun, finished))
        for number in range(len(self.rows)):
            self._price(number, begun["item"], begun["treatment"], begun["job"])
            self._treat(number, finished["item"], finished["treatment"], year)
        self._scaffolded = finished["item"]

    def open_protection(self, year: int) -> Jobs:
        """Protection, or upkeep. On a piece that has just been repaired it needs no more access."""
        site, protection, upkeep = self.site, self.policy.protection, self.policy.upkeep
        if not (protection or upkeep):
            return super().open_protection(year)
        level, (is_protected, is_added) = (
            np.zeros(len(self.block)),
            np.zeros((2, len(self.block)), dtype=bool),
        )
        for rows in self.rows:
            level[rows.piece] = np.maximum(level[rows.piece], rows.levels())
            is_protected[rows.piece] |= rows.until > year
        is_added[self._scaffolded] = True
        is_free = is_added | (self.last_work + site.revisit_years <= year)
        is_kept = ~(self.may_close | self.is_closing)[site.facility[self.block]]
        is_sound = (level <= self.triggers[self.block]) & (site.free_from[self.block] <= year)
        pieces = np.flatnonzero(is_free & is_kept & is_sound & ~is_protected)
        jobs, (work, access) = self.jobs_for(pieces), self.costs(pieces)
        jobs["class"], jobs["cause"], jobs["share"] = PROTECTION_CLASS, Cause.PROTECTION, np.nan
        jobs["is_added"] = is_added[pieces]
        costs = work + (access * ~is_added[pieces])[:, None]
        is_offered = site.offered(jobs["block"], year)
        if upkeep:
            treatment, levels = upkeep
            jobs["treatment"], jobs["cost"] = treatment, costs[:, treatment]
            return jobs.compress(is_offered[:, treatment] & (level[pieces] > levels[jobs["block"]]))
        assert protection
        return self._where_it_pays(jobs, np.where(is_offered, costs, np.inf), protection, year)

    def _where_it_pays(self, jobs: Jobs, costs: Floats, protection: Protection, year: int) -> Jobs:
        """Each piece with the treatment that saves most over its cost, if any does."""
        blocks, every = jobs["block"], np.arange(len(jobs))
        waits = protection.years_to_repair(self.rows, jobs["item"], self.triggers[blocks])
        values = protection.present_value(blocks, waits, year) * jobs["percent"] / WHOLE
        savings, costs = values[0] - values[1:], costs[:, protection.treatments].T
        # A visit of its own must not keep the scaffold from a repair that then falls due.
        is_timely = jobs["is_added"] | (waits[1:] >= self.site.revisit_years)
        # A delay of less than a year would not move the repair at all.
        gains = np.where(is_timely & (waits[1:] - waits[0] >= 1), savings - costs, -np.inf)
        best = gains.argmax(axis=0)
        jobs["treatment"], jobs["cost"] = protection.treatments[best], costs[best, every]
        jobs["saving"], jobs["due"] = savings[best, every], year + np.ceil(waits[0])
        jobs["delay"] = np.rint(waits[1 + best, every] - waits[0])
        jobs = jobs.compress(gains[best, every] > _TOLERANCE * savings[best, every])
        worth = jobs["saving"] / np.maximum(jobs["cost"], _TOLERANCE * jobs["saving"])
        jobs["urgency"] = self.site.importance[jobs["facility"]] * worth
        return jobs

    def close_year(self, year: int) -> None:
        """Score the year by the levels at its end, and age the members."""
        site = self.site
        count, level = len(site.importance), np.zeros(len(self.block))
        facility, part = site.facility[self.block], self.percent / WHOLE
        overall = np.zeros((site.types, count))
        for rows in self.rows:
            own = rows.levels() * ~self.is_closed[facility[rows.piece]]
            level[rows.piece] = np.maximum(level[rows.piece], own)
            weight = rows.members.weight[rows.row] * part[rows.piece]
            overall[rows.members.type] += np.bincount(facility[rows.piece], weight * own, count)
            rows.advance(year)
        self.harm += float((site.weight[self.block] * part * severity(level, site.trigger)).sum())
        self.years_past += (overall > 1).any(axis=0)
        self.failed[year, self.block[level > 1]] = True

    def costs(self, pieces: Ints) -> tuple[Floats, Floats]:
        """Direct costs at today's prices: of the work [piece, treatment], and of access [piece]."""
        block, part = self.block[pieces], self.percent[pieces] / WHOLE
        costs = np.zeros((len(pieces), self.site.stock.offered.shape[1]))
        for rows in self.rows:
            places, own = rows.find(pieces)
            shares = rows.states.take(own, axis=0) @ rows.members.chain.grades
            prices = rows.members.prices.take(rows.row[own], axis=0)
            costs[places] += np.einsum("rg,rtg->rt", shares, prices)
        access, fixed = self.site.stock.access[block], self.site.fixed[block]
        return costs * part[:, None], (access - fixed) * part + fixed

    def _best_treatments(self, pieces: Ints, is_due: Flags, year: int) -> tuple[Ints, Floats]:
        """Each piece's treatment, and its cost with access: NO_TREATMENT and NaN if none will do.

        The best treatment has the least cost of work for each unit by which it lowers the level
        five years on. It must take members out of the worst grade. If any treatment also brings the
        piece under its trigger, the choice is among those. A piece that `is_due` gets the policy's
        own treatment, if the policy has one.
        """
        block, (work, access) = self.block[pieces], self.costs(pieces)
        # As [treatment, piece], like the levels below: NumPy is slow along a short last axis.
        work, can_mend = work.T.copy(), self.site.offered(block, year).T.copy()
        if self.policy.treatment != NO_TREATMENT:
            can_mend[np.arange(len(can_mend)) != self.policy.treatment] &= ~is_due
        # The level of each piece's worse member type: treated, in one year and five; and untreated.
        in_one, in_five = np.zeros((2, *work.shape))
        untreated = np.zeros(len(pieces))
        for rows, by_state in zip(self.rows, self.site.ahead, strict=True):
            places, own = rows.find(pieces)
            chain = rows.members.chain
            states, ahead = rows.states.take(own, axis=0), by_state.take(rows.row[own], axis=1)
            untreated[places] = np.maximum(untreated[places], _levels(states, ahead[1]))
            for treatment, moves in enumerate(chain.moves):
                if not chain.mends[treatment]:
                    can_mend[treatment, places] = False
                elif can_mend[treatment].any():
                    treated = states @ moves
                    for level, after in zip((in_one, in_five), ahead, strict=True):
                        worse = level[treatment]
                        worse[places] = np.maximum(worse[places], _levels(treated, after))
        clears = can_mend & (in_one <= self.triggers[block])
        is_allowed = np.where(clears.any(axis=0), clears, can_mend)
        # The visit's access is paid whichever treatment is chosen, so only the work is compared.
        gain = np.maximum(untreated - in_five, _TOLERANCE)
        unit_cost = np.where(is_allowed, work / gain, np.inf)
        best = (unit_cost <= unit_cost.min(axis=0) * (1 + _TOLERANCE)).argmax(axis=0)
        has_one, cost = is_allowed.any(axis=0), work[best, np.arange(len(best))] + access
        return np.where(has_one, best, NO_TREATMENT), np.where(has_one, cost, np.nan)

    def _with_closures(self, jobs: Jobs, largest: float) -> Jobs:
        """A facility that is to close has one job, with the class and urgency of its gravest."""
        price = self.site.closure_cost
        closes = (self.is_closing | self.may_close & (price <= largest))[jobs["facility"]]
        self.is_given_up[:] = self.is_closing
        self.is_given_up[jobs["facility"][closes]] = True
        if not closes.any():
            return jobs
        own = jobs[closes]
        own = own[np.lexsort((-own["urgency"], own["class"]))]
        facility, first = np.unique(own["facility"], return_index=True)
        own = own[first]
        own["item"], own["block"], own["treatment"] = -1 - facility, ALL_BLOCKS, CLOSE
        own["cost"] = own["fixed"] = price[facility]
        own["hold"], own["free_from"] = Hold.NONE, 0
        return np.concatenate([jobs[~closes], own])

    def _do_commitments(self, year: int) -> None:
        """Price and carry out the work that is committed for this `year`.

        A block has no job before its commitments, so it is still one piece.
        """
        due = np.flatnonzero(self.site.commitments[:, 1] == year)
        block, _, treatments, types = self.site.commitments[due].T
        for treatment in np.unique(treatments):
            for number, rows in enumerate(self.rows):
                own = (treatments == treatment) & np.isin(types, [BOTH_TYPES, rows.members.type])
                self._price(number, block[own], treatments[own], -1 - due[own])
                self._treat(number, block[own], treatments[own], year)

    def _price(self, number: int, pieces: Ints, treatments: Ints, jobs: Ints) -> None:
        """Add to `priced` the shares by grade that these `jobs` find in member type `number`."""
        rows = self.rows[number]
        places, own = rows.find(pieces)
        shares = rows.states[own] @ rows.members.chain.grades
        shares *= self.percent[pieces[places], None] / WHOLE
        self.priced.append(Priced(number, rows.row[own], jobs[places], treatments[places], shares))

    def _treat(self, number: int, pieces: Ints, treatments: Ints, year: int) -> None:
        self.last_work[self.rows[number].treat(pieces, treatments, year)] = year


def _levels(states: Floats, by_state: Floats) -> Floats:
    """Each row's level, from its shares and the level that each state leads to: [row, state]."""
    return np.asarray(np.einsum("rs,rs->r", states, by_state))
