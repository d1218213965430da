"""A small synthetic port, from its files to its programme."""

import numpy as np
import pytest

from helpers.portfolios import chain_matrix, one
from helpers.projects import write
from helpers.small_port import COMMITTED, FILES, PRICES, read, run
from wharfcast import api


def first_years(tables, by="block"):
    return tables["works"].groupby(by)["year"].min().to_dict()


def test_one_blocks_costs_are_those_of_the_price_list(tmp_path):
    tables = run(tmp_path, {"data/commitments.csv": COMMITTED + "A,2020,standard_repair,2,"})
    rows = tables["works"].query("block == '2' and year == 2020").set_index("method")
    # Half of 1,000 m2; c is 5% of the beams and 20% of the slabs, b 10% and 40%, a 85% and 40%.
    assert rows["quantity"].to_dict() == pytest.approx(
        {"access": 500, "crack_repair": 62.5 + 125, "section_repair": 312.5}
    )
    assert rows["cost"].tolist() == pytest.approx([3000, 62.5 * 8 + 125 * 15, 312.5 * 85])
    assert rows["working"]["crack_repair"] == "b: 125 m2 × 15 + c: 62.5 m2 × 8"
    assert set(tables["works"]["currency"]) == {"千円"}


def test_prices_per_member_and_block_with_listed_areas_in_another_unit(tmp_path):
    prices = (
        "method,grade,member,per,price (円)\ncrack_repair,,,block,700000\naccess,,,block,900000\n"
        "section_repair,a,beam,member,500000\nsection_repair,a,slab,m2,80000\n"
    )
    files = {
        "data/prices.csv": prices,
        "data/blocks.csv": "facility,block,area_m2\nA,1,700\n",
        "data/commitments.csv": COMMITTED + "A,2020,standard_repair,2,",
    }
    rows = run(tmp_path, files)["works"].query("block == '2' and year == 2020")
    assert rows["cost"].tolist() == pytest.approx([900, 700, 17 * 500 + 300 * 0.4 / 2 * 80])


def test_the_worst_block_comes_first_and_is_paid_for_within_each_years_budget(tmp_path):
    tables = run(tmp_path, budget={2020: 16000, 2023: 20000})
    works, spending = tables["works"], tables["spending"].set_index("year")
    assert first_years(tables)["2"] == 2020 < first_years(tables)["1"]
    # Section repair of 312.5 m2 at 85, and access to 500 m2 at 6.
    job = works.query("job == 1")
    assert job.groupby("year")["cost"].sum().tolist() == pytest.approx([16000, 29562.5 - 16000])
    assert job.query("method == 'access'")["cost"].sum() == pytest.approx(3000)
    assert one(tables["work_parts"].query("year < 2026"), block="2").year == 2021
    assert set(job["reason"].str.contains("from 2020 to 2021, 29,56. 千円 in all")) == {True}
    assert spending["budget"].tolist() == [16000] * 3 + [20000] * 9
    assert (spending["planned"] <= spending["budget"] + 1e-3).all()
    by_year = works.groupby("year")["cost"].sum()
    assert spending["planned"][by_year.index].tolist() == pytest.approx(by_year.tolist())
    assert tables["plan"]["cost"].sum() == pytest.approx(works["cost"].sum())
    summary = tables["plan_summary"].iloc[0]
    assert summary.discounted_cost == pytest.approx(
        (by_year / 1.03 ** (by_year.index - 2020)).sum()
    )
    assert summary.harm_bound <= summary.harm < summary.do_nothing_harm


def test_years_past_the_limit_are_those_of_the_planned_forecast(tmp_path):
    tables = run(tmp_path, budget={2020: 15000, 2021: 0}, target_year=2030)
    planned = tables["repair_forecast"].query("option == 'planned' and 2020 < year <= 2030")
    past = planned.groupby(["facility", "year"])["grade_a"].max() >= 0.3
    summary = tables["plan_summary"].iloc[0]
    assert summary.bound <= summary.weighted_years_past == past.sum()
    # Section repair of a part takes that part of the block's grade a out of the facility's.
    done = tables["works"].query("method == 'section_repair' and facility == 'A'")
    before = {"1": 7 / 40, "2": 17 / 40}
    now = one(tables["repair_forecast"], option="planned", facility="A", member="beam", year=2020)
    assert now.grade_a == pytest.approx(0.6 - (done["part"] * done["block"].map(before)).sum())
    assert now.grade_a < 0.6


