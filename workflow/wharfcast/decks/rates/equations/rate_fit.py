"""Fits the chain's rate to surveys, for all series at once (Komure et al. 2002, section 5.6).

A *series* is one member type of one facility. The Markov *model* k is the number of states in a
grade, so the yearly probability of a step is k × rate. A survey's *reach* is the worst grade that
the chain can reach by its age.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.decks import markov

Criterion = Literal["likelihood", "least_squares"]

# Logits of the yearly step probability. The objective can have several minima, so this grid
# finds the deepest one before it is refined.
_GRID = np.linspace(-16.0, 10.0, 209)
_SMALLEST_SHARE = 1e-300
# A survey that is all sound, or all in the worst grade, only bounds the rate, at this confidence.
_BOUND_CONFIDENCE = 0.95


@dataclass(frozen=True)
class Surveys:
    """Surveys on one scale, sorted by series. Series are numbered from 0 without gaps.

    Each survey has the deck's `age` (years), its number of `members`, and `shares` by grade.
    """

    series: Ints
    age: Ints
    members: Floats
    shares: Floats

    @property
    def starts(self) -> Ints:
        """The index of each series' first survey."""
        return np.flatnonzero(np.diff(self.series, prepend=-1))

    def total(self, values: Floats) -> Floats:
        """Sum values, given by survey, over each series."""
        rows = np.arange(len(self.series))
        # Many times faster on a wide table than np.add.reduceat.
        return np.asarray(
            scipy.sparse.csr_array((np.ones(len(rows)), (self.series, rows))) @ values
        )


@dataclass(frozen=True)
class Fit:
    """By series: the Markov model, the rate (grades per year), and whether that is only a bound.

    `objective` is the minimised −ln(likelihood) or sum of squares. `impossible` sums, over members,
    the grades by which each lies beyond the worst grade that the chain can reach at its age.
    """

    model: Ints
    rate: Floats
    objective: Floats
    impossible: Floats
    upper_bound: Flags
    lower_bound: Flags


def fit_rates(surveys: Surveys, models: Sequence[int], criterion: Criterion) -> Fit:
    """The Markov model and rate that come closest to each series' surveys.

    Of the `models`, that with the least `Fit.impossible` wins, and `criterion` settles ties. An
    all-sound series gets the highest of the models' upper bounds.
    """
    fits = [_fit_model(surveys, model, criterion) for model in sorted(models)]

    def stacked(name: str) -> Floats:
        return np.stack([getattr(fit, name) for fit in fits], axis=1)

    # A series that gives only a bound fits every model perfectly, so the objective cannot choose.
    score = np.where(stacked("upper_bound"), -stacked("rate"), stacked("objective"))
    score = np.where(stacked("lower_bound"), 0.0, score)
    best = np.lexsort((score, stacked("impossible").round(9)), axis=1)[:, 0]
    chosen = {name: stacked(name)[np.arange(len(best)), best] for name in vars(fits[0])}
    return Fit(**chosen)  # type: ignore[arg-type]


