"""All that is planned for, and how the decks' years are scored.

A *level* is the share of members in the worst grade ÷ the repair limit, so that above 1 is past
that limit. The *harm* is the sum, over blocks and years, of a block's weight × its `severity`.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.maintenance.programme.equations.member_jobs import MemberStock
from wharfcast.maintenance.programme.equations.other_jobs import OtherWorks
from wharfcast.maintenance.programme.equations.pieces import years_after_commitments
from wharfcast.maintenance.repairs.equations import Stock

# A treatment is judged by how far it has lowered the worst grade's share after so many years, which
# is how long a block is usually left before it may be scaffolded again.
_VALUE_YEARS = 5
# In place of a commitment's member type, for slabs and beams together.
BOTH_TYPES = -1


@dataclass(frozen=True)
class Site:
    """The fixed facts of a plan. Years count from `as_of`.

    Attributes:
        stock: The decks' blocks, with their members' states and prices.
        life_shares: The end-of-life limit, as a share, for each of `stock.members`.
        facility: By block, its facility's number.
        weight: By block, its weight in the harm.
        fixed: By block, the cost of access that is paid however small the section.
        last_work: By block, the year of its last repair, or minus infinity.
        importance: By facility, the register's weight.
        closure_cost: By facility; infinite if it has to stay open.
        discount: By year, the discount factor.
        committed: By year, the spending that is already decided.
        commitments: A row of block, year, treatment and member type (or BOTH_TYPES) for each.
        trigger: The level above which a block needs a job.
        revisit_years: How long a repaired block is left before it is scaffolded again.
        others: The member types other than the deck.
        other_works: The works that the engineer has listed.
        is_barrier: By treatment, whether it only keeps chloride out.
        onset: By facility, the year in which corrosion begins, from which barriers are useless.
        lifecycle_years: The years within which protection has to pay for itself.
    """

    stock: Stock
    life_shares: list[float]
    facility: Ints
    weight: Floats
    fixed: Floats
    last_work: Floats
    importance: Floats
    closure_cost: Floats
    discount: Floats
    committed: Floats
    commitments: Ints
    trigger: float
    revisit_years: int
    others: MemberStock
    other_works: OtherWorks
    is_barrier: Flags
    onset: Floats
    lifecycle_years: int

    def offered(self, blocks: Ints, year: int) -> Flags:
        """Whether each treatment may be used in this `year`, as [block, treatment]."""
        is_late = self.onset[self.facility[blocks], None] <= year
        return np.asarray(self.stock.offered[blocks] & ~(self.is_barrier & is_late))

    def over(self, years: int) -> Self:
        """This site for a run of at least `years`. Added years have a discount factor of 0."""
        added = (0, max(years - self.years, 0))
        return replace(
            self, discount=np.pad(self.discount, added), committed=np.pad(self.committed, added)
        )

    @property
    def types(self) -> int:
        """The number of the deck's member types."""
        return 1 + max((members.type for members in self.stock.members), default=0)

    @property
    def years(self) -> int:
        return len(self.discount)

    @cached_property
    def ahead(self) -> list[Floats]:
        """For each of `stock.members`, the level that each Markov state leads to if left alone.

        Each array is [(after one year, after five), row, state].
        """
        courses = (enumerate(members.levels_ahead(_VALUE_YEARS)) for members in self.stock.members)
        return [
            np.stack([levels for years, levels in course if years in (1, _VALUE_YEARS)])
            for course in courses
        ]

    @cached_property
    def free_from(self) -> Ints:
        """By block, the year after its last commitment. It gets no other work until then."""
        return years_after_commitments(self.commitments, len(self.weight))


def severity(level: Floats, trigger: float) -> Floats:
    """What a year at a `level` counts: from 0 at the `trigger` evenly to 1, then level²."""
    nearness = np.maximum(level - trigger, 0) / (1 - trigger) if trigger < 1 else 0.0
    return np.where(level > 1, level**2, nearness)
