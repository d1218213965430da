"""When corrosion gets through a lining or coating.

Equation numbers are those of an untitled extract on risk-based maintenance of port steel
structures. Lengths are in mm and times in years.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from wharfcast.core.arrays import Floats
from wharfcast.core.extremes import gumbel_cdf


@dataclass(frozen=True)
class LimitState:
    """The safety margin G = R − k·T^power after T years (eq. 2). R and k are independent normals.

    Attributes:
        margin: Mean of R, the thickness left at T = 0 (mm).
        margin_sd: Standard deviation of R (mm).
        pace: Mean of k (mm/year^power).
        pace_sd: Standard deviation of k (mm/year^power).
        power: 1 for a pit, and 0.5 for diffusion.
    """

    margin: float
    margin_sd: float
    pace: float
    pace_sd: float
    power: float


def defect_state(
    lining: float, lining_sd: float, depth: float, rate: float, rate_sd: float
) -> LimitState:
    """G = lining − (d₀ + a·T) (eqs 6 and 7), with T in years since the depth was measured.

    Args:
        lining: The lining's mean thickness (mm).
        lining_sd: Its standard deviation (mm).
        depth: The defect's measured depth d₀ (mm).
        rate: The mean corrosion rate a (mm/year).
        rate_sd: Its standard deviation (mm/year).
    """
    return LimitState(lining - depth, lining_sd, rate, rate_sd, 1.0)


def coating_state(
    thickness: float, thickness_sd: float, diffusion: float, diffusion_sd: float
) -> LimitState:
    """G = thickness − √(6·D·T) (eqs 9 and 10), with T in years since the coating was applied.

    To first order, √D has half of D's coefficient of variation.

    Args:
        thickness: The coating's mean thickness (mm).
        thickness_sd: Its standard deviation (mm).
        diffusion: The mean diffusion coefficient D (mm²/year).
        diffusion_sd: Its standard deviation (mm²/year).
    """
    pace = float(np.sqrt(6 * diffusion))
    return LimitState(thickness, thickness_sd, pace, pace * diffusion_sd / diffusion / 2, 0.5)


def coupon_diffusion(penetration: Floats, years: Floats) -> Floats:
    """D = d²/(6·T) in mm²/year (eq. 9), from a `penetration` d (mm) after T `years` of exposure."""
    return penetration**2 / (6 * years)


def failure_probability(state: LimitState, years: Floats) -> Floats:
    """P = Φ(−μG/σG) after T `years` (eqs 3 to 5).

    With the penetration L = k·T^power, μG = μR − μL and σG² = σR² + σL².
    """
    advance = years**state.power
    mean = state.margin - state.pace * advance
    deviation = np.hypot(state.margin_sd, state.pace_sd * advance)
    certain = np.where(mean > 0, np.inf, -np.inf)  # For where there is no scatter.
    return np.asarray(ndtr(-np.divide(mean, deviation, out=certain, where=deviation > 0)))


def years_to_threshold(state: LimitState, threshold: float) -> float:
    """The years T until `failure_probability` reaches `threshold` (< 0.5); 0 if it starts above.

    With β = −Φ⁻¹(threshold), μG = β·σG is a quadratic in T^power. Its root is written in the form
    that does not divide by zero when μk = β·σk.
    """
    beta = -float(ndtri(threshold))
    if state.margin <= beta * state.margin_sd:
        return 0.0
    room = state.margin**2 - (beta * state.margin_sd) ** 2
    scatter = np.sqrt((state.pace * state.margin_sd) ** 2 + state.pace_sd**2 * room)
    return float((room / (state.margin * state.pace + beta * scatter)) ** (1 / state.power))


def least_rate(depth: float, years: float, exponent: float) -> float:
    """The slope b·d/T in mm/year of the power law d = a·T^b (section 4.1).

    Args:
        depth: The measured depth d (mm).
        years: The exposure T (years).
        exponent: The lowest plausible b.
    """
    return exponent * depth / years


@dataclass(frozen=True)
class DepthLine:
    """Depth = intercept + slope·age, in mm and mm/year."""

    intercept: float
    slope: float

    def depth_at(self, ages: Floats) -> Floats:
        return self.intercept + self.slope * ages

    def age_at(self, depth: float) -> float:
        return max((depth - self.intercept) / self.slope, 0)


def depth_trend(ages: Floats, depths: Floats, least_exponent: float) -> tuple[DepthLine, bool]:
    """The least-squares line of `depths` (mm) against `ages` (years), and whether it was steepened.

    One survey is joined to zero at completion. Scatter must not look like pits that have stopped,
    so a line flatter than `least_rate`, with b = `least_exponent`, is turned about the mean point.
    """
    age, depth = float(ages.mean()), float(depths.mean())
    fitted = float(np.polyfit(ages, depths, 1)[0]) if len(ages) > 1 else depth / age
    slope = max(fitted, least_rate(depth, age, least_exponent))
    return DepthLine(depth - slope * age, slope), slope > fitted


def last_step(ages: Floats, depths: Floats, least_slope: float) -> DepthLine:
    """The line through the last two `ages` (years) and `depths` (mm), as in figure 5b.

    If it is flatter than `least_slope` (mm/year), it takes that slope from the last point.
    """
    slope = max(float((depths[-1] - depths[-2]) / (ages[-1] - ages[-2])), least_slope)
    return DepthLine(float(depths[-1] - slope * ages[-1]), slope)


def perforation_probability(
    deepest: Floats, relative_scale: float, lining: float, sections: int
) -> Floats:
    """P = 1 − F(lining)^N, the chance that a pit in any of N sections is through the lining.

    F is the Gumbel distribution of one section's deepest pit. At deepest = lining,
    P = 1 − (1 − 1/N)^N, about 0.63. The source has no such equation; it is an assumption.

    Args:
        deepest: The depth at which F = 1 − 1/N (mm).
        relative_scale: F's scale over `deepest`.
        lining: The lining's thickness (mm).
        sections: The number N of sections on all legs.
    """
    expected_beyond = -sections * np.log1p(-1 / sections)
    location = 1 + relative_scale * np.log(expected_beyond)
    ratio = np.divide(lining, deepest, out=np.full_like(deepest, np.inf), where=deepest > 0)
    return 1 - gumbel_cdf(ratio, location, relative_scale)


def deepest_at_probability(
    probability: float, relative_scale: float, lining: float, sections: int
) -> float:
    """The inverse of `perforation_probability`: the `deepest` (mm) that gives `probability`."""
    expected_beyond = -sections * np.log1p(-1 / sections)
    return float(lining / (1 + relative_scale * np.log(expected_beyond / -np.log1p(-probability))))
