"""What each first action, in each year, costs and achieves (Komure et al. 2002, section 7.3).

An action is taken at the start of a year, and a year is judged by its end. A *level* is the share
of members in the worst grade ÷ the end-of-life limit, so that above 1 is past the limit. After
its first action, a block is repaired again whenever its level would pass a trigger. (The
programme puts the repair limit in place of the end of life.)

A *row* is one member type in one block. An *option* is a first year and a treatment. "Idle" means
with nothing done. In `einsum`, r is a row, g a grade, t a treatment, o an option and s a state.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import scipy

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.decks.treatments.equations import UNTOUCHED, Catalogue, Protections, step_on

# A treatment with less than this share of the members to work on does nothing.
NO_MEMBERS = 1e-9


@dataclass(frozen=True)
class Chain:
    """The Markov states that members can reach under a catalogue of treatments.

    Attributes:
        kept: Marks those states among the catalogue's.
        is_doubled: Whether renewal changes the rate, so that each state is held as old and as new.
        moves: The share of members that a treatment moves, [treatment, from state, to state].
        onward: 1 where decay leads from one state to another, [from state, to state].
        treats: 1 for the grades that a treatment works on, [treatment, grade].
        grades: 1 for each state's grade, [state, grade].
        protections: How treatments slow decay.
        untreated: Each state's counterpart among the members that were never treated.
        model: The number k of states in a grade.
    """

    kept: Flags
    is_doubled: bool
    moves: Floats
    onward: Floats
    treats: Floats
    grades: Floats
    protections: Protections
    untreated: Ints
    model: int

    @classmethod
    def of(cls, catalogue: Catalogue) -> Self:
        """The catalogue's reachable states, held twice if renewed members have another rate."""
        kept, copies = catalogue.reachable, 1 if catalogue.renewal_ratio == 1 else 2
        onward, *moves = (
            scipy.linalg.block_diag(*[matrix[kept][:, kept]] * copies)
            for matrix in (catalogue.onward, *catalogue.moves)
        )
        # Renewal, the last treatment, sends every state to the first state of the last copy.
        moves[-1] = np.eye(len(onward))[np.full(len(onward), (copies - 1) * kept.sum())]
        grades = np.eye(catalogue.group.shape[1])[np.tile(catalogue.grade_of_state[kept], copies)]
        treats = (catalogue.group != UNTOUCHED).astype(float)
        untreated = np.concatenate(
            [catalogue.untreated_state[kept] + n * kept.sum() for n in range(copies)]
        )
        return cls(
            kept=kept,
            is_doubled=copies == 2,
            moves=np.stack(moves),
            onward=onward,
            treats=treats,
            grades=grades,
            protections=catalogue.protections,
            untreated=untreated,
            model=catalogue.model,
        )

    @cached_property
    def mends(self) -> Flags:
        """The treatments that take members out of the worst grade."""
        is_worst = self.grades[:, -1]
        return np.asarray(is_worst @ self.moves @ is_worst < is_worst.sum())

    def protected_steps(self, steps: Floats, treatments: Ints) -> Floats:
        """The yearly `steps` [row, state] while each row's treatment protects it."""
        return self.protections.steps(
            steps, treatments, self.grades.argmax(1), self.untreated, self.model
        )

    def join(self, old: Floats, renewed: Floats, are_shares: bool) -> Floats:
        """Values for `old` and `renewed` members by the catalogue's states, as [row, own state].

        Where both kinds share their states, shares of members add up, and steps are the same.
        """
        old, renewed = old[:, self.kept], renewed[:, self.kept]
        if self.is_doubled:
            return np.hstack([old, renewed])
        return old + renewed if are_shares else old


