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
    """x' = a·exp(b·H) (eqs 10-11), in 1/year, for a soffit H metres above high water."""
    return a * np.exp(b * clearance_m)


def temperature_factor(temperature_c: Floats, slope: float, intercept: float) -> Floats:
    """x/x' = slope·T + intercept (eq. 12), for a mean temperature in °C; 1 where one is NaN."""
    factor = slope * temperature_c + intercept
    return np.where(np.isnan(factor), 1.0, factor)


def fit_line(x: Floats, y: Floats) -> Line | None:
    """Ordinary least squares on the pairs without NaN. None with under three, or a single x."""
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
