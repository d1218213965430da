"""A scenario is a separate run with its settings, or else a clear error."""

import pandas as pd
import pytest
import yaml

from helpers.projects import write
from wharfcast import api
from wharfcast.decks.treatments.settings import Repair
from wharfcast.maintenance.scenarios.moves import jobs_in_turn, moved_jobs

FILES = {
    "data/facilities.csv": "facility,name,built,area_m2\nA,North,1975,900\nB,South,1985,600\n",
    "data/surveys/s.csv": "facility,surveyed,block,member,d,c,b,a\n"
    + "".join(
        f"{facility},2024,{block},{member},{counts}\n"
        for facility, block, counts in [
            *[("A", 1, "0,2,6,12"), ("A", 2, "1,4,7,8"), ("A", 3, "2,6,7,5")],
            *[("B", 1, "2,4,7,7"), ("B", 2, "8,8,3,1")],
        ]
        for member in ("slab", "beam")
    ),
    "data/prices.csv": "method,per,price (kJPY)\ncrack_repair,m2,9\nsection_repair,m2,90\n",
}
RECORDED = {"data/repairs.csv": "facility,year,method\nB,2010,section_repair\n"}
OWN = "as_of: 2026\nplan: {budget: 20000, target_year: 2040}\n"


def read(folder, scenarios, **files):
    write(folder, FILES | files | {"config.yaml": f"{OWN}scenarios:\n  {scenarios}\n"})
    settings = api.load_settings(folder)
    return api.read_project(folder, settings), settings


def test_each_scenario_equals_a_separate_run_and_leaves_the_programme_alone(tmp_path):
    changes = {
        "half": {"plan": {"budget": 10_000}},
        "North waits": {"plan": {"not_before": {"North": 2029}}},
        "better mortar": {"repair": {"methods": {"section_repair": {"rate_ratio": 0.2}}}},
    }
    inputs, settings = read(
        tmp_path, yaml.safe_dump(changes, default_flow_style=True, sort_keys=False, width=999)
    )
    tables = api.plan_maintenance(api.assess_decks(inputs, settings), settings)
    summaries, all_works = tables["scenarios"].set_index("scenario"), tables["scenario_works"]
    assert summaries.index.tolist() == ["", *changes]
    write(tmp_path, {"config.yaml": OWN})
    for name, overrides in ({"": {}} | changes).items():
        alone = api.load_settings(tmp_path, overrides)
        run = api.plan_maintenance(api.assess_decks(inputs, alone), alone)
        works = all_works[all_works["scenario"] == name].drop(columns="scenario")
        expected = run["works"][run["works"]["in_programme"]]
        pd.testing.assert_frame_equal(works.reset_index(drop=True), expected.reset_index(drop=True))
        for column in ("programme_cost", "blocks_past", "least_budget", "backlog_cost"):
            assert summaries.loc[name, column] == run["plan_summary"][column].item()
        if not name:
            pd.testing.assert_frame_equal(tables["works"], run["works"])

    moves = tables["scenario_moves"].query("scenario == 'North waits' and facility == 'A'")
    assert (len(moves) > 0, moves["scenario_year"].min()) == (True, 2029)
    assert summaries.loc["", "jobs_moved"] == 0
    costs = tables["scenario_costs"].query("scenario == 'half'")
    assert (costs["budget"].tolist(), costs["cost"].max()) == ([10_000] * 5, pytest.approx(10_000))
    held = tables["problems"].query("kind == 'class 1 job held back'")["message"]
    assert [text.partition(":")[0] for text in held] == ["scenario 'North waits'"]


@pytest.mark.parametrize(
    ("scenarios", "said"),
    [
        ("a: {plan: {budgte: 1}}", "row 4: scenarios.a.plan.budgte .* is scenarios.a.plan.budget$"),
        ("a: {plan: {budget: -1}}", "row 4: scenarios.a.plan.budget is -1; expected greater"),
        ("a: {forecast: {rates: facility}}", "row 4: scenarios.a: has the key 'forecast'"),
        ("a: {budget: 1}", "scenarios.a: has the key 'budget'; expected only plan and repair"),
        ("a: 24000", "scenarios.a is 24000; expected a section"),
        ("a:", "scenarios.a is empty"),
        ("' ': {plan: {budget: 1}}", "a scenario with no name"),
        ("\n  ".join(f"s{n}: {{}}" for n in range(21)), "lists 21 scenarios; expected at most 20"),
        ("a: {plan: {not_before: {West: 2030}}}", "scenario 'a': plan.not_before: found 'West'"),
        ("a: {plan: {target_year: 2020}}", "scenario 'a': plan.target_year is 2020"),
        ("a: {plan: {currency: JPY}}", "scenario 'a': changes plan.currency"),
        ("a: {repair: {durability: 0.5}}", "'a': changes repair.durability, and with it the fore"),
        (
            "a: {repair: {methods: {section_repair: {rate_ratio: 0.2}}}}",
            "'a': changes repair.methods.section_repair.rate_ratio, and with it the forecasts",
        ),
    ],
)
def test_a_faulty_scenario_is_named(tmp_path, scenarios, said):
    with pytest.raises(api.BadInputError, match=said) as raised:
        read(tmp_path, scenarios, **RECORDED)
    assert len(raised.value.problems.errors) == 1


