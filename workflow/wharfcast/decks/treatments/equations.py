"""Repairs in the Markov chain (Komure et al. 2002, table 10 and eqs 15-20).

Members are kept in groups: the untreated first, then one group for each method, which decays at
that method's rate. A deck's state is the groups' states laid end to end. In the paper a member
stays in its group for ever. Where repairs wear out, it rejoins the untreated as it loses a grade.
A protective method with a life has no group: it slows the whole deck, in some grades, for a time.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.decks import markov

UNTOUCHED = -1
# Stands in for a rate of nothing (1/year), which cannot be divided by.
_SLOWEST = 1e-12


def step_on(states: Floats, steps: Floats, onward: Floats) -> Floats:
    """One year in which each state passes the share `steps` of its members `onward`."""
    moving = states * steps
    arriving = moving.reshape(-1, len(onward)) @ onward
    staying = np.subtract(states, moving, out=moving)
    return np.asarray(np.add(staying, arriving.reshape(moving.shape), out=staying))


@dataclass(frozen=True)
class Covers:
    """What treatments protect (Komure et al. 2002, section 7.3 and eq. 16).

    For its `life` (years; 0 if it does not protect), a treatment holds the rate in each grade to
    `ratio` times the deck's and to `cap` (1/year). Both are [treatment, grade].
    """

    life: Ints
    ratio: Floats
    cap: Floats

    def steps(self, steps: Floats, treatments: Ints, grade: Ints, bare: Ints, model: int) -> Floats:
        """`steps` [deck, state] under each deck's treatment.

        By state: its `grade`, and the `bare` state that an untreated member would be in.
        """
        slowed = steps[:, bare] * self.ratio[treatments][:, grade]
        return np.minimum(np.minimum(steps, slowed), model * self.cap[treatments][:, grade])


@dataclass(frozen=True)
class Catalogue:
    """Treatments on one scale, under one Markov model. The last treatment is renewal.

    `group` and `target` are [treatment, grade]: the group that a member joins, and the grade that
    it is left in. A group's rate is its `rate_ratio` times the deck's, at most its `rate_cap`
    (1/year), in the grades that it has `slowed` ([group, passing grade]). Repairs wear out unless
    `durability` is None. Like renewal, the `restoring` treatments before it make members new.
    """

    model: int
    group: Ints
    target: Ints
    slowed: Flags
    rate_cap: Floats
    rate_ratio: Floats
    renewal_ratio: float
    durability: float | None
    restoring: int
    covers: Covers

    @property
    def renewal(self) -> int:
        return len(self.group) - 1

    @property
    def _states(self) -> int:
        return self.model * (int(self.group.shape[1]) - 1) + 1

    @cached_property
    def grade_of_state(self) -> Ints:
        return np.tile(np.arange(self._states) // self.model, len(self.slowed))

    @property
    def bare_state(self) -> Ints:
        return np.arange(len(self.grade_of_state)) % self._states

    @cached_property
    def moves(self) -> Floats:
        """[treatment, state before, state after] (eq. 15). Members keep their place in a grade."""
        state, grade = np.arange(len(self.grade_of_state)), self.grade_of_state
        after = self.group[:, grade] * self._states + self.target[:, grade] * self.model
        after[: self.renewal - self.restoring] += state % self._states % self.model
        return np.eye(len(state))[np.where(self.group[:, grade] == UNTOUCHED, state, after)]

    @cached_property
    def onward(self) -> Floats:
        """[state, the state that follows it], for repairs that wear out."""
        state = np.arange(len(self.grade_of_state))
        following = np.minimum(state % self._states + 1, self._states - 1)
        keeps_grade = following % self.model > 0
        return np.eye(len(state))[np.where(keeps_grade, state + 1, following)]

    @cached_property
    def reachable(self) -> Flags:
        """The states that a member can be in, for repairs that wear out."""
        held = np.zeros((len(self.slowed), self.group.shape[1]), dtype=bool)
        treated = self.group != UNTOUCHED
        held[0] = held[self.group[treated], self.target[treated]] = True
        group = np.arange(len(self.grade_of_state)) // self._states
        return np.asarray(held[group, self.grade_of_state])

    def advance(self, states: Floats, steps: Floats) -> Floats:
        """One year (eqs 17-19)."""
        if self.durability is None:
            return markov.advance(states, steps)
        return step_on(states, steps, self.onward)

    def untreated(self, states: Floats) -> Floats:
        """A chain's states as the first group of an otherwise empty deck."""
        empty = np.zeros((*states.shape[:-1], len(self.grade_of_state) - self._states))
        return np.concatenate([states, empty], axis=-1)

    def steps(self, rates: Floats, pace: Floats, renewed: bool) -> Floats:
        """Yearly step probabilities [deck, state] (eq. 16), from `rates` [deck, passing grade].

        `pace` is the deck's own rate (1/year), against which a method's is judged: a repair
        never speeds decay. A member holds grade g for 1/rate years on average, which `durability`
        keeps under the Σ 1/rate that a new member spends in grades 0 to g.
        """
        fresh = self.renewal_ratio if renewed else 1.0
        ratio = np.minimum(self.rate_ratio, self.rate_cap / (fresh * pace[:, None]))
        by_group = fresh * rates[:, None, :] * np.where(self.slowed, ratio[:, :, None], 1.0)
        if self.durability is not None:
            stay = 1 / np.maximum(fresh * rates, _SLOWEST)
            slowest = np.minimum(1 / (self.durability * stay.cumsum(axis=1)), fresh * rates)
            by_group = np.maximum(by_group, slowest[:, None, :])
        # No member leaves a group's worst grade, so none spills into the next group.
        return markov.state_steps(by_group, self.model).reshape(len(rates), -1)

    def by_grade(self, states: Floats) -> Floats:
        """The groups summed (eq. 20)."""
        grouped = states.reshape(*states.shape[:-1], len(self.slowed), self._states)
        return markov.by_grade(np.einsum("...gs->...s", grouped), self.model)


