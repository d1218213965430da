"""Weibull and Gumbel fits, and the extremes that they imply (Kato et al. 2010, appendix A).

A Weibull distribution has the `shape` m and the `scale` η, and a Gumbel distribution the `location`
λ and the `scale` α. All but m are in the unit of the `values` x. The `return_period` T is the
number of samples among which one is expected to be so extreme.
"""

import numpy as np

from wharfcast.core.arrays import Floats

# exp(-exp(40)) is already zero, and a larger argument would overflow.
_LOWEST_VARIATE = -40.0
# Makes the median absolute deviation of a normal sample estimate its standard deviation.
_MAD_TO_DEVIATION = 1.4826


def mean_ranks(count: int) -> Floats:
    """F = i/(N + 1) for the values in rising order (eq. 2)."""
    return np.arange(1.0, count + 1) / (count + 1)


def gumbel_variate(probability: Floats) -> Floats:
    """y = −ln(−ln F), the axis on which a Gumbel distribution is a straight line."""
    return np.asarray(-np.log(-np.log(probability)))


def gumbel_cdf(values: Floats, location: float, scale: float) -> Floats:
    """F = exp(−exp(−(x − λ)/α)), the distribution of maxima (eq. A3)."""
    return np.asarray(np.exp(-np.exp(-np.maximum((values - location) / scale, _LOWEST_VARIATE))))


def weibull_cdf(values: Floats, shape: float, scale: float) -> Floats:
    """F = 1 − exp(−(x/η)^m) for x > 0 (eq. 1 with γ = 0)."""
    return 1 - gumbel_cdf(-np.log(values), -np.log(scale), 1 / shape)


def gumbel_line(values: Floats) -> tuple[float, float]:
    """λ and α of the line x = λ + α·y on Gumbel paper, by least squares in x on mean ranks."""
    scale, location = np.polyfit(gumbel_variate(mean_ranks(len(values))), np.sort(values), 1)
    return float(location), float(scale)


def fit_gumbel(values: Floats) -> tuple[float, float]:
    """λ and α that minimise Σ(F(x) − i/(N + 1))² (appendix A). The values must not all be equal."""
    from scipy.optimize import least_squares

    ordered, ranks = np.sort(values), mean_ranks(len(values))
    _, spread = gumbel_line(values)
    centre = float(np.median(values))
    standard = (ordered - centre) / spread

    def misfit(guess: Floats) -> Floats:
        return gumbel_cdf(standard, guess[0], np.exp(guess[1])) - ranks

    # An outlier widens the line on Gumbel paper, and can leave a second minimum near it.
    fits = [
        least_squares(misfit, [0.0, start], bounds=(-30, 30), xtol=1e-14, ftol=1e-14, gtol=1e-14)
        for start in (0.0, -1.5, -3.0)
    ]
    location, log_scale = min(fits, key=lambda fit: fit.cost).x
    return float(centre + spread * location), float(spread * np.exp(log_scale))


def fit_weibull(values: Floats) -> tuple[float, float]:
    """m and η that minimise Σ(F(x) − i/(N + 1))² (section 3.2).

    −ln x is Gumbel with λ = −ln η and α = 1/m, and mean ranks are symmetric, so one fit serves.
    """
    location, scale = fit_gumbel(-np.log(values))
    return 1 / scale, float(np.exp(-location))


def ks_probability(fitted: Floats) -> float:
    """The two-sided Kolmogorov–Smirnov p-value of a sample, given F(x) of each of its values."""
    from scipy.stats import kstest

    return float(kstest(fitted, "uniform").pvalue)


def smallest(shape: float, scale: float, return_period: float) -> float:
    """The Weibull value with F = 1/T: x = η·(−ln(1 − 1/T))^(1/m) (eq. A1 for minima)."""
    return float(scale * (-np.log1p(-1 / return_period)) ** (1 / shape))


def largest(location: float, scale: float, return_period: float) -> float:
    """The Gumbel value with F = 1 − 1/T: x = λ − α·ln(−ln(1 − 1/T)) (eq. A1)."""
    return float(location - scale * np.log(-np.log1p(-1 / return_period)))


def robust_scores(values: Floats) -> Floats:
    """|x − median| / (1.4826·MAD) for each value; all 0 if the median absolute deviation is 0."""
    distances = np.abs(values - np.median(values))
    deviation = _MAD_TO_DEVIATION * np.median(distances)
    return np.asarray(distances / deviation) if deviation > 0 else np.zeros_like(values)