def test_a_method_that_is_not_on_record_may_change_and_no_change_gets_a_warning(tmp_path):
    scenarios = "a: {repair: {methods: {crack_repair: {rate_ratio: 0.2}}}}\n  b: {plan: {years: 5}}"
    inputs, _ = read(tmp_path, scenarios, **RECORDED)
    said = [text for text in inputs["problems"]["message"] if text.startswith("scenario")]
    assert said == ["scenario 'b': changes no setting, so it repeats the project's own programme"]


def test_a_method_that_only_a_scenario_defines_is_priced_and_used_there_alone(tmp_path):
    scenarios = "new: {repair: {methods: {mortar: {grades: {a: d, b: d}, rate_ratio: 0.5}}}}"
    with pytest.raises(api.BadInputError, match="scenario 'new': has no price for mortar"):
        read(tmp_path, scenarios)
    prices = {"data/prices.csv": FILES["data/prices.csv"] + "mortar,m2,20\n"}
    inputs, settings = read(tmp_path, scenarios, **prices)
    works = api.plan_maintenance(api.assess_decks(inputs, settings), settings)["scenario_works"]
    assert set(works["scenario"][works["method"] == "mortar"]) == {"new"}


def test_mappings_change_key_by_key_but_a_budget_is_replaced():
    plan = {"budget": {2026: 5, 2030: 9}, "not_before": {"A": 2030}, "years": 3}
    scenarios = {
        2030: {"plan": {"budget": {2026: 4}, "not_before": {"B": 2031}}},
        "free": {"plan": {"budget": None, "not_before": {}}, "repair": None},
    }
    settings = api.Settings(plan=plan, scenarios=scenarios)
    # As history/ stores and restores them.
    settings = api.Settings(**settings.model_dump(mode="json"))
    one, free = (settings.of_scenario(name).plan for name in ("2030", "free"))
    assert (one.budget, one.not_before, one.years) == ({2026: 4}, {"A": 2030, "B": 2031}, 3)
    assert (free.budget, free.not_before) == (None, {})


def jobs(*rows):
    columns = ["job", "block", "year", "part", "cost", "class", "method"]
    same = {"facility": "A", "member": "", "committed": False, "working": "1 m2 × 1"}
    costed = dict.fromkeys(["cost_unit", "basis", "currency"], "")
    return jobs_in_turn(pd.DataFrame(rows, columns=columns).assign(**same, **costed), Repair())


def test_jobs_are_paired_in_turn_whatever_their_numbers_sections_and_instalments():
    repair = "section_repair"
    own = jobs(
        (1, "1", 2026, 1.0, 90, 1, repair),
        (2, "2", 2026, 1.0, 50, 2, repair),
        (3, "3", 2027, 1.0, 10, 4, "coating"),
        (4, "3", 2029, 1.0, 40, 3, repair),
        (5, "1", 2040, 1.0, 70, 2, repair),
    )
    other = jobs(
        (1, "1", 2026, 0.5, 45, 1, repair),
        (2, "1", 2027, 0.5, 48, 1, repair),
        (3, "2", 2028, 1.0, 30, 2, repair),
        (3, "2", 2029, 1.0, 25, 2, repair),
        (4, "3", 2029, 1.0, 44, 2, repair),
        (5, "1", 2044, 1.0, 80, 2, repair),
    )
    moved = moved_jobs(own, other, last_year=2030)
    columns = ["block", "action", "year", "years_later", "cost", "scenario_cost"]
    assert moved[columns].fillna(-99).to_numpy().tolist() == [
        ["1", repair, 2026, 0, 90, 93],
        ["2", repair, 2026, 2, 50, 55],
        ["3", "coating", 2027, -99, 10, -99],
    ]
    ends = moved[["end_year", "scenario_end_year"]].fillna(-99).to_numpy().tolist()
    assert ends == [[2026, 2027], [2026, 2029], [2027, -99]]
