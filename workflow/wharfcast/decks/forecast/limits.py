"""The caution and end-of-life limits of each scale."""

from dataclasses import dataclass

import numpy as np

from wharfcast.core.arrays import Flags, Floats
from wharfcast.core.scales import LimitRule, Scale
from wharfcast.decks.forecast.equations.capacity import SHARE_TOLERANCE
from wharfcast.decks.settings import Limits


@dataclass(frozen=True)
class Limit:
    """Passed when the share in the grades marked in `grades` is over `share`."""

    grades: Floats
    share: float

    def is_passed(self, shares: Floats) -> Flags:
        return np.asarray((shares * self.grades).sum(axis=-1) > self.share)


def rules_in_force(scale: Scale, settings: Limits) -> dict[str, LimitRule]:
    """The scale's rule for each limit, or its fallback where the rule's setting is empty."""
    return {
        name: rule.otherwise if rule.otherwise and getattr(settings, rule.setting) is None else rule
        for name, rule in scale.limits.items()
    }


def limits_of(scale: Scale, settings: Limits) -> dict[str, Limit]:
    """The limits "caution" and "life", each on the share in its rule's grade or a worse one."""
    return {
        name: Limit(
            (np.arange(len(scale.grades)) >= scale.grades.index(rule.grade)).astype(float),
            getattr(settings, rule.setting)
            + SHARE_TOLERANCE * (-1 if rule.passed_when_equal else 1),
        )
        for name, rule in rules_in_force(scale, settings).items()
    }
