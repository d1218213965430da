"""Each series' present rate, given its surveys and the portfolio's (empirical Bayes).

ln(rate) is normal between series, as `Population` says. A survey enters through its mean grade, of
which only the mean and variance are modelled (a Gaussian quasi-likelihood). docs/uncertainty.md
gives the equations.
"""

from collections.abc import Sequence

import numpy as np
import scipy

from wharfcast.core.arrays import Floats, Ints
from wharfcast.decks import markov
from wharfcast.decks.rates.equations.observations import (
    GRID_STEP,
    LOG_RATES,
    NUDGE,
    Observations,
    expected_mean_grade,
)
from wharfcast.decks.rates.equations.population import SCATTER_TERMS, Peers, Population, Prior
from wharfcast.decks.rates.equations.scatter import COUNT_RESOLUTION

# The search stays within this many prior standard deviations, beyond which the prior has no mass.
_SEARCH_SDS = 6.0
# Older decks also look slow if they were built better, or if the worst of them are gone. So the
# slope on age stops at ten times its prior's scale, which changes the pace by a factor of 1.5.
_AGE_SLOPE_SDS = 10.0
# The gradient in an error term is zero where that term is zero, so the search starts this far off.
_START_SDS = 0.2
# Weights under e^-100 of the peak count for nothing, and would underflow slowly.
_LEAST_LOG_WEIGHT = -100.0
# Grid rates and candidates with no more posterior weight than this are not worth computing.
NO_WEIGHT = 1e-9


