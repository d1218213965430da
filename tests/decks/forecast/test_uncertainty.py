import numpy as np
import pandas as pd
import pytest

from helpers.portfolios import OWN_RATES, assess, by_matrix_power, one
from helpers.simulation import forecast_only, scores, simulate, ten_year_error
from wharfcast.api import assess_decks
from wharfcast.settings.schema import Settings

A = {"facility": "A", "built": 1980}
STEADY = {"pace_change": 0, "inspector_sd": 0}


def mean_scores(settings, seeds, **design):
    portfolios = [simulate(seed, facilities=120, **design) for seed in seeds]
    return pd.DataFrame(
        [scores(assess_decks(p.inputs, settings), p.truth) for p in portfolios]
    ).mean()


def test_pooled_intervals_cover_known_unequal_rates_and_beat_the_own_fit():
    # These decks keep their pace, and are graded exactly.
    pooled = mean_scores(Settings(pooling=STEADY), (10, 11, 12, 13))
    assert pooled[["mean_grade", "rate", "capacity"]].between(0.85, 0.95).all(), pooled
    # Both ends of a life's interval are whole years, and count as inside it, so it errs wide.
    assert pooled["life_year"] >= 0.9
    assert (
        pooled["error"] < 0.7 * mean_scores(Settings(forecast=OWN_RATES), (10, 11, 12, 13))["error"]
    )


@pytest.mark.parametrize("pace_ahead", [0.7, 1.4])
def test_intervals_allow_for_a_whole_portfolio_changing_pace(pace_ahead):
    made = simulate(14, facilities=40, pace_ahead=pace_ahead)
    held, steady = (
        scores(assess_decks(made.inputs, Settings(pooling=pooling)), made.truth)["mean_grade"]
        for pooling in ({}, STEADY)
    )
    assert steady < 0.8 <= held


def test_a_sound_decks_interval_reaches_the_typical_rate_however_slow_its_peers_are():
    register = [A | {"facility": f"F{n}"} for n in range(8)]
    surveys = [
        (row["facility"], year, "slab", "", [500 - worn, worn, 0, 0])
        for row in register
        for year, worn in ((2005, 4), (2010, 5))
    ]
    tables = assess(register, surveys, pooling={"inspector_sd": 0}, fit={"models": [1]})
    later = one(tables["forecast"], facility="F0", year=2020)
    assert later.mean_grade < 0.02
    # Ten years at 0.046 grades a year.
    assert later.mean_grade_high == pytest.approx(0.01 + 0.46, abs=0.02)


def test_own_intervals_cover_when_the_papers_model_is_true():
    found = mean_scores(Settings(forecast=OWN_RATES), (20, 21, 22), years=(2010,), factor_spread=0)
    assert found.drop("error").between(0.85, 0.95).all(), found


@pytest.mark.parametrize("model", [1, 3])
def test_shared_factors_and_the_model_are_recovered(model):
    factors = np.exp(np.random.default_rng(30).normal(0, 0.4, 5))
    tables = assess_decks(simulate(30, facilities=120, model=model).inputs, Settings())
    found = tables["portfolio_model"].iloc[0][
        ["factor_0", "factor_I", "factor_II", "factor_III", "factor_IV"]
    ]
    assert (found / found.iloc[1]).tolist() == pytest.approx(factors / factors[1], rel=0.25)
    assert tables["forecast_rates"]["model"].median() == model


def test_thin_evidence_is_drawn_further_toward_the_peers_and_is_less_sure():
    peers = {f"P{n}": 1000 * by_matrix_power([0.05 + 0.004 * n] * 5, 30, 1) for n in range(10)}
    slow = by_matrix_power([0.02] * 5, 30, 1)
    decks = peers | {"few": 18 * slow, "many": 1000 * slow}
    tables = assess(
        [A | {"facility": name} for name in decks],
        [(name, 2010, "slab", "", c) for name, c in decks.items()],
        pooling={"inspector_sd": 0},  # These surveys are exact.
    )
    few, many = (one(tables["forecast_rates"], facility=name) for name in ("few", "many"))
    assert many.rate == pytest.approx(0.02, rel=0.05)
    assert 1.1 * many.rate < few.rate < 0.068
    assert few.rate_high / few.rate_low > 1.5 * many.rate_high / many.rate_low
    assert one(tables["rates"], facility="few").rate == pytest.approx(0.02, rel=1e-4)


def test_factors_keep_a_standard_error_until_repeat_surveys_show_them():
    def error(years):
        # Decks of one age, so that the error of ageing adds nothing.
        made = simulate(31, facilities=30, years=years, built_in=(1980, 1981))
        return forecast_only(made.inputs)["portfolio_model"]["factor_I_error"].item()

    single = error((2010,))
    # Free factors keep their prior weight, 1/11. Centring five factors leaves 4/5 of the variance.
    assert single == pytest.approx(0.5 * np.sqrt(4 / 5 / 11))
    assert error((2000, 2005, 2010)) < single


