"""The pooled model: the rate out of grade g in series i is x_i·f_g, under Markov model k.

Each k is fitted with equal factors f_g and with free ones, and these candidates are averaged by the
weights that the surveys give them. A *series* is one member type of one facility.
docs/uncertainty.md gives the equations.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import scipy

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.decks import markov
from wharfcast.decks.rates.equations.multipliers import NO_WEIGHT, Evidence, log_rate_interval
from wharfcast.decks.rates.equations.observations import Observations
from wharfcast.decks.rates.equations.population import Peers, Population, Prior
from wharfcast.decks.rates.equations.scatter import Z_90
from wharfcast.decks.rates.equations.shapes import fit_shapes

# The shared parameters are learnt from at most this many series, evenly spaced; more would change
# them little. Each series' own rate still uses all of its surveys.
_LEARNING_SERIES = 400
# Observations whose rate grids are held in memory together.
_BATCH = 4000
# Prior odds of a rate for each grade, against the paper's one rate for all grades.
_ODDS_ON_FREE_FACTORS = 0.1


@dataclass(frozen=True)
class Pooled:
    """What the portfolio shares, and by series its present rate (1/year) with a 90% interval.

    The factors' reciprocals average one, so a rate is the mean pace through all the grades.
    `factor_errors` are standard errors of ln(factor). `weights` are by Markov model.
    """

    population: Population
    factors: Floats
    factor_errors: Floats
    weights: dict[int, float]
    rate: Floats
    rate_low: Floats
    rate_high: Floats

    def unseen_rates(
        self, seen: Peers, unseen: Peers, mean_sd: float, kind_sd: float
    ) -> tuple[Floats, Floats, Floats]:
        """The rate (grades per year) and its 90% interval, for series with no usable survey.

        The interval covers the spread between facilities and the standard error of the mean μ.

        Args:
            seen: The series that were fitted.
            unseen: The series whose rates are wanted.
            mean_sd: Prior standard deviation of μ, the mean of ln(rate).
            kind_sd: Further deviation of μ for a member type that `seen` lacks. Such a type takes
                the mean μ of `seen`.
        """
        population, kinds = self.population, len(self.population.mean_log_rates)
        variance = (np.log(self.rate_high / self.rate_low) / (2 * Z_90)) ** 2
        # A series informs μ only as far as its surveys have narrowed its own prior.
        information = np.maximum(1 - variance / population.spread**2, 0) / population.spread**2
        known = np.bincount(seen.kind, minlength=kinds) > 0
        mean_log_rates = np.asarray(population.mean_log_rates)
        mean_log_rates = np.where(known, mean_log_rates, mean_log_rates[seen.kind].mean())
        mean_variance = np.where(
            known,
            1 / (np.bincount(seen.kind, information, kinds) + mean_sd**-2),
            1 / (information.sum() + mean_sd**-2) + kind_sd**2,
        )
        centre = replace(population, mean_log_rates=tuple(mean_log_rates)).centre(unseen)
        reach = Z_90 * np.sqrt(population.spread**2 + mean_variance[unseen.kind])
        return np.exp(centre), np.exp(centre - reach), np.exp(centre + reach)


@dataclass(frozen=True)
class _Candidate:
    """The fit under one choice of Markov `models` by series, and of `factors` by grade."""

    models: Ints
    factors: Floats
    population: Population


def with_equal_factors(seen: Observations, peers: Peers, models: Ints, prior: Prior) -> Pooled:
    """The posterior rates under the paper's chain, which has one rate for all grades.

    `models` is each series' Markov model.
    """
    factors, learning = np.ones(seen.grades - 1), _learning_series(seen, _LEARNING_SERIES)
    evidence = Evidence(seen.of_series(learning), peers.take(learning), models[learning], factors)
    population, _ = evidence.fit_population(prior)
    # The error of equal factors grows with time, and surveys a few years apart hardly show it.
    # So the correlation between members is kept at least at its prior value.
    present = max(population.scatter.present, prior.centre.scatter.present)
    population = replace(population, scatter=replace(population.scatter, present=present))
    rates = _rates(seen, peers, [_Candidate(models, factors, population)], np.ones(1))
    return Pooled(population, factors, 0 * factors, {}, *rates)


def pool(
    seen: Observations, peers: Peers, models: Sequence[int], prior: Prior, factor_sd: float
) -> Pooled:
    """The pooled model, averaged over the Markov `models`, each with equal and with free factors.

    Args:
        seen: The pairs of surveys.
        peers: Each series' covariates.
        models: The numbers k of states in a grade to try.
        prior: The priors of the shared parameters.
        factor_sd: Prior standard deviation of ln(factor), where the factors are free.
    """
    # Each candidate needs its own fit, so the sample is kept to about `_BATCH` observations.
    in_one_batch = _BATCH * len(peers.kind) // len(seen.series)
    learning = _learning_series(seen, min(_LEARNING_SERIES, in_one_batch))
    sample, sampled_peers = seen.of_series(learning), peers.take(learning)
    tried = list(product(models, (0.0, factor_sd)))
    shapes, candidates, log_evidence = [], [], []
    for model, sd in tried:
        # Without its age, a series' members cannot be placed within a grade's k states.
        by_series = np.where(seen.dated, model, 1)
        shape = fit_shapes(sample, by_series[learning], sd)
        factors = np.exp(shape.log_factors)
        evidence = Evidence(sample, sampled_peers, by_series[learning], factors)
        population, log_density = evidence.fit_population(prior)
        shapes.append(shape)
        candidates.append(_Candidate(by_series, factors, population))
        log_evidence.append(shape.log_likelihood + log_density)
    # The member types of one facility share its history, so together they count once.
    independent_share = len(np.unique(sampled_peers.facility)) / learning.sum()
    # Prior odds grow with k and favour equal factors, since both tend to give shorter lives.
    model_of, factor_sds = np.transpose(tried)
    odds = model_of * np.where(factor_sds > 0, _ODDS_ON_FREE_FACTORS, 1.0)
    weights = scipy.special.softmax(independent_share * np.array(log_evidence) + np.log(odds))

    by_candidate = np.array([shape.log_factors for shape in shapes])
    log_factors = weights @ by_candidate
    variance = weights @ ([shape.variances for shape in shapes] + (by_candidate - log_factors) ** 2)
    population = Population.unpacked(weights @ [c.population.packed() for c in candidates])
    # Too small a bias would narrow every interval, so the largest of three estimates is taken.
    bias = max(population.scatter.inspector, prior.centre.scatter.inspector, _bias_in_falls(seen))
    rate, low, high = _rates(seen, peers, candidates, weights)
    return Pooled(
        population=replace(population, scatter=replace(population.scatter, inspector=bias)),
        # The reciprocals average one, so that the factors keep the total time through the grades.
        factors=np.exp(log_factors) * np.exp(-log_factors).mean(),
        factor_errors=np.sqrt(variance),
        weights={model: min(float(weights[model_of == model].sum()), 1.0) for model in models},
        rate=rate,
        rate_low=low,
        rate_high=high,
    )


def _bias_in_falls(seen: Observations) -> float:
    """A lower bound (grades) on σ, the standard deviation of a whole survey's bias.

    Decks do not mend themselves, so a fall in mean grade is survey error. With no decay, a change
    has the variance 2σ², half of it from falls, so the falls' mean square is at most σ². The
    likelihood alone can put σ too low, by explaining all scatter as that of worn decks' members.
    """
    falls = np.minimum(markov.mean_grade(seen.after) - markov.mean_grade(seen.before), 0.0)
    return float(np.sqrt((falls**2).sum() / max((~seen.first).sum(), 1)))


def _learning_series(seen: Observations, most: int) -> Flags:
    """Marks up to `most` series to learn from, preferring those with repeat surveys."""
    repeated = np.bincount(seen.series, ~seen.first) > 0
    chosen = np.zeros(len(repeated), dtype=bool)
    for group in (np.flatnonzero(repeated), np.flatnonzero(~repeated)):
        room = min(most - int(chosen.sum()), len(group))
        chosen[group[np.arange(room) * len(group) // max(room, 1)]] = True
    return chosen


def _rates(
    seen: Observations, peers: Peers, candidates: Sequence[_Candidate], weights: Floats
) -> tuple[Floats, Floats, Floats]:
    """By series, the rate (1/year) and its 90% interval, from the candidates' mixed posteriors."""
    batch_of_series = np.cumsum(np.bincount(seen.series)) // _BATCH
    batches = []
    for batch in np.unique(batch_of_series):
        chosen = batch_of_series == batch
        part = seen.of_series(chosen), peers.take(chosen)
        posteriors = [
            weight * Evidence(*part, fit.models[chosen], fit.factors).posterior(fit.population)
            for weight, fit in zip(weights, candidates, strict=True)
            if weight > NO_WEIGHT
        ]
        batches.append(log_rate_interval(np.sum(posteriors, axis=0)))
    rate, low, high = np.exp(np.concatenate(batches, axis=1))
    return rate, np.minimum(low, rate), np.maximum(high, rate)
