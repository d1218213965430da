"""Piles, anodes, fenders and the like as a source of jobs.

An *item* is the members of one type in one block. It is judged as it stands at the year's start.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.maintenance.programme.equations.other_jobs import dated_severity
from wharfcast.maintenance.programme.equations.pieces import Pieces
from wharfcast.maintenance.programme.equations.queue import WHOLE, Cause, Hold, Jobs
from wharfcast.maintenance.repairs.equations import Members

# Shares by grade are padded to the length of the longer scale.
MOST_GRADES = 6
# The measure that counts members, of which only whole ones are treated.
_COUNT = 1
NO_OFFER = -1


class Line(NamedTuple):
    """`price` is paid for each `measure` of the members in the `grades` that are marked with 1."""

    grades: Floats
    measure: int
    price: float
    label: str


class Offer(NamedTuple):
    """A method's prices by grade, and for a `whole` item. Not every method mends grade a."""

    lines: list[Line]
    whole: Line
    mends: bool


class Paid(NamedTuple):
    """The quantities that jobs pay for at one price of an offer."""

    offer: int
    line: Line
    job: Ints
    quantity: Floats


@dataclass(frozen=True)
class MemberStock:
    """Years count from `as_of`, and are infinite where there is none.

    Each of the `offers` is for items of one of the `offer_kinds`, and has two `treatments`: of the
    grades that it prices, and of a whole item. A *choice* is 2 × the offer, plus 1 for the whole.

    By item: `measures` [item, (area, members, blocks)]; marks of the grades that are `in_a` and
    `in_worst`; the `limit_share` of the worst grade that calls for a job; the year in which members
    were `found` in grade a; and the year in which a `measurement` (a `Cause`) is `due` to reach its
    limit, as it does again `life` years after work. That need is listed `notice_years` ahead.
    `commitments` has a row of item, year, treatment, choice and job for each.
    """

    members: list[Members]
    offers: list[Offer]
    offer_kinds: Ints
    treatments: Ints
    facility: Ints
    kind: Ints
    measures: Floats
    in_a: Floats
    in_worst: Floats
    limit_share: Floats
    is_class_one: Flags
    is_anodes: Flags
    found: Floats
    due: Floats
    measurement: Ints
    life: Floats
    last_work: Floats
    commitments: Ints
    notice_years: int

    @cached_property
    def free_from(self) -> Ints:
        """By item, the year after its last commitment. It gets no other work until then."""
        years = np.zeros(len(self.kind), dtype=np.int64)
        np.maximum.at(years, self.commitments[:, 0], self.commitments[:, 1] + 1)
        return years


