import numpy as np
import pandas as pd
import pytest

from helpers.portfolios import FOUR, OWN_RATES, SIX, assess, chain_matrix, maintain, one, published
from wharfcast.api import plan_maintenance
from wharfcast.decks.forecast.lifetime import forecast_lifetime
from wharfcast.decks.forecast.starting_state import Decks
from wharfcast.settings.schema import Settings

M_B = {"facility": "M-b", "built": 1953}
M_B_SLABS = ("M-b", 2001, "slab", "", [0, 21, 34, 37, 29, 27])
A = {"facility": "A", "built": 1980}
WORN = ("A", 2010, "slab", "", [5, 10, 20, 30, 20, 15])
ONE_STATE = {"forecast": OWN_RATES, "fit": {"models": [1]}}


def after(rates, shares, years):
    return np.linalg.matrix_power(chain_matrix(rates, 1), years) @ shares


def test_the_papers_example_of_m_b():
    tables = maintain([M_B], [M_B_SLABS], forecast=OWN_RATES)
    assert one(tables["forecast"], year=2031).grade_V == pytest.approx(0.596, abs=5e-4)
    assert one(tables["repair_forecast"], option="repair_now", year=2031).grade_V == pytest.approx(
        0.092, abs=5e-4
    )


def test_repair_now_follows_eqs_15_to_20():
    tables = maintain([A], [WORN], **ONE_STATE)
    x = one(tables["rates"], facility="A").rate
    expected = (
        after([0.04, 0.04, 0.04, x, x], [0, 0.30, 0, 0, 0, 0], 20)
        + after([x, 0.03, 0.03, 0.03, 0.03], [0, 0, 0.50, 0.15, 0, 0], 20)
        + after([x] * 5, [0.05, 0, 0, 0, 0, 0], 20)
    )
    assert one(tables["repair_forecast"], option="repair_now", year=2030)[
        SIX
    ].tolist() == pytest.approx(expected)
    now = tables["repair_options"].query("action == 'standard_repair' and year == 2010").iloc[0]
    assert now.cost == pytest.approx(0.30 * 0.01 + 0.30 * 0.03 + 0.20 * 0.10 + 0.15 * 0.15)
    assert "placeholder" in now.basis


def test_repair_now_on_four_grades():
    tables = maintain([A], [("A", 2010, "slab", "", [10, 30, 40, 20])], **ONE_STATE)
    x = one(tables["rates"], facility="A").rate
    expected = (
        after([x, 0.6 * x, 0.6 * x], [0, 0.7, 0, 0], 10)
        + after([x, x, 0.45 * x], [0, 0, 0.2, 0], 10)
        + after([x] * 3, [0.1, 0, 0, 0], 10)
    )
    assert one(tables["repair_forecast"], option="repair_now", year=2020)[
        FOUR
    ].tolist() == pytest.approx(expected)


@pytest.mark.parametrize("rates", ["pooled", "facility"])
def test_on_every_published_deck_a_repair_never_makes_things_worse(rates):
    settings = Settings(plan={"compare_budgets": []}, forecast={"rates": rates})
    tables = plan_maintenance(published(f"forecast: {{rates: {rates}}}"), settings)
    if rates == "facility":  # The decks' own fits try every Markov model.
        assert set(tables["forecast_rates"]["model"]) == {1, 2, 3}
    both = tables["repair_forecast"].merge(tables["forecast"], on=["facility", "member", "year"])
    assert len(both) == 2 * len(tables["forecast"])
    assert (both["mean_grade_x"] <= both["mean_grade_y"] + 1e-9).all()
    planned = both.query("option == 'planned' and year <= 2038 and member != 'haunch'")
    assert planned["grade_V_x"].max() <= 0.8 * 0.2 + 1e-9
    assert planned["grade_a_x"].max() <= 0.8 * 0.3
    assert tables["actions"]["limit_passed"].is_monotonic_decreasing


def test_a_survey_after_a_recorded_repair_is_not_read_as_slow_decay():
    surveys = [WORN, ("A", 2015, "slab", "", [5, 30, 50, 15, 0, 0])]
    tables = assess([A], surveys, [("A", "", "", 2012, "standard_repair")])
    for name in ("rates", "forecast_rates"):
        assert tables[name]["rate"].tolist() == assess([A], [WORN])[name]["rate"].tolist()
    assert one(tables["forecast"], year=2015)[SIX].tolist() == pytest.approx(
        [0.05, 0.30, 0.50, 0.15, 0, 0]
    )


