"""Each facility's present rate, given its surveys and its peers (empirical Bayes).

ln(rate) is normal across facilities, about a level for the member type plus a slope on what the
environment suggests. A survey speaks through its mean grade, which counts the steps that its
members have taken. Only the first two moments are modelled (a Gaussian quasi-likelihood).
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.decks import markov
from wharfcast.decks.rates.equations.observations import (
    GRID_STEP,
    LOG_RATES,
    Observations,
    expected_mean_grade,
)
from wharfcast.decks.rates.equations.population import SCATTER_TERMS, Peers, Population, Prior
from wharfcast.decks.rates.equations.scatter import COUNT_RESOLUTION

# The step of a finite difference, in prior standard deviations.
_NUDGE = 1e-6
# The search stays within this many prior standard deviations, beyond which the prior has no mass.
_SEARCH_SDS = 6.0
# The cost is flat in a standard deviation at zero, so a search starts this far from it.
_START_SDS = 0.2
# Weights under e^-100 of the peak count for nothing, and would underflow slowly.
_LEAST_LOG_WEIGHT = -100.0
# Rates at which no series has more posterior weight than this are left out of the slopes.
_NO_WEIGHT = 1e-9


@dataclass(frozen=True)
class _Turn:
    """The n-th observations of the series that have so many, as `rows` of all observations.

    `earlier` are their series' places in the turn before. The arrays are [row, grid rate].
    """

    rows: Ints
    earlier: Ints
    mean: Floats
    variance: Floats
    floor: Floats


class Evidence:
    """The observations of some series, with the chain's expectations under one set of factors."""

    def __init__(self, seen: Observations, peers: Peers, models: Ints, factors: Floats) -> None:
        self._seen, self.peers = seen, peers
        self._found = markov.mean_grade(seen.after)[:, None]
        mean, variance = expected_mean_grade(seen, models, factors)
        # A likelihood narrower than the grid would fall between its nodes.
        floor = (np.gradient(mean, axis=1) / 2) ** 2
        floor += (COUNT_RESOLUTION / seen.members[:, None]) ** 2
        starts = np.flatnonzero(np.diff(seen.series, prepend=-1))
        sizes = np.diff(starts, append=len(seen.series))
        self._turns, before = list[_Turn](), starts
        for turn in range(sizes.max(initial=0)):
            rows = starts[sizes > turn] + turn
            earlier, before = before.searchsorted(rows - 1), rows
            self._turns.append(_Turn(rows, earlier, mean[rows], variance[rows], floor[rows]))

    @property
    def has_changes(self) -> bool:
        return bool((~self._seen.first).any())

    def _log_likelihood(self, population: Population, nodes: slice = slice(None)) -> Floats:
        """By [series, grid rate], at the grid's `nodes`."""
        seen, scatter = self._seen, population.scatter
        error_after = scatter.survey_variance(seen.after, seen.members)
        error_before = scatter.survey_variance(seen.before, seen.members) * ~seen.first
        shared = 1 / seen.members + np.where(seen.first, scatter.past, scatter.present)
        total = np.zeros((len(self.peers.kind), len(LOG_RATES[nodes])))
        last: tuple[Floats, Floats] | None = None
        for turn in self._turns:
            rows = turn.rows
            mean, variance = (
                _shifted(values, seen.first[rows], population.past_shift, nodes)
                for values in (turn.mean, turn.variance)
            )
            residual, variance = self._found[rows] - mean, variance * shared[rows, None]
            variance += turn.floor[:, nodes]
            variance += (error_before + error_after)[rows, None]
            if last:
                # A survey graded too kindly shrinks one change and swells the next.
                overlap = -np.sqrt(error_after[rows - 1] * error_before[rows]) * seen.linked[rows]
                gain = overlap[:, None] / last[1][turn.earlier]
                residual -= gain * last[0][turn.earlier]
                variance -= gain * overlap[:, None]
            total[seen.series[rows]] += np.log(variance) + residual**2 / variance
            last = residual, variance
        return total / -2

    def _distance(self, population: Population) -> Floats:
        """Each grid rate's distance from each series' prior centre, in standard deviations."""
        return (LOG_RATES - population.centre(self.peers)[:, None]) / population.spread

    def log_rates(self, population: Population) -> tuple[Floats, Floats, Floats]:
        """By series, the posterior mean of ln(rate) and the ends of its 90% interval."""
        weights, _ = _normalised(
            self._log_likelihood(population) - self._distance(population) ** 2 / 2
        )
        mean = (weights * LOG_RATES).sum(axis=1)
        return mean, _quantile(weights, 0.05), _quantile(weights, 0.95)

    def log_marginal(self, population: Population) -> float:
        """ln P(surveys | population), up to a constant, with each series' rate integrated out."""
        prior = -(self._distance(population) ** 2) / 2
        joint = self._log_likelihood(population) + prior
        return float((_normalised(joint)[1] - _normalised(prior)[1]).sum())

    def pace_error(self, population: Population, prior_sd: float) -> float:
        """The standard deviation of ln(the whole portfolio's present pace), given its past pace.

        Only changes between surveys narrow it from `prior_sd`. It is a Laplace approximation.
        """

        def moved_by(step: float) -> float:
            levels = tuple(level + step for level in population.levels)
            return self.log_marginal(
                replace(population, levels=levels, past_shift=population.past_shift - step)
            )

        if not self.has_changes:
            return prior_sd
        # Whole grid steps, so that interpolation adds no curvature of its own.
        step = 2 * GRID_STEP
        bend = 2 * moved_by(0.0) - moved_by(step) - moved_by(-step)
        return float((max(bend, 0.0) / step**2 + prior_sd**-2) ** -0.5)

    def fit_population(self, prior: Prior, start: Population | None = None) -> Population:
        """The population with the greatest posterior density, searched for from `start`."""
        kinds, centre = len(prior.centre.levels), prior.centre.packed()
        prior_sds = prior.packed_sds(self.has_changes)
        free = prior_sds > 0

        def population_at(scaled: Floats) -> Population:
            values = centre.copy()
            values[free] += prior_sds[free] * scaled
            return Population.unpacked(values)

        def cost(scaled: Floats) -> tuple[float, Floats]:
            population = population_at(scaled)
            distance, likelihood = self._distance(population), self._log_likelihood(population)
            before, log_prior = _normalised(-(distance**2) / 2)
            after, log_joint = _normalised(likelihood - distance**2 / 2)
            # The marginal's slope is the posterior mean of the joint's (Fisher's identity).
            pull = (after - before) * distance
            by_centre = pull.sum(axis=1) / population.spread
            exact = np.array(
                [
                    *np.bincount(self.peers.kind, by_centre, kinds),
                    (by_centre * self.peers.environment).sum(),
                    (by_centre * self.peers.age).sum(),
                    (pull * distance).sum(),
                ]
            )
            slopes = (exact * prior_sds[: len(exact)])[free[: len(exact)]]
            held = np.flatnonzero(after.max(axis=0) > _NO_WEIGHT)
            nodes = slice(held[0], held[-1] + 1)
            changes = (
                self._log_likelihood(population_at(scaled + step), nodes) - likelihood[:, nodes]
                for step in _NUDGE * np.eye(len(scaled))[len(slopes) :]
            )
            nudged = [np.einsum("sr,sr->", after[:, nodes], change) for change in changes]
            value = (scaled**2).sum() / 2 - (log_joint - log_prior).sum()
            return float(value), scaled - np.append(slopes, np.divide(nudged, _NUDGE))

        begin, scatter = (start or prior.centre).packed(), slice(-SCATTER_TERMS, None)
        begin[scatter] = np.maximum(begin[scatter], _START_SDS * prior_sds[scatter])
        found = scipy.optimize.minimize(
            cost,
            (begin - centre)[free] / prior_sds[free],
            method="L-BFGS-B",
            bounds=[(-_SEARCH_SDS, _SEARCH_SDS)] * free.sum(),
            jac=True,
            options={"ftol": 1e-6},
        )
        return population_at(found.x)