def test_the_least_budget_is_enough_and_a_little_less_is_not(tmp_path):
    least = run(tmp_path, years=3)["plan_summary"]["least_budget"].item()
    levels = [0, 0.5 * least, 0.9 * least, least, 3 * least]
    budgets = run(tmp_path, years=3, compare_budgets=levels)["budgets"]
    assert (budgets["blocks_past"] > 0).tolist() == [True, True, True, False, False]
    assert budgets["harm"].is_monotonic_decreasing
    assert budgets["weighted_years_past"].is_monotonic_decreasing
    assert (budgets["programme_backlog_cost"] > 0).tolist() == [True, True, True, False, False]
    # With no money, all three blocks stay past the limit for all twelve years.
    assert (budgets["block_years_past"][0], budgets["programme_block_years_past"][0]) == (36, 9)
    assert budgets["backlog_cost"][0] > budgets["programme_backlog_cost"][0]


def test_a_budget_is_not_spent_on_access_to_mend_a_sliver(tmp_path):
    prices = PRICES.replace("access,,m2,6", "access,,block,3000")
    tables = run(tmp_path, {"data/prices.csv": prices}, budget=2500)
    assert tables["works"].empty
    assert (tables["unfunded"]["smallest_part_cost"] > 3000).tolist() == [True, True]
    assert tables["actions"]["reason"].str.contains("cannot fund it at all").sum() == 2


def test_a_commitment_keeps_its_year_and_cost_even_over_the_budget(tmp_path):
    files = {
        "data/commitments.csv": COMMITTED + "A,2021,section_repair,1,25",
        "data/repairs.csv": "facility,year,method\nB,2022,renewal",
    }
    tables = run(tmp_path, files, budget=20000)
    row = one(tables["works"], year=2021)
    assert (row.block, row.cost, row.committed) == ("1", 25000, True)
    assert first_years(tables)["1"] == 2021
    assert "25,000" in one(tables["problems"], kind="commitment over the budget").message
    assert "commitments.csv" in one(tables["problems"], kind="later repair").message


def test_a_commitment_shows_in_the_forecast(tmp_path):
    tables = run(tmp_path, {"data/commitments.csv": COMMITTED + "B,2021,renewal,,200"}, budget=0)
    # With no money there is only one programme, so the bounds must meet its scores.
    summary = tables["plan_summary"].iloc[0]
    assert (summary.bound, summary.gap) == (summary.weighted_years_past, 0)
    x = one(tables["forecast_rates"], facility="B", member="beam").rate
    row = one(tables["repair_forecast"], option="planned", facility="B", member="beam", year=2029)
    assert row.grade_a == pytest.approx(np.linalg.matrix_power(chain_matrix([x] * 3, 1), 8)[3, 0])


def test_the_users_method_does_the_work_and_one_for_another_scale_does_none(tmp_path):
    methods = {
        "jacket": {"grades": {"a": "d", "b": "d"}, "cost": {"a": 0.5, "b": 0.4}},
        "for_six_grades": {"grades": {"V": "0"}, "cost": {"V": 0.001}},
    }
    tables = run(tmp_path, {"data/prices.csv": "method,per,price\n"}, {"methods": methods})
    assert set(tables["works"]["method"]) == {"jacket"}
    assert set(tables["repair_options"]["action"]) == {"do_nothing", "jacket", "renewal"}
    assert one(tables["works"], facility="B", year=2020).cost == pytest.approx(
        200_000 * (0.3 * 0.5 + 0.25 * 0.4)
    )


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("prices", PRICES.replace("85", "-85"), "row 4.*-85"),
        ("prices", PRICES + "paint,,m2,3", "row 6.*paint"),
        ("prices", PRICES + "access,,block,3", "row 6: repeats"),
        ("prices", PRICES.replace("section_repair,a,m2,85\n", ""), "no price for section_repair"),
        ("prices", PRICES.replace("千円", "USD"), "USD.*千円"),
        ("facilities", "facility,built,area_m2\nA,1970,1000\nB,1970,", "row 3.*B has no area"),
        ("blocks", "facility,block,area_m2\nA,9,100", "row 2.*no block '9'"),
        ("commitments", COMMITTED + "A,2021,section_repair,9,1", "row 2.*no block '9'"),
        ("commitments", COMMITTED + "A,2021,renewal,1,", "row 2.*renewal has no price"),
    ],
)
def test_bad_input_is_refused_with_its_place(tmp_path, name, text, said):
    with pytest.raises(api.BadInputError, match=f"data/{name}.csv.*{said}"):
        read(tmp_path, {f"data/{name}.csv": text})


