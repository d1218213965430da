"""Load capacity from visual grades (Kato et al. 2010, sections 3.3 and 3.4)."""

import numpy as np

from wharfcast.core.arrays import Floats, Ints

# Shares are sums of rounded or divided figures: 0.1 + 0.2 must count as exactly 30%.
SHARE_TOLERANCE = 1e-9
_D, _C, _B, _A = range(4)


def lower_bound_ratio(shape: Floats, scale: Floats, probability: float) -> Floats:
    """The capacity ratio that `probability` of members reach (eq. 1 inverted), at most 1.

    x = η·(−ln p)^(1/m) for a Weibull shape m and scale η. Ratios have no unit.
    """
    return np.asarray(np.minimum(scale * (-np.log(probability)) ** (1 / shape), 1.0))


def capacity_ratio(shares: Floats, ratios: Floats) -> Floats:
    """The share-weighted sum of the grades' ratios (section 3.4), over the last axis."""
    return np.asarray((shares * ratios).sum(axis=-1))


def representative_grade(shares: Floats, damaged_share: float, sound_share: float) -> Ints:
    """The representative grade (section 3.4) of shares in d, c, b, a, as an index from 0 for d.

    a if a reaches `damaged_share`; else b if a and b together do; else d if d reaches
    `sound_share`; else c.
    """
    sound, b, a = shares[..., _D], shares[..., _B], shares[..., _A]
    damaged = damaged_share - SHARE_TOLERANCE
    cases = [a >= damaged, a + b >= damaged, sound >= sound_share - SHARE_TOLERANCE]
    return np.select(cases, [_A, _B, _D], _C)