def test_a_deck_seen_only_after_repair_is_given_no_slower_rate_than_its_environments():
    survey = ("A", 2015, "slab", "", [80, 20, 0, 0, 0, 0])
    row = one(
        assess([A | {"clearance_slab_m": 1.0}], [survey], [("A", "", "", 2012, "section_repair")])[
            "forecast_rates"
        ],
        facility="A",
    )
    assert (row.rate, row.note) == (
        pytest.approx(0.14 * np.exp(-0.6)),
        "surveyed only after a repair",
    )


def test_a_repair_after_the_last_survey_shows_in_the_forecast_and_the_ranking():
    surveys = [WORN, ("A", 2010, "beam", "", [60, 30, 10, 0, 0, 0])]
    untouched = assess([A], surveys, as_of=2016, **ONE_STATE)
    tables = assess(
        [A], surveys, [("A", "slab", "", 2016, "section_repair")], as_of=2016, **ONE_STATE
    )
    zero, i, ii, iii, iv, v = one(untouched["forecast"], member="slab", year=2016)[SIX]
    assert one(tables["forecast"], member="slab", year=2016)[SIX].tolist() == pytest.approx(
        [zero, i + ii, iii + iv, v, 0, 0]
    )
    assert (
        one(tables["forecast"], member="beam", year=2016).mean_grade
        == one(untouched["forecast"], member="beam", year=2016).mean_grade
    )
    # The members that the repair leaves in III reach V, and so the caution limit, by the horizon.
    assert one(tables["forecast"], member="slab", year=2026).grade_V > 0.01
    assert (untouched["ranking"]["urgency"].item(), tables["ranking"]["urgency"].item()) == (1, 3)
    assert "repaired in 2016" in tables["ranking"]["reason"].item()


def test_a_block_repair_changes_only_its_block():
    surveys = [
        ("A", 2010, "slab", block, [0, 0, 0, count]) for block, count in (("1", 10), ("2", 30))
    ]
    tables = assess(
        [A], surveys, [("A", "", "1", 2011, "renewal"), ("A", "", "9", 2011, "renewal")], as_of=2011
    )
    assert one(tables["forecast"], year=2011)[FOUR].tolist() == pytest.approx([0.25, 0, 0, 0.75])
    assert tables["block_forecast"].query("year == 2011")["past_life"].tolist() == [False, True]
    assert one(tables["problems"], kind="repair of an unsurveyed block").row == 3


def test_a_renewal_restarts_the_deck_at_the_durable_rate():
    tables = assess(
        [A],
        [WORN],
        [("A", "", "", 2012, "renewal")],
        as_of=2015,
        repair={"renewal_rate_ratio": 0.5},
        **ONE_STATE,
    )
    x, row = one(tables["rates"], facility="A").rate, one(tables["forecast"], year=2025)
    assert row[SIX].tolist() == pytest.approx(after([x / 2] * 5, np.eye(6)[0], 13))
    assert row.age == 13


def test_a_survey_after_a_renewal_is_fitted_at_the_new_decks_age():
    survey = ("A", 2020, "slab", "", [50, 35, 12, 3, 0, 0])
    renewed = assess([A], [survey], [("A", "", "", 2010, "renewal")])
    pd.testing.assert_frame_equal(
        renewed["lifetime"], assess([A | {"built": 2010}], [survey])["lifetime"]
    )


@pytest.mark.parametrize("method", ["standard_repair", "section_repair", "miracle"])
def test_on_no_published_deck_does_a_repair_outlast_a_renewal(method):
    best = {**dict.fromkeys(["I", "II", "III", "IV", "V"], "I"), **dict.fromkeys("cba", "c")}
    miracle = {"grades": best, "rate": 0.001, "rate_ratio": 0.01}
    settings, tables = Settings(repair={"methods": {"miracle": miracle}}), published()
    decks = Decks.of(tables)
    repaired, renewed = (
        forecast_lifetime(
            decks.with_works(tables["facilities"].assign(year=decks.as_of, method=name)),
            tables["evidence"],
            settings,
        )["life_year"]
        for name in (method, "renewal")
    )
    assert (repaired <= renewed).all()


@pytest.mark.parametrize(
    ("found", "is_warned"),
    [([0, 0, 0, 10, 30, 60], True), ([5, 10, 45, 30, 10, 0], False), ([0, 0, 1, 0, 1, 1], False)],
    ids=["as if never repaired", "as repaired", "too few members to tell"],
)
def test_a_survey_far_worse_than_its_repair_should_leave_it_gets_a_warning(found, is_warned):
    repairs = [("A", "", "", 2011, "section_repair")]
    problems = assess([A], [WORN, ("A", 2014, "slab", "", found)], repairs)["problems"]
    warned = problems[problems["kind"] == "worse than repaired"]
    assert warned[["facility", "row"]].to_numpy().tolist() == [["A", 3]] * is_warned