class MemberJobs(Pieces):
    """`importance` and `is_given_up` are by facility. A job's `treatment` is its choice."""

    inherited = ("found", "due", "last_work")

    def __init__(
        self, stock: MemberStock, importance: Floats, is_given_up: Flags, revisit_years: int
    ) -> None:
        super().__init__(stock.facility, stock.members)
        self.stock, self.importance, self.is_given_up = stock, importance, is_given_up
        self.found, self.due = stock.found.copy(), stock.due.copy()
        self.last_work, self.revisit_years = stock.last_work.copy(), revisit_years
        self.paid: list[Paid] = []

    def open_year(self, year: int, largest: float) -> Jobs:
        stock = self.stock
        if not len(self.block):
            return self.jobs_for(self.block)
        self._do_commitments(year)
        shares, item = self._shares(), self.block
        worst = np.einsum("pg,pg->p", shares, stock.in_worst[item])
        # A forecast calls for a job only once it is likelier than not to hold a whole member.
        is_worn = (worst > stock.limit_share[item]) & (worst * stock.measures[item, _COUNT] >= 0.5)
        is_found, is_past = np.isfinite(self.found), self.due <= year
        is_near = (self.due <= year + stock.notice_years) & (
            year >= self.last_work + self.revisit_years
        )
        is_needed = (is_found | is_worn | is_past | is_near) & ~self.is_given_up[
            stock.facility[item]
        ]

        at = np.flatnonzero(is_needed)
        jobs, item = self.jobs_for(at), item[at]
        by_grade = np.where(is_found[at] | is_worn[at], 2 - stock.is_class_one[item], 4)
        when_past = np.where(stock.measurement[item] == Cause.WALL, 1, 2)
        by_measure = np.select([is_past[at], is_near[at]], [when_past, 3], 4)
        causes = [by_measure <= by_grade, is_found[at]]
        jobs["class"] = np.minimum(by_grade, by_measure)
        jobs["cause"] = np.select(
            causes, [stock.measurement[item], Cause.SURVEYED_GRADE], Cause.FORECAST_GRADE
        )
        jobs["due"] = due = np.select(causes, [self.due[at], self.found[at]], year)
        in_a = np.einsum("pg,pg->p", shares[at], stock.in_a[item])
        jobs["share"] = np.select(causes, [np.nan, in_a], worst[at])
        # A later measurement must not make members that were found in grade a less overdue.
        since = np.where(by_grade == by_measure, np.minimum(due, self.found[at]), due)
        jobs["urgency"] = self.importance[jobs["facility"]] * dated_severity(year - since)
        is_whole = (by_measure < 4) | stock.is_anodes[item]
        jobs["treatment"], jobs["cost"] = self._cheapest(at, shares[at], is_whole)
        jobs["free_from"] = stock.free_from[item]
        jobs["hold"] = np.select(
            [jobs["free_from"] > year, np.isnan(jobs["cost"])], [Hold.COMMITMENT, Hold.NO_PRICE]
        )
        return jobs

    def carry_out(self, year: int, begun: Jobs, finished: Jobs) -> None:
        if len(begun):
            self._price(begun["item"], begun["treatment"], begun["job"])
        if len(finished):
            choices = finished["treatment"]
            treatments = self.stock.treatments.ravel()[choices]
            self._treat(finished["item"], treatments, choices % 2 == 1, year)

    def _shares(self) -> Floats:
        """[piece, grade]. An item that was measured but never graded counts as sound."""
        shares = np.zeros((len(self.block), MOST_GRADES))
        shares[:, 0] = 1
        for rows in self.rows:
            grades = rows.members.chain.grades
            shares[rows.piece, : grades.shape[1]] = rows.states @ grades
        return shares

    def _quantities(
        self, pieces: Ints, shares: Floats, lines: list[Line], is_needed: bool = True
    ) -> Floats:
        """[piece, line]. Members are counted whole, unless that leaves a needed job with none."""
        measures = np.array([line.measure for line in lines])
        exact = shares @ np.array([line.grades for line in lines]).T
        exact *= self.stock.measures[self.block[pieces]][:, measures]
        rounded = np.where(measures == _COUNT, np.floor(exact + 0.5), exact)
        is_nothing = is_needed & (rounded.sum(axis=1, keepdims=True) == 0)
        return np.asarray(np.where(is_nothing, exact, rounded) * self.percent[pieces, None] / WHOLE)

    def _lines(self, choice: int) -> list[Line]:
        offer = self.stock.offers[choice // 2]
        return [offer.whole] if choice % 2 else offer.lines

    def _cheapest(self, pieces: Ints, shares: Floats, is_whole: Flags) -> tuple[Ints, Floats]:
        """Each piece's choice and its cost, among the offers that mend the worst grade."""
        choices, costs = np.full(len(pieces), NO_OFFER), np.full(len(pieces), np.inf)
        kinds = self.stock.kind[self.block[pieces]]
        for choice in range(2 * len(self.stock.offers)):
            at = np.flatnonzero(
                (kinds == self.stock.offer_kinds[choice // 2]) & (is_whole == choice % 2)
            )
            if len(at) and self.stock.offers[choice // 2].mends:
                lines = self._lines(choice)
                cost = self._quantities(pieces[at], shares[at], lines) @ [n.price for n in lines]
                is_less = cost < costs[at] * (1 - 1e-9)
                choices[at[is_less]], costs[at[is_less]] = choice, cost[is_less]
        return choices, np.where(choices == NO_OFFER, np.nan, costs)

    def _price(self, pieces: Ints, choices: Ints, jobs: Ints, is_needed: bool = True) -> None:
        shares = self._shares()
        for choice in set(choices.tolist()) - {NO_OFFER}:
            at, lines = choices == choice, self._lines(choice)
            found = self._quantities(pieces[at], shares[pieces[at]], lines, is_needed)
            self.paid += [
                Paid(choice // 2, line, jobs[at], quantity)
                for line, quantity in zip(lines, found.T, strict=True)
            ]

    def _treat(self, pieces: Ints, treatments: Ints, is_whole: Flags, year: int) -> None:
        for rows in self.rows:
            rows.treat(pieces, treatments, year)
        renewed = pieces[is_whole]
        self.found[pieces], self.last_work[renewed] = np.inf, year
        self.due[renewed] = year + self.stock.life[self.block[renewed]]

    def _do_commitments(self, year: int) -> None:
        """An item is still one piece, since it has had no job before its commitments."""
        due = self.stock.commitments[self.stock.commitments[:, 1] == year]
        for treatment in np.unique(due[:, 2]):
            item, _, treatments, choices, jobs = due[due[:, 2] == treatment].T
            self._price(item, choices, jobs, is_needed=False)
            self._treat(item, treatments, np.isfinite(self.due[item]), year)