@dataclass(frozen=True)
class Members:
    """One member type, on one chain, with a row for each block that has it.

    Attributes:
        chain: The states, and how treatments move members between them.
        type: The member type's place in DECK_MEMBERS.
        limit: The share in the worst grade at which the level is 1.
        block: Each row's block.
        weight: Each row's share of its facility's members of this type.
        states: Shares of members, [row, state].
        steps: Yearly probabilities of moving on without protection, [row, state].
        in_force: Each row's protective treatment and its years left. Only the queue uses them.
        prices: The cost of treating a row that is wholly in one grade, [row, treatment, grade].
    """

    chain: Chain
    type: int
    limit: float
    block: Ints
    weight: Floats
    states: Floats
    steps: Floats
    in_force: Ints
    prices: Floats

    def take(self, rows: Ints, block: Ints) -> Self:
        arrays = {
            name: getattr(self, name)[rows]
            for name in ("weight", "states", "steps", "in_force", "prices")
        }
        return replace(self, block=block, **arrays)

    def advance(self, states: Floats, steps: Floats | None = None) -> Floats:
        """The `states` [row, state] a year later."""
        return step_on(states, self.steps if steps is None else steps, self.chain.onward)

    def levels_ahead(self, years: int) -> Iterator[Floats]:
        """For now and each of `years`, the level that each state leads to: [row, state]."""
        levels = np.tile(self.chain.grades[:, -1] / self.limit, (len(self.block), 1))
        yield levels
        for _ in range(years):
            levels = levels + self.steps * (levels @ self.chain.onward.T - levels)
            yield levels

    @cached_property
    def next_levels(self) -> Floats:
        return list(self.levels_ahead(1))[1]

    def treated(self, states: Floats, treatments: Ints) -> Floats:
        """The `states` [row, state] just after each row's treatment."""
        after = np.empty_like(states)
        for treatment in np.flatnonzero(np.bincount(treatments)):
            rows = np.flatnonzero(treatments == treatment)
            after[rows] = states.take(rows, axis=0) @ self.chain.moves[treatment]
        return after


@dataclass(frozen=True)
class Stock:
    """Blocks, numbered from 0. `access` is paid in each year in which a block has work.

    `offered` and `follow_up` are [block, treatment].
    """

    members: list[Members]
    access: Floats
    offered: Flags
    follow_up: Ints

    def take(self, blocks: Ints) -> "Stock":
        """These blocks, which must all differ, numbered anew."""
        number = np.full(len(self.access), -1)
        number[blocks] = np.arange(len(blocks))
        rows = [np.flatnonzero(number[m.block] >= 0) for m in self.members]
        members = [
            m.take(kept, number[m.block[kept]])
            for m, kept in zip(self.members, rows, strict=True)
            if len(kept)
        ]
        return Stock(members, self.access[blocks], self.offered[blocks], self.follow_up[blocks])

    def batches(self, blocks: Ints, size: int) -> Iterator[Ints]:
        """The blocks in batches, with like chains together."""
        # One bit for each entry of `members` that the block is in.
        kind = np.zeros(len(self.access))
        for number, members in enumerate(self.members):
            kind[members.block] += 2.0**number
        blocks = blocks[np.argsort(kind[blocks], kind="stable")]
        return (blocks[first : first + size] for first in range(0, len(blocks), size))


@dataclass(frozen=True)
class Courses:
    """What follows from each option. Options are numbered as year × treatments + treatment.

    Attributes:
        possible: Whether the treatment is on offer and has members to treat, [block, option].
        spending: The cost without access, [year, block, option].
        works: Whether there is work, [year, block, option].
        levels: For each of the stock's members, the level at the year's end, [year, row, option].
        ends: For each of the stock's members, the last year's shares, [row, option, state].
    """

    possible: Flags
    spending: Floats
    works: Flags
    levels: list[Floats]
    ends: list[Floats]


def simulate(stock: Stock, years: int, trigger: float) -> Courses:
    """Run every option of every block for `years`, repairing again above the level `trigger`."""
    count, treatments = stock.offered.shape
    spending = np.zeros((years, count, years * treatments))
    works, useful = np.zeros(spending.shape, dtype=bool), np.zeros(spending.shape[1:], dtype=bool)
    can_repeat = np.tile(np.take_along_axis(stock.offered, stock.follow_up, axis=1), years)
    runs = [_Run(members, years, treatments) for members in stock.members]
    for year in range(years):
        # Options before `old` began in earlier years, and those from `old` to `new` begin now.
        old, new = year * treatments, (year + 1) * treatments
        failing = np.zeros((count, old), dtype=bool)
        for run in runs:
            block = run.members.block
            cost, treated = run.begin(year, old, new)
            spending[year, block, old:new] += cost
            useful[block, old:new] |= treated > NO_MEMBERS
            failing[block] |= run.levels[year, :, :old] > trigger
        failing &= can_repeat[:, :old]
        works[year, :, :old], works[year, :, old:new] = failing, True
        for run in runs:
            block = run.members.block
            row, option = np.divmod(np.flatnonzero(failing[block]), max(old, 1))
            again = stock.follow_up[block[row], option % treatments]
            spending[year, block[row], option] += run.repeat(year, row, option, again)
            run.advance(year, new)
    return Courses(
        useful & np.tile(stock.offered, years),
        spending,
        works,
        [run.levels for run in runs],
        [run.states for run in runs],
    )