def _normalised(log_weights: Floats) -> tuple[Floats, Floats]:
    """Softmax and logsumexp along the grid in one pass; SciPy's pair took half of the time."""
    peak = log_weights.max(axis=1, keepdims=True)
    weights = np.exp(np.maximum(log_weights - peak, _LEAST_LOG_WEIGHT))
    total = weights.sum(axis=1, keepdims=True)
    return weights / total, np.log(total) + peak


def _shifted(on_grid: Floats, rows: Flags, shift: float, nodes: slice) -> Floats:
    """Values at the `nodes`; for `rows`, at ln(rate) + `shift`, by linear interpolation."""
    if not shift or not rows.any():
        return on_grid[:, nodes]
    place = np.clip(np.arange(len(LOG_RATES))[nodes] + shift / GRID_STEP, 0, len(LOG_RATES) - 1)
    below = np.minimum(place.astype(int), len(LOG_RATES) - 2)
    moved = on_grid.take(below, axis=1) * (below + 1 - place)
    moved += on_grid.take(below + 1, axis=1) * (place - below)
    moved[~rows] = on_grid[~rows, nodes]
    return np.asarray(moved)


def _quantile(weights: Floats, level: float) -> Floats:
    cumulative = np.cumsum(weights, axis=1)
    cell = (cumulative >= level).argmax(axis=1)
    rows = np.arange(len(cell))
    excess = (cumulative[rows, cell] - level) / weights[rows, cell]
    return np.asarray(LOG_RATES[cell] + GRID_STEP * (0.5 - excess))
