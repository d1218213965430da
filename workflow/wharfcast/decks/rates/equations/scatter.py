"""The scatter of surveys about the chain, beyond that of independent members."""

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
    """Sources of extra scatter. By default, members are independent and graded without error.

    Attributes:
        past: Correlation between one facility's members, up to its first survey.
        present: The same after the first survey.
        inspector: Standard deviation of a whole survey's bias (grades).
        regrading: Variance from grading or sampling single members, over that of a fresh sample.
    """

    past: float = 0.0
    present: float = 0.0
    inspector: float = 0.0
    regrading: float = 0.0

    def survey_variance(self, sampling: Floats) -> Floats:
        """The variance (grades²) of a survey's mean grade: inspector² + regrading·`sampling`.

        `sampling` is the variance of one member's grade over the number of members surveyed.
        """
        return self.inspector**2 + self.regrading * sampling


def clear_fall(before: Floats, after: Floats, members: Floats, least: float) -> Floats:
    """The fall in mean grade from the shares `before` to those `after`, or 0 if it is not clear.

    A clear fall exceeds both `least` (grades) and three standard errors of the difference between
    two random samples, each of `members` members.
    """
    fall = markov.mean_grade(before) - markov.mean_grade(after)
    variance = (markov.grade_variance(before) + markov.grade_variance(after)) / members
    return np.where(fall > np.maximum(least, _CHANCE * np.sqrt(variance)), fall, 0.0)