@pytest.mark.parametrize("model", [1, 2, 3])
def test_pooling_loses_under_a_tenth_where_the_papers_chain_is_true(model):
    made = simulate(40, model=model, factor_spread=0, years=(2010,))
    pooled, own = (
        ten_year_error(forecast_only(made.inputs, forecast={"rates": mode}), made.truth)
        for mode in ("pooled", "facility")
    )
    assert pooled < 1.1 * own


def test_the_interval_of_a_single_survey_holds_the_forecasts_of_the_other_models():
    # With only two grades in use, the shape cannot tell the models apart.
    surveys = [("A", 1988, "slab", "", [15, 5, 0, 0, 0, 0])]
    sure_of_rate = STEADY | {"factor_spread": 0.01}

    def life(*models):
        found = assess([A], surveys, pooling=sure_of_rate, fit={"models": models})
        return one(found["lifetime"], facility="A")

    unsure, first, second, third = life(1, 2, 3), life(1), life(2), life(3)
    assert unsure.life_year_low < third.life_year < second.life_year < first.life_year
    assert unsure.life_year_high > max(second.life_year_high, third.life_year_high)


@pytest.mark.parametrize("lean", [0.07, 0.2])
def test_a_nearly_sound_decks_interval_allows_for_both_surveys_grading(lean):
    surveys = [("A", 2010, "slab", "", [1990, 10, 0, 0])]
    now = one(assess([A], surveys, pooling={"inspector_sd": lean})["forecast"], year=2010)
    assert now.mean_grade_high - now.mean_grade == pytest.approx(1.64485 * lean * 2**0.5, rel=1e-4)


def test_falls_in_worn_decks_grades_widen_a_sound_decks_interval():
    # The mean grade falls by 0.4 in five of the eleven decks, which decay cannot do.
    kind, harsh = [500, 500, 0, 0], [100, 900, 0, 0]
    decks = {f"P{n}": (kind, harsh) if n % 2 else (harsh, kind) for n in range(10)}
    decks["sound"] = ([1000, 0, 0, 0],) * 2
    surveys = [
        (name, year, "slab", "", counts)
        for name, both in decks.items()
        for year, counts in zip((2005, 2010), both, strict=True)
    ]
    forecast = assess([{"facility": name} for name in decks], surveys)["forecast"]
    least = 1.64485 * np.sqrt(2 * 5 * 0.4**2 / 11)
    assert one(forecast, facility="sound", year=2010).mean_grade_high > least - 1e-4


def test_an_estimate_carries_the_regressions_scatter():
    row = one(
        assess([A | {"clearance_slab_m": 1.0}], [], as_of=2010)["forecast_rates"], facility="A"
    )
    assert (row.rate_high / row.rate, row.rate / row.rate_low) == pytest.approx(
        [np.exp(1.64485 * 0.35)] * 2, rel=1e-4
    )


def test_shares_without_counts_take_the_nominal_size():
    shares = np.array([0.2, 0.3, 0.3, 0.2])
    nominal = assess([A], [("A", 2010, "slab", "", shares)], scales={"nominal_members": 50})
    pd.testing.assert_frame_equal(
        nominal["forecast"], assess([A], [("A", 2010, "slab", "", 50 * shares)])["forecast"]
    )


def test_a_survey_that_looks_a_little_better_is_noise_and_one_far_better_is_reported():
    before = ("A", 2005, "slab", "", [10, 25, 30, 20, 10, 5])
    kinder = assess([A], [before, ("A", 2010, "slab", "", [14, 27, 29, 18, 8, 4])])
    assert one(kinder["forecast_rates"], facility="A").rate > 0.02
    assert "looks repaired" not in set(kinder["problems"]["kind"])
    mended = assess([A], [before, ("A", 2010, "slab", "", [70, 30, 0, 0, 0, 0])])
    assert one(mended["problems"], kind="looks repaired").row == 3
    # The first survey's mean grade is 2.1 at age 25, and it is as wide as model 1 would have it.
    # The own fit takes the second survey for slow decay.
    pooled = one(mended["forecast_rates"], facility="A")
    assert (pooled.model, pooled.rate) == (1, pytest.approx(2.1 / 25, rel=0.1))
    assert one(mended["rates"], facility="A").rate == pytest.approx(
        (2.1 + 0.3) / (25 + 30), rel=0.1
    )


def test_ranks_are_sure_between_unlike_decks_and_unsure_between_alike_ones():
    decks = {
        "failed": [0, 0, 0, 0, 100, 900],
        "one": [300, 350, 200, 100, 50, 0],
        "two": [300, 350, 200, 100, 50, 0],
    }
    ranking = assess(
        [A | {"facility": name} for name in decks],
        [(n, 2010, "slab", "", c) for n, c in decks.items()],
    )["ranking"]
    assert ranking[["rank_low", "rank_high"]].to_numpy().tolist() == [[1, 1], [2, 3], [2, 3]]
