"""Fits the factors by grade, and scores a Markov model, from the shapes of the surveys.

A survey's mean grade shows its rate. Its shape, which is how the members spread about that mean,
shows the factors and the model. So the rates ("paces") fitted here are only nuisance parameters.
docs/uncertainty.md gives the equations. A *passing* grade is any but the worst. In `einsum`, o is
an observation, g a grade, s a state, and a and b are factors.
"""

from dataclasses import dataclass

import numpy as np

from wharfcast.core.arrays import Floats, Ints
from wharfcast.decks import markov
from wharfcast.decks.rates.equations.observations import LOG_RATES, NUDGE, Observations
from wharfcast.decks.rates.equations.scatter import COUNT_RESOLUTION

# No chain is exactly true, so however large a survey is, it counts as this many members at most.
_MOST_MEMBERS = 100
# Student's degrees of freedom for a survey's misfit, and the weight of the prior on its scale.
_FREEDOM = 4
# Gauss-Newton's most steps, and the step in ln(rate) at which it has converged.
_MOST_STEPS, _CONVERGED = 20, 0.003


@dataclass(frozen=True)
class ShapeFit:
    """ln(factor) by passing grade, its variance, and ln(the likelihood of all the shapes)."""

    log_factors: Floats
    variances: Floats
    log_likelihood: float


def fit_shapes(seen: Observations, models: Ints, factor_sd: float) -> ShapeFit:
    """Fit ln(factor) by passing grade, by Gauss-Newton steps with Student's weights.

    Each series has two spells, each with its own pace: up to its first survey, and since. Only the
    second informs the factors. The two kinds have separate scales of misfit, so the kind that fits
    worse weighs less in the likelihood.

    Args:
        seen: The pairs of surveys.
        models: Each series' Markov model.
        factor_sd: Prior standard deviation of ln(factor); 0 gives the paper's chain.
    """
    passing, kind = seen.grades - 1, seen.first.astype(np.int64)
    _, spell = np.unique(2 * seen.series + np.where(seen.first, 0, 1), return_inverse=True)
    earliest_spell = spell[np.searchsorted(seen.series, seen.series)]
    # The rough pace is grades lost per year. One member's grade is added, to keep it above zero.
    progress = np.bincount(spell, markov.mean_grade(seen.after) - markov.mean_grade(seen.before))
    progress = np.maximum(progress, 0) + np.bincount(spell, 1 / seen.members)
    log_pace = rough_pace = np.log(progress / np.bincount(spell, seen.years))
    log_factors, scales, centring = np.zeros(passing), np.ones(2), np.eye(passing) - 1 / passing
    for _ in range(_MOST_STEPS):
        rates = np.exp(log_pace[:, None] + log_factors)
        residuals, slopes = _residuals(seen, models, rates[earliest_spell], rates[spell])
        misfit = (residuals**2).sum(axis=1)
        student_weight = (_FREEDOM + passing - 1) / (_FREEDOM + misfit / scales[kind])
        # Shares add up to one, and the pace is fitted, which leaves `passing` − 1 free figures.
        residual_freedom = (passing - 1) * np.bincount(kind, minlength=2)
        scales = (_FREEDOM + np.bincount(kind, student_weight * misfit, 2)) / (
            _FREEDOM + residual_freedom
        )
        weight = student_weight / scales[kind]

        # A pace moves all grades alike. Its prior, of variance 1, holds it near the rough pace.
        by_pace = slopes.sum(axis=0)
        pace_score, *overlaps = (
            np.bincount(spell, weight * (by_pace * values).sum(axis=1))
            for values in (residuals, *slopes)
        )
        pace_information = 1 + np.sum(overlaps, axis=0)
        absorbed = np.array(overlaps) / pace_information
        # The part of each factor's slope that a change of pace cannot imitate.
        distinct = slopes - absorbed[:, spell, None] * by_pace
        weighted = distinct * (factor_sd**2 * weight * ~seen.first)[:, None]
        variance_left = np.linalg.inv(
            np.eye(passing) + np.einsum("aog,bog->ab", weighted, distinct)
        )
        step = (
            centring @ variance_left @ (np.einsum("aog,og->a", weighted, residuals) - log_factors)
        )
        pace_step = (pace_score + rough_pace - log_pace) / pace_information - step @ absorbed
        # tanh damps the first steps, which start far from the answer.
        log_factors = log_factors + np.tanh(step)
        last_log_pace, log_pace = (
            log_pace,
            np.clip(log_pace + np.tanh(pace_step), *LOG_RATES[[0, -1]]),
        )
        if max(np.abs(step).max(), np.abs(log_pace - last_log_pace).mean()) < _CONVERGED:
            break
    deviance = (residual_freedom * np.log(scales)).sum()
    deviance += (_FREEDOM + passing - 1) * np.log1p(misfit / scales[kind] / _FREEDOM).sum()
    # Laplace's approximation charges the factors for their size and for their freedom.
    deviance += ((log_factors / (factor_sd or 1)) ** 2).sum() - np.linalg.slogdet(variance_left)[1]
    variances = factor_sd**2 * np.diag(centring @ variance_left @ centring)
    return ShapeFit(log_factors + np.log(np.exp(-log_factors).mean()), variances, -deviance / 2)


def _residuals(
    seen: Observations, models: Ints, past_rates: Floats, rates: Floats
) -> tuple[Floats, Floats]:
    """Freeman-Tukey residuals [observation, grade], and the chain's slopes by each ln(factor).

    The rates are [observation, passing grade], in 1/year. `past_rates` place the members within
    their grades at the start.
    """
    passing = seen.grades - 1
    # The rates as they are, and then with each grade's nudged in turn.
    nudged = rates * np.exp(NUDGE * np.eye(passing + 1, passing, -1))[:, None, :]
    expected = np.empty((passing + 1, *seen.after.shape))
    for model in np.unique(models[seen.series]).tolist():
        rows = models[seen.series] == model
        within = markov.grade_states(past_rates[rows], seen.age[rows], model)
        start = np.einsum("og,ogs->os", seen.before[rows], within)
        expected[:, rows] = markov.carry(
            np.tile(start, (passing + 1, 1))[:, None, :],
            nudged[:, rows].reshape(-1, passing),
            model,
            np.tile(seen.years[rows], passing + 1)[:, None],
        ).reshape(passing + 1, -1, seen.grades)
    members = seen.members[:, None]
    surveyed, chain = (
        2 * np.sqrt((shares + COUNT_RESOLUTION / members) / (1 / members + 1 / _MOST_MEMBERS))
        for shares in (seen.after, expected)
    )
    return surveyed - chain[0], (chain[1:] - chain[0]) / NUDGE
