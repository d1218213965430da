"""The safety index and its Monte Carlo error (Mino et al., eq. 12)."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy

from wharfcast.core.arrays import Floats, Ints

# A 90% interval ends at the 95th percentile, which is 1.645 standard errors from the mean.
_ONE_SIDED = 0.95
INTERVAL_ERRORS = float(scipy.special.ndtri(_ONE_SIDED))


@dataclass(frozen=True)
class Moments:
    """A sample's mean and central moments."""

    mean: Floats
    variance: Floats
    third: Floats
    fourth: Floats

    @classmethod
    def of(cls, sample: Floats) -> Self:
        """The moments of a sample whose draws run along the last axis."""
        mean = sample.mean(axis=-1)
        deviations = sample - mean[..., None]
        squares = deviations * deviations
        return cls(
            mean, *(power.mean(axis=-1) for power in (squares, squares * deviations, squares**2))
        )


def safety_index(resistance: Moments, demand: Moments) -> Floats:
    """Eq. 12: β = (R − S) / √(σR² + σS²), for the `resistance` R and `demand` S in one unit."""
    return (resistance.mean - demand.mean) / np.sqrt(resistance.variance + demand.variance)


def safety_index_error(resistance: Moments, demand: Moments, draws: int) -> Floats:
    """The Monte Carlo standard error of β after `draws` draws, by the delta method.

    R and S are independent, and need not be normal.
    """
    beta, variance = safety_index(resistance, demand), resistance.variance + demand.variance
    skew = (resistance.third - demand.third) / variance**1.5
    tails = sum(part.fourth - part.variance**2 for part in (resistance, demand)) / variance**2
    return np.sqrt(np.maximum(1 - beta * skew + beta**2 * tails / 4, 0) / draws)


def failure_probability(beta: Floats) -> Floats:
    """Φ(−β), which is the probability of failure only if R − S is normal."""
    return scipy.special.ndtr(-beta)


def counted_interval(failures: Ints, draws: int) -> tuple[Floats, Floats]:
    """The 90% Clopper–Pearson interval of the probability of failure, `failures` / `draws`."""
    failed, survived = failures.astype(float), (draws - failures).astype(float)
    low = scipy.special.betaincinv(np.maximum(failed, 1), survived + 1, 1 - _ONE_SIDED)
    high = scipy.special.betaincinv(failed + 1, np.maximum(survived, 1), _ONE_SIDED)
    return np.where(failed > 0, low, 0.0), np.where(survived > 0, high, 1.0)


def passing_age(curve: Floats, limit: float) -> float:
    """The age (years) at which `curve`, given at ages 0, 1, 2 …, first falls below `limit`.

    The age is interpolated, and NaN if there is none. Only the first crossing counts: β can
    recover as the scatter shrinks, but the girder does not.
    """
    below = np.flatnonzero(curve < limit)
    if not below.size:
        return np.nan
    age = int(below[0])
    return float(age - (limit - curve[age]) / (curve[age - 1] - curve[age])) if age else 0.0
