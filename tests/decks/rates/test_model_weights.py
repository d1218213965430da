"""How the surveys weigh the Markov models, and the slopes that the fits rest on."""

import numpy as np
import pytest

from helpers.portfolios import assess, by_matrix_power
from wharfcast.decks.rates.equations.multipliers import Evidence
from wharfcast.decks.rates.equations.observations import Observations
from wharfcast.decks.rates.equations.population import Peers, Population, Prior
from wharfcast.decks.rates.equations.scatter import Scatter
from wharfcast.decks.rates.equations.shapes import fit_shapes

WEIGHTS = ["model_1_weight", "model_2_weight", "model_3_weight"]


def port(model, piers, years=(2020,), members=100, **settings):
    """Piers aged 25 and up in 2020, whose surveys match the chain exactly."""
    register = [{"facility": f"P{n}", "built": 1995 - 3 * n} for n in range(piers)]
    surveys = [
        (row["facility"], year, "slab", "", members * by_matrix_power([0.04] * 3, age, model))
        for row in register
        for year in years
        for age in [year - row["built"]]
    ]
    tables = assess(register, surveys, **settings)
    return tables["portfolio_model"].iloc[0], tables["forecast_rates"]


@pytest.mark.parametrize("years", [(2020,), (2010, 2015, 2020)])
@pytest.mark.parametrize("model", [1, 2, 3])
def test_evidence_moves_the_weight_to_the_true_model(model, years):
    (thin, _), (ample, rates) = port(model, 1, years, members=12), port(model, 10, years)
    assert thin[WEIGHTS].sum() == pytest.approx(1)
    assert thin[WEIGHTS[model - 1]] < 0.8 < 0.95 < ample[WEIGHTS[model - 1]]
    assert thin.model_low < thin.model_high
    assert (ample.model_low, ample.model_high, *set(rates["model"])) == (model, model, model)
    assert rates["rate"].tolist() == pytest.approx([0.04] * 10, rel=0.05)


def test_where_a_survey_cannot_tell_the_life_is_nearer_the_earliest_of_the_models():
    def life(*models):
        surveys = [("A", 2010, "slab", "", [24, 6, 0, 0])]
        tables = assess([{"facility": "A", "built": 2000}], surveys, fit={"models": models})
        return tables["lifetime"]["life_year"].item()

    each = [life(1), life(2), life(3)]
    assert min(each) <= life(1, 2, 3) < (min(each) + max(each)) / 2


def test_only_the_models_in_the_settings_get_any_weight():
    shared, rates = port(2, 6, fit={"models": [1, 3]})
    assert shared.model_2_weight == 0
    assert 2 not in set(rates["model"])


def exact_observations(factors, model):
    """Six series, each seen at two ages ten years apart, on the chain with these factors."""
    rows = []
    for series, (rate, age) in enumerate(
        zip(np.linspace(0.02, 0.06, 6), range(15, 45, 5), strict=True)
    ):
        first, second = (by_matrix_power(rate * factors, at, model) for at in (age, age + 10))
        rows += [(series, 1, 0, 0, age, 500.0, np.eye(4)[0], first)]
        rows += [(series, 0, 1, age, 10, 500.0, first, second)]
    series, first, linked, *rest = map(np.array, zip(*rows, strict=True))
    return Observations(series, first > 0, linked > 0, *rest)


@pytest.mark.parametrize("model", [1, 3])
def test_exact_changes_give_back_their_factors(model):
    # The reciprocals, 0.6, 1 and 1.4, average one.
    factors = 1 / np.array([0.6, 1.0, 1.4])
    found = fit_shapes(exact_observations(factors, model), np.full(6, model), factor_sd=3.0)
    assert np.exp(found.log_factors) == pytest.approx(factors, rel=0.02)


@pytest.mark.parametrize("with_changes", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_the_populations_gradient_matches_central_differences(seed, with_changes):
    rng, seen = np.random.default_rng(seed), exact_observations(np.array([1.3, 1, 0.8]), 2)
    if not with_changes:
        seen = Observations(**{name: rows[seen.first] for name, rows in vars(seen).items()})
    peers = Peers(np.arange(6), np.arange(6) % 2, *rng.normal(0, 0.4, (2, 6)))
    centre = Population((-3.0, -3.3), 1.0, 0.0, 0.5, 0.0, Scatter(0.05, 0.1, 0.07, 0.2))
    prior = Prior(centre, age_slope_sd=0.1)
    evidence = Evidence(seen, peers, np.full(6, 2), np.ones(3))
    at = rng.normal(0, 0.3, prior.axes(with_changes).shape[1])
    central = [
        (evidence.cost(at + step, prior)[0] - evidence.cost(at - step, prior)[0]) / 2e-5
        for step in 1e-5 * np.eye(len(at))
    ]
    assert evidence.cost(at, prior)[1] == pytest.approx(central, rel=1e-3, abs=1e-4)
