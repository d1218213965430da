"""Protection in the forecasts and the queue, and the strategies that it takes part in."""

import numpy as np
import pandas as pd
import pytest

from helpers.portfolios import FOUR, chain_matrix, one
from helpers.small_port import PRICES, SETTINGS, read
from wharfcast import api
from wharfcast.decks.forecast.grades import forecast_shares
from wharfcast.decks.forecast.starting_state import Decks
from wharfcast.maintenance.programme.repair_forecast import forecast_repairs
from wharfcast.maintenance.programme.stage import choose_works
from wharfcast.maintenance.strategies.stage import compare_strategies

RATE, AREA = 0.04, 1000
COAT = {"grades": {"d": "d", "c": "c"}, "rate_ratio": 0.3, "life_years": 15, "barrier": True}
REPAIR = {"methods": {"coat": COAT, "section_repair": {"grades": {"a": "d", "b": "d"}}}}
DECK = {
    "data/facilities.csv": f"facility,built,area_m2\nA,2010,{AREA}",
    "data/surveys/s.csv": "facility,surveyed,member,d,c,b,a\nA,2020,beam,70,30,0,0\n"
    "A,2020,slab,70,30,0,0",
    "data/prices.csv": PRICES + "section_repair,b,m2,60\ncoat,,m2,2\nrenewal,,m2,300",
}


def settings(**more):
    plan = {"compare_budgets": []} | more.pop("plan", {})
    return api.Settings(**SETTINGS, repair=REPAIR, plan=plan, **more)


@pytest.fixture(scope="module")
def deck(tmp_path_factory):
    inputs, _ = read(tmp_path_factory.mktemp("deck"), DECK, REPAIR)
    tables = api.assess_decks(inputs, settings())
    rates = dict.fromkeys(["rate", "rate_low", "rate_high"], RATE)
    return tables | {"forecast_rates": tables["forecast_rates"].assign(**rates)}


def work(year, method="coat", **more):
    source = {"source_file": "data/w.csv", "source_sheet": "", "source_row": 2}
    row = {"facility": "A", "member": "", "block": "", "year": year, "method": method}
    return pd.DataFrame([row | source | more])


def priced(deck, coat):
    prices = deck["prices"]
    return deck | {
        "prices": prices.assign(price=prices["price"].mask(prices["method"] == "coat", coat))
    }


def by_hand(years, coated_from=None):
    shares = np.array([0.7, 0.3, 0, 0])
    for year in range(2020, 2020 + years):
        ratio = 0.3 if coated_from is not None and coated_from <= year < coated_from + 15 else 1
        shares = chain_matrix([RATE * ratio, RATE * ratio, RATE], 1) @ shares
    return shares


@pytest.mark.parametrize(
    ("repairs", "expected"),
    [
        ([work(2020)], [0.3166, 0.3912, 0.2033, 0.0889]),
        ([work(2005)], [0.2057, 0.3453, 0.2655, 0.1835]),
        ([work(2012)], by_hand(30, 2012)),
        ([work(2012), work(2015, "renewal")], by_hand(30)),
    ],
)
def test_a_recorded_coating_slows_its_grades_until_it_lapses(deck, repairs, expected):
    forecast = forecast_shares(Decks.of(deck | {"repairs": pd.concat(repairs)}), settings())
    assert one(forecast, member="beam", year=2050)[FOUR].tolist() == pytest.approx(
        expected, abs=5e-5
    )


def test_a_committed_coating_shows_in_the_queue_and_the_planned_forecast(deck):
    tables = priced(deck, 1e6) | {"commitments": work(2022, cost=100.0, currency="千円")}
    chosen = settings(plan={"target_year": 2080, "margin": 0})
    tables |= choose_works(tables, chosen)
    planned = forecast_repairs(tables, chosen)["repair_forecast"]
    found = one(planned, option="planned", member="beam", year=2050)[FOUR].tolist()
    assert found == pytest.approx(by_hand(30, 2022))
    due = next(n for n in range(100) if by_hand(n + 1, 2022)[-1] >= 0.3)
    assert tables["works"].query("not committed")["year"].min() == 2020 + due


