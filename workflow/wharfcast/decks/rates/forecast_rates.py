"""Gives the rates that forecasts use, with intervals, for `forecast.rates` facility or pooled.

A *series* is one member type of one facility. Its *own* rate is from own_rates.py. A *pool* is all
deck concrete, or one other member type; only the first gets pooled rates. A *mode* is a value of
`forecast.rates`.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Flags
from wharfcast.core.members import DECK_CONCRETE
from wharfcast.core.messages import stock
from wharfcast.core.problems import Problems
from wharfcast.core.scales import Scale
from wharfcast.core.tables.frames import floats, ints
from wharfcast.decks.rates import own_rates as own
from wharfcast.decks.rates.equations import pooling
from wharfcast.decks.rates.equations.observations import Observations
from wharfcast.decks.rates.equations.population import Peers, Population, Prior
from wharfcast.decks.rates.equations.scatter import Scatter
from wharfcast.decks.rates.regression import FASTEST_ESTIMATE
from wharfcast.decks.rates.survey_pairs import informative_pairs, observations, survey_pairs
from wharfcast.decks.rates.tables import FORECAST_RATES, MODEL_WEIGHTS, PORTFOLIO_MODEL, RATES
from wharfcast.decks.rates.warnings import poor_fit_warning, stand_in_warnings
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.shares import SERIES, by_scale, series_numbers

LOOKS_REPAIRED = stock("a survey looks repaired")
ONLY_LIMITED = stock("all sound, so the survey only limits the rate")

# Prior scales of the pooled model's μ and γ. A portfolio's mean rate may be several times the
# published wharves', but it should take many decks to show that the rate changes with age.
_MEAN_SD, _AGE_SLOPE_SD = 1.0, 0.04
# The correlation between members that is assumed, with the weight of one survey. The published
# surveys give 0.07 on six grades and 0.18 on four.
_USUAL_CORRELATION = 0.1


@dataclass(frozen=True)
class Rates:
    """The rates table, and for each mode the forecast_rates and portfolio_model tables."""

    own: pd.DataFrame
    by_mode: dict[str, dict[str, pd.DataFrame]]
    warnings: Problems


@dataclass(frozen=True)
class _Portfolio:
    """The series of one pool on one scale, with a row of `table` for each.

    `has_pairs` marks the series that have a usable pair of surveys, and `seen` holds only those.
    """

    scale: Scale
    table: pd.DataFrame
    has_pairs: Flags
    seen: Observations
    peers: Peers
    prior: Prior


class _PoolRates(NamedTuple):
    """One pool's rates, with a row for each of its `series`, and its row of portfolio_model.csv."""

    series: pd.DataFrame
    model_row: dict[str, Any]


def settle_rates(
    rows: pd.DataFrame,
    fits: pd.DataFrame,
    facilities: pd.DataFrame,
    regression: pd.DataFrame,
    settings: DeckSettings,
    with_pooled: bool,
) -> Rates:
    """Each facility's own rate, and the forecast rates by mode. `rows` are the evidence table.

    The warnings describe the pooled rates if `with_pooled`, and otherwise the facilities' own.
    """
    table = own.own_rates(rows, fits, facilities, regression, settings)
    pairs, repaired = informative_pairs(survey_pairs(rows), settings.pooling.repair_drop)
    # Piles and fenders decay by other causes, so each such type is kept out of the decks' pool.
    pools = table["member"].mask(table["member"].isin(DECK_CONCRETE), "")
    results: dict[str, list[_PoolRates]] = defaultdict(list)
    for pool, members in table.groupby(pools):
        is_deck = pool == ""
        for scale, part in by_scale(members):
            portfolio = _portfolio(part, pairs.merge(part[SERIES]), scale, settings)
            results["facility"].append(own_rates := _own_rates(portfolio))
            if with_pooled:
                results["pooled"].append(
                    _pooled_rates(portfolio, settings) if is_deck else own_rates
                )
    look_repaired = {problem.facility for problem in repaired}

    def noted(mode: str) -> list[pd.DataFrame]:
        """The mode's tables of rates, with a note where a survey looks repaired."""
        return [
            series.assign(
                rates=mode,
                note=series["note"].mask(
                    series["facility"].isin(look_repaired) & (series["note"] == ""), LOOKS_REPAIRED
                ),
            )
            for series, _ in results[mode]
        ]

    by_mode = {
        mode: {
            "forecast_rates": FORECAST_RATES.stack(noted(mode)),
            "portfolio_model": PORTFOLIO_MODEL.from_rows(
                # One row for each scale. The decks' pool is first, so in reverse order it wins.
                {row["scale"]: row | {"rates": mode} for _, row in results[mode][::-1]}.values()
            ),
        }
        for mode in (("facility", "pooled") if with_pooled else ("facility",))
    }
    in_use = results["pooled" if with_pooled else "facility"]
    stand_ins = [problem for series, _ in in_use for problem in stand_in_warnings(series)]
    warnings = Problems([*poor_fit_warning(fits, rows), *stand_ins, *repaired])
    return Rates(RATES.stack(noted("facility")), by_mode, warnings)


