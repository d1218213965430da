"""What protecting a block saves: its repairs all come later, and so cost less today.

    saving = PV(T0) - PV(T1),    PV(T) = f^T · C(H - T)

T0 and T1 are the years until the block's next repair, without the protection and with it. C(n) is
the discounted cost of the first n years of its repairs, H is the years that are counted, and f is
a year's discount factor on rising prices. The rule is ours; docs/maintenance.md describes it.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from wharfcast.core.arrays import Floats, Ints
from wharfcast.maintenance.programme.equations.pieces import Rows
from wharfcast.maintenance.repairs.equations import Members

# Levels are worked out at this interval in years, and are taken to run straight between.
_INTERVAL = 5


@dataclass(frozen=True)
class Protection:
    """`paths` has, for each of the stock's members, the level that a state leads to.

    It is [bare and then each of the `treatments`, row, interval, state]. `repairs` is C(n), as
    [block, n], and `factor` is f. Nothing is counted from the year `end` on.
    """

    treatments: Ints
    paths: list[NDArray[np.float32]]
    repairs: Floats
    factor: float
    end: float = np.inf

    @classmethod
    def of(cls, members: list[Members], treatments: Ints, costs: Floats, factor: float) -> Self:
        """`costs` [block, year] are each block's repairs from the year of the first."""
        years = costs.shape[1]
        repairs = np.pad((costs * factor ** np.arange(years)).cumsum(axis=1), ((0, 0), (1, 0)))
        return cls(treatments, [_paths(own, treatments, years) for own in members], repairs, factor)

    def years_to_repair(self, every: list[Rows], pieces: Ints, triggers: Floats) -> Floats:
        """T0 and each T1: [bare or treatment, piece]. At most the span of the paths."""
        levels = np.zeros((1 + len(self.treatments), len(pieces), self.paths[0].shape[2]))
        for rows, paths in zip(every, self.paths, strict=True):
            places, own = rows.find(pieces)
            ahead = np.einsum("trns,rs->trn", paths[:, rows.row[own]], rows.states[own])
            levels[:, places] = np.maximum(levels[:, places], ahead)
        before, rise = levels[..., :-1], np.maximum(np.diff(levels), 1e-12)
        # Levels only grow, so the years under the trigger add up to the year in which it is passed.
        return np.asarray(_INTERVAL * np.clip((triggers[:, None] - before) / rise, 0, 1).sum(-1))

    def present_value(self, blocks: Ints, years_to_repair: Floats, year: int) -> Floats:
        """PV(T) in `year`, of whole blocks' repairs."""
        span = self.repairs.shape[1] - 1
        left = np.maximum(min(span, self.end - year) - years_to_repair, 0)
        whole = np.minimum(left.astype(np.int64), span - 1)
        low, high = self.repairs[blocks, whole], self.repairs[blocks, whole + 1]
        return np.asarray(self.factor**years_to_repair * (low + (left - whole) * (high - low)))


def _paths(members: Members, treatments: Ints, years: int) -> NDArray[np.float32]:
    """A year is judged by its end, so the levels are after 1, 6, 11... years."""
    chain, moments = members.chain, range(1, years + _INTERVAL + 1, _INTERVAL)
    rows, states = members.steps.shape
    paths = np.empty((1 + len(treatments), rows, len(moments), states), dtype=np.float32)
    for number, treatment in enumerate([None, *treatments.tolist()]):
        life = 0 if treatment is None else int(chain.covers.life[treatment])
        covered = chain.covered(members.steps, np.full(rows, treatment or 0))
        for bare_years, levels in enumerate(members.levels_ahead(moments[-1])):
            for at, moment in enumerate(moments):
                if max(moment - life, 0) != bare_years:
                    continue
                after = levels
                for _ in range(moment - bare_years):
                    after = after + covered * (after @ chain.onward.T - after)
                moved = after if treatment is None else after @ chain.moves[treatment].T
                paths[number, :, at] = moved
    return paths