def test_protection_is_planned_where_it_pays_and_then_lowers_the_cost(deck):
    cheap, dear = (choose_works(priced(deck, price), settings())["works"] for price in (2, 40))
    assert "coat" not in set(dear["method"])
    coat = cheap.query("method == 'coat'").iloc[0]
    assert (coat["class"], coat.cost) == (4, pytest.approx(2 * AREA))
    assert "protection that pays" in coat.reason
    with_it, without = (
        one(
            compare_strategies(priced(deck, price), settings())["strategies"],
            facility="",
            strategy="preventive",
        )
        for price in (2, 40)
    )
    assert with_it.discounted_cost < without.discounted_cost


def test_a_barrier_is_not_offered_once_cores_show_corrosion(deck):
    cores = pd.DataFrame({"facility": ["A"], "member": ["beam"], "onset_year": [2019]})
    assert "coat" not in set(choose_works(deck | {"cores": cores}, settings())["works"]["method"])
    late = deck | {"cores": cores, "commitments": work(2022, cost=100.0, currency="千円")}
    assert (
        "began by 2019"
        in one(choose_works(late, settings())["messages"], kind="barrier too late").message
    )


@pytest.mark.parametrize(
    "change", [{"life_years": None}, {"rate_ratio": 1}, {"grades": {"a": "a"}}]
)
def test_a_method_that_does_nothing_gets_a_warning(tmp_path, change):
    files = {"data/prices.csv": PRICES + "coat,,m2,2"}
    inputs, _ = read(tmp_path, files, {"methods": {"coat": COAT | change}})
    assert "repair.methods.coat" in one(inputs["problems"], kind="method without effect").message


def test_strategies_act_at_their_limits_and_count_what_they_leave(deck):
    own = {
        "at 30": {"at": "repair", "method": "renewal"},
        "paint": {"at": "caution", "method": "coat"},
    }
    chosen = settings(plan={"lifecycle_years": 70}, strategies=own)
    tables = compare_strategies(priced(deck, 1e3), chosen)
    totals, yearly = (
        tables[name].query("facility == 'A'") for name in ("strategies", "strategy_costs")
    )

    def passes(share):
        return next(n for n in range(100) if by_hand(n + 1)[-1] >= share)

    limits = {"preventive": 0.1, "paint": 0.1, "programme": 0.24, "at 30": 0.3}
    limits |= {"corrective": 0.5, "renewal": 0.5}
    first = yearly.groupby("strategy")["year"].min().to_dict()
    assert first == {name: 2020 + passes(share) for name, share in limits.items()}
    renewal = one(totals, strategy="renewal")
    assert renewal.total_cost == pytest.approx(AREA * 306)
    assert renewal.discounted_cost == pytest.approx(AREA * 306 / 1.03 ** passes(0.5))
    assert renewal.block_years_past == passes(0.5) - passes(0.3)
    assert one(totals, strategy="preventive").block_years_past == 0

    # Stopped while the deck is between two limits, waiting has cost nothing but leaves a backlog.
    years = passes(0.3) + 2
    tables = compare_strategies(priced(deck, 1e3), settings(plan={"lifecycle_years": years}))
    waiting = one(tables["strategies"], facility="", strategy="corrective")
    _, c, b, a = by_hand(years - 1)
    assert (waiting.total_cost, waiting.block_years_past) == (0, 2)
    assert waiting.backlog_cost == pytest.approx(AREA * (8 * c + 15 * b + 85 * a + 6))


def test_the_programme_among_the_strategies_is_the_programme(deck):
    chosen = settings(
        plan={"budget": 20000, "target_year": 2065, "overheads": {"tax": 0.1}, "escalation": 0.01}
    )
    spending = choose_works(deck, chosen)["spending"]
    yearly = compare_strategies(deck, chosen)["strategy_costs"]
    own = yearly.query("facility == '' and strategy == 'programme'")
    assert len(own) == 50
    assert spending["planned"].sum() > 0
    assert own["cost"][:45].tolist() == pytest.approx(spending["planned"].tolist())
    assert own["cumulative_cost"].tolist() == pytest.approx(own["cost"].cumsum().tolist())
