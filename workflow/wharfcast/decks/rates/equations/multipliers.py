"""Each series' present rate, given its surveys and the portfolio's (empirical Bayes).

ln(rate) is normal between series, as `Population` says. A survey enters through its mean grade, of
which only the mean and variance are modelled (a Gaussian quasi-likelihood). docs/uncertainty.md
gives the equations.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from wharfcast.core.arrays import Flags, Floats, Ints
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


@dataclass(frozen=True)
class _Turn:
    """The n-th observation of every series that has at least n.

    `rows` index all observations, and `earlier` gives each series' place in the previous turn.
    The chain's `mean` grade, one member's `variance`, and the `floor` that is added to a survey's
    variance are each [row, grid rate].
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
        self._has_changes = not seen.first.all()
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

    def _log_likelihood(self, population: Population, nodes: slice = slice(None)) -> Floats:
        """ln(likelihood) of the mean grades as [series, grid rate], at the grid's `nodes`."""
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
                # A survey's error enters two successive changes with opposite signs, so each change
                # is conditioned on the one before.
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

    def posterior(self, population: Population) -> Floats:
        """Each series' posterior weights over the grid of ln(rate): [series, grid rate]."""
        joint = self._log_likelihood(population) - self._distance(population) ** 2 / 2
        return _normalised(joint)[0]

    def cost(self, scaled: Floats, prior: Prior) -> tuple[float, Floats]:
        """−ln(the population's posterior density), up to a constant, and its gradient.

        `scaled` is the population's distance from the prior's centre along each of the prior's
        axes, in standard deviations. Each series' rate is integrated out.
        """
        axes = prior.axes(self._has_changes)
        packed = prior.centre.packed() + axes @ scaled
        population = Population.unpacked(packed)
        distance, likelihood = self._distance(population), self._log_likelihood(population)
        before, log_prior = _normalised(-(distance**2) / 2)
        after, log_joint = _normalised(likelihood - distance**2 / 2)
        # The marginal's slope is the posterior mean of the joint's (Fisher's identity).
        pull = (after - before) * distance
        by_centre = pull.sum(axis=1) / population.spread
        slopes = [
            *np.bincount(self.peers.kind, by_centre, len(population.levels)),
            (by_centre * self.peers.environment).sum(),
            (by_centre * self.peers.age).sum(),
            (pull * distance).sum(),
        ]
        # The remaining figures act through the likelihood, whose slopes are finite differences.
        held = np.flatnonzero(after.max(axis=0) > NO_WEIGHT)
        nodes = slice(held[0], held[-1] + 1)
        for step in np.diag(NUDGE * np.abs(axes).max(axis=1))[len(slopes) :]:
            if not step.any():
                slopes.append(0.0)
                continue
            nudged = self._log_likelihood(Population.unpacked(packed + step), nodes)
            change = np.einsum("sr,sr->", after[:, nodes], nudged - likelihood[:, nodes])
            slopes.append(change / step.sum())
        is_hyperbolic, hyperbola = prior.is_age_slope(self._has_changes), np.hypot(1, scaled)
        penalty = np.where(is_hyperbolic, hyperbola - 1, scaled**2 / 2)
        value = penalty.sum() - (log_joint - log_prior).sum()
        return float(value), scaled / np.where(is_hyperbolic, hyperbola, 1) - slopes @ axes

    def fit_population(self, prior: Prior) -> tuple[Population, float]:
        """The population with the greatest posterior density, and ln(that density)."""
        axes, centre = prior.axes(self._has_changes), prior.centre.packed()
        short = np.maximum(_START_SDS * axes.max(axis=1) - centre, 0.0)
        short[:-SCATTER_TERMS] = 0.0
        reach = np.where(prior.is_age_slope(self._has_changes), _AGE_SLOPE_SDS, _SEARCH_SDS)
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


def _shifted(on_grid: Floats, rows: Flags, shift: float, nodes: slice) -> Floats:
    """`on_grid` [row, grid rate] at the `nodes`; in the `rows`, at ln(rate) + `shift` instead."""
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