def test_a_block_that_waits_is_told_its_year_and_what_the_wait_would_cost_to_avoid(tmp_path):
    tables, unlimited = run(tmp_path, budget=35000), run(tmp_path)
    begins, actions = first_years(tables)["1"], tables["actions"].query("asset == 'A'")
    reasons = actions.query("action == 'detailed_inspection'").set_index("block")["reason"]
    assert begins > 2020
    assert f"waits until {begins}; consider limiting its loads" in reasons["1"]
    assert "waits" not in reasons["2"]
    # Block 2 is paid for in time, so only block 1 is short of money.
    row = one(tables["unfunded"], facility="A")
    lacking = unlimited["works"].query("block == '1' and year == 2020")["cost"].sum()
    assert (row.blocks, row.year, row.clear_year) == ("1", 2020, begins)
    assert row.cost == pytest.approx(lacking)
    assert f"clears it by {begins}" in one(actions, action="find_funding").reason


def test_a_state_forecast_from_an_old_survey_is_not_told_as_a_fact(tmp_path):
    old = FILES["data/surveys/s.csv"].replace("2020", "2013").replace("2,17", "12,7")
    tables = run(tmp_path, {"data/surveys/s.csv": old})
    told = one(tables["actions"], asset="A", block="2", action="detailed_inspection").reason
    assert "a forecast from the survey of 2013" in told
    assert "not surveyed since 2013" in one(tables["ranking"], facility="A").reason
    assert "forecast from" not in " ".join(run(tmp_path)["actions"]["reason"])


def test_work_on_members_that_nobody_has_seen_asks_for_a_survey_first(tmp_path):
    surveys = FILES["data/surveys/s.csv"].replace("B,2020,beam,,2,4,6,8\n", "")
    surveys = surveys.replace("B,2020,slab,,2,4,2,2", "B,2020,slab,,0,2,2,6")
    works = run(tmp_path, {"data/surveys/s.csv": surveys})["actions"]
    works = works[works["reason"].str.startswith("Planned") & (works["year"] == 2020)]
    assert set(works["asset"]) == {"A", "B"}
    assert set(works["asset"][works["reason"].str.contains("Survey first")]) == {"B"}


def test_a_price_that_only_six_grade_decks_could_use_is_reported_where_there_are_none(tmp_path):
    inputs, _ = read(tmp_path, {"data/prices.csv": PRICES + "section_repair,b,m2,45\n"})
    assert one(inputs["problems"], kind="unused price").row == 6


@pytest.mark.parametrize(
    ("register", "price", "plan", "warned"),
    [
        ("", "", {}, ["names no unit of money, so the results have none"]),
        ("", "", {"currency": "千円"}, ["its sums are taken to be in 千円"] * 2),
        (" (百万円)", " (千円)", {"budget": 9}, ["budgets are taken to be in 百万円"]),
        (" (百万円)", " (千円)", {"budget": 9, "currency": "千円"}, []),
        (" (百万円)", " (千円)", {}, []),
    ],
)
def test_the_unit_of_money_is_never_left_in_doubt(tmp_path, register, price, plan, warned):
    files = {
        "data/facilities.csv": FILES["data/facilities.csv"].replace(" (千円)", register),
        "data/prices.csv": PRICES.replace(" (千円)", price),
    }
    found = read(tmp_path, files, **plan)[0]["problems"]["message"]
    assert len(found) == len(warned)
    assert all(words in text for words, text in zip(warned, found, strict=True))


