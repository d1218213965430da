"""The caution and end-of-life limits of each scale."""

from dataclasses import dataclass

import numpy as np

from wharfcast.models.arrays import Flags, Floats
from wharfcast.models.capacity import SHARE_TOLERANCE
from wharfcast.settings.schema import Limits


@dataclass(frozen=True)
class Limit:
    """Passed when the share in the grades marked in `grades` is over `share`."""

    grades: Floats
    share: float

    def is_passed(self, shares: Floats) -> Flags:
        return np.asarray((shares * self.grades).sum(axis=-1) > self.share)


def limits_of(scale: str, limits: Limits) -> dict[str, Limit]:
    """Six grades: "more than" a share in V. Four: the representative grade "reaches" b, then a."""
    if scale == "six":
        worst = np.eye(6)[5]
        return {
            "caution": Limit(worst, limits.caution_share + SHARE_TOLERANCE),
            "life": Limit(worst, limits.life_share + SHARE_TOLERANCE),
        }
    reached = limits.damaged_share - SHARE_TOLERANCE
    return {
        "caution": Limit(np.array([0.0, 0, 1, 1]), reached),
        "life": Limit(np.eye(4)[3], reached),
    }
