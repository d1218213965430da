"""Corrosion of steel walls, the wasting of anodes, and chloride in concrete."""

from typing import NamedTuple

import numpy as np
import scipy

from wharfcast.core.arrays import Floats

# The diffusion coefficients that are searched, in cm²/year. Concrete lies well inside this range.
_DIFFUSION = np.geomspace(1e-3, 1e2, 101)


def exposure_years(start: Floats, end: Floats, protected: Floats, efficiency: float) -> Floats:
    """The years of free corrosion that would do the damage done from `start` to `end`.

    `protected` is [2, point]: the calendar years in which cathodic protection began and ends, or
    NaN if there was none. Protection prevents the share `efficiency` of the corrosion (Port and
    Airport Research Institute, Technical Note 1369, gives 90%).
    """
    overlap = np.minimum(end, protected[1]) - np.maximum(start, protected[0])
    return np.asarray(end - start - efficiency * np.fmax(overlap, 0.0))


def wall_limit_year(
    year: Floats,
    spare_mm: Floats,
    rate_mm_year: Floats,
    protected_until: Floats,
    efficiency: float,
    gap: Floats,
) -> Floats:
    """The calendar year in which a wall has lost the `spare_mm` that it had in `year`.

    `rate_mm_year` is the free rate, and `efficiency` the share of it that protection prevents until
    the year `protected_until` (NaN for none). `gap` is [2, point]: the years in which old anodes
    were spent and new ones were fitted, or NaN. The result is NaN where the wall is not corroding.
    """
    free_years = spare_mm / np.where(rate_mm_year > 0, rate_mm_year, np.nan)
    protected_years = np.fmax(protected_until - year, 0.0)
    has_gap = (gap[0] < gap[1]) & (gap[1] <= protected_until)
    before_gap, gap_years = np.where(has_gap, [gap[0] - year, gap[1] - gap[0]], 0.0)

    def years_to_limit(free: Floats, protected: Floats) -> Floats:
        """For a wall that would last `free` years unprotected, but is `protected` for so many."""
        return np.asarray(np.minimum(free + efficiency * protected, free / (1 - efficiency)))

    # If the wall outlasts the gap, the gap's unprotected years are charged to it at the start.
    unrenewed = years_to_limit(free_years, before_gap)
    renewed = years_to_limit(free_years - efficiency * gap_years, protected_years)
    years = np.where(unrenewed <= before_gap + gap_years, unrenewed, renewed)
    return np.where(spare_mm <= 0, year, year + years)


def anode_rate(initial_kg: Floats, remaining_kg: Floats, age_years: Floats) -> Floats:
    """The mean loss since installation, in kg/year. NaN for a new anode, or a mass that grew."""
    lost = np.where(remaining_kg <= initial_kg, initial_kg - remaining_kg, np.nan)
    return lost / np.where(age_years > 0, age_years, np.nan)


def anode_spent_year(year: Floats, remaining_kg: Floats, rate_kg_year: Floats) -> Floats:
    """The calendar year in which the mass weighed in `year` is gone, or NaN if none is lost."""
    left = remaining_kg / np.where(rate_kg_year > 0, rate_kg_year, np.nan)
    return np.where(remaining_kg == 0, year, year + left)


def chloride_at(depth_cm: Floats, age_years: float, diffusion_cm2_year: Floats | float) -> Floats:
    """C(x)/C₀ = erfc(x / (2√(D·t))), which has no unit (Matsushima et al., eq. 4)."""
    return np.asarray(scipy.special.erfc(depth_cm / (2 * np.sqrt(diffusion_cm2_year * age_years))))


class Profile(NamedTuple):
    """C₀ in kg/m³, D in cm²/year, and the share of the readings' variance that they explain."""

    surface_chloride_kg_m3: float
    diffusion_cm2_year: float
    r2: float


def fit_profile(depth_cm: Floats, chloride_kg_m3: Floats, age_years: float) -> Profile | None:
    """The least-squares fit of `chloride_at`, or None if no D in the range searched is best.

    For a given D the best C₀ is linear in the readings, so only D is searched.
    """

    def fitted(log_diffusion: float) -> tuple[float, float]:
        """The sum of squared errors, and the best C₀."""
        shape = chloride_at(depth_cm, age_years, np.exp(log_diffusion)) + 1e-100
        surface = shape @ chloride_kg_m3 / (shape @ shape)
        return float(((surface * shape - chloride_kg_m3) ** 2).sum()), float(surface)

    grid = np.log(_DIFFUSION)
    nearest = int(np.argmin([fitted(value)[0] for value in grid]))
    if nearest in (0, len(grid) - 1) or np.ptp(chloride_kg_m3) == 0:
        return None
    best = scipy.optimize.minimize_scalar(
        lambda value: fitted(value)[0],
        bounds=(grid[nearest - 1], grid[nearest + 1]),
        method="bounded",
        options={"xatol": 1e-9},
    ).x
    squares, surface = fitted(best)
    return Profile(surface, float(np.exp(best)), 1 - squares / len(depth_cm) / chloride_kg_m3.var())


def onset_years(cover_cm: Floats, diffusion: Floats, surface: Floats, threshold: float) -> Floats:
    """The age (years) at which bars under `cover_cm` reach `threshold`; infinite if they never do.

    It inverts `chloride_at`. `diffusion` is in cm²/year; `surface` and `threshold` are in kg/m³.
    """
    reaches = surface > threshold
    depth = scipy.special.erfcinv(threshold / np.where(reaches, surface, 2 * threshold))
    return np.where(reaches, (cover_cm / (2 * depth)) ** 2 / diffusion, np.inf)
