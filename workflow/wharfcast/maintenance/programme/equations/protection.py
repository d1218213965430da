"""What protecting a block saves: its repairs all come later, and so cost less today.

    saving = PV(T0) - PV(T1),    PV(T) = f^T · C(H - T)

T0 and T1 are the years until the block's next repair, without the protection and with it. C(n) is
the discounted cost of the first n years of its repairs, H is the years that are counted, and f is
a year's discount factor on rising prices. The rule is ours; docs/maintenance.md describes it.

A *level* is the share of members in the worst grade ÷ the repair limit, and a block is repaired
when its level passes its *trigger*. A *piece* is a block, or a section of one.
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
    """What is needed to value the protective `treatments` on any piece, in any year.

    `paths` has the result of `_level_paths` for each of the stock's `Members`. `repairs` is C(n),
    as [block, n], and `factor` is f. Nothing is counted from the year `end` on.
    """

    treatments: Ints
    paths: list[NDArray[np.float32]]
    repairs: Floats
    factor: float
    end: float = np.inf

    @classmethod
    def of(cls, members: list[Members], treatments: Ints, costs: Floats, factor: float) -> Self:
        """From the `costs` [block, year] of each block's repairs, counted from its first repair."""
        years = costs.shape[1]
        repairs = np.pad((costs * factor ** np.arange(years)).cumsum(axis=1), ((0, 0), (1, 0)))
        paths = [_level_paths(of_type, treatments, years) for of_type in members]
        return cls(treatments, paths, repairs, factor)

    def years_to_repair(self, all_rows: list[Rows], pieces: Ints, triggers: Floats) -> Floats:
        """T0 and then each treatment's T1, in years, as [1 + treatments, piece].

        `all_rows` has the present states, and `triggers` is by piece. A piece's worst member type
        decides. No result is longer than the span of the paths.
        """
        levels = np.zeros((1 + len(self.treatments), len(pieces), self.paths[0].shape[2]))
        for rows, paths in zip(all_rows, self.paths, strict=True):
            places, of_pieces = rows.find(pieces)
            # Treatment, row, time, state.
            ahead = np.einsum("trns,rs->trn", paths[:, rows.row[of_pieces]], rows.states[of_pieces])
            levels[:, places] = np.maximum(levels[:, places], ahead)
        before, rise = levels[..., :-1], np.maximum(np.diff(levels), 1e-12)
        # Levels only grow, so T is the sum of the parts of the intervals spent under the trigger.
        return np.asarray(_INTERVAL * np.clip((triggers[:, None] - before) / rise, 0, 1).sum(-1))

    def present_value(self, blocks: Ints, years_to_repair: Floats, year: int) -> Floats:
        """PV(T), as valued in `year`, for whole `blocks`. C(n) is interpolated between years."""
        span = self.repairs.shape[1] - 1
        counted = np.maximum(min(span, self.end - year) - years_to_repair, 0)
        whole_years = np.minimum(counted.astype(np.int64), span - 1)
        low, high = self.repairs[blocks, whole_years], self.repairs[blocks, whole_years + 1]
        return np.asarray(
            self.factor**years_to_repair * (low + (counted - whole_years) * (high - low))
        )


def _level_paths(members: Members, treatments: Ints, years: int) -> NDArray[np.float32]:
    """The levels to come, from which T0 and T1 are read: [1 + treatments, row, time, state].

    An entry is the level that a row (one block's members of one type) would have at that time if
    all its members were now in that Markov state, and got that treatment now. The first path is
    without treatment. A year is judged by its end, so the times are 1, 6, 11... years ahead.
    """
    chain, times = members.chain, range(1, years + _INTERVAL + 1, _INTERVAL)
    rows, states = members.steps.shape
    paths = np.empty((1 + len(treatments), rows, len(times), states), dtype=np.float32)
    for time, levels in enumerate(members.levels_ahead(times[-1])):
        if time in times:
            paths[0, :, times.index(time)] = levels
    for path, treatment in zip(paths[1:], treatments.tolist(), strict=True):
        life = int(chain.protections.life[treatment])
        slowed_steps = chain.protected_steps(members.steps, np.full(rows, treatment))
        # An expectation is worked out backward: the years after the protection has lapsed, then
        # the protected years, then the treatment itself. The outer loop is over the lapsed years,
        # because keeping the levels of all of them would take too much memory.
        for lapsed_years, lapsed_levels in enumerate(members.levels_ahead(times[-1])):
            for time in (time for time in times if max(time - life, 0) == lapsed_years):
                levels = lapsed_levels
                for _ in range(min(time, life)):
                    levels = levels + slowed_steps * (levels @ chain.onward.T - levels)
                path[:, times.index(time)] = levels @ chain.moves[treatment].T
    return paths