@dataclass(frozen=True)
class Schedule:
    """Treatments to apply, in order: to which deck, how many years after its start, and which.

    One from before the start shows only in the protection that it still gives.
    """

    catalogue: Catalogue
    deck: Ints
    year: Ints
    treatment: Ints

    def covers_at(self, years: Ints) -> Ints:
        """[deck, (treatment, years left)] of the protection in force in each deck's year.

        A later protection replaces an earlier one, and a renewal ends it.
        """
        life = self.catalogue.covers.life[self.treatment]
        counts = (life > 0) | (self.treatment == self.catalogue.renewal)
        past = np.flatnonzero(counts & (self.year <= years[self.deck]))
        latest_first = past[np.lexsort((-life[past], -self.year[past]))]
        decks, first = np.unique(self.deck[latest_first], return_index=True)
        latest, found = latest_first[first], np.zeros((len(years), 2), dtype=np.int64)
        found[decks, 0] = self.treatment[latest]
        found[decks, 1] = np.maximum(self.year[latest] + life[latest] - years[decks], 0)
        return found


def carry_repaired(
    states: Floats, rates: Floats, pace: Floats, schedule: Schedule, years: Ints
) -> Floats:
    """The states after each of `years` and that year's repairs (eqs 17-19).

    `states` is [deck, batch, untreated state] and `years` is [deck, year]. The result is
    [deck, year, batch, state].
    """
    catalogue = schedule.catalogue
    states = catalogue.untreated(states)
    bare, renewed = (catalogue.steps(rates, pace, flag) for flag in (False, True))
    steps, life = bare, catalogue.covers.life[schedule.treatment]
    cover_changes = {0, *schedule.year, *(schedule.year + life)} if life.any() else set()
    found = np.empty((*years.shape, *states.shape[1:]))
    for year in range(int(years.max(initial=0)) + 1):
        if year:
            states = catalogue.advance(states, steps[:, None, :])
        due = np.flatnonzero(schedule.year == year)
        while len(due):
            # A deck may have several repairs in a year, which take turns.
            decks, first = np.unique(schedule.deck[due], return_index=True)
            treatments = schedule.treatment[due[first]]
            for treatment in np.unique(treatments):
                own = decks[treatments == treatment]
                states[own] = np.tensordot(states[own], catalogue.moves[treatment], 1)
            fresh = decks[treatments == catalogue.renewal]
            bare[fresh] = renewed[fresh]
            due = np.delete(due, first)
        if year in cover_changes:
            treatments, left = schedule.covers_at(np.full(len(bare), year)).T
            layout = catalogue.grade_of_state, catalogue.bare_state, catalogue.model
            covered = catalogue.covers.steps(bare, treatments, *layout)
            steps = np.where(left[:, None] > 0, covered, bare)
        decks, columns = np.divmod(np.flatnonzero(years == year), years.shape[1])
        found[decks, columns] = states.take(decks, axis=0)
    return found
