"""The rating A-D, the other member types, and the required inspection."""

import pytest

from helpers.portfolios import OWN_RATES, assess, maintain, one
from helpers.projects import write
from wharfcast import api

A = {"facility": "A", "built": 1990}
SOUND = ("A", 2020, "slab", "", [15, 5, 0, 0])


def surveyed(tables, **unit):
    return one(tables["ratings"], basis="survey", **({"block": "", "member": ""} | unit)).rating


def test_each_class_follows_its_row_of_the_rule():
    # Counts of d, c, b, a; then the rating of piles, of slabs and of fenders.
    cases = [
        ([10, 0, 0, 0], "DDD"),
        ([9, 1, 0, 0], "CCC"),
        ([9, 0, 1, 0], "BCC"),
        ([5, 0, 5, 0], "BBC"),
        ([9, 0, 0, 1], "ABC"),
        ([3, 0, 3, 4], "ABC"),
        ([2, 0, 8, 0], "BAC"),
        ([5, 0, 0, 5], "AAC"),
    ]
    members = ("pile", "slab", "fender")
    surveys = [
        ("A", 2020, m, str(n), counts) for n, (counts, _) in enumerate(cases) for m in members
    ]
    tables = assess([A], surveys)
    for block, (_, expected) in enumerate(cases):
        assert "".join(surveyed(tables, block=str(block), member=m) for m in members) == expected
        assert surveyed(tables, block=str(block)) == min(expected)
    # On its own shares: 10 in a and 17 in b, of 80 slabs.
    assert surveyed(tables, member="slab") == "B"
    assert tables["ratings"]["indicative"].all()


def test_the_thresholds_are_settings_and_six_grades_are_mapped():
    surveys = [("A", 2020, "slab", "", [6, 0, 0, 0, 2, 2])]
    assert surveyed(assess([A], surveys)) == "B"
    assert surveyed(assess([A], surveys, rating={"rated_a_share_a": 0.4})) == "A"


def test_a_forecast_needs_half_a_member_in_a_grade():
    tables = assess(
        [A], [("A", 2020, "pile", "", [12, 6, 2, 0])], forecast=OWN_RATES | {"horizon": 1}
    )
    assert 0 < 20 * one(tables["forecast"], member="pile", year=2021).grade_a < 0.5
    assert one(tables["ratings"], member="pile", year=2021).rating == "B"
    tables = assess(
        [A], [("A", 2020, "pile", "", [120, 60, 40, 0])], forecast=OWN_RATES | {"horizon": 1}
    )
    assert 220 * one(tables["forecast"], member="pile", year=2021).grade_a > 0.5
    row = one(tables["ranking"], facility="A")
    assert (row.rating, row.rating_now, row.rating_horizon) == ("B", "B", "A")


def test_a_type_left_out_of_a_later_survey_keeps_its_rating_and_gets_an_action():
    tables = maintain([A | {"rating": "C"}], [("A", 2018, "pile", "1", [30, 0, 0, 1]), SOUND])
    row = one(tables["ranking"], facility="A")
    assert (row.rating, row.rating_engineer) == ("A", "C")
    action = one(tables["actions"], action="detailed_inspection")
    assert (action.block, action.year) == ("1", 2020)
    assert "piles of block 1 were rated A in 2018" in action.reason


# The aprons are rated A, which rules out urgency 4. Fenders are never rated A.
@pytest.mark.parametrize(("member", "urgency"), [("pile", 1), ("apron", 3), ("fender", 4)])
def test_only_piles_govern_and_none_has_a_capacity_ratio_or_an_estimate(member, urgency):
    register = [A | {"built": 2005, "clearance_slab_m": 1.0}]
    sound = ("A", 2020, "slab", "", [19, 1, 0, 0])
    alone, tables = (
        maintain(register, [sound]),
        maintain(register, [sound, ("A", 2020, member, "", [1, 1, 2, 6])]),
    )
    row = one(tables["ranking"], facility="A")
    assert (row.urgency, row.governing_member) == (urgency, "slab")
    assert row.priority == one(alone["ranking"], facility="A").priority
    assert (
        set(tables["capacity"]["member"]) == set(tables["inspection_costs"]["member"]) == {"slab"}
    )
    assert one(tables["rates"], member=member).source == "survey"
    assert "no cost" in one(tables["actions"], action="plan_repair").reason


def test_piles_on_four_grades_leave_a_six_grade_deck_on_its_scale():
    surveys = [
        ("A", 2020, "slab", "", [30, 35, 25, 10, 0, 0]),
        ("A", 2020, "pile", "", [9, 1, 0, 0]),
    ]
    assert one(assess([A], surveys)["lifetime"], member="slab").scale == "six"


def test_the_users_own_types_are_read_and_ignored_ones_are_not(tmp_path):
    rows = [
        "A,2020,床版,15,5,0,0",
        "A,2020,杭頭,1,1,1,7",
        "A,2020,鋼管杭,1,1,1,7",
        "A,2020,防舷材,1,1,1,7",
    ]
    write(
        tmp_path,
        {
            "config.yaml": "members: {pile_cap: {names: [杭頭], governs: true}}\n"
            "inputs: {ignore_members: [杭, はり]}",
            "data/facilities.csv": "facility,built,clearance_beam_m\nA,1990,0.2\n",
            "data/surveys/s.csv": "\n".join(["facility,surveyed,member,d,c,b,a", *rows]),
        },
    )
    settings = api.load_settings(tmp_path)
    tables = api.assess_decks(api.read_project(tmp_path, settings), settings)
    assert set(tables["lifetime"]["member"]) == {"slab", "pile_cap", "fender"}
    row = one(tables["ranking"], facility="A")
    assert (row.urgency, row.urgent_member, row.rating) == (1, "pile_cap", "A")


@pytest.mark.parametrize(("kind", "required"), [("", 2025), ("normal", 2025), ("priority", 2023)])
def test_no_recommendation_is_later_than_the_requirement(kind, required):
    surveys = [SOUND, ("A", 2020, "fender", "", [9, 1, 0, 0])]
    tables = maintain([A | {"inspection_class": kind}], surveys, inspection={"max_interval": 10})
    assert tables["inspections"]["required_year"].tolist() == [required] * 2
    assert tables["inspections"]["next_year"].tolist() == [required] * 2
    assert f"required by {required}" in one(tables["actions"], action="inspection").reason
