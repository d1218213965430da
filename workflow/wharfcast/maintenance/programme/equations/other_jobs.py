"""The works that the engineer has listed, as a source of jobs."""

from dataclasses import dataclass

import numpy as np

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.maintenance.programme.equations.pieces import Pieces
from wharfcast.maintenance.programme.equations.queue import OVERDUE, WHOLE, Cause, Jobs

# How much graver a need grows with each year. An assumption.
_YEARLY_GROWTH = 1.1


def dated_severity(years_overdue: Floats) -> Floats:
    """1 in the year in which a need falls due, as for a deck at the repair limit."""
    return np.asarray(_YEARLY_GROWTH ** np.minimum(years_overdue, 100))


@dataclass(frozen=True)
class OtherWorks:
    """By work. It is `due` in a year, and again `every` so many after it is done (or infinity)."""

    facility: Ints
    cost: Floats
    due: Floats
    every: Floats


class OtherJobs(Pieces):
    """Each work is a block of its own. `importance` and `is_given_up` are by facility."""

    inherited = ("due",)

    def __init__(self, works: OtherWorks, importance: Floats, is_given_up: Flags) -> None:
        super().__init__(works.facility, [])
        self.works, self.importance, self.is_given_up = works, importance, is_given_up
        self.due = works.due.copy()

    def open_year(self, year: int, largest: float) -> Jobs:
        pieces = np.flatnonzero((self.due <= year) & ~self.is_given_up[self.facility[self.block]])
        jobs = self.jobs_for(pieces)
        jobs["class"], jobs["cause"], jobs["due"] = OVERDUE, Cause.OTHER_WORK, self.due[pieces]
        jobs["urgency"] = self.importance[jobs["facility"]] * dated_severity(
            year - self.due[pieces]
        )
        jobs["cost"] = self.works.cost[jobs["block"]] * jobs["percent"] / WHOLE
        jobs["share"] = np.nan
        return jobs

    def carry_out(self, year: int, begun: Jobs, finished: Jobs) -> None:
        self.due[finished["item"]] = year + self.works.every[finished["block"]]
