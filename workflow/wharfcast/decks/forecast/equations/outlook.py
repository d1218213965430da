"""Carries surveyed shares forward, with a 90% band on anything that is linear in the shares.

A band joins independent errors in quadrature, on each side by itself: the rate (the chain is run
again at both ends of the rate's interval), the Markov model (it is run again under each rival
model, by that model's weight), how the last survey was graded, and the members' own chance.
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

    A series has several parts when its blocks were last surveyed in different years. `weight`
    is a part's share of its series. Rates are [part, passing grade], and `pace` is their
    overall level, all in 1/year. `age` is the time in which those rates would have brought the
    part to its state. Only `pooled` parts carry the errors of the model and of the grading.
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
    """Shares by [series, year, grade] in the calendar `years` given as [series, year].

    `model_weights` are the weights that the surveys give to the Markov models.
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
        self._members = members[:, None]
        self._starts = np.flatnonzero(np.diff(parts.series, prepend=-1))
        self._pooled = parts.pooled[self._starts, None]
        self._elapsed = np.maximum(years[parts.series] - parts.year[:, None], 0)
        self._weights = np.asfortranarray(parts.weight[:, None] * parts.shares)
        states = markov.grade_states(parts.rates, parts.age, model)
        self._moves = self._carry(states, parts.rates, model)
        self.shares = self._total(np.einsum("ph,pyhg->pyg", self._weights, self._moves))

    def _carry(self, states: Floats, rates: Floats, model: int) -> Floats:
        if not len(self._schedule.deck):
            return markov.carry(states, rates, model, self._elapsed)
        catalogue = replace(self._schedule.catalogue, model=model)
        schedule = replace(self._schedule, catalogue=catalogue)
        repaired = carry_repaired(states, rates, self._parts.pace, schedule, self._elapsed)
        return catalogue.by_grade(repaired)

    def _total(self, by_part: Floats) -> Floats:
        if len(self._starts) == len(by_part):
            return by_part
        return np.add.reduceat(by_part, self._starts, axis=0)

    def _shares_at(self, rates: Floats, model: int) -> Floats:
        states = markov.grade_states(rates, self._parts.age, model)
        start = np.einsum("ph,phs->ps", self._weights, states)[:, None, :]
        return self._total(self._carry(start, rates, model)[:, :, 0])

    @cached_property
    def _at_rate_ends(self) -> list[Floats]:
        ends = (self._parts.slow_rates, self._parts.fast_rates)
        return [self._shares_at(rates, self._model) for rates in ends]

    @cached_property
    def _under_rivals(self) -> list[Floats]:
        return [self._shares_at(self._parts.rates, rival) for rival in self._rivals]

    def band(self, by_grade: Floats) -> Band:
        """The band of the deck's mean of a quantity that takes the values `by_grade`."""
        from_grade = self._from_grade(by_grade)
        # A survey graded δ too kindly has a share δ of each grade one grade too high.
        steps = np.diff(from_grade, axis=-1)
        per_grade = self._total(np.einsum("ph,pyh->py", self._weights[:, :-1], steps))
        grading = self._pooled * (self._scatter.inspector * per_grade) ** 2
        return self._band(by_grade, from_grade, grading)

    def surveyed_mean_grade(self) -> Band:
        """The band of the mean grade that a survey would find, with both surveys' errors."""
        start = self._total(self._weights)[:, None, :]
        before, after = (
            self._scatter.survey_variance(markov.grade_variance(shares) / self._members)
            for shares in (start, self.shares)
        )
        errors = before + after
        by_grade = np.arange(self.shares.shape[-1], dtype=float)
        return self._band(by_grade, self._from_grade(by_grade), errors)

    def _from_grade(self, by_grade: Floats) -> Floats:
        """The quantity's expectation by [part, year, starting grade]."""
        return np.asarray(np.einsum("pyhg,g->pyh", self._moves, by_grade))

    def _band(self, by_grade: Floats, from_grade: Floats, survey_variance: Floats) -> Band:
        value, squares = (np.einsum("syg,g->sy", self.shares, v) for v in (by_grade, by_grade**2))

        def reach(others: list[Floats]) -> Floats:
            """How far the other runs lie below the value, and above it."""
            runs = [value, *(np.einsum("syg,g->sy", shares, by_grade) for shares in others)]
            return np.stack([value - np.min(runs, axis=0), np.max(runs, axis=0) - value])

        # The members' starting grades are known, so only their moves are left to chance.
        known = self._total(np.einsum("ph,pyh->py", self._weights, from_grade**2))
        per_member = np.maximum(squares - known, 0.0)
        variance = per_member * (1 / self._members + self._scatter.present) + survey_variance
        squared = reach(self._at_rate_ends) ** 2 + Z_90**2 * variance
        for weight, shares in zip(self._rivals.values(), self._under_rivals, strict=True):
            squared += self._pooled * Z_90**2 * weight * reach([shares]) ** 2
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
    doubt = Z_90 * np.hypot(factor_errors / np.sqrt(rates.shape[1]), pace_change)
    slower, faster = (np.exp(np.hypot(np.log(end), doubt)) for end in interval)
    catching_up = sound_share * np.maximum(typical_rate - rates * faster, 0.0)
    return rates / slower, rates * faster + catching_up


def first_passage(passed: Flags) -> Ints:
    """The first index along the last axis at which `passed` holds, or that axis's length."""
    return np.asarray(np.where(passed.any(axis=-1), passed.argmax(axis=-1), passed.shape[-1]))
