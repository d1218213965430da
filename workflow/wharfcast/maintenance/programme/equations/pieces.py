"""What all sources of jobs share: blocks that the queue may divide, and their members' states.

A *piece* is a block, or one of the sections into which the queue has divided a block. A *level* is
a share of members in the worst grade ÷ the repair limit. Years count from the assessment year.
"""

import numpy as np

from wharfcast.core.arrays import Floats, Ints
from wharfcast.maintenance.programme.equations.queue import JOB, WHOLE, Jobs
from wharfcast.maintenance.repairs.equations import Members


def years_after_commitments(commitments: Ints, count: int) -> Ints:
    """For each of `count` blocks, the year after its last commitment, or 0 if it has none.

    Each row of `commitments` begins with a block and a year.
    """
    block, year, *_ = commitments.T
    years = np.zeros(count, dtype=np.int64)
    np.maximum.at(years, block, year + 1)
    return years


class Rows:
    """One member type as the queue ages and repairs it, with a row for each piece that has it.

    By row: its `piece`; the `row` of `members` that it came from; its `states` and yearly `steps`;
    the level that each state leads to a year on, `next`; and the year `until` which protection
    lasts.
    """

    def __init__(self, members: Members, block_count: int) -> None:
        self.members = members
        self.piece, self.row = members.block, np.arange(len(members.block))
        self.states, self.steps = members.states.copy(), members.steps
        self.next, self._of_piece = members.next_levels, np.full(block_count, -1)
        self._of_piece[self.piece] = self.row
        self.until = members.in_force[:, 1].copy()
        self._can_protect = bool(members.chain.protections.life.any())
        if self._can_protect:
            self.steps, self.next = self.steps.copy(), self.next.copy()
            own = np.flatnonzero(self.until)
            self._set_steps(
                own, members.chain.protected_steps(members.steps[own], members.in_force[own, 0])
            )

    def find(self, pieces: Ints) -> tuple[Ints, Ints]:
        """The places among `pieces` of those that have this member type, and their own rows."""
        own = self._of_piece[pieces]
        places = np.flatnonzero(own >= 0)
        return places, own[places]

    def copy(self, pieces: Ints, new: Ints) -> None:
        """Add rows for the `new` pieces, each a copy of its counterpart in `pieces`."""
        places, own = self.find(pieces)
        self._of_piece = np.append(self._of_piece, np.full(len(pieces), -1))
        self._of_piece[new[places]] = len(self.piece) + np.arange(len(places))
        self.piece = np.append(self.piece, new[places])
        for name in ("row", "states", "steps", "next", "until"):
            setattr(self, name, np.concatenate([getattr(self, name), getattr(self, name)[own]]))

    def levels(self) -> Floats:
        """By row, the level at this year's end."""
        return np.asarray(np.einsum("rs,rs->r", self.states, self.next))

    def treat(self, pieces: Ints, treatments: Ints, year: int) -> Ints:
        """Apply each piece's treatment, and return those pieces that have this member type."""
        (places, own), chain = self.find(pieces), self.members.chain
        self.states[own] = self.members.treated(self.states[own], treatments := treatments[places])
        if self._can_protect:
            # Renewal, the last treatment, has no life and slows nothing, and so ends a protection.
            life = chain.protections.life[treatments]
            changes = (life > 0) | (treatments == len(chain.moves) - 1)
            own, treatments = own[changes], treatments[changes]
            self.until[own] = year + life[changes]
            self._set_steps(
                own, chain.protected_steps(self.members.steps[self.row[own]], treatments)
            )
        return pieces[places]

    def advance(self, year: int) -> None:
        """Let the `year` pass, and end the protections that lapse with it."""
        self.states = self.members.advance(self.states, self.steps)
        if self._can_protect and len(lapsed := np.flatnonzero(self.until == year + 1)):
            self._set_steps(lapsed, self.members.steps[self.row[lapsed]])

    def _set_steps(self, own: Ints, steps: Floats) -> None:
        chain = self.members.chain
        now = chain.grades[:, -1] / self.members.limit
        self.steps[own], self.next[own] = steps, now + steps * (chain.onward @ now - now)


class Pieces:
    """By piece: its `block`, and the `percent` of the block that it covers from `start` on."""

    # The names of a source's other arrays by piece.
    inherited: tuple[str, ...] = ()

    def __init__(self, facility: Ints, members: list[Members]) -> None:
        count = len(facility)
        self.facility, self.rows = facility, [Rows(own, count) for own in members]
        self.block, self.start = np.arange(count), np.zeros(count, dtype=np.int64)
        self.percent = np.full(count, WHOLE)

    def divide(self, item: int, sections: int) -> Ints:
        copies, new = np.full(sections - 1, item), len(self.block) + np.arange(sections - 1)
        self.percent[item] //= sections
        for name in ("block", "start", "percent", *self.inherited):
            setattr(self, name, np.append(getattr(self, name), getattr(self, name)[copies]))
        self.start[new] += self.percent[item] * np.arange(1, sections)
        for rows in self.rows:
            rows.copy(copies, new)
        return np.append(item, new)

    def open_protection(self, year: int) -> Jobs:
        return np.zeros(0, JOB)

    def close_year(self, year: int) -> None:
        for rows in self.rows:
            rows.advance(year)

    def jobs_for(self, pieces: Ints) -> Jobs:
        jobs, block = np.zeros(len(pieces), JOB), self.block[pieces]
        jobs["item"], jobs["block"], jobs["facility"] = pieces, block, self.facility[block]
        jobs["start"], jobs["percent"] = self.start[pieces], self.percent[pieces]
        return jobs
