"""Piles, anodes, fenders and the like as a source of jobs.

An *item* is the members of one type in one block, and is judged as it stands at the year's start.
The queue schedules items as it does the deck's blocks: `self.block` gives each piece's item, and a
job's "item" field is its piece. A *piece* is an item, or a section of one that was divided.

An *offer* is one method's prices for one member type and scale. It is taken up either for the
members in the grades that it prices, or for the whole item. A *choice* is an offer taken up in one
of those two ways. docs/maintenance.md gives the rules, and the classes of job.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.maintenance.programme.equations.other_jobs import dated_severity
from wharfcast.maintenance.programme.equations.pieces import Pieces, years_after_commitments
from wharfcast.maintenance.programme.equations.queue import (
    GRAVEST,
    NEAR_LIMIT,
    OVERDUE,
    WHOLE,
    Cause,
    Hold,
    Jobs,
)
from wharfcast.maintenance.repairs.equations import Members

# Shares by grade are padded to the length of the longer scale.
MOST_GRADES = 6
# The column of `MemberStock.measures` that counts members, of which only whole ones are treated.
_COUNT = 1
NO_OFFER = -1
# Milder than any class, for evidence that calls for no job.
_NO_NEED = 4
# A forecast calls for a job only if it expects this many members in the worst grade, which is the
# least that rounds to a whole member.
_FEWEST_FORECAST_MEMBERS = 0.5


def choice_of(offer: int, is_whole: bool) -> int:
    """The choice's number: even to treat only the priced grades, and odd for the whole item."""
    return 2 * offer + 1 if is_whole else 2 * offer


class Line(NamedTuple):
    """One price: `price` for each unit of the members in the `grades` that are marked with 1.

    `measure` is the unit, as a column of `MemberStock.measures`. `label` names the grades.
    """

    grades: Floats
    measure: int
    price: float
    label: str


class Offer(NamedTuple):
    """A method's price `lines` by grade, and its one price for a `whole` item.

    `mends` says whether the method takes members out of the worst grade.
    """

    lines: list[Line]
    whole: Line
    mends: bool

    def lines_for(self, is_whole: bool) -> list[Line]:
        return [self.whole] if is_whole else self.lines


class Paid(NamedTuple):
    """The quantities that jobs pay for at one price of an offer."""

    offer: int
    line: Line
    job: Ints
    quantity: Floats


