"""All that is planned for, and how the decks' years are scored."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.maintenance.programme.equations.member_jobs import MemberStock
from wharfcast.maintenance.programme.equations.other_jobs import OtherWorks
from wharfcast.maintenance.repairs.equations import Stock

# A treatment is judged by how far it has lowered the worst grade's share after so many years, which
# is how long a block is usually left before it may be scaffolded again.
_VALUE_YEARS = 5
BOTH_TYPES = -1


@dataclass(frozen=True)
class Site:
    """A *level* is a share in the worst grade over the repair limit. Years count from `as_of`.

    `life_shares` is the end-of-life limit of each of the stock's members. By block: its `facility`,
    its `weight` in the harm, the part of its access that is `fixed` however small the section, and
    the year of its `last_work`. By facility: `importance`, and `closure_cost` (infinite if it stays
    open). By year: `discount`, and the `committed` spending. `commitments` has a row of block,
    year, treatment and member type for each. A block needs a job above the level `trigger`.
    A treatment that `is_barrier` is not offered from its facility's year of corrosion `onset`.
    Protection has to pay within `lifecycle_years`.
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
        """[block, treatment]."""
        is_late = self.onset[self.facility[blocks], None] <= year
        return np.asarray(self.stock.offered[blocks] & ~(self.is_barrier & is_late))

    def over(self, years: int) -> Self:
        """For a run of at least so many `years`. It has no discount for the added ones."""
        added = (0, max(years - self.years, 0))
        return replace(
            self, discount=np.pad(self.discount, added), committed=np.pad(self.committed, added)
        )

    @property
    def types(self) -> int:
        return 1 + max((members.type for members in self.stock.members), default=0)

    @property
    def years(self) -> int:
        return len(self.discount)

    @cached_property
    def ahead(self) -> list[Floats]:
        """The level that each state leads to after one year and after five: [2, row, state]."""
        spans = (enumerate(members.levels_ahead(_VALUE_YEARS)) for members in self.stock.members)
        return [np.stack([at for n, at in own if n in (1, _VALUE_YEARS)]) for own in spans]

    @cached_property
    def free_from(self) -> Ints:
        """By block, the year after its last commitment. It gets no other work until then."""
        years = np.zeros(len(self.weight), dtype=np.int64)
        np.maximum.at(years, self.commitments[:, 0], self.commitments[:, 1] + 1)
        return years


def severity(level: Floats, trigger: float) -> Floats:
    """What a year at a `level` counts: 0 up to the `trigger`, 1 at the limit, then its square."""
    nearness = np.maximum(level - trigger, 0) / (1 - trigger) if trigger < 1 else 0.0
    return np.where(level > 1, level**2, nearness)
