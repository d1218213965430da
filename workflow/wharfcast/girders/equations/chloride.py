"""Chloride ingress up to the start of corrosion (Mino et al., eqs 1-2).

Cover is in mm, diffusion coefficients in cm²/year, chloride in kg/m³ and time in years.
"""

import numpy as np
import scipy

from wharfcast.core.arrays import Floats

_MM_PER_CM = 10
_SEARCHED_YEARS = (1e-3, 1e3)
_HALVINGS = 20


def diffusion_coefficient(water_cement: float, coefficients: tuple[float, float, float]) -> float:
    """Eq. 2: D in cm²/year, from log₁₀ D = c₂(W/C)² + c₁(W/C) + c₀.

    Args:
        water_cement: The ratio W/C as a fraction, such as 0.4.
        coefficients: c₂, c₁ and c₀.
    """
    return float(10 ** np.polyval(coefficients, water_cement))


def concentration(age: float, cover: Floats, diffusion: Floats, surface: Floats) -> Floats:
    """Eq. 1: the chloride C = C₀·erfc(x / (2√(Dt))) under the cover, in kg/m³.

    Args:
        age: Time t since completion (years).
        cover: Depth x (mm).
        diffusion: Diffusion coefficient D (cm²/year).
        surface: Surface chloride C₀ (kg/m³).
    """
    return np.asarray(
        surface * scipy.special.erfc(cover / _MM_PER_CM / (2 * np.sqrt(diffusion * age)))
    )


def initiation_age(cover: Floats, diffusion: Floats, surface: Floats, threshold: float) -> Floats:
    """Eq. 1 solved for the age (years) at which C = `threshold` (kg/m³).

    The other arguments are those of `concentration`. The age is infinite if C₀ ≤ `threshold`.
    """
    depth_ratio = scipy.special.erfcinv(np.minimum(threshold / surface, 1.0))
    with np.errstate(divide="ignore"):
        return np.asarray((cover / _MM_PER_CM / (2 * depth_ratio)) ** 2 / diffusion)


def curve_crossing_age(
    cover: Floats, diffusion: Floats, surface: Floats, threshold: float, deviations: float
) -> float:
    """The age (years) at which mean(C) + `deviations`·σ(C) over the draws reaches `threshold`.

    The paper calls this the initiation period (figure 3). It is infinite beyond a thousand years.
    The other arguments are those of `initiation_age`.
    """

    def reached(age: float) -> bool:
        chloride = concentration(age, cover, diffusion, surface)
        return bool(chloride.mean() + deviations * chloride.std() >= threshold)

    early, late = _SEARCHED_YEARS
    if not reached(late):
        return np.inf
    for _ in range(_HALVINGS):
        middle = (early * late) ** 0.5
        early, late = (early, middle) if reached(middle) else (middle, late)
    return late
