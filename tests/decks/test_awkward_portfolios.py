"""Cases that the published data does not have."""

import numpy as np
import pandas as pd
import pytest

from helpers.portfolios import FOUR, OWN_RATES, SIX, assess, by_matrix_power, maintain, one

WORN, FAIR = [0, 5, 20, 40, 25, 10], [30, 35, 20, 10, 5, 0]
A = {"facility": "A", "built": 1980}
MODES = [{"rates": "facility"}, {"rates": "pooled"}]


@pytest.mark.parametrize("forecast", MODES)
def test_no_facility_is_dropped_and_each_says_what_it_rests_on(forecast):
    register = [
        A,
        {"facility": "bare"},
        {"facility": "clearance only", "clearance_slab_m": 1.0},
        {"facility": "future", "built": 2030, "clearance_slab_m": 1.0},
        {"facility": "haunches", "built": 1980},
        {"facility": "undated"},
        {"facility": "undated, high", "clearance_slab_m": 1.0},
    ]
    surveys = [(name, 2010, "slab", "", FAIR) for name in ("A", "undated", "undated, high")]
    tables = maintain(
        register, [*surveys, ("haunches", 2010, "haunch", "", WORN)], forecast=forecast
    )
    ranking, rates = tables["ranking"].set_index("facility"), tables["rates"].set_index("facility")
    assert ranking.index[4:].tolist() == ["bare", "clearance only", "future"]
    assert ranking["rank"].isna().tolist() == [False] * 4 + [True] * 3
    assert ranking["reason"][4:].str.startswith("Not ranked").all()
    # Haunches do not govern, but these are rated A.
    assert ranking["urgency"]["haunches"] == 3
    assert rates["rate"]["undated"] == rates["rate"]["A"]
    assert rates["rate"]["undated, high"] == pytest.approx(0.14 * np.exp(-0.6))
    assert ranking["basis"][["undated", "undated, high"]].tolist() == ["assumed", "estimated"]
    assert "no completion year" in ranking["reason"]["undated"]
    assert set(tables["actions"]["asset"]) == set(ranking.index) - {"future"}


def test_a_register_alone_is_assessed():
    tables = maintain([A | {"clearance_beam_m": 0.5}], [], as_of=2020)
    # With no temperature, a beam takes eq. 11.
    rate = 0.14 * np.exp(-0.65)
    found = one(tables["forecast"], year=2030)[SIX].tolist()
    assert found == pytest.approx(by_matrix_power([rate] * 5, 50, 1))
    assert one(tables["inspections"], facility="A").next_year == 2020


def test_a_portfolio_with_nothing_to_go_on_still_gives_every_table():
    tables = maintain([A], [], as_of=2020)
    assert tables["ranking"]["rank"].isna().all()
    assert tables["plan"].empty


@pytest.mark.parametrize("forecast", MODES)
@pytest.mark.parametrize(("age", "members"), [(0, 40), (2, 40), (5, 400)])
def test_a_young_all_sound_deck_gets_a_finite_wide_forecast(forecast, age, members):
    tables = assess(
        [A], [("A", 1980 + age, "slab", "", [members, 0, 0, 0, 0, 0])], forecast=forecast
    )
    life, rate = one(tables["lifetime"], facility="A"), one(tables["forecast_rates"], facility="A")
    assert life.status == "forecast"
    assert 30 < life.life_age < 200
    assert rate.rate_high / rate.rate_low > 2
    assert rate.note


def test_an_impossible_grade_warns_with_its_row_and_ranks_as_failed():
    tables = assess([A], [("A", 1983, "slab", "", [5, 0, 0, 0, 0, 5])])
    assert one(tables["problems"], kind="impossible grade").row == 2
    assert one(tables["ranking"], facility="A").urgency == 1


def test_a_limit_passed_at_the_survey_takes_the_surveys_year():
    life = one(
        assess([A], [("A", 2010, "slab", "", [0, 0, 0, 40, 39, 21])], as_of=2015)["lifetime"],
        facility="A",
    )
    assert (life.life_year, life.life_age, life.remaining_years, life.status) == (
        2010,
        30,
        0,
        "by then or earlier",
    )
    assert life.life_probability == 1


def test_exactly_a_fifth_in_grade_v_is_not_yet_over_the_limit():
    life = one(
        assess([A], [("A", 2010, "slab", "", [0, 0, 0, 40, 40, 20])])["lifetime"], facility="A"
    )
    assert life.life_year == 2011


@pytest.mark.parametrize(
    ("limits", "caution_share", "life_share"),
    [
        ({}, 0.1, 0.5),
        # By the representative grade, 30% in a or b is caution already.
        ({"caution_share_a": None, "life_share_a": None}, 0, 0.3),
        ({"damaged_share": 0.25}, 0, 0.25),
        ({"damaged_share": 0.25, "life_share_a": 0.4}, 0, 0.4),
    ],
)
def test_four_grade_limits(limits, caution_share, life_share):
    surveys = [("A", 2010, "slab", "", [30, 40, 25, 5])]
    tables = assess([A], surveys, forecast=OWN_RATES, fit={"models": [1]}, limits=limits)
    rate, life = one(tables["rates"], facility="A").rate, one(tables["lifetime"], facility="A")

    def year_reaching(share):
        shares, year = np.array([0.30, 0.40, 0.25, 0.05]), 2010
        while shares[3] < share:
            moving = np.append(shares[:3] * rate, 0)
            shares, year = shares - moving + np.roll(moving, 1), year + 1
        return year

    assert life.caution_year == year_reaching(caution_share)
    assert life.caution_status == ("forecast" if caution_share else "by then or earlier")
    assert life.life_year == year_reaching(life_share)


