"""Corrosion and rupture of tendons (Mino et al., eqs 3-10).

Corrosion is steel lost per area of surface, in mg/mm². Lengths are in mm and time in years.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wharfcast.core.arrays import Floats

_MM2_PER_CM2 = 100


def cracking_corrosion(cover: float, table: Sequence[tuple[float, float]]) -> float:
    """The corrosion y_lim (mg/mm²) that cracks the cover, interpolated in table 4.

    Outside the table it errs low: towards zero for thinner cover, and level for thicker.

    Args:
        cover: Depth of the cover (mm).
        table: Pairs of a cover (mm) and the corrosion that cracks it (mg/cm²).
    """
    covers, amounts = zip((0.0, 0.0), *table, strict=True)
    return float(np.interp(cover, covers, amounts)) / _MM2_PER_CM2


def growth_rate(
    cover: Floats, cover_ratio: Floats, a: tuple[float, float], alpha: tuple[float, float]
) -> Floats:
    """The exponent α/a of eqs 4-6 (1/year): a = a₀·exp(a₁d/φ) (eq. 7), α = α₀·d^α₁ (eq. 8).

    Args:
        cover: The cover d of eq. 8 (mm).
        cover_ratio: Cover over tendon diameter, the d/φ of eq. 7.
        a: The coefficients a₀ and a₁.
        alpha: The coefficients α₀ and α₁.
    """
    return np.asarray(alpha[0] * cover ** alpha[1] / a[0] * np.exp(-a[1] * cover_ratio))


@dataclass(frozen=True)
class Corrosion:
    """The course of corrosion in each draw.

    Attributes:
        initiation: Age at which corrosion begins (years); infinite if it never does.
        at_cracking: Corrosion y_lim that cracks the cover (mg/mm²).
        early_rate: Corrosion rate until the cover cracks (mg/mm²/year).
        growth: Exponent α/a after cracking (1/year).
        rate_cap: Highest corrosion rate (mg/mm²/year).
    """

    initiation: Floats
    at_cracking: Floats
    early_rate: float
    growth: Floats
    rate_cap: Floats

    @cached_property
    def propagation(self) -> Floats:
        """Eq. 3: the years from initiation to cracking."""
        return self.at_cracking / self.early_rate

    @cached_property
    def years_to_cap(self) -> Floats:
        """The years from cracking until eq. 6, v = (α/a)·y, reaches the cap."""
        with np.errstate(divide="ignore", over="ignore"):
            rise = np.log(self.rate_cap / (self.growth * self.at_cracking))
            return np.asarray(np.maximum(rise, 0) / self.growth)

    def years_corroding(self, age: float) -> Floats:
        return np.maximum(age - self.initiation, 0)

    def amount(self, age: float) -> Floats:
        """The corrosion y (mg/mm²) at `age` (years).

        It is linear until cracking, then y_lim·exp(αt/a) (eq. 5), then linear at the rate cap.
        """
        corroding = self.years_corroding(age)
        cracked = np.maximum(corroding - self.propagation, 0)
        growing = np.minimum(cracked, self.years_to_cap)
        late = self.at_cracking * np.exp(self.growth * growing)
        late += self.rate_cap * (cracked - growing)
        return np.where(cracked > 0, late, self.early_rate * corroding)


def section_loss(amount: Floats, diameter: float, density: float) -> Floats:
    """The share of a round bar's section that uniform corrosion removes: 1 − (1 − 2y/(ρφ))².

    Args:
        amount: Corrosion y (mg/mm²).
        diameter: The bar's diameter φ (mm).
        density: The steel's density ρ (mg/mm³).
    """
    return np.asarray(1 - np.maximum(1 - 2 * amount / (density * diameter), 0) ** 2)


def yield_share(loss: Floats, slope: float) -> Floats:
    """Eq. 10: σ'/σ = 1 − slope·loss, stopped at zero. It is the share of a tendon's force left.

    The paper does not say on which section σ' acts. The nominal one is assumed, because section 2.5
    reduces the outer tendons only by this ratio and by rupture.

    Args:
        loss: Share of the section that is lost.
        slope: Force lost per section lost. Under 1 it counts as 1: lost steel carries nothing.
    """
    return np.maximum(1 - max(slope, 1) * loss, 0)


def ruptured_share(years: Floats, life: Floats, shape: float, defect_share: float) -> Floats:
    """The share of tendons that have ruptured: eq. 9, read as F = p·(1 − exp(−(t/n)^m)).

    As printed, with n·t^m, every defect would rupture within the first year.

    Args:
        years: Time t since corrosion began (years).
        life: Weibull scale n (years).
        shape: Weibull shape m.
        defect_share: Probability p of a grouting defect.
    """
    return -defect_share * np.expm1(-((years / life) ** shape))