def test_an_unknown_method_is_refused_with_the_japanese_names(tmp_path):
    with pytest.raises(api.BadInputError, match=r"section_repair \(断面修復\).*access \(足場\)"):
        read(tmp_path, {"data/prices.csv": PRICES + "表面被覆,,m2,9\n"})


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("budget: 120,000", "no comma or unit"),
        ("budget: 9万円", "no comma or unit"),
        ("budget: [30,000, 40,000]", "row 2: 30,000 in a list is read as two numbers"),
        ("compare_budgets: [1,050]", "1,050 in a list"),
    ],
)
def test_a_budget_typed_with_commas_is_refused(tmp_path, line, words):
    with pytest.raises(api.BadInputError, match=words):
        api.load_settings(write(tmp_path, {"config.yaml": f"plan:\n  {line}"}))


def test_a_job_of_over_two_years_budget_is_done_in_equal_sections_that_share_the_access(tmp_path):
    tables = run(tmp_path, budget=8000)
    # Block 2's 29,562.5 is over 16,000, and half of it is not.
    job = tables["works"].query("job == 1")
    assert (set(job["block"]), set(job["part"])) == ({"2"}, {0.5})
    assert job.groupby("method")["cost"].sum().tolist() == pytest.approx([1500, 312.5 * 85 / 2])
    assert "in sections of 50%" in one(tables["queue"], year=2020, place=1).reason
    parts = tables["work_parts"].query("block == '2'")
    assert parts[["from_percent", "to_percent"]].to_numpy().tolist()[:2] == [[0, 50], [50, 100]]


def test_a_job_that_waits_says_behind_what_and_until_when(tmp_path):
    tables = run(tmp_path, budget=30000)
    first, waiting = (one(tables["queue"], year=2020, block=block) for block in "21")
    begins = first_years(tables)["1"]
    assert (first.place, first["class"], first.funded) == (1, 1, True)
    assert (waiting["class"], waiting.behind, waiting.waits_until) == (2, 1, begins)
    assert waiting.reason.startswith(
        f"Class 2, past the repair limit: without repair, {waiting.share:.1%}"
    )
    assert waiting.reason.endswith(f"behind place 1: A, block 2. It waits until {begins}.")
    assert waiting.reason_ja.endswith(f"1番のAブロック2が先です。{begins}年度まで待ちます。")


@pytest.mark.parametrize(
    ("plan", "files", "named", "year"),
    [
        ({"not_before": {"A": 2023}}, {}, "plan.not_before", 2023),
        ({"lead_years": 2}, {}, "plan.lead_years", 2022),
        ({}, {"data/commitments.csv": COMMITTED + "A,2022,section_repair,2,9"}, "commitment", 2022),
    ],
)
def test_a_constraint_that_holds_a_class_1_job_is_kept_and_warned_of(
    tmp_path, plan, files, named, year
):
    tables = run(tmp_path, files, **plan)
    assert (
        first_years(tables)["2"] == one(tables["queue"], year=2020, block="2").waits_until == year
    )
    warning = one(tables["problems"], kind="class 1 job held back").message
    assert named in warning
    assert f"waiting in 2020–{year - 1}, though the deck in block 2 is past" in warning


def test_single_year_jobs_let_smaller_ones_pass_and_warn_of_the_class_1_job_that_waits(tmp_path):
    files = {"data/commitments.csv": COMMITTED + "B,2020,section_repair,,10"}
    tables = run(tmp_path, files, budget=35000, multi_year=False)
    assert (first_years(tables)["1"], first_years(tables)["2"]) == (2020, 2021)
    assert "plan.multi_year" in one(tables["problems"], kind="class 1 job held back").message


def test_the_budget_needed_says_what_the_constraints_make_it_leave_out(tmp_path):
    summary = run(tmp_path, not_before={"A": 2030})["plan_summary"].iloc[0]
    assert summary.needs_left_out == summary.blocks_past == 2
    assert summary.least_budget > 0


@pytest.mark.parametrize(
    ("plan", "said"),
    [
        (
            {"not_before": {"Z": 2023}},
            "config.yaml.*plan.not_before: found 'Z'; expected a facility",
        ),
        ({"compare_budgets": list(range(21))}, "lists 21 budgets; expected at most 20"),
    ],
)
def test_a_plan_that_cannot_be_followed_is_refused(tmp_path, plan, said):
    write(tmp_path, FILES | {"config.yaml": f"plan: {plan}"})
    with pytest.raises(api.BadInputError, match=said):
        api.read_project(tmp_path, api.load_settings(tmp_path))