def test_a_block_of_representative_grade_a_has_failed_before_its_life_ends():
    blocks = {"1": [0, 40, 31, 29], "2": [0, 40, 25, 35], "3": [0, 25, 25, 50]}
    tables = assess([A], [("A", 2010, "beam", name, counts) for name, counts in blocks.items()])
    now = tables["block_forecast"].query("year == 2010")
    assert now["failed"].tolist() == [False, True, True]
    assert now["past_life"].tolist() == [False, False, True]


def test_a_very_slow_deck_is_reported_as_beyond_age_200():
    tables = assess(
        [A],
        [("A", 2020, "slab", "", [990, 10, 0, 0, 0, 0])],
        forecast=OWN_RATES,
        fit={"models": [1]},
    )
    life = one(tables["lifetime"], facility="A")
    assert (life.life_age, life.status) == (200, "beyond the maximum age")


def test_a_facility_on_both_scales_is_fitted_on_four_grades():
    later = ("A", 2015, "slab", "", [10, 30, 45, 15])
    both = assess([A], [("A", 2005, "slab", "", FAIR), later])
    mapped = assess([A], [("A", 2005, "slab", "", [30, 35, 30, 5]), later])
    assert both["rates"]["rate"].tolist() == pytest.approx(mapped["rates"]["rate"].tolist())
    assert "six grades to four" in one(both["ranking"], facility="A").reason


def test_a_survey_of_some_blocks_leaves_the_others_with_their_older_survey():
    surveys = [
        ("A", 2010, "slab", "1", [20, 0, 0, 0]),
        ("A", 2010, "slab", "2", [0, 0, 0, 60]),
        ("A", 2015, "slab", "1", [0, 20, 0, 0]),
    ]
    tables = assess([A], surveys)
    assert one(tables["forecast"], year=2015)[FOUR].tolist() == pytest.approx([0, 0.25, 0, 0.75])
    assert one(tables["problems"], kind="partial survey").facility == "A"


def test_one_block_does_not_replace_an_older_survey_of_the_whole_facility():
    tables = assess(
        [A], [("A", 2010, "slab", "", [0, 0, 0, 80]), ("A", 2015, "slab", "1", [20, 0, 0, 0])]
    )
    assert one(tables["forecast"], year=2015)[FOUR].tolist() == pytest.approx([0.25, 0, 0, 0.75])


def test_a_failed_block_makes_a_sound_facility_urgent():
    surveys = [("A", 2010, "beam", "1", [960, 40, 0, 0]), ("A", 2010, "beam", "2", [0, 0, 5, 5])]
    row = one(assess([A], surveys)["ranking"], facility="A")
    assert (row.urgency, row.worst_block) == (3, "2")


def test_later_surveys_are_left_out_with_a_note():
    early = ("A", 2005, "slab", "", FAIR)
    tables = assess([A], [early, ("A", 2015, "slab", "", WORN)], as_of=2010)
    pd.testing.assert_frame_equal(tables["ranking"], assess([A], [early], as_of=2010)["ranking"])
    assert one(tables["problems"], kind="later survey").row == 3


@pytest.mark.parametrize(
    ("by", "order"),
    [
        ("urgency", "failed twin worn vital"),
        ("risk", "vital twin worn failed"),
        ("capacity", "twin worn vital failed"),
        ("remaining_life", "failed twin worn vital"),
    ],
)
def test_each_order_of_ranking(by, order):
    decks = {"failed": [75, 0, 0, 0, 0, 25], "twin": WORN, "worn": WORN, "vital": FAIR}
    register = [A | {"facility": name, "importance": 5 if name == "vital" else 1} for name in decks]
    surveys = [(name, 2010, "slab", "", counts) for name, counts in decks.items()]
    surveys.append(("vital", 2010, "haunch", "", [0, 0, 0, 0, 0, 50]))
    assert (
        assess(register, surveys, ranking={"by": by}, forecast=OWN_RATES)["ranking"][
            "facility"
        ].tolist()
        == order.split()
    )


def test_portfolio_coefficients_are_used_and_a_thin_refit_warns():
    heights = {"A": 0.5, "B": 1.0, "C": 1.5}
    register = [
        A | {"facility": name, "clearance_slab_m": height}
        for name, height in (heights | {"D": 0.8}).items()
    ]
    surveys = [
        (name, 2010, "slab", "", by_matrix_power([0.2 * np.exp(-height)] * 5, 30, 1))
        for name, height in heights.items()
    ]
    tables = assess(register, surveys, environment={"coefficients": "portfolio"})
    assert one(tables["rates"], facility="D").rate == pytest.approx(0.2 * np.exp(-0.8), rel=1e-5)
    assert tables["problems"]["message"].str.contains("only 3 facilities").any()