def _portfolio(
    table: pd.DataFrame, pairs: pd.DataFrame, scale: Scale, settings: DeckSettings
) -> _Portfolio:
    """The pooled model's inputs for the series in `table`, from their `pairs` of surveys."""
    observed = table[SERIES].merge(pairs[SERIES].drop_duplicates(), how="left", indicator=True)
    has_pairs = (observed["_merge"] == "both").to_numpy()
    seen = observations(pairs, series_numbers(pairs), scale)
    typical_log_rate = float(np.log(getattr(settings.fit.typical_rate, scale)))
    first_age = pd.Series(np.log(seen.years[seen.first]))
    first_age = first_age.groupby(np.flatnonzero(has_pairs)[seen.series[seen.first]]).mean()
    kind, kinds = pd.factorize(table["member"], sort=True)
    peers = Peers(
        facility=series_numbers(table, ["facility"]),
        kind=kind,
        # Measured from the typical rate, so that a lone facility's prior centres on its estimate.
        environment=np.nan_to_num(np.log(floats(table["estimate"])) - typical_log_rate),
        age=floats((first_age - first_age.median()).reindex(range(len(table)), fill_value=0)),
    )
    correlation = _correlation(table)
    centre = Population(
        mean_log_rates=(typical_log_rate,) * len(kinds),
        environment_slope=1.0,
        age_slope=0.0,
        spread=settings.pooling.rate_spread,
        past_shift=0.0,
        scatter=Scatter(past=correlation, present=correlation),
    )
    return _Portfolio(scale, table.assign(pooled=False), has_pairs, seen, peers, Prior(centre))


def _correlation(table: pd.DataFrame, *assumed: float) -> float:
    """The correlation between members: the median of the fits' `excess_scatter` and `assumed`."""
    excess = [*table["excess_scatter"][table["kind"] == "fit"], *assumed]
    return float(np.clip(np.median(excess or [0.0]), 0, 1))


def _own_rates(portfolio: _Portfolio) -> _PoolRates:
    """Keep each series' own rate, and give it the posterior interval of its present rate."""
    table, has_pairs = portfolio.table.copy(), portfolio.has_pairs
    if not has_pairs.any():
        return _PoolRates(table, _model_row(portfolio, portfolio.prior.centre, None))
    models = ints(table["fitted_model"][has_pairs].fillna(1))
    fit = pooling.with_equal_factors(
        portfolio.seen, portfolio.peers.take(has_pairs), models, portfolio.prior
    )
    table.loc[has_pairs, "rate_low"] = np.minimum(fit.rate_low, table["rate"][has_pairs])
    table.loc[has_pairs, "rate_high"] = np.maximum(fit.rate_high, table["rate"][has_pairs])
    return _PoolRates(table, _model_row(portfolio, fit.population, fit))


