import numpy as np
import pytest

from helpers.portfolios import OWN_RATES, chain_matrix, maintain, one, published
from wharfcast.api import plan_maintenance
from wharfcast.maintenance.repairs.stage import compare_options
from wharfcast.settings.schema import Settings

A = {"facility": "A", "built": 1980}
FAST, FAILED = [0, 5, 15, 35, 35, 10], [0, 0, 5, 15, 30, 50]
ONE_STATE = {"forecast": OWN_RATES, "fit": {"models": [1]}}
CRACK, SECTION = np.eye(6)[:, [0, 1, 1, 3, 4, 5]], np.eye(6)[:, [0, 1, 1, 2, 2, 3]]


def follow(shares, x, first, years, again):
    """The standard repair in year `first`, year by year with plain matrices."""
    # A member holds its new grade g at the method's rate, or for 0.8 of a new member's time to
    # pass g if that is shorter, and then rejoins the untreated.
    plain, places = chain_matrix([x] * 5, 1), np.arange(1, 7)
    held = [np.clip(x / (0.8 * places), ratio * x, x) for ratio in (0.6, 0.45)]
    groups, costs, past = [np.array(shares) / sum(shares), np.zeros(6), np.zeros(6)], {}, 0

    def ahead():
        worn = [rates * group for rates, group in zip(held, groups[1:], strict=True)]
        return [plain @ groups[0] + np.roll(sum(worn), 1), groups[1] - worn[0], groups[2] - worn[1]]

    for year in range(years):
        if year == first or (again and year > first and sum(ahead())[5] > 0.2):
            total = sum(groups)
            costs[year] = total @ [0, 0.01, 0.01, 0.03, 0.10, 0.15]
            groups = [
                total * np.eye(6)[0],
                CRACK @ (total * [0, 1, 1, 0, 0, 0]),
                SECTION @ (total * [0, 0, 0, 1, 1, 1]),
            ]
        groups = ahead()
        past += sum(groups)[5] > 0.2
    life = years
    while sum(groups)[5] <= 0.2:
        groups, life = ahead(), life + 1
    return costs, past, life


def test_every_standard_repair_option_equals_a_plain_calculation():
    tables = maintain(
        [A | {"replacement_cost": 1000}],
        [("A", 2010, "slab", "", FAST)],
        plan={"target_year": 2100, "compare_budgets": []},
        **ONE_STATE,
    )
    x, options = (
        one(tables["rates"], facility="A").rate,
        tables["repair_options"].query("action == 'standard_repair'"),
    )
    assert (options["later_years"] != "").any()
    assert (options["later_years"] == "").any()
    for row in options.itertuples():
        costs, past, life = follow(FAST, x, row.year - 2010, 90, again=bool(row.later_years))
        assert row.later_years == ";".join(str(2010 + year) for year in list(costs)[1:])
        assert row.discounted_cost == pytest.approx(
            1000 * sum(cost / 1.03**year for year, cost in costs.items())
        )
        assert row.years_past == past
        assert past or row.life_year == 2010 + life


def test_both_of_the_papers_answers():
    tables = maintain([A], [("A", 2010, "slab", "", FAST)], **ONE_STATE)
    answer, options = one(tables["lifecycle"], facility="A"), tables["repair_options"]
    x, life = (
        one(tables["rates"], facility="A").rate,
        one(tables["lifetime"], facility="A").life_year,
    )
    trials = [follow(FAST, x, first, 30, again=True) for first in range(30)]
    safe = [
        (sum(c / 1.03**y for y, c in costs.items()), end + 2010 - life)
        for costs, past, end in trials
        if not past
    ]
    assert answer.life_year == life
    assert answer.cheapest_year < life
    assert answer.cheapest_discounted_cost == pytest.approx(min(cost for cost, _ in safe))
    assert (
        answer.best_value_cost_per_year_gained
        <= min(cost / gained for cost, gained in safe) + 1e-12
    )
    assert {"do_nothing", "renewal"} <= set(options["action"])
    assert "closure" not in set(options["action"])


def test_closing_is_an_option_only_at_the_users_price():
    register = [A | {"replacement_cost": 1000, "closure_cost": 5}]
    plan = maintain(register, [("A", 2010, "slab", "", FAILED)])["plan"]
    assert plan[["action", "year", "cost"]].to_numpy().tolist() == [["closure", 2010, 5]]


def test_it_says_so_when_no_option_is_enough():
    weak = {"grades": {"I": "I"}, "cost": {"I": 0.01}}
    repair = {"methods": {"crack_repair": weak, "section_repair": weak}, "standard": {}}
    tables = maintain([A], [("A", 1995, "slab", "", FAILED)], repair=repair)
    assert "no option keeps it" in one(tables["lifecycle"], facility="A").note


def test_a_sound_deck_needs_no_work():
    tables = maintain([A], [("A", 2010, "slab", "", [80, 20, 0, 0, 0, 0])], forecast=OWN_RATES)
    assert one(tables["lifecycle"], facility="A").cheapest_action == "do_nothing"
    assert tables["plan"].empty


def test_the_more_important_of_two_decks_is_funded_first():
    register = [A, A | {"facility": "B", "importance": 3}]
    tables = maintain(
        register, [(name, 2010, "slab", "", FAILED) for name in "AB"], plan={"budget": 0.12}
    )
    done = tables["works"].query("year == 2010 and method == 'section_repair'")
    done = done.set_index("facility")["part"]
    assert done["B"] == 1 > done.get("A", 0)
    assert tables["unfunded"]["facility"].tolist() == ["A"]


@pytest.mark.parametrize("budget", [0, 0.15])
def test_the_published_plan_keeps_to_its_budget_and_lies_between_its_bounds(budget):
    tables = plan_maintenance(published(), Settings(plan={"budget": budget, "compare_budgets": []}))
    summary = tables["plan_summary"].iloc[0]
    assert (tables["plan"].groupby("year")["cost"].sum() <= budget + 1e-8).all()
    for years in (summary.weighted_years_past, summary.worst_first_years_past):
        assert summary.bound <= years <= summary.do_nothing_years_past
    assert tables["unfunded"]["years_past"].sum() == summary.weighted_years_past > 0
    assert tables["spending"]["need"].max() > budget
    assert summary.harm_bound <= summary.harm <= summary.do_nothing_harm


def test_a_deck_has_one_end_of_life_year_in_every_table():
    tables = published() | compare_options(published(), Settings())
    life = tables["ranking"].dropna(subset="rank").set_index("facility")["life_year"].to_dict()
    idle = tables["repair_options"].query("action == 'do_nothing'")
    for table in (tables["lifecycle"], idle):
        assert table.set_index("facility")["life_year"].to_dict() == life