def test_a_recorded_repair_keeps_the_scaffold_away_unless_the_block_is_in_class_1(tmp_path):
    files = {"data/repairs.csv": "facility,year,method\nA,2020,crack_repair"}
    assert first_years(run(tmp_path, files)) == {"": 2020, "1": 2025, "2": 2020}
    assert first_years(run(tmp_path, files, revisit_years=0))["1"] == 2020


def test_one_large_contract_does_not_set_every_years_budget(tmp_path):
    tables = run(tmp_path, {"data/commitments.csv": COMMITTED + "B,2021,renewal,,400"})
    summary = tables["plan_summary"].iloc[0]
    # A's two jobs, of about 30,000 and 14,000, have the other four years.
    assert 10_000 < summary.least_budget < 14_000
    assert 440_000 < summary.least_budget_total <= 400_000 + 4 * summary.least_budget


def test_a_begun_job_pauses_for_a_year_that_commitments_fill(tmp_path):
    files = {"data/commitments.csv": COMMITTED + "B,2021,renewal,,400"}
    tables = run(tmp_path, files, budget=20000)
    paid = tables["works"].query("job == 1").groupby("year")["cost"].sum().to_dict()
    assert paid == pytest.approx({2020: 20000, 2022: 9562.5})
    paused = one(tables["queue"], year=2021, block="2")
    assert (paused.status, paused.funded) == ("continues", False)
    assert paused.reason.endswith("takes effect in 2022.")


def test_no_job_is_begun_that_a_falling_budget_could_not_finish(tmp_path):
    tables = run(tmp_path, budget={2020: 20000, 2021: 0})
    assert tables["works"].groupby("job")["paid_share"].max().eq(1).all()
    assert 0 < tables["works"]["cost"].sum() <= 20000


@pytest.mark.parametrize("member", ["pile", "beam"])
def test_a_commitment_changes_only_the_member_type_that_it_names(tmp_path, member):
    files = {"data/commitments.csv": COMMITTED + "B,2020,section_repair,,9"}
    inputs, settings = read(tmp_path, files, budget=0)
    inputs["commitments"]["member"] = member
    tables = api.plan_maintenance(api.assess_decks(inputs, settings), settings)
    assert one(tables["works"], facility="B", member=member, committed=True).cost == 9000
    now = tables["repair_forecast"].query(
        "option == 'planned' and facility == 'B' and year == 2020"
    )
    expected = {"slab": 0.2, "beam": 0.4 if member == "pile" else 0}
    assert now.set_index("member")["grade_a"].to_dict() == pytest.approx(expected)
    assert tables["plan_summary"]["blocks_past"].item() == (3 if member == "pile" else 2)


def test_a_closure_takes_its_turn_and_gives_way_to_repairs_where_the_budget_is_too_small(tmp_path):
    register = "facility,built,area_m2,closure_cost (千円)\nA,1970,1000,40000\nB,1970,500,"
    tables = run(tmp_path, {"data/facilities.csv": register}, budget=25000)
    closing = tables["works"].query("facility == 'A'")
    assert closing[["method", "year", "cost"]].to_numpy().tolist() == [
        ["closure", 2020, 25000],
        ["closure", 2021, 15000],
    ]
    poor = run(tmp_path, {"data/facilities.csv": register}, budget=15000)
    assert "closure" not in set(poor["works"]["method"])


def test_a_need_that_no_method_meets_stays_in_the_queue_and_leaves_no_least_budget(tmp_path):
    weak = {"grades": {"b": "c"}, "cost": {"b": 0.01}}
    repair = {"methods": {"crack_repair": weak, "section_repair": weak}, "standard": {}}
    prices = "method,per,price (千円)\ncrack_repair,m2,8\nsection_repair,m2,9"
    tables = run(tmp_path, {"data/prices.csv": prices}, repair, budget=9000)
    assert tables["works"].empty
    assert set(tables["queue"]["status"]) == {"no method on offer"}
    assert tables["plan_summary"]["least_budget"].isna().all()
    assert (
        "no method on offer"
        in one(tables["problems"], kind="no least budget", facility="A").message
    )
