"""The order of facilities and its uncertainty. The rules are assumptions; see docs/methods.md."""

from dataclasses import dataclass

import numpy as np

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.decks.forecast.equations.capacity import SHARE_TOLERANCE
from wharfcast.decks.rates.equations.scatter import Z_90

_DRAWS = 400


@dataclass(frozen=True)
class Portfolio:
    """The figures that rank facilities, which are listed in the order that settles ties.

    The four uncertain figures are [3, governing member type], sorted by facility: the forecast,
    then the bad and the good end of its 90% interval. The others are by facility.

    Attributes:
        starts: The index of the facility's first member type.
        caution_years: Years from the assessment to the caution limit; uncertain.
        life_years: Years from the assessment to the end of life; uncertain.
        capacity: Capacity ratio at the horizon, or NaN for a type with none; uncertain.
        mean_capacity: The mean of that ratio until the horizon; uncertain.
        importance: The register's weight.
        priority: As `priority` gives it.
        surveyed_capacity: The lowest capacity ratio at the latest survey.
        has_failed_block: Whether a block is past the repair limit.
        least_urgent: The urgency that evidence other than the forecast gives, or 4.
    """

    starts: Ints
    caution_years: Floats
    life_years: Floats
    capacity: Floats
    mean_capacity: Floats
    importance: Floats
    priority: Floats
    surveyed_capacity: Floats
    has_failed_block: Flags
    least_urgent: Ints


def urgency(
    life_years: Floats, caution_years: Floats, has_failed_block: Flags, horizon: int
) -> Ints:
    """1 if life has ended, 2 if it ends by the horizon, 3 for caution or a failed block, else 4.

    Args:
        life_years: Years from the assessment to the end of life.
        caution_years: Years from the assessment to the caution limit.
        has_failed_block: Whether a block is past the repair limit.
        horizon: Years from the assessment within which a limit counts.
    """
    cases = [life_years <= 0, life_years <= horizon, (caution_years <= horizon) | has_failed_block]
    return np.select(cases, [1, 2, 3], 4)


def risk_score(importance: Floats, capacity: Floats) -> Floats:
    """importance × (1 − capacity ratio), rounded so that equal decks tie."""
    return np.round(importance * (1 - capacity), 10)


def priority(importance: Floats, capacity: Floats) -> Floats:
    """importance × the mean of (1 − capacity ratio), from `capacity` ratios by [facility, year].

    The worst decks all approach grade a's ratio by the horizon, so the score cannot order them.
    """
    return risk_score(importance, capacity.mean(axis=1))


def ranks(portfolio: Portfolio, by: str, horizon: int, luck: Floats | float = 0.0) -> Ints:
    """Each facility's rank, from 1.

    Args:
        portfolio: The facilities' figures.
        by: The setting `ranking.by`.
        horizon: Years from the assessment within which a limit counts.
        luck: Each member type's shift from its forecast, in standard deviations; above 0 is better.
    """

    def worst(figures: Floats) -> Floats:
        """By facility, the least of its member types' figures, once `luck` has moved them."""
        value, bad, good = figures
        moved = value + np.where(np.asarray(luck) < 0, value - bad, good - value) * luck / Z_90
        return np.fmin.reduceat(moved, portfolio.starts)

    life, caution = worst(portfolio.life_years).round(), worst(portfolio.caution_years).round()
    score = risk_score(portfolio.importance, worst(portfolio.capacity))
    remaining = np.maximum(life, 0)
    forecast_capacity = np.fmin.reduceat(portfolio.mean_capacity[0], portfolio.starts)
    loss = forecast_capacity - worst(portfolio.mean_capacity)
    drawn_priority = portfolio.priority + portfolio.importance * np.nan_to_num(loss)
    # A facility with no deck has no capacity ratio, so its priority stands in for its score.
    score = np.where(np.isnan(score), portfolio.priority, score)
    forecast_urgency = urgency(life, caution, portfolio.has_failed_block, horizon)
    keys = {
        "urgency": [
            np.minimum(forecast_urgency, portfolio.least_urgent),
            -drawn_priority,
            remaining,
        ],
        "risk": [-score, remaining],
        "capacity": [portfolio.surveyed_capacity.round(10), remaining],
        "remaining_life": [remaining, -score],
    }[by]
    places = np.empty(len(life), dtype=np.int64)
    places[np.lexsort(keys[::-1])] = np.arange(1, len(life) + 1)
    return places


def rank_interval(portfolio: Portfolio, by: str, horizon: int, seed: int) -> tuple[Ints, Ints]:
    """The 90% interval of each rank, with members' errors drawn independently of each other."""
    generator = np.random.default_rng(seed)
    members = portfolio.capacity.shape[1]
    draws = np.empty((_DRAWS, len(portfolio.starts)), dtype=np.int32)
    for draw in draws:
        draw[:] = ranks(portfolio, by, horizon, generator.standard_normal(members))
    low, high = np.quantile(draws, [0.05, 0.95], axis=0, method="nearest", overwrite_input=True)
    central = ranks(portfolio, by, horizon)
    return np.minimum(low, central), np.maximum(high, central)


def rating(
    shares: Floats, classes: Ints, least: Floats, limits: tuple[float, float, float]
) -> Ints:
    """The rating, from 0 for D to 3 for A.

    Kato et al. (2010, table 1) give no rule; this is the national guideline's, as we recall it.

    Args:
        shares: Shares in d, c, b and a, [row, grade].
        classes: Each row's rating class: 1, 2 or 3.
        least: The share from which a grade counts as present, by row.
        limits: Class II's shares: of a for A, of a + b for A, and of a + b for B.
    """
    b, a = shares[:, 2], shares[:, 3]
    any_a, any_a_or_b, any_damage = (part >= least for part in (a, a + b, 1 - shares[:, 0]))
    many_a, most_a_or_b, many_a_or_b = (
        part >= limit - SHARE_TOLERANCE
        for part, limit in zip((a, a + b, a + b), limits, strict=True)
    )
    is_class_one, is_class_two = classes == 1, classes == 2
    cases = [
        (is_class_one & any_a) | (is_class_two & (many_a | most_a_or_b)),
        (is_class_one & any_a_or_b) | (is_class_two & (any_a | many_a_or_b)),
        any_damage,
    ]
    return np.select(cases, [3, 2, 1], 0)
