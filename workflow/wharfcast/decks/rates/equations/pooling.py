"""A mixed Markov hazard model: the rate out of grade g at facility i is x_i·f_g.

The factors f_g are shared by the portfolio and learnt only from changes between surveys, so
without repeat surveys they are all one, as in Komure et al. (2002).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.decks import markov
from wharfcast.decks.rates.equations.ageing import age_exponent
from wharfcast.decks.rates.equations.multipliers import Evidence
from wharfcast.decks.rates.equations.observations import Observations, own_moves
from wharfcast.decks.rates.equations.population import Peers, Population, Prior
from wharfcast.decks.rates.equations.scatter import COUNT_RESOLUTION, Z_90, Scatter

# What the portfolio shares is learnt from at most this many series, evenly spaced. More would
# cost time and move it little; every series' own rate still uses all of its own surveys.
LEARNING_SERIES = 400
# Each choice of models is tried on fewer, since only the choice is kept.
_COMPARING_SERIES = 150
# With repeats of fewer series than this, only the pace is learnt. One deck's own survey would
# otherwise set the factors, and a worse survey could lengthen its life.
FEWEST_REPEATS = 5
# With fewer than this many, one alarming survey could swing the model, or be put down to its
# inspector, and so make its own deck look better.
_ENOUGH_REPEATS = 20
# The share of the changes, those that no model explains, that have no say in which is chosen.
_OUTLYING = 0.05
# In grades. A few surveys cannot show that grading will never change, so its error stays over this.
_LEAST_INSPECTOR_SD = 0.02
# Another choice of models must cut the default's misfit by this fraction, and by this much
# log-likelihood (odds of 20 to 1). A higher model narrows every forecast, which is unsafe if it
# only happened to fit; in simulation a true one cuts the misfit by a quarter or more.
_MATERIAL_GAIN, _CLEAR_GAIN = 0.25, 3.0
# Series whose rate grids fit in memory together.
_BATCH = 2000
# Gauss-Newton on ln(factors): its steps, the finite difference, and the longest step, which
# doubles or halves a factor. The fit is nearly linear, and is repeated with each population.
_NEWTON_STEPS, _NUDGE, _LONGEST_STEP = 4, 1e-4, 0.7


@dataclass(frozen=True)
class Pooled:
    """The shared model, and by series its model and present rate (1/year) with a 90% interval.

    The factors' reciprocals average one, so a rate is the mean pace through all the grades.
    `factor_errors` are standard errors of ln(factor). `age_exponent` is what the first surveys
    alone suggest, and the models are `settled` once changes between surveys have tested them.
    """

    population: Population
    factors: Floats
    factor_errors: Floats
    models: Ints
    rate: Floats
    rate_low: Floats
    rate_high: Floats
    age_exponent: float = 1.0
    settled: bool = False

    def unseen_rates(
        self, seen: Peers, unseen: Peers, level_sd: float, kind_sd: float
    ) -> tuple[Floats, Floats, Floats]:
        """The rate (1/year) and its 90% interval for series with no evidence of their own.

        The interval holds the spread between facilities and the standard error of the level. A
        member type that none of `seen` has takes their mean level, less sure by `kind_sd`.
        """
        population, kinds = self.population, len(self.population.levels)
        variance = (np.log(self.rate_high / self.rate_low) / (2 * Z_90)) ** 2
        # A series tells of its level as much as its surveys have narrowed its own prior.
        information = np.maximum(1 - variance / population.spread**2, 0) / population.spread**2
        known = np.bincount(seen.kind, minlength=kinds) > 0
        levels = np.asarray(population.levels)
        levels = np.where(known, levels, levels[seen.kind].mean())
        level_variance = np.where(
            known,
            1 / (np.bincount(seen.kind, information, kinds) + level_sd**-2),
            1 / (information.sum() + level_sd**-2) + kind_sd**2,
        )
        centre = replace(population, levels=tuple(levels)).centre(unseen)
        reach = Z_90 * np.sqrt(population.spread**2 + level_variance[unseen.kind])
        return np.exp(centre), np.exp(centre - reach), np.exp(centre + reach)


@dataclass(frozen=True)
class _Trial:
    """The shared model under one choice of Markov models, and the flows left unexplained."""

    population: Population
    log_factors: Floats
    errors: Floats
    residuals: Floats
    variances: Floats


def with_equal_factors(seen: Observations, peers: Peers, models: Ints, prior: Prior) -> Pooled:
    """The rates' posterior under the paper's chain: given `models`, and one rate for all grades."""
    factors = np.ones(seen.grades - 1)
    population = _learning_evidence(seen, peers, models, factors).fit_population(prior)
    # What equal factors get wrong adds up over the years, and short gaps hardly show it.
    scatter = replace(
        population.scatter, present=max(population.scatter.present, prior.centre.scatter.present)
    )
    return _posterior(
        seen, peers, models, replace(population, scatter=scatter), factors, 0 * factors
    )


def pool(
    seen: Observations,
    peers: Peers,
    voted: Ints,
    rivals: Sequence[Ints],
    prior: Prior,
    factor_sd: float,
) -> Pooled:
    """The pooled model, with as much learnt as the repeat surveys allow.

    `voted` are the models that the surveys' shapes suggest, and `rivals` the other choices, the
    lowest first. `factor_sd` is the prior standard deviation of ln(factor). What is inferred
    across ages only centres the prior of the pace, so changes between surveys outweigh it.
    """
    exponent = _across_ages(seen, peers, voted, prior)
    shift = -float(np.log(exponent))
    # The interval reaches back to no ageing at all, which a cohort effect would mean.
    ageing_sd = abs(shift) / Z_90
    levels = tuple(level - shift for level in prior.centre.levels)
    prior = replace(
        prior,
        centre=replace(prior.centre, levels=levels, past_shift=shift),
        shift_sd=float(np.hypot(prior.shift_sd, ageing_sd)),
        learns_scatter=seen.repeats >= FEWEST_REPEATS,
    )
    settled = seen.repeats >= _ENOUGH_REPEATS
    if seen.repeats < FEWEST_REPEATS:
        found = with_equal_factors(seen, peers, voted, prior)
    elif not settled:
        prior = _with_others_scatter(seen, peers, voted, prior, factor_sd)
        found = _with_shared_factors(seen, peers, [voted], prior, factor_sd)
    else:
        distinct = list({choice.tobytes(): choice for choice in rivals}.values())
        found = _with_shared_factors(seen, peers, distinct, prior, factor_sd)
    # A single survey shows the pace through the grades left behind, not through those ahead.
    # Until repeats show that, all factors share the error of the mean of their logarithms.
    pace_sd = float(np.hypot(factor_sd / np.sqrt(len(found.factors)), ageing_sd))
    evidence = _learning_evidence(seen, peers, found.models, found.factors)
    errors = np.hypot(found.factor_errors, evidence.pace_error(found.population, pace_sd))
    scatter = found.population.scatter
    scatter = replace(scatter, inspector=max(scatter.inspector, _least_inspector_sd(seen)))
    return replace(
        found,
        population=replace(found.population, scatter=scatter),
        factor_errors=errors,
        age_exponent=exponent,
        settled=settled,
    )


def _across_ages(seen: Observations, peers: Peers, models: Ints, prior: Prior) -> float:
    if not peers.age.any():
        return 1.0
    dated = np.isin(np.arange(len(models)), seen.series[seen.first])
    firsts = _subset(seen.take(seen.first), peers, models, dated)
    return age_exponent(_learning_evidence(*firsts, np.ones(seen.grades - 1)), prior)


def _least_inspector_sd(seen: Observations) -> float:
    """In grades. Decks do not mend themselves, so falls in mean grade show the surveys' error.

    With no decay a change has the variance 2σ², half of it in falls, so their mean square is at
    most σ². The likelihood may put it all on the worn decks, and leave none for the sound.
    """
    falls = np.minimum(markov.mean_grade(seen.after) - markov.mean_grade(seen.before), 0.0)
    shown = np.sqrt((falls**2).sum() / max((~seen.first).sum(), 1))
    return max(float(shown), _LEAST_INSPECTOR_SD)


def _with_others_scatter(
    seen: Observations, peers: Peers, models: Ints, prior: Prior, factor_sd: float
) -> Prior:
    """`prior`, with the scatter held at what all but the least explained series show."""
    learning = _learning_series(seen, _COMPARING_SERIES)
    trial = _refined(None, *_subset(seen, peers, models, learning), prior, factor_sd)
    misfits = (trial.residuals**2 / trial.variances).sum(axis=1)
    learning[seen.series[~seen.first][misfits.argmax()]] = False
    others = _refined(None, *_subset(seen, peers, models, learning), prior, factor_sd)
    centre = replace(prior.centre, scatter=others.population.scatter)
    return replace(prior, centre=centre, learns_scatter=False)


def _with_shared_factors(
    seen: Observations, peers: Peers, choices: Sequence[Ints], prior: Prior, factor_sd: float
) -> Pooled:
    """Learn the factors and then the rates, under the first of `choices` of models.

    Another choice is taken only if it explains the changes between surveys clearly better.
    """

    def refined(trial: _Trial | None, choice: Ints, series: int) -> _Trial:
        sample = _subset(seen, peers, choice, _learning_series(seen, series))
        return _refined(trial, *sample, prior, factor_sd)

    trials = [refined(None, choice, _COMPARING_SERIES) for choice in choices]
    # One set of weights for all, so that a model wins by its forecasts and not by its variances.
    weights = 1 / np.mean([trial.variances for trial in trials], axis=0)
    by_change = np.array([(weights * trial.residuals**2).sum(axis=1) / 2 for trial in trials])
    least = by_change.min(axis=0)
    misfits = by_change[:, least <= np.quantile(least, 1 - _OUTLYING)].sum(axis=1)
    gain = misfits[0] - misfits.min()
    best = int(misfits.argmin()) if gain > max(_MATERIAL_GAIN * misfits[0], _CLEAR_GAIN) else 0
    trial = refined(trials[best], choices[best], LEARNING_SERIES)

    pace = float(np.log(np.exp(-trial.log_factors).mean()))
    factors = np.exp(trial.log_factors + pace)
    start = replace(
        trial.population, levels=tuple(level - pace for level in trial.population.levels)
    )
    evidence = _learning_evidence(seen, peers, choices[best], factors)
    population = evidence.fit_population(prior, start)
    return _posterior(seen, peers, choices[best], population, factors, trial.errors)


def _learning_evidence(seen: Observations, peers: Peers, models: Ints, factors: Floats) -> Evidence:
    return Evidence(*_subset(seen, peers, models, _learning_series(seen, LEARNING_SERIES)), factors)


def _refined(
    trial: _Trial | None,
    seen: Observations,
    peers: Peers,
    models: Ints,
    prior: Prior,
    factor_sd: float,
) -> _Trial:
    """Twice over: fit the population at the trial's factors, then the factors at those rates."""
    trial, changes = (
        trial or _Trial(prior.centre, *np.zeros((4, seen.grades - 1))),
        seen.take(~seen.first),
    )
    for _ in range(2):
        evidence = Evidence(seen, peers, models, np.exp(trial.log_factors))
        population = evidence.fit_population(prior, trial.population)
        rates = np.exp(evidence.log_rates(population)[0])
        fitted = _fit_factors(
            changes, models, rates, trial.log_factors, population.scatter, factor_sd
        )
        trial = _Trial(population, *fitted)
    return trial


