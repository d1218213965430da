"""The order of the ranking, and what must never hide in an average or a gap."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers.portfolios import ROOT, assess, maintain, one, published
from wharfcast import api
from wharfcast.decks.ranking import equations

WORN, FAIR = [2, 8, 20, 35, 25, 10], [30, 35, 25, 10, 0, 0]
A = {"facility": "A", "built": 1975, "name": "No. 1 pier"}


def example(edit):
    """The example's tables, after `edit` has changed its validated inputs."""
    chosen = api.Settings()
    inputs = api.read_project(ROOT, chosen)
    return api.plan_maintenance(api.assess_decks(inputs | edit(inputs), chosen), chosen)


def test_priority_is_the_mean_shortfall_of_the_worse_member_type_in_each_year():
    tables = published()
    ratios = tables["capacity"].query("basis == 'forecast' and block == '' and member != 'haunch'")
    for row in tables["ranking"].itertuples():
        own = ratios[ratios["facility"] == row.facility]
        worse = [min(own["capacity_ratio"][own["year"] == year]) for year in range(2008, 2019)]
        assert row.priority == pytest.approx(1 - sum(worse) / 11)


def test_the_example_is_ordered_as_the_method_says():
    ranking = published("forecast: {rates: facility}")["ranking"]
    keys = list(zip(ranking["urgency"], -ranking["priority"], strict=True))
    assert keys == sorted(keys)
    assert ranking["facility"][0] == published()["ranking"]["facility"][0] == "M-b"
    rated = one(ranking, facility="D-a")
    assert (rated.urgency, rated.rating_now) == (2, "A")
    assert ranking.query("urgency == 3")["facility"].iloc[-1] == "L-a"


@pytest.mark.parametrize(
    ("life", "caution", "failed", "expected"),
    [
        (0, 0, False, 1),
        (10, 0, False, 2),
        (11, 10, False, 3),
        (50, 11, True, 3),
        (50, 11, False, 4),
    ],
)
def test_urgency(life, caution, failed, expected):
    assert equations.urgency(*map(np.array, (life, caution, failed)), horizon=10) == expected


def test_a_reason_quotes_the_ratios_that_its_row_shows():
    for row in published()["ranking"].itertuples():
        for reason in (row.reason, row.reason_ja):
            assert f"{row.capacity_now:.2f}" in reason
            assert f"{row.capacity_horizon:.2f}" in reason


def test_failed_blocks_and_unseen_beams_get_their_own_actions():
    tables = example(lambda inputs: {})
    assert one(tables["ranking"], facility="W-01").urgency > 1
    detailed = tables["actions"].query("asset == 'W-01' and action == 'detailed_inspection'")
    assert {"7", "9"} <= set(detailed["block"][detailed["limit_passed"]])
    assert set(detailed["name"]) == {"施設①"}
    assert "block 7 " in one(detailed, block="7").reason
    assert one(tables["ranking"], facility="F-a").basis == "assumed"
    survey = one(tables["actions"], asset="F-a", reason="The beams have never been surveyed.")
    assert (survey.action, survey.year) == ("inspection", 2008)


def test_deleting_a_survey_is_labelled_and_does_not_hide_the_members():
    def without_the_beams(inputs):
        return {"surveys": inputs["surveys"].query("not (facility == 'I-a' and member == 'beam')")}

    tables = example(without_the_beams)
    row = one(tables["ranking"], facility="I-a")
    assert (row.basis, row.urgent_member, row.urgency <= 2) == ("assumed", "beam", True)
    assert "Beams: no survey" in row.reason
    assert "never been surveyed" in " ".join(tables["actions"].query("asset == 'I-a'")["reason"])


def test_a_deck_said_to_have_no_beams_gets_none():
    surveys = [("A", 2010, "slab", "", FAIR)]
    tables = maintain([A | {"absent_members": "beam", "clearance_beam_m": 0.3}], surveys)
    assert set(tables["lifetime"]["member"]) == {"slab"}
    assert one(tables["ranking"], facility="A").basis == "measured"
    assert not tables["actions"]["reason"].str.contains("beams").any()


def test_unseen_beams_of_unknown_age_are_still_labelled_and_ordered():
    tables = maintain([{"facility": "A", "absent_members": ""}], [("A", 2010, "slab", "", FAIR)])
    assert "Beams: no survey or estimate" in one(tables["ranking"], facility="A").reason
    assert one(tables["actions"], reason="The beams have never been surveyed.").year == 2010


@pytest.mark.parametrize(("seen_again", "basis"), [(False, "assumed"), (True, "measured")])
def test_a_repair_is_measured_only_once_a_survey_has_seen_it(seen_again, basis):
    surveys = [("A", 2010, "slab", "", WORN), *[("A", 2012, "slab", "", FAIR)] * seen_again]
    tables = maintain([A], surveys, [("A", "", "", 2011, "section_repair")], as_of=2012)
    assert one(tables["ranking"], facility="A").basis == basis
    ordered = tables["actions"][
        tables["actions"]["reason"].str.contains("has confirmed the repair")
    ]
    assert ordered["year"].tolist() == ([] if seen_again else [2012])


def test_a_pier_with_no_survey_is_shown_on_its_ports_scale():
    register = [
        {"facility": name, "port": port, "built": 1980, "clearance_slab_m": 1.0}
        for name, port in zip("ABCDE", ["N", "N", "S", "S", "S"], strict=True)
    ]
    surveys = [("A", 2010, "slab", "", [5, 5, 5, 1]), *((n, 2010, "slab", "", FAIR) for n in "CD")]
    ranking = assess(register, surveys)["ranking"].set_index("facility")
    assert (ranking["scale"]["B"], ranking["scale"]["E"]) == ("four", "six")


@st.composite
def a_survey_and_a_worse_one(draw):
    counts = draw(
        st.sampled_from([4, 6]).flatmap(
            lambda n: st.lists(st.integers(1, 30), min_size=n, max_size=n)
        )
    )
    grade = draw(st.integers(0, len(counts) - 2))
    moved, worse = draw(st.integers(1, counts[grade])), list(counts)
    worse[grade] -= moved
    worse[draw(st.integers(grade + 1, len(counts) - 1))] += moved
    return counts, worse


@settings(max_examples=15)
@given(a_survey_and_a_worse_one(), st.integers(15, 50))
def test_of_two_decks_the_worse_never_has_a_later_end_of_life_or_a_lower_priority(pair, age):
    register = [{"facility": name, "built": 2020 - age} for name in "AB"]
    surveys = [(name, 2020, "slab", "", counts) for name, counts in zip("AB", pair, strict=True)]
    ranking = assess(register, surveys, as_of=2022)["ranking"]
    before, after = (one(ranking, facility=name) for name in "AB")
    assert after.life_year <= before.life_year
    assert after.priority >= before.priority
    assert after.urgency <= before.urgency
