"""Changes seen between surveys, and what the chain expects of them at each rate of a grid."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.decks import markov

# Each facility's rate is integrated over this grid of ln(rate), so nothing is sampled.
LOG_RATES = np.linspace(np.log(5e-4), 0.0, 201)
GRID_STEP = float(LOG_RATES[1] - LOG_RATES[0])
# The step of a finite difference, in ln(rate) or in prior standard deviations.
NUDGE = 1e-6


@dataclass(frozen=True)
class Observations:
    """Pairs of surveys of the same members, sorted by series and time.

    Attributes:
        series: The number of the facility's member type, from 0.
        first: Whether the pair starts from the deck as built, and not from a survey.
        linked: Whether it starts from the survey that ended the previous pair, sharing its error.
        age: Age at the start (years); 0 if unknown.
        years: Time from the start to the end (years).
        members: Number of members surveyed.
        before: Shares at the start, [pair, grade].
        after: Shares at the end, [pair, grade].
    """

    series: Ints
    first: Flags
    linked: Flags
    age: Ints
    years: Ints
    members: Floats
    before: Floats
    after: Floats

    def of_series(self, chosen: Flags) -> Self:
        """The observations of the `chosen` series, which are numbered afresh."""
        rows = chosen[self.series]
        kept = {field.name: getattr(self, field.name)[rows] for field in fields(self)}
        return type(self)(**kept | {"series": (np.cumsum(chosen) - 1)[kept["series"]]})

    @property
    def dated(self) -> Flags:
        """By series, whether its age is known. Only then can a grade be split over its states."""
        return np.bincount(self.series, self.first) > 0

    @property
    def grades(self) -> int:
        return int(self.before.shape[1])


def grid_moves(factors: Floats, model: int, age: Ints, years: Ints) -> tuple[Floats, Ints]:
    """P(grade after `years` | grade at `age`), for every rate of the grid.

    Returns [case, grid rate, grade before, grade after], where a case is a distinct pair of age and
    years, and the case of each observation.

    Args:
        factors: Multipliers of the rate, by passing grade (every grade but the worst).
        model: The number k of states in a grade.
        age: Age at the start of each observation (years).
        years: Length of each observation (years).
    """
    rates = np.exp(LOG_RATES)[:, None] * factors
    steps = markov.state_steps(rates, model)[:, :-1]
    # With one state in a grade, age makes no difference, so fewer cases are needed.
    start_age = age if model > 1 else np.zeros_like(age)
    cases, case_of_row = np.unique(np.stack([start_age, years]), axis=1, return_inverse=True)
    ages, age_index = np.unique(cases[0], return_inverse=True)
    spans, span_index = np.unique(cases[1], return_inverse=True)

    def at_every_rate(values: Ints) -> Ints:
        return np.broadcast_to(values, (len(LOG_RATES), len(values)))

    # As model 1 with a "grade" for each state, `carry` keeps the states apart.
    built = markov.sound_states(len(rates), model, len(factors) + 1)[:, None, :]
    split = markov.split_grades(markov.carry(built, steps, 1, at_every_rate(ages))[:, :, 0], model)
    size = built.shape[-1]
    each_state = np.broadcast_to(np.eye(size), (len(rates), size, size))
    onward = markov.carry(each_state, rates, model, at_every_rate(spans))
    split, onward = np.ascontiguousarray(split), np.ascontiguousarray(onward)
    moves = [split[:, a] @ onward[:, s] for a, s in zip(age_index, span_index, strict=True)]
    return np.stack(moves), case_of_row.ravel()


def expected_mean_grade(seen: Observations, models: Ints, factors: Floats) -> tuple[Floats, Floats]:
    """The chain's mean grade at the end of each pair, and one member's variance (grades²).

    Both are [observation, grid rate]. `models` is each series' Markov model, and `factors` multiply
    the rate in each passing grade.
    """
    mean = np.empty((len(seen.series), len(LOG_RATES)))
    variance = np.empty_like(mean)
    for model in np.unique(models[seen.series]):
        rows = np.flatnonzero(models[seen.series] == model)
        moves, case = grid_moves(factors, int(model), seen.age[rows], seen.years[rows])
        for index, table in enumerate(moves):
            alike = rows[case == index]
            mean[alike] = seen.before[alike] @ markov.mean_grade(table).T
            variance[alike] = seen.before[alike] @ markov.grade_variance(table).T
    return mean, variance
