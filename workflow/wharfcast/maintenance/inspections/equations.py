"""The cost of an inspection schedule (Matsushima, Seki and Matsui, eqs 1-20).

A *level* is the paper's continuous measure of damage, on which the grades 0-V span 0 to 6. A deck's
level is lognormal about a median that rises in a straight line. An inspection that finds 3 or more
leads to a repair, and one that finds over 6 to rebuilding; either restarts the line.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from wharfcast.core.arrays import Floats
from wharfcast.maintenance.equations import discount_factors

_LEVEL_EDGES = np.array([3.0, 4.0, 5.0, 6.0])


@dataclass(frozen=True)
class Prices:
    """Fractions of construction cost (eqs 13 and 17), and the yearly discount rates (eq. 9)."""

    inspection: float
    repairs: Sequence[float]
    loss: float
    discount_rate: float
    loss_discount_rate: float


def level_moments(shares: Floats, levels: Floats, members: Floats) -> tuple[Floats, Floats]:
    """By survey, the mean level and its coefficient of variation, from the sample variance.

    `shares` is [survey, grade], `levels` is by grade, and `members` is the number surveyed.
    """
    mean = (shares * levels).sum(axis=-1)
    variance = (
        (shares * (levels - mean[:, None]) ** 2).sum(axis=-1) * members / np.maximum(members - 1, 1)
    )
    return mean, np.sqrt(variance) / mean


def median_level(
    years: Floats, rate: Floats, onset: Floats | float, initial: Floats | float
) -> Floats:
    """Eq. 1: `initial` until `onset` (years), then rising at `rate` (levels per year)."""
    return np.asarray(initial + rate * np.maximum(years - onset, 0))


def level_exceeds(median: Floats, cov: Floats) -> Floats:
    """P(level > 3, 4, 5, 6) along a new first axis (eqs 2, 3, 12 and 16), with ξ² = ln(1 + δ²)."""
    edges = np.log(_LEVEL_EDGES).reshape(-1, *[1] * median.ndim)
    return np.asarray(scipy.special.ndtr((np.log(median) - edges) / np.sqrt(np.log1p(cov**2))))


class CostModel:
    """Expected costs for many decks, given their median levels as [whole year, deck].

    `untouched` is the level of a deck not yet repaired, and `repaired` that of one repaired so
    many years ago.
    """

    def __init__(self, untouched: Floats, repaired: Floats, cov: Floats, prices: Prices) -> None:
        self._prices = prices
        self._untouched, self._repaired = (
            self._outcomes(untouched, cov),
            self._outcomes(repaired, cov),
        )

    def _outcomes(self, median: Floats, cov: Floats) -> Floats:
        """[year, (chance of restarting the deck, repair cost, loss), deck] for an inspection."""
        over = level_exceeds(median, cov)
        repair = sum(
            price * (over[band] - over[band + 1]) for band, price in enumerate(self._prices.repairs)
        )
        needs_work, *_, needs_rebuilding = over
        return np.stack([needs_work, repair, self._prices.loss * needs_rebuilding], axis=1)

    def costs(self, times: Sequence[int], last_share: float = 1.0) -> Floats:
        """[(inspection, repair, loss), deck] (eqs 7, 8, 10 and 14), for inspections at `times`.

        The paper's tree of 2ⁿ histories collapses: only the time of the last repair matters. Only
        `last_share` of the last inspection's costs is counted.
        """
        prices, at = self._prices, np.asarray(times)
        # The chance of each history. Row 0: never repaired. Row j: last repaired at inspection j.
        last_repair = np.zeros((len(at) + 1, self._untouched.shape[-1]))
        last_repair[0] = 1.0
        costs = np.zeros((3, last_repair.shape[1]))
        for turn, time in enumerate(at, 1):
            outcomes = np.concatenate(
                [self._untouched[time][None], self._repaired[time - at[: turn - 1]]]
            )
            # History, kind of outcome, deck.
            restart, repair, loss = np.einsum("hd,hkd->kd", last_repair[:turn], outcomes)
            share = last_share if turn == len(at) else 1.0
            discount = share * discount_factors(time, prices.discount_rate)
            costs[0] += discount * prices.inspection
            costs[1] += discount * repair
            costs[2] += share * discount_factors(time, prices.loss_discount_rate) * loss
            last_repair[:turn] *= 1 - outcomes[:, 0]
            last_repair[turn] = restart
        return costs


def fixed_times(interval: int, life: int) -> list[int]:
    """The paper's schedule (eq. 6), in years: what is left after the last interval goes unseen."""
    return list(range(interval, life + 1, interval))


def two_phase_times(early: int, late: int, change: int, life: int) -> list[int]:
    """Every `early` years up to the age `change`, then every `late` years."""
    first = fixed_times(early, min(change, life))
    return first + list(range(max(first, default=0) + late, life + 1, late))


def whole_life_costs(model: CostModel, times: list[int], life: int) -> Floats:
    """`CostModel.costs`, with the years after the last inspection counted too.

    They take their share of the next inspection's costs. Leaving them out would favour the
    intervals that do not divide the service life. The model must reach that inspection.
    """
    gap = times[-1] - (times[-2] if len(times) > 1 else 0)
    if times[-1] == life:
        return model.costs(times)
    return model.costs([*times, times[-1] + gap], min((life - times[-1]) / gap, 1.0))
