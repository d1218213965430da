"""How far surveys stray from the chain, beyond the chance of independent members."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from wharfcast.core.arrays import Floats
from wharfcast.decks import markov

# A count cannot be known to better than about half a member.
COUNT_RESOLUTION = 0.5
Z_90 = NormalDist().inv_cdf(0.95)
# A fall in mean grade of more standard errors than this is not put down to chance.
_CHANCE = 3.0


@dataclass(frozen=True)
class Scatter:
    """What surveys show beyond independent members, graded without error. All default to none.

    `past` and `present` are correlations between the members of one facility, up to its first
    survey and after it. `inspector` is the standard deviation, in grades, of a whole survey's
    bias. `regrading` is the error of grading or sampling single members, as a fraction of the
    variance that a fresh random sample would have.
    """

    past: float = 0.0
    present: float = 0.0
    inspector: float = 0.0
    regrading: float = 0.0

    def survey_variance(self, shares: Floats, members: Floats) -> Floats:
        """The variance (grades²) of a survey's mean grade about the deck's true one."""
        return self.inspector**2 + self.regrading * markov.grade_variance(shares) / members


def clear_fall(before: Floats, after: Floats, members: Floats, least: float) -> Floats:
    """The fall in mean grade between two sets of shares, in grades.

    It is 0 unless it exceeds both `least` and what two random samples of `members` could show.
    """
    fall = markov.mean_grade(before) - markov.mean_grade(after)
    variance = (markov.grade_variance(before) + markov.grade_variance(after)) / members
    return np.where(fall > np.maximum(least, _CHANCE * np.sqrt(variance)), fall, 0.0)