class _Run:
    """One `Members` under every option at once. Options that have not begun are left out."""

    def __init__(self, members: Members, years: int, treatments: int) -> None:
        self.members, self.idle = members, members.states.copy()
        rows, size = self.idle.shape
        self.states, self._spare = np.empty((2, rows, years * treatments, size))
        self.levels = np.empty((years, rows, years * treatments))
        ahead = np.stack(list(members.levels_ahead(1)), axis=-1)
        # Each state's level now, and by row the level that it leads to in a year.
        self._state_levels, self._next = ahead[0, :, 0], ahead[:, :, 1].copy()
        still = np.eye(size)
        self._yearly = still + members.steps[:, :, None] * (members.chain.onward - still)

    def begin(self, year: int, old: int, new: int) -> tuple[Floats, Floats]:
        """Start options `old` to `new`. Gives their cost and share treated, [row, treatment].

        The year's levels are then those that it would end on with no follow-up.
        """
        chain = self.members.chain
        shares = self.idle @ chain.grades
        self.states[:, old:new] = (self.idle @ chain.moves).swapaxes(0, 1)
        self.levels[year, :, :new] = (self.states[:, :new] @ self._next[:, :, None])[..., 0]
        return np.einsum("rg,rtg->rt", shares, self.members.prices), shares @ chain.treats.T

    def repeat(self, year: int, row: Ints, option: Ints, treatment: Ints) -> Floats:
        """Apply a follow-up `treatment` to each pair of `row` and `option`, and give its cost."""
        before = self.states[row, option]
        self.states[row, option] = after = self.members.treated(before, treatment)
        self.levels[year, row, option] = np.einsum("os,os->o", after, self._next.take(row, axis=0))
        shares = before @ self.members.chain.grades
        return np.asarray(np.einsum("og,og->o", shares, self.members.prices[row, treatment]))

    def advance(self, year: int, begun: int) -> None:
        """Let the year pass. Options from `begun` on have not started, so take the idle level."""
        np.matmul(self.states[:, :begun], self._yearly, out=self._spare[:, :begun])
        self.states, self._spare = self._spare, self.states
        self.idle = self.members.advance(self.idle)
        self.levels[year, :, begun:] = (self.idle @ self._state_levels)[:, None]


def worst_levels(stock: Stock, levels: list[Floats]) -> Floats:
    """The highest of each block's member types' `levels` [year, row, ...]: [year, block, ...]."""
    worst = np.zeros((len(levels[0]), len(stock.access), *levels[0].shape[2:]))
    for members, by_row in zip(stock.members, levels, strict=True):
        if np.array_equal(members.block, np.arange(len(stock.access))):
            np.maximum(worst, by_row, out=worst)
        else:
            worst[:, members.block] = np.maximum(worst[:, members.block], by_row)
    return worst


def years_left(stock: Stock, states: list[Floats], most: int) -> Ints:
    """The years, up to `most`, until each block is past the limit if left alone: [block, option].

    `states` has [row, option, state] for each of the stock's members.
    """
    left = np.full((len(stock.access), states[0].shape[1]), most)
    for members, shares in zip(stock.members, states, strict=True):
        levels = np.stack(list(members.levels_ahead(most - 1)), axis=1) @ shares.swapaxes(1, 2)
        # The worst grade only grows, so counting the years under the limit finds the first over.
        under = (levels <= 1).sum(axis=1, dtype=np.int16)
        left[members.block] = np.minimum(left[members.block], under)
    return left


def undominated(*measures: Floats | Ints | Flags) -> Flags:
    """Mark the Pareto front along the last axis, where lower is better. Of equals, the first."""
    size = measures[0].shape[-1]
    no_worse = np.ones((*measures[0].shape, size), dtype=bool)
    for measure in measures:
        no_worse &= measure[..., None, :] <= measure[..., :, None]
    beats = no_worse & (~np.swapaxes(no_worse, -1, -2) | np.tri(size, k=-1, dtype=bool))
    return np.asarray(~beats.any(axis=-1))
