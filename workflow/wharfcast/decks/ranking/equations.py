"""The order of facilities, and how far it could move."""

from dataclasses import dataclass

import numpy as np

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.decks.forecast.equations.capacity import SHARE_TOLERANCE
from wharfcast.decks.rates.equations.scatter import Z_90

_DRAWS = 400


@dataclass(frozen=True)
class Portfolio:
    """Governing members, sorted by facility; facilities are in the order that settles ties.

    Uncertain figures are [3, member]: the forecast, then the bad and the good end of its 90%
    interval. Years are counted from the assessment year. `capacity` is at the horizon, and
    `mean_capacity` is the mean until then; both are NaN for a member type that has no ratio.
    `least_urgent` is the urgency that each facility has at most, on its other evidence.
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
    """1 past the end of life, 2 by the horizon, 3 caution by then or a failed block, else 4.

    Years are counted from the assessment year.
    """
    cases = [life_years <= 0, life_years <= horizon, (caution_years <= horizon) | has_failed_block]
    return np.select(cases, [1, 2, 3], 4)


def risk_score(importance: Floats, capacity: Floats) -> Floats:
    """Consequence × shortfall of the capacity ratio; rounded, so that equal decks tie."""
    return np.round(importance * (1 - capacity), 10)


def priority(importance: Floats, capacity: Floats) -> Floats:
    """Importance × the mean shortfall over the years, from ratios by [facility, year].

    The worst decks all approach grade a's ratio by the horizon, so the score cannot order them.
    """
    return risk_score(importance, capacity.mean(axis=1))


def ranks(portfolio: Portfolio, by: str, horizon: int, luck: Floats | float = 0.0) -> Ints:
    """Each facility's rank from 1. `luck` moves each member's figures, in standard deviations."""

    def worst(figures: Floats) -> Floats:
        value, bad, good = figures
        moved = value + np.where(np.asarray(luck) < 0, value - bad, good - value) * luck / Z_90
        return np.fmin.reduceat(moved, portfolio.starts)

    life, caution = worst(portfolio.life_years).round(), worst(portfolio.caution_years).round()
    score = risk_score(portfolio.importance, worst(portfolio.capacity))
    remaining = np.maximum(life, 0)
    loss = np.fmin.reduceat(portfolio.mean_capacity[0], portfolio.starts) - worst(
        portfolio.mean_capacity
    )
    moved = portfolio.priority + portfolio.importance * np.nan_to_num(loss)
    # A facility with no deck has no capacity ratio, so its priority stands in for its score.
    score = np.where(np.isnan(score), portfolio.priority, score)
    level = urgency(life, caution, portfolio.has_failed_block, horizon)
    keys = {
        "urgency": [np.minimum(level, portfolio.least_urgent), -moved, remaining],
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
    draws = [
        ranks(portfolio, by, horizon, generator.standard_normal(members)) for _ in range(_DRAWS)
    ]
    low, high = np.quantile(draws, [0.05, 0.95], axis=0, method="nearest")
    central = ranks(portfolio, by, horizon)
    return np.minimum(low, central), np.maximum(high, central)


def rating(
    shares: Floats, classes: Ints, least: Floats, limits: tuple[float, float, float]
) -> Ints:
    """An index into the ratings D, C, B, A, from shares in d, c, b, a.

    Kato et al. (2010, table 1) give no rule; this is the guideline's, as we recall it. `classes`
    are 1, 2 or 3, and a grade is present from the share `least`. `limits` are class II's shares:
    of a for A, of a and b for A, and of a and b for B.
    """
    b, a = shares[:, 2], shares[:, 3]
    any_a, any_a_or_b, any_damage = (part >= least for part in (a, a + b, 1 - shares[:, 0]))
    many_a, most, many = (
        part >= limit - SHARE_TOLERANCE
        for part, limit in zip((a, a + b, a + b), limits, strict=True)
    )
    first, second = classes == 1, classes == 2
    cases = [
        (first & any_a) | (second & (many_a | most)),
        (first & any_a_or_b) | (second & (any_a | many)),
        any_damage,
    ]
    return np.select(cases, [3, 2, 1], 0)