class Evidence:
    """The observations of some series, with the chain's expectations under one set of factors.

    A *series* is one member type of one facility, and a *node* is one rate of the grid `LOG_RATES`.
    """

    def __init__(self, seen: Observations, peers: Peers, models: Ints, factors: Floats) -> None:
        self._seen, self.peers = seen, peers
        self._has_repeats = not seen.first.all()
        self._surveyed_mean = markov.mean_grade(seen.after)
        self._sampling_after = markov.grade_variance(seen.after) / seen.members
        self._sampling_before = markov.grade_variance(seen.before) / seen.members
        # The chain's mean grade and one member's variance, as [observation, node].
        self._mean, self._variance = expected_mean_grade(seen, models, factors)
        # A likelihood narrower than the grid would fall between its nodes.
        self._least_variance = (np.gradient(self._mean, axis=1) / 2) ** 2
        self._least_variance += (COUNT_RESOLUTION / seen.members[:, None]) ** 2
        self._first_rows = np.flatnonzero(np.diff(seen.series, prepend=-1))
        self._counts = np.diff(self._first_rows, append=len(seen.series))

    def _log_likelihood(
        self, populations: Sequence[Population], series: Ints, nodes: Ints
    ) -> Floats:
        """ln(likelihood) of the surveys' mean grades, as [population, entry of `series`, node].

        `nodes` is [entry, node], or one row for all entries. Each series' observations are taken
        in order, all series at once.
        """
        seen, scatters = self._seen, [population.scatter for population in populations]
        # By [population, observation]: the two surveys' error variances (grades²), and the
        # multiple of one member's variance that remains in the mean of all the members.
        error_after = np.array([s.survey_variance(self._sampling_after) for s in scatters])
        error_before = np.array([s.survey_variance(self._sampling_before) for s in scatters])
        error_before *= ~seen.first
        share = 1 / seen.members + [np.where(seen.first, s.past, s.present) for s in scatters]
        shifts = np.array([population.past_shift for population in populations])

        total = np.zeros((len(populations), len(series), nodes.shape[1]))
        entries, rows = np.arange(len(series)), self._first_rows[series]
        previous: tuple[Floats, Floats] | None = None
        while len(entries):
            mean, variance, least = self._expected(rows, nodes, shifts)
            residual = self._surveyed_mean[rows, None] - mean
            variance = variance * share[:, rows, None]
            variance += least
            variance += (error_before + error_after)[:, rows, None]
            if previous:
                # A survey's error enters two successive changes with opposite signs, so each change
                # is conditioned on the one before.
                overlap = -np.sqrt(error_after[:, rows - 1] * error_before[:, rows])
                overlap = (overlap * seen.linked[rows])[..., None]
                gain = overlap / previous[1]
                residual = residual - gain * previous[0]
                variance -= gain * overlap
            total[:, entries] += np.log(variance) + residual**2 / variance
            has_more = rows + 1 < (self._first_rows + self._counts)[series[entries]]
            entries, rows = entries[has_more], rows[has_more] + 1
            nodes = nodes[has_more] if len(nodes) > 1 else nodes
            previous = residual[:, has_more], variance[:, has_more]
        return total / -2

    def _expected(self, rows: Ints, nodes: Ints, shifts: Floats) -> tuple[Floats, Floats, Floats]:
        """The chain's mean grade, one member's variance and the least variance, at the `nodes`.

        Up to a first survey, ln(rate) is higher by each population's entry in `shifts`.
        """
        starts = len(LOG_RATES) * rows[:, None]
        cells, is_first = starts + nodes, self._seen.first[rows, None]
        least = self._least_variance.take(cells)
        if not (shifts.any() and is_first.any()):
            return self._mean.take(cells)[None], self._variance.take(cells)[None], least
        steps = shifts[:, None, None] / GRID_STEP * (1 if is_first.all() else is_first)
        place = np.clip(nodes + steps, 0, len(LOG_RATES) - 1)
        below = np.minimum(place.astype(int), len(LOG_RATES) - 2)
        cells, fraction = starts + below, place - below
        mean, variance = (
            values.take(cells) * (1 - fraction) + values.take(cells + 1) * fraction
            for values in (self._mean, self._variance)
        )
        return mean, variance, least

    def _on_whole_grid(self, population: Population) -> Floats:
        """ln(likelihood) as [series, node]."""
        series, nodes = np.arange(len(self._counts)), np.arange(len(LOG_RATES))[None]
        return np.asarray(self._log_likelihood([population], series, nodes)[0])

    def _z_scores(self, population: Population) -> Floats:
        """(ln x − the series' prior mean) / σ, as [series, node]."""
        return (LOG_RATES - population.centre(self.peers)[:, None]) / population.spread

    def posterior(self, population: Population) -> Floats:
        """Each series' posterior weights over the grid of ln(rate): [series, node]."""
        return _normalised(self._on_whole_grid(population) - self._z_scores(population) ** 2 / 2)[0]

    def cost(self, scaled: Floats, prior: Prior) -> tuple[float, Floats]:
        """−ln(the population's posterior density), up to a constant, and its gradient.

        `scaled` is the population's distance from the prior's centre along each of the prior's
        axes, in standard deviations. Each series' rate is integrated out over the grid. By Fisher's
        identity, the gradient is the posterior mean of the gradient at a known rate.
        """
        axes = prior.axes(self._has_repeats)
        packed = prior.centre.packed() + axes @ scaled
        population = Population.unpacked(packed)
        z, likelihood = self._z_scores(population), self._on_whole_grid(population)
        prior_weights, log_prior = _normalised(-(z**2) / 2)
        weights, log_joint = _normalised(likelihood - z**2 / 2)

        # In the order of `Population.packed`. First μ, b, γ and ln σ, which act through z.
        weighted_z = (weights - prior_weights) * z
        by_centre = weighted_z.sum(axis=1) / population.spread
        through_z = [
            *np.bincount(self.peers.kind, by_centre, len(population.mean_log_rates)),
            (by_centre * self.peers.environment).sum(),
            (by_centre * self.peers.age).sum(),
            (weighted_z * z).sum(),
        ]
        gradient = np.pad(through_z, (0, len(packed) - len(through_z)))
        # ρ and the surveys' errors act through the likelihood, and are free only with repeats.
        # Their derivatives are finite differences, at the few nodes that have any weight.
        steps = NUDGE * np.abs(axes).max(axis=1)
        if len(free := len(through_z) + np.flatnonzero(steps[len(through_z) :])):
            series, nodes = np.nonzero(weights > NO_WEIGHT)
            nudged = [Population.unpacked(packed + step) for step in np.diag(steps)[free]]
            changes = self._log_likelihood(nudged, series, nodes[:, None])[..., 0]
            changes -= likelihood[series, nodes]
            gradient[free] = (changes * weights[series, nodes]).sum(axis=1) / steps[free]

        # The prior's own cost is s²/2, except for the slope on age, where it is √(1 + s²) − 1.
        is_age_slope, hyperbola = prior.is_age_slope(self._has_repeats), np.hypot(1, scaled)
        penalty = np.where(is_age_slope, hyperbola - 1, scaled**2 / 2)
        value = penalty.sum() - (log_joint - log_prior).sum()
        return float(value), scaled / np.where(is_age_slope, hyperbola, 1) - gradient @ axes

    def fit_population(self, prior: Prior) -> tuple[Population, float]:
        """The population with the greatest posterior density, and ln(that density)."""
        axes, centre = prior.axes(self._has_repeats), prior.centre.packed()
        short = np.maximum(_START_SDS * axes.max(axis=1) - centre, 0.0)
        short[:-SCATTER_TERMS] = 0.0
        reach = np.where(prior.is_age_slope(self._has_repeats), _AGE_SLOPE_SDS, _SEARCH_SDS)
        found = scipy.optimize.minimize(
            self.cost,
            short @ axes / (axes**2).sum(axis=0),
            args=(prior,),
            method="L-BFGS-B",
            bounds=scipy.optimize.Bounds(-reach, reach),
            jac=True,
            options={"ftol": 1e-6},
        )
        return Population.unpacked(centre + axes @ found.x), -float(found.fun)


def log_rate_interval(posterior: Floats) -> tuple[Floats, Floats, Floats]:
    """By series, the mean of ln(rate) and the ends of its 90% interval, from grid weights."""
    mean = (posterior * LOG_RATES).sum(axis=1)
    return mean, _quantile(posterior, 0.05), _quantile(posterior, 0.95)


def _normalised(log_weights: Floats) -> tuple[Floats, Floats]:
    """Softmax and logsumexp along the grid, in one pass for speed."""
    peak = log_weights.max(axis=1, keepdims=True)
    weights = np.exp(np.maximum(log_weights - peak, _LEAST_LOG_WEIGHT))
    total = weights.sum(axis=1, keepdims=True)
    return weights / total, np.log(total) + peak


def _quantile(weights: Floats, probability: float) -> Floats:
    cumulative = np.cumsum(weights, axis=1)
    cell = (cumulative >= probability).argmax(axis=1)
    rows = np.arange(len(cell))
    excess = (cumulative[rows, cell] - probability) / weights[rows, cell]
    return np.asarray(LOG_RATES[cell] + GRID_STEP * (0.5 - excess))
