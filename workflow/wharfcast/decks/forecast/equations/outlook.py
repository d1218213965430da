"""Carries surveyed shares forward, with a 90% band on anything that is linear in the shares.

A *series* is one member type in one facility. A *part* is those of its members that were last
surveyed together. A *passing grade* is any but the worst, which no member leaves.

A band joins four independent errors in quadrature, on each side by itself:

    rate      the chain is run again at both ends of the rate's interval
    model     it is run again under each rival Markov model, counted by that model's weight
    grading   the inspector may have graded the last survey too kindly or too harshly
    sampling  members move at random, and those of one facility tend to move together

In `einsum`, s is the series, p the part, y the year, h the grade at the start, g the grade in that
year, and k the Markov state.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.decks import markov
from wharfcast.decks.rates.equations.scatter import Z_90, Scatter
from wharfcast.decks.treatments.equations import Schedule, carry_repaired


@dataclass(frozen=True)
class Parts:
    """Groups of members to carry forward, sorted by series, all under one model.

    A series has several parts when its blocks were last surveyed in different years.

    Attributes:
        series: The number of the part's series.
        weight: The part's share of its series.
        year: The calendar year in which the part had its `shares`.
        age: The years in which its `rates` would have brought a new part to that state.
        shares: [part, grade].
        pace: One overall rate for the part (1/year), with which a repair method's is compared.
        rates: [part, passing grade], in 1/year.
        slow_rates: The same at the slow end of their 90% interval.
        fast_rates: The same at the fast end.
        pooled: Whether the rates come from the portfolio's model. Only then does the band carry
            the errors of the model and of the grading.
    """

    series: Ints
    weight: Floats
    year: Ints
    age: Ints
    shares: Floats
    pace: Floats
    rates: Floats
    slow_rates: Floats
    fast_rates: Floats
    pooled: Flags


@dataclass(frozen=True)
class Band:
    """A forecast value, and its distances to the ends of its 90% interval."""

    value: Floats
    below: Floats
    above: Floats

    def ends(self, floor: float, ceiling: float) -> tuple[Floats, Floats]:
        low, high = self.value - self.below, self.value + self.above
        return np.clip(low, floor, ceiling), np.clip(high, floor, ceiling)

    def chance_over(self, limit: float) -> Floats:
        """P(value > limit), taking each side of the band as half of a normal curve."""
        spread = np.where(self.value > limit, self.below, self.above) / Z_90
        return np.asarray(scipy.special.ndtr((self.value - limit) / np.maximum(spread, 1e-12)))


class Outlook:
    """The forecast `shares` by [series, year, grade], and bands on what follows from them.

    `years` are calendar years, as [series, year]. `members` is the number of members in each
    series. `schedule` has the repairs to apply. `model_weights` are the weights that the surveys
    give to the Markov models.
    """

    def __init__(
        self,
        parts: Parts,
        schedule: Schedule,
        years: Ints,
        members: Floats,
        scatter: Scatter,
        model_weights: Mapping[int, float],
    ) -> None:
        self._parts, self._schedule, self._scatter = parts, schedule, scatter
        self._model = model = schedule.catalogue.model
        self._rivals = {
            rival: weight
            for rival, weight in model_weights.items()
            if weight and rival != model and parts.pooled.any()
        }
        self._member_counts = members[:, None]
        self._first_parts = np.flatnonzero(np.diff(parts.series, prepend=-1))
        self._is_pooled = parts.pooled[self._first_parts, None]
        self._elapsed = np.maximum(years[parts.series] - parts.year[:, None], 0)
        # [part, grade], as shares of the whole series.
        self._start_shares = np.asfortranarray(parts.weight[:, None] * parts.shares)
        states = markov.grade_states(parts.rates, parts.age, model)
        self._transitions = self._carry(states, parts.rates, model)
        self.shares = self._sum_by_series(
            np.einsum("ph,pyhg->pyg", self._start_shares, self._transitions)
        )

    def _carry(self, states: Floats, rates: Floats, model: int) -> Floats:
        """From `states` [part, start, state], the shares by [part, year, start, grade]."""
        if not len(self._schedule.deck):
            return markov.carry(states, rates, model, self._elapsed)
        catalogue = replace(self._schedule.catalogue, model=model)
        schedule = replace(self._schedule, catalogue=catalogue)
        repaired = carry_repaired(states, rates, self._parts.pace, schedule, self._elapsed)
        return catalogue.by_grade(repaired)

    def _sum_by_series(self, by_part: Floats) -> Floats:
        if len(self._first_parts) == len(by_part):
            return by_part
        return np.add.reduceat(by_part, self._first_parts, axis=0)

    def _shares_at(self, rates: Floats, model: int) -> Floats:
        """The shares by [series, year, grade] under other `rates`, or another `model`."""
        states = markov.grade_states(rates, self._parts.age, model)
        start = np.einsum("ph,phk->pk", self._start_shares, states)[:, None, :]
        return self._sum_by_series(self._carry(start, rates, model)[:, :, 0])

    @cached_property
    def _at_rate_ends(self) -> list[Floats]:
        ends = (self._parts.slow_rates, self._parts.fast_rates)
        return [self._shares_at(rates, self._model) for rates in ends]

    @cached_property
    def _under_rivals(self) -> list[Floats]:
        return [self._shares_at(self._parts.rates, rival) for rival in self._rivals]

    def band(self, grade_values: Floats) -> Band:
        """The band, by [series, year], of the members' mean of a quantity.

        `grade_values` has the quantity's value in each grade, such as a capacity ratio.
        """
        expected_by_start = self._expected_by_start(grade_values)
        # A survey graded δ too kindly has a share δ of each grade one grade too high.
        one_grade_worse = np.diff(expected_by_start, axis=-1)
        shift_per_grade = self._sum_by_series(
            np.einsum("ph,pyh->py", self._start_shares[:, :-1], one_grade_worse)
        )
        grading_variance = self._is_pooled * (self._scatter.inspector * shift_per_grade) ** 2
        return self._band(grade_values, expected_by_start, grading_variance)

    def surveyed_mean_grade(self) -> Band:
        """The band of the mean grade that a survey would find, with both surveys' errors."""
        start = self._sum_by_series(self._start_shares)[:, None, :]
        before, after = (
            self._scatter.survey_variance(markov.grade_variance(shares) / self._member_counts)
            for shares in (start, self.shares)
        )
        grade_values = np.arange(self.shares.shape[-1], dtype=float)
        return self._band(grade_values, self._expected_by_start(grade_values), before + after)

    def _expected_by_start(self, grade_values: Floats) -> Floats:
        """The quantity's expectation by [part, year, starting grade]."""
        return np.asarray(np.einsum("pyhg,g->pyh", self._transitions, grade_values))

    def _band(
        self, grade_values: Floats, expected_by_start: Floats, survey_variance: Floats
    ) -> Band:
        """The band of the members' mean of `grade_values`, with all four errors joined.

        `expected_by_start` is the result of `_expected_by_start`. `survey_variance` [series, year]
        is the error of grading, in the quantity's unit squared.
        """
        value, mean_square = (
            np.einsum("syg,g->sy", self.shares, values)
            for values in (grade_values, grade_values**2)
        )

        def distances(others: list[Floats]) -> Floats:
            """How far these other shares put the quantity below and above: [2, series, year]."""
            runs = [value, *(np.einsum("syg,g->sy", shares, grade_values) for shares in others)]
            return np.stack([value - np.min(runs, axis=0), np.max(runs, axis=0) - value])

        # The members' starting grades are known, so only their moves are left to chance:
        # E[x²] − E[E[x | starting grade]²] is the variance of one member's value x.
        square_by_start = self._sum_by_series(
            np.einsum("ph,pyh->py", self._start_shares, expected_by_start**2)
        )
        member_variance = np.maximum(mean_square - square_by_start, 0.0)
        correlation = self._scatter.present  # Between the members of one facility.
        variance = member_variance * (1 / self._member_counts + correlation) + survey_variance
        squared = distances(self._at_rate_ends) ** 2 + Z_90**2 * variance
        for weight, shares in zip(self._rivals.values(), self._under_rivals, strict=True):
            squared += self._is_pooled * Z_90**2 * weight * distances([shares]) ** 2
        below, above = np.sqrt(squared)
        return Band(value, below, above)


def pace_ahead(
    rates: Floats,
    interval: tuple[Floats, Floats],
    factor_errors: Floats,
    pace_change: Floats,
    typical_rate: Floats,
    sound_share: Floats,
) -> tuple[Floats, Floats]:
    """The ends of the 90% interval of the rates ahead: each [part, passing grade], in 1/year.

    `interval` has the ends of the present `rates`' interval, as multiples of those rates.
    `factor_errors` and `pace_change` are standard deviations of logarithms. The factors err
    independently, so their errors partly cancel over the grades. Members that are still sound
    have shown nothing of their pace once corrosion starts, so the fast end moves toward the
    `typical_rate` (1/year) by their `sound_share`.
    """
    log_margin = Z_90 * np.hypot(factor_errors / np.sqrt(rates.shape[1]), pace_change)
    slower, faster = (np.exp(np.hypot(np.log(end), log_margin)) for end in interval)
    catching_up = sound_share * np.maximum(typical_rate - rates * faster, 0.0)
    return rates / slower, rates * faster + catching_up


def first_passage(passed: Flags) -> Ints:
    """The first index along the last axis at which `passed` holds, or that axis's length."""
    return np.asarray(np.where(passed.any(axis=-1), passed.argmax(axis=-1), passed.shape[-1]))
