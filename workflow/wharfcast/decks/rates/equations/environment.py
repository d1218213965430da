"""The rate as a function of the environment (Komure et al. 2002, eqs 10-14)."""

from dataclasses import dataclass

import numpy as np

from wharfcast.core.arrays import Floats

# Two points leave no scatter about their line.
FEWEST_POINTS = 3


@dataclass(frozen=True)
class Line:
    """A least-squares line. `scatter` is the residual standard deviation, in the units of y."""

    slope: float
    intercept: float
    r2: float
    scatter: float
    n: int


def clearance_rate(clearance_m: Floats, a: float, b: float) -> Floats:
    """x' = a·exp(b·H) in grades per year (eqs 10-11).

    Args:
        clearance_m: The soffit's height H above high water (m).
        a: The rate at H = 0 (grades per year).
        b: The slope of ln x' on H (1/m).
    """
    return a * np.exp(b * clearance_m)


def temperature_factor(temperature_c: Floats, slope: float, intercept: float) -> Floats:
    """x/x' = slope·T + intercept (eq. 12), or 1 if any of the three is NaN.

    Args:
        temperature_c: The annual mean temperature T (°C).
        slope: Per °C.
        intercept: The factor at 0 °C.
    """
    factor = slope * temperature_c + intercept
    return np.where(np.isnan(factor), 1.0, factor)


def fit_line(x: Floats, y: Floats) -> Line | None:
    """Least squares of y on x, without NaN pairs. None for under three points, or a constant x."""
    known = ~(np.isnan(x) | np.isnan(y))
    x, y = x[known], y[known]
    if len(x) < FEWEST_POINTS or np.ptp(x) == 0:
        return None
    dx, dy = x - x.mean(), y - y.mean()
    slope = float((dx * dy).sum() / (dx**2).sum())
    residual = float(((dy - slope * dx) ** 2).sum())
    return Line(
        slope=slope,
        intercept=float(y.mean() - slope * x.mean()),
        r2=max(1 - residual / float((dy**2).sum()), 0.0) if np.ptp(y) > 0 else np.nan,
        scatter=float(np.sqrt(residual / (len(x) - 2))),
        n=len(x),
    )
