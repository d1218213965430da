"""The works that the engineer has listed, as a source of jobs."""

from dataclasses import dataclass

import numpy as np

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.maintenance.programme.equations.pieces import Pieces
from wharfcast.maintenance.programme.equations.queue import OVERDUE, WHOLE, Cause, Jobs

# How much graver a need grows with each year. An assumption.
_YEARLY_GROWTH = 1.1


def dated_severity(years_overdue: Floats) -> Floats:
    """The severity of a need that has a due year: 1.1 to the power of the `years_overdue`.

    It is 1 in the due year, as for a deck at the repair limit, and stops growing after 100 years.
    """
    return np.asarray(_YEARLY_GROWTH ** np.minimum(years_overdue, 100))


@dataclass(frozen=True)
class OtherWorks:
    """By work: its `facility`, its `cost`, and the year, from `as_of`, in which it is `due`.

    It is due again `every` so many years after it is done. That is infinite for a work done once.
    """

    facility: Ints
    cost: Floats
    due: Floats
    every: Floats


class OtherJobs(Pieces):
    """The queue's `Source` for the works, each of which it schedules as a block of its own.

    `importance` and `is_given_up` (it is to be closed, and gets no work) are by facility.
    """

    inherited = ("due",)

    def __init__(self, works: OtherWorks, importance: Floats, is_given_up: Flags) -> None:
        super().__init__(works.facility, [])
        self.works, self.importance, self.is_given_up = works, importance, is_given_up
        self.due = works.due.copy()

    def open_year(self, year: int, largest: float) -> Jobs:
        """A job for each work, or section of one, that is due by this `year`."""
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