def _fit_model(surveys: Surveys, model: int, criterion: Criterion) -> Fit:
    """Each series' best rate under one Markov model: found on a grid, and then refined."""
    from scipy.optimize import elementwise  # Slow to load, and only fitting needs it.

    grades = surveys.shares.shape[1]
    reach = markov.worst_reachable_grade(surveys.age, model, grades)
    shares = fold_unreachable(surveys.shares, reach)
    weights = surveys.members[:, None] * shares
    starts = surveys.starts
    counts = np.diff(starts, append=len(surveys.series))

    def on_grid() -> Floats:
        """The objective as [series, point of `_GRID`]."""
        ages, age_index = np.unique(surveys.age, return_inverse=True)
        table = markov.grade_shares(
            scipy.special.expit(_GRID) / model, ages[:, None], model, grades
        )
        if criterion == "likelihood":
            cells = (age_index[:, None] * grades + np.arange(grades)).ravel()
            members = scipy.sparse.csr_array(
                (weights.ravel(), (surveys.series.repeat(grades), cells))
            )
            return np.asarray(members @ -_log(table).swapaxes(1, 2).reshape(-1, len(_GRID)))
        values = np.empty((len(age_index), len(_GRID)))
        for index, chain in enumerate(table):
            rows = age_index == index
            values[rows] = ((shares[rows, None] - chain) ** 2).sum(axis=-1)
        return surveys.total(values)

    def objective(logit: Floats, series: Ints) -> Floats:
        """The objective of each of these `series`, at its own `logit` of the step probability."""
        sizes = counts[series]
        offsets = np.cumsum(sizes) - sizes
        rows = np.arange(sizes.sum()) + np.repeat(starts[series] - offsets, sizes)
        rate = np.repeat(scipy.special.expit(logit), sizes) / model
        chain = markov.grade_shares(rate, surveys.age[rows], model, grades)
        if criterion == "likelihood":
            return np.add.reduceat(-(weights[rows] * _log(chain)).sum(axis=1), offsets)
        return np.add.reduceat(((shares[rows] - chain) ** 2).sum(axis=1), offsets)

    every = np.arange(len(starts))
    nearest = on_grid().argmin(axis=1)
    middle = np.clip(nearest, 1, len(_GRID) - 2)
    refined = elementwise.find_minimum(
        objective,
        (_GRID[middle - 1], _GRID[middle], _GRID[middle + 1]),
        args=(every,),
        tolerances={"xatol": 1e-7, "xrtol": 0.0},
    )
    logit, least = np.where(refined.success, refined.x, _GRID[nearest]), refined.f_x
    if len(on_edge := every[~refined.success]):
        least[on_edge] = objective(logit[on_edge], on_edge)

    all_sound = surveys.total(surveys.shares[:, 1:].sum(axis=1)) == 0
    short_of_reach = (shares * (np.arange(grades) < reach[:, None])).sum(axis=1)
    all_worst = (surveys.total(short_of_reach) == 0) & ~all_sound
    # The chance p for one member at which all n members agree only 5% of the time: pⁿ = 0.05.
    each_member = (1 - _BOUND_CONFIDENCE) ** (1 / surveys.members)

    def bound(needed: Flags, share: Floats, grade: Ints) -> Floats:
        """By survey, the rate that puts `share` in `grade` or worse; 0 unless `needed`."""
        rows, rates = needed[surveys.series], np.zeros(len(share))
        rates[rows] = markov.rate_for_share(share[rows], grade[rows], surveys.age[rows], model)
        return rates

    at_most = bound(all_sound, 1 - each_member, np.ones_like(reach))
    at_least = bound(all_worst, each_member, reach)
    rate = np.select(
        [all_sound, all_worst],
        [np.minimum.reduceat(at_most, starts), np.maximum.reduceat(at_least, starts)],
        scipy.special.expit(logit) / model,
    )
    unreachable = (surveys.shares * np.maximum(np.arange(grades) - reach[:, None], 0)).sum(axis=1)
    return Fit(
        model=np.full(len(starts), model),
        rate=rate,
        objective=least,
        impossible=surveys.total(surveys.members * unreachable),
        upper_bound=all_sound,
        lower_bound=all_worst,
    )


def _log(shares: Floats) -> Floats:
    return np.log(np.maximum(shares, _SMALLEST_SHARE))


def fold_unreachable(shares: Floats, reach: Ints) -> Floats:
    """Move the `shares` [survey, grade] beyond each survey's worst reachable grade into that grade.

    Those members then raise the rate. Leaving them out would make the worst decks look slow.
    """
    grade = np.arange(shares.shape[1])
    beyond = (shares * (grade > reach[:, None])).sum(axis=1, keepdims=True)
    return np.asarray(shares * (grade <= reach[:, None]) + beyond * (grade == reach[:, None]))


def misfit(surveyed: Floats, chain: Floats, members: Floats) -> tuple[Floats, Floats]:
    """The share of members that lie off the chain, Σ|p − q|/2, and the p-value of the G-test.

    G = 2n·Σ p·ln(p/q), with (grades − 2) degrees of freedom, since one rate was fitted.

    Args:
        surveyed: The surveyed shares p, [survey, grade].
        chain: The fitted shares q, [survey, grade].
        members: The number n of members in each survey.
    """
    statistic = 2 * members * deviance(surveyed, chain)
    p_value = scipy.special.chdtrc(surveyed.shape[-1] - 2, statistic)
    return np.abs(surveyed - chain).sum(axis=-1) / 2, p_value


def deviance(surveyed: Floats, chain: Floats) -> Floats:
    """Σ p·ln(p/q), the Kullback-Leibler divergence of `surveyed` shares p from the `chain`'s q."""
    terms = scipy.special.xlogy(surveyed, surveyed) - surveyed * _log(chain)
    return np.asarray(np.maximum(terms.sum(axis=-1), 0.0))


def excess_scatter(surveyed: Floats, chain: Floats, members: Floats) -> Floats:
    """The correlation ρ between members that would explain a survey's misfit; about 0 if none.

    Correlated members inflate the G statistic by about 1 + n·ρ, so ρ ≈ (G/df − 1)/n. The arguments
    are those of `misfit`.
    """
    return np.asarray(2 * deviance(surveyed, chain) / (surveyed.shape[-1] - 2) - 1 / members)