@dataclass(frozen=True)
class MemberStock:
    """The items and the offers. Years count from `as_of`, and are infinite where there is none.

    The arrays from `facility` to `last_work` are by item.

    Attributes:
        members: The graded items' Markov states, with one entry for each scale and model.
        offers: Every offer.
        offer_kinds: By offer, the `kind` of item that it is for.
        treatments: The number in the catalogue of treatments, as [offer, (by grade, whole item)].
        facility: The facility's number.
        kind: The number of the item's pair of member type and scale.
        measures: The item's size, as [item, (area in m², members, blocks)].
        in_a: [item, grade]: 1 for grade a, or for the grades on 0-V that count as a.
        in_worst: [item, grade]: 1 for the last grade of the item's scale, which is a or V.
        limit_share: The share in the worst grade above which a forecast calls for a job.
        is_class_one: Whether the member type is of rating class I.
        is_anodes: Whether the item is a block's anodes, which are all renewed together.
        grade_a_year: The year of the survey that found members in grade a, unless since repaired.
        limit_year: The year in which a measured wall, anode or potential reaches its limit.
        measurement: Which of those three it is, as a `Cause`.
        life: The years from work on the whole item until it reaches that limit again.
        last_work: The year of the last such work, or minus infinity.
        commitments: For each, a row of item, year, treatment, choice, job number, and 1 if it
            treats the whole item.
        notice_years: How many years before its `limit_year` an item is listed.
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
    grade_a_year: Floats
    limit_year: Floats
    measurement: Ints
    life: Floats
    last_work: Floats
    commitments: Ints
    notice_years: int

    @cached_property
    def free_from(self) -> Ints:
        """By item, the year after its last commitment. It gets no other work until then."""
        return years_after_commitments(self.commitments, len(self.kind))


class MemberJobs(Pieces):
    """The queue's `Source` for the items. A job's `treatment` field holds its choice.

    `importance` and `is_given_up` (it is to be closed, and gets no work) are by facility.
    """

    inherited = ("grade_a_year", "limit_year", "last_work")

    def __init__(
        self, stock: MemberStock, importance: Floats, is_given_up: Flags, revisit_years: int
    ) -> None:
        super().__init__(stock.facility, stock.members)
        self.stock, self.importance, self.is_given_up = stock, importance, is_given_up
        self.grade_a_year, self.limit_year = stock.grade_a_year.copy(), stock.limit_year.copy()
        self.last_work, self.revisit_years = stock.last_work.copy(), revisit_years
        self.paid: list[Paid] = []

    def open_year(self, year: int, largest: float) -> Jobs:
        """Carry out the year's commitments, and list a job for each piece that needs one.

        A need comes from grades (surveyed or forecast) or from a measurement. The graver of the two
        sets the job's class and cause. `largest` is not needed here, since the queue divides dear
        jobs itself.
        """
        stock = self.stock
        if not len(self.block):
            return self.jobs_for(self.block)
        self._do_commitments(year)
        shares, item = self._shares(), self.block
        worst_share = np.einsum("pg,pg->p", shares, stock.in_worst[item])  # Piece, grade.
        is_forecast_worn = (worst_share > stock.limit_share[item]) & (
            worst_share * stock.measures[item, _COUNT] >= _FEWEST_FORECAST_MEMBERS
        )
        is_surveyed_a = np.isfinite(self.grade_a_year)
        is_badly_graded = is_surveyed_a | is_forecast_worn
        is_past_limit = self.limit_year <= year
        is_near_limit = (self.limit_year <= year + stock.notice_years) & (
            year >= self.last_work + self.revisit_years
        )
        is_kept = ~self.is_given_up[stock.facility[item]]
        pieces = np.flatnonzero((is_badly_graded | is_past_limit | is_near_limit) & is_kept)

        jobs, item = self.jobs_for(pieces), item[pieces]
        class_in_a = np.where(stock.is_class_one[item], GRAVEST, OVERDUE)
        graded_class = np.where(is_badly_graded[pieces], class_in_a, _NO_NEED)
        class_past_limit = np.where(stock.measurement[item] == Cause.WALL, GRAVEST, OVERDUE)
        measured_class = np.select(
            [is_past_limit[pieces], is_near_limit[pieces]],
            [class_past_limit, NEAR_LIMIT],
            _NO_NEED,
        )
        jobs["class"] = np.minimum(graded_class, measured_class)

        # The cause is the measurement unless the grades are graver; then the survey, if it found
        # grade a; and otherwise the forecast.
        cases = [measured_class <= graded_class, is_surveyed_a[pieces]]
        jobs["cause"] = np.select(
            cases, [stock.measurement[item], Cause.SURVEYED_GRADE], Cause.FORECAST_GRADE
        )
        grade_a_year = self.grade_a_year[pieces]
        jobs["due"] = due = np.select(cases, [self.limit_year[pieces], grade_a_year], year)
        share_in_a = np.einsum("pg,pg->p", shares[pieces], stock.in_a[item])
        jobs["share"] = np.select(cases, [np.nan, share_in_a], worst_share[pieces])
        # Two needs of one class date from the older, so that a new measurement lowers no urgency.
        since = np.where(graded_class == measured_class, np.minimum(due, grade_a_year), due)
        jobs["urgency"] = self.importance[jobs["facility"]] * dated_severity(year - since)

        is_whole = (measured_class != _NO_NEED) | stock.is_anodes[item]
        jobs["treatment"], jobs["cost"] = self._cheapest(pieces, shares[pieces], is_whole)
        jobs["free_from"] = stock.free_from[item]
        jobs["hold"] = np.select(
            [jobs["free_from"] > year, np.isnan(jobs["cost"])], [Hold.COMMITMENT, Hold.NO_PRICE]
        )
        return jobs

    def carry_out(self, year: int, begun: Jobs, finished: Jobs) -> None:
        if len(begun):
            self._price(begun["item"], begun["treatment"], begun["job"])
        if len(finished):
            offers, extents = np.divmod(finished["treatment"], 2)  # Undoes `choice_of`.
            treatments = self.stock.treatments[offers, extents]
            self._treat(finished["item"], treatments, is_whole=extents == 1, year=year)

    def _shares(self) -> Floats:
        """The shares by [piece, grade]. An item that was measured but never graded is sound."""
        shares = np.zeros((len(self.block), MOST_GRADES))
        shares[:, 0] = 1
        for rows in self.rows:
            grades = rows.members.chain.grades
            shares[rows.piece, : grades.shape[1]] = rows.states @ grades
        return shares

    def _quantities(
        self, pieces: Ints, shares: Floats, lines: list[Line], is_needed: bool = True
    ) -> Floats:
        """The units to pay for, as [piece, line], given the `shares` of these `pieces`.

        Members are rounded to whole ones. If that leaves a job that `is_needed` with nothing to pay
        for, the fractions are kept.
        """
        measures = np.array([line.measure for line in lines])
        exact = shares @ np.array([line.grades for line in lines]).T
        exact *= self.stock.measures[self.block[pieces]][:, measures]
        rounded = np.where(measures == _COUNT, np.floor(exact + 0.5), exact)
        is_nothing = is_needed & (rounded.sum(axis=1, keepdims=True) == 0)
        return np.asarray(np.where(is_nothing, exact, rounded) * self.percent[pieces, None] / WHOLE)

    def _cheapest(self, pieces: Ints, shares: Floats, is_whole: Flags) -> tuple[Ints, Floats]:
        """Each piece's choice and its cost, among the offers that mend the worst grade.

        A piece that has no such offer, or no quantity to price, gets NO_OFFER and NaN.
        """
        choices, costs = np.full(len(pieces), NO_OFFER), np.full(len(pieces), np.inf)
        kinds = self.stock.kind[self.block[pieces]]
        for (number, offer), whole in product(enumerate(self.stock.offers), (False, True)):
            at = np.flatnonzero((kinds == self.stock.offer_kinds[number]) & (is_whole == whole))
            if len(at) and offer.mends:
                lines = offer.lines_for(whole)
                prices = [line.price for line in lines]
                cost = self._quantities(pieces[at], shares[at], lines) @ prices
                is_less = cost < costs[at] * (1 - 1e-9)  # The earlier offer wins a tie.
                choices[at[is_less]], costs[at[is_less]] = choice_of(number, whole), cost[is_less]
        return choices, np.where(choices == NO_OFFER, np.nan, costs)

    def _price(self, pieces: Ints, choices: Ints, jobs: Ints, is_needed: bool = True) -> None:
        """Add to `paid` the quantities that these `jobs` pay for, at each of their prices."""
        shares = self._shares()
        for choice in set(choices.tolist()) - {NO_OFFER}:
            offer, extent = divmod(choice, 2)
            at, lines = choices == choice, self.stock.offers[offer].lines_for(is_whole=extent == 1)
            quantities = self._quantities(pieces[at], shares[pieces[at]], lines, is_needed)
            self.paid += [
                Paid(offer, line, jobs[at], quantity)
                for line, quantity in zip(lines, quantities.T, strict=True)
            ]

    def _treat(self, pieces: Ints, treatments: Ints, is_whole: Flags, year: int) -> None:
        """Apply the treatments. Only work on a whole item puts off its measured limit."""
        for rows in self.rows:
            rows.treat(pieces, treatments, year)
        renewed = pieces[is_whole]
        self.grade_a_year[pieces], self.last_work[renewed] = np.inf, year
        self.limit_year[renewed] = year + self.stock.life[self.block[renewed]]

    def _do_commitments(self, year: int) -> None:
        """Price and carry out the work that is committed for this `year`.

        An item has no job before its commitments, so it is undivided and its piece has the item's
        number.
        """
        items, years, treatments, choices, jobs, extents = self.stock.commitments.T
        for treatment in np.unique(treatments[years == year]):
            at = (years == year) & (treatments == treatment)
            self._price(items[at], choices[at], jobs[at], is_needed=False)
            self._treat(items[at], treatments[at], is_whole=extents[at] == 1, year=year)