def _pooled_rates(portfolio: _Portfolio, settings: DeckSettings) -> _PoolRates:
    """Each series' rate and interval from the pooled model, in place of its own."""
    table, has_pairs = portfolio.table.copy(), portfolio.has_pairs
    centre, assumed = portfolio.prior.centre, settings.pooling
    present = _correlation(table, _USUAL_CORRELATION)
    scatter = replace(centre.scatter, present=present, inspector=assumed.inspector_sd)
    prior = Prior(replace(centre, scatter=scatter), _MEAN_SD, assumed.pace_change, _AGE_SLOPE_SD)
    # After a repair, the spread of grades reflects the repair, and cannot choose a Markov model.
    table.loc[table["note"] == own.AFTER_REPAIR, "model"] = 1
    if not has_pairs.any():
        return _PoolRates(table, _model_row(portfolio, prior.centre, None))
    series, seen = table[has_pairs], portfolio.seen
    models = settings.fit.models if seen.dated.any() else (1,)
    fit = pooling.pool(seen, portfolio.peers.take(has_pairs), models, prior, assumed.factor_spread)
    learnt = {
        "pooled": True,
        # A deck too young to show a rate keeps the label of its stand-in rate.
        "source": series["source"].where(series["note"] == own.ALL_SOUND, "survey"),
        "note": series["note"].replace({own.LOWER_BOUND: "", own.UPPER_BOUND: ONLY_LIMITED}),
        "model": np.where(seen.dated, max(models, key=fit.weights.__getitem__), 1),
        **{name: getattr(fit, name) for name in ("rate", "rate_low", "rate_high")},
    }
    parts = [series.assign(**learnt), _from_peers(portfolio, table, fit, prior, settings)]
    model_row = _model_row(portfolio, fit.population, fit) | {
        "pace_change": assumed.pace_change,
        "typical_rate": getattr(settings.fit.typical_rate, portfolio.scale),
    }
    return _PoolRates(pd.concat(parts).sort_index(), model_row)


def _from_peers(
    portfolio: _Portfolio,
    table: pd.DataFrame,
    fit: pooling.Pooled,
    prior: Prior,
    settings: DeckSettings,
) -> pd.DataFrame:
    """The rows of the series with no usable pair of surveys, given the portfolio's rate.

    A series keeps its own rate instead if it was never surveyed, if it was surveyed only after a
    repair, or if it has an environment's estimate and no other series has repeat surveys.
    """
    rest, peers = table[~portfolio.has_pairs].copy(), portfolio.peers
    has_estimate = rest["estimate"].notna()
    outweighed = ~has_estimate | (not portfolio.seen.first.all())
    takes_pooled = rest["has_survey"] & (rest["note"] != own.AFTER_REPAIR) & outweighed
    rates = fit.unseen_rates(
        peers.take(portfolio.has_pairs),
        peers.take(~portfolio.has_pairs),
        prior.mean_sd,
        settings.pooling.rate_spread,
    )
    for name, rate in zip(("rate", "rate_low", "rate_high"), rates, strict=True):
        with_margin = rate + settings.environment.margin * has_estimate
        rest[name] = rest[name].mask(takes_pooled, np.minimum(with_margin, FASTEST_ESTIMATE))
    return rest.assign(pooled=takes_pooled, source=rest["source"].mask(takes_pooled, "portfolio"))


def _model_row(
    portfolio: _Portfolio, population: Population, fit: pooling.Pooled | None
) -> dict[str, Any]:
    """A row of portfolio_model.csv. `fit` is None if no series had a usable survey."""
    scale = portfolio.scale
    names, scatter = scale.factor_columns, population.scatter
    factors = fit.factors if fit else np.ones(len(names))
    errors = fit.factor_errors if fit else np.zeros(len(names))
    weights = fit.weights if fit else {}
    # A 90% interval must cover each Markov model with a weight of 5% or more.
    credible = [model for model, weight in weights.items() if weight >= 0.05]
    return {
        "scale": scale,
        "series": len(fit.rate) if fit else 0,
        "changes": int((~portfolio.seen.first).sum()),
        "rate_spread": population.spread if fit else np.nan,
        "past_ratio": np.exp(population.past_shift),
        "age_exponent": np.exp(population.age_slope),
        "model_low": min(credible, default=None),
        "model_high": max(credible, default=None),
        **{name: weights.get(k, 0.0 if weights else np.nan) for k, name in MODEL_WEIGHTS.items()},
        "pace_change": 0.0,
        "typical_rate": 0.0,
        "past_correlation": scatter.past,
        "present_correlation": scatter.present,
        "inspector_sd": scatter.inspector,
        "regrading": scatter.regrading,
        **{
            name + end: np.nan
            for other in Scale
            for name in other.factor_columns
            for end in ("", "_error")
        },
        **dict(zip(names, factors, strict=True)),
        **dict(zip((f"{name}_error" for name in names), errors, strict=True)),
    }
