"""Repairs in the Markov chain (Komure et al. 2002, table 10 and eqs 15-20).

Members are kept in groups: the untreated first, then one group for each method, which decays at
that method's rate. A deck's state is the groups' states laid end to end. In the paper a member
stays in its group for ever. Where repairs wear out, it rejoins the untreated as it loses a grade.
A protective method with a life has no group: it slows the whole deck, in some grades, for a time.

A *deck* here is any set of members with its own rates. A *passing grade* is any but the worst. Each
is split into `model` Markov states, and *steps* are the yearly chances of leaving each state.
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
class Protections:
    """How treatments protect a deck (Komure et al. 2002, section 7.3 and eq. 16).

    For its `life` (years; 0 if it does not protect), a treatment holds the rate in each grade to
    `ratio` times the deck's and to `cap` (1/year). Both are [treatment, grade].
    """

    life: Ints
    ratio: Floats
    cap: Floats

    def steps(
        self, steps: Floats, treatments: Ints, grade: Ints, untreated: Ints, model: int
    ) -> Floats:
        """`steps` [deck, state] as slowed by each deck's treatment among `treatments`.

        By state: its `grade`, and the `untreated` state that is its counterpart in the first group.
        """
        slowed = steps[:, untreated] * self.ratio[treatments][:, grade]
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
    protections: Protections

    @property
    def renewal(self) -> int:
        return len(self.group) - 1

    @property
    def _states(self) -> int:
        """The number of states in one group."""
        return self.model * (int(self.group.shape[1]) - 1) + 1

    @cached_property
    def grade_of_state(self) -> Ints:
        return np.tile(np.arange(self._states) // self.model, len(self.slowed))

    @property
    def untreated_state(self) -> Ints:
        """By state, its counterpart in the group of untreated members."""
        return np.arange(len(self.grade_of_state)) % self._states

    @cached_property
    def moves(self) -> Floats:
        """[treatment, state before, state after] (eq. 15). Members keep their place in a grade."""
        state, grade = np.arange(len(self.grade_of_state)), self.grade_of_state
        after = self.group[:, grade] * self._states + self.target[:, grade] * self.model
        # Renewal and the restoring treatments, which come last, start the grade afresh.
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
        is_reached = np.zeros((len(self.slowed), self.group.shape[1]), dtype=bool)
        treated = self.group != UNTOUCHED
        is_reached[0] = is_reached[self.group[treated], self.target[treated]] = True
        group = np.arange(len(self.grade_of_state)) // self._states
        return np.asarray(is_reached[group, self.grade_of_state])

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
        renewal_factor = self.renewal_ratio if renewed else 1.0
        ratio = np.minimum(self.rate_ratio, self.rate_cap / (renewal_factor * pace[:, None]))
        by_group = (
            renewal_factor * rates[:, None, :] * np.where(self.slowed, ratio[:, :, None], 1.0)
        )
        if self.durability is not None:
            years_in_grade = 1 / np.maximum(renewal_factor * rates, _SLOWEST)
            slowest = np.minimum(
                1 / (self.durability * years_in_grade.cumsum(axis=1)), renewal_factor * rates
            )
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

    def protection_at(self, years: Ints) -> Ints:
        """[deck, (treatment, years left)] of the protection in force in each deck's year.

        A later protection replaces an earlier one, and a renewal ends it.
        """
        life = self.catalogue.protections.life[self.treatment]
        sets_protection = (life > 0) | (self.treatment == self.catalogue.renewal)
        past = np.flatnonzero(sets_protection & (self.year <= years[self.deck]))
        latest_first = past[np.lexsort((-life[past], -self.year[past]))]
        decks, first = np.unique(self.deck[latest_first], return_index=True)
        latest, protection = latest_first[first], np.zeros((len(years), 2), dtype=np.int64)
        protection[decks, 0] = self.treatment[latest]
        protection[decks, 1] = np.maximum(self.year[latest] + life[latest] - years[decks], 0)
        return protection


def carry_repaired(
    states: Floats, rates: Floats, pace: Floats, schedule: Schedule, years: Ints
) -> Floats:
    """The states after each of `years` and that year's repairs (eqs 17-19).

    `states` is [deck, start, untreated state], for several starts that are carried side by side.
    `years` [deck, year] count from each deck's start. `rates` and `pace` are as in
    `Catalogue.steps`. The result is [deck, year, start, state].
    """
    catalogue = schedule.catalogue
    states = catalogue.untreated(states)
    unprotected = catalogue.steps(rates, pace, renewed=False)
    renewed = catalogue.steps(rates, pace, renewed=True)
    # `steps` shares its array with `unprotected`, and so follows renewals, until protection is set.
    steps, life = unprotected, catalogue.protections.life[schedule.treatment]
    protection_changes = {0, *schedule.year, *(schedule.year + life)} if life.any() else set()
    carried = np.empty((*years.shape, *states.shape[1:]))
    for year in range(int(years.max(initial=0)) + 1):
        if year:
            states = catalogue.advance(states, steps[:, None, :])
        due = np.flatnonzero(schedule.year == year)
        while len(due):
            # A deck may have several repairs in a year, which take turns.
            decks, first = np.unique(schedule.deck[due], return_index=True)
            treatments = schedule.treatment[due[first]]
            for treatment in np.unique(treatments):
                treated = decks[treatments == treatment]
                states[treated] = np.tensordot(states[treated], catalogue.moves[treatment], 1)
            rebuilt = decks[treatments == catalogue.renewal]
            unprotected[rebuilt] = renewed[rebuilt]
            due = np.delete(due, first)
        if year in protection_changes:
            treatments, years_left = schedule.protection_at(np.full(len(unprotected), year)).T
            layout = catalogue.grade_of_state, catalogue.untreated_state, catalogue.model
            protected = catalogue.protections.steps(unprotected, treatments, *layout)
            steps = np.where(years_left[:, None] > 0, protected, unprotected)
        decks, columns = np.divmod(np.flatnonzero(years == year), years.shape[1])
        carried[decks, columns] = states.take(decks, axis=0)
    return carried