def _learning_series(seen: Observations, most: int) -> Flags:
    """Which series to learn from: those with repeat surveys first."""
    count = int(seen.series[-1]) + 1
    repeated = np.isin(np.arange(count), seen.series[~seen.first])
    chosen = np.zeros(count, dtype=bool)
    for group in (np.flatnonzero(repeated), np.flatnonzero(~repeated)):
        room = min(most - int(chosen.sum()), len(group))
        chosen[group[np.arange(room) * len(group) // max(room, 1)]] = True
    return chosen


def _subset(
    seen: Observations, peers: Peers, models: Ints, chosen: Flags
) -> tuple[Observations, Peers, Ints]:
    kept = seen.take(chosen[seen.series])
    renumbered = replace(kept, series=(np.cumsum(chosen) - 1)[kept.series])
    return renumbered, peers.take(chosen), models[chosen]


def _posterior(
    seen: Observations,
    peers: Peers,
    models: Ints,
    population: Population,
    factors: Floats,
    errors: Floats,
) -> Pooled:
    batch_of_series = np.arange(len(models)) // _BATCH
    batches = []
    for batch in np.unique(batch_of_series):
        chosen = batch_of_series == batch
        evidence = Evidence(*_subset(seen, peers, models, chosen), factors)
        batches.append(evidence.log_rates(population))
    rate, low, high = np.exp(np.concatenate(batches, axis=1))
    return Pooled(
        population, factors, errors, models, rate, np.minimum(low, rate), np.maximum(high, rate)
    )


def _fit_factors(
    changes: Observations,
    models: Ints,
    rates: Floats,
    log_factors: Floats,
    scatter: Scatter,
    factor_sd: float,
) -> tuple[Floats, Floats, Floats, Floats]:
    """ln(factors), their standard errors, and the flows' residuals and variances.

    The fit is ridge Gauss-Newton on the flows out of each grade.
    Least squares on net flows stays unbiased when some surveys look better than the one before,
    where a likelihood would call those surveys impossible.
    """

    def beyond(values: Floats) -> Floats:
        moves = own_moves(changes, models, rates[:, None] * np.exp(values))
        return markov.share_beyond(moves)

    def expected(by_start: Floats) -> Floats:
        return np.asarray(np.einsum("oh,ohg->og", changes.before, by_start))

    found, earlier = markov.share_beyond(changes.after), markov.share_beyond(changes.before)
    members = changes.members[:, None]
    ridge = np.eye(len(log_factors)) / factor_sd**2
    for _ in range(_NEWTON_STEPS):
        chances = beyond(log_factors)
        flow = expected(chances)
        variance = (
            expected(chances * (1 - chances)) * (1 / members + scatter.present)
            + scatter.regrading * (earlier * (1 - earlier) + flow * (1 - flow)) / members
            + 2 * (scatter.inspector * changes.before[:, :-1]) ** 2
            + (COUNT_RESOLUTION / members) ** 2
        )
        # Mean grades hide errors that cancel between grades, so the flows may scatter more.
        variance *= max(float(((found - flow) ** 2 / variance).mean()), 1.0)
        nudged = [expected(beyond(log_factors + step)) for step in _NUDGE * np.eye(len(ridge))]
        slopes = (np.stack(nudged) - flow) / _NUDGE
        information = np.einsum("aog,bog->ab", slopes / variance, slopes)
        score = np.einsum("aog,og->a", slopes, (found - flow) / variance)
        inverse = np.linalg.inv(information + ridge)
        move = inverse @ (score - ridge @ log_factors)
        log_factors = log_factors + np.clip(move, -_LONGEST_STEP, _LONGEST_STEP)
    errors = np.sqrt(np.maximum(np.diag(inverse @ information @ inverse), 0.0))
    return log_factors, errors, found - flow, variance
