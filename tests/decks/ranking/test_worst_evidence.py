"""Urgency follows the worst evidence, and a reason begins with that evidence."""

import pytest

from helpers.measured import ANODES, REPAIRS, WALLS, core, read
from helpers.portfolios import one
from wharfcast import api
from wharfcast.maintenance.inspections.stage import plan_inspections

# Each facility has a sound deck, and one finding. Those named "… repaired" had it put right.
FINDINGS = {
    "nothing": ("", 4, "No limit is passed"),
    "pile in a": ("pile,2,96,0,0,4", 1, "Some piles of block 2 were in grade a in 2024."),
    "pile repaired": ("pile,2,96,0,0,4", 4, "No limit is passed"),
    "other block repaired": ("pile,2,96,0,0,4", 1, "Some piles of block 2"),
    "rated": ("", 1, "The register rates it A."),
    "rated repaired": ("", 3, "The register still rates it A, though it was repaired in 2025."),
    "thin": ("", 1, "The piles of block 1 measured 6.6 mm in 2024, where 7 mm is required."),
    "thin repaired": ("", 4, "No limit is passed"),
    "thinning": ("", 2, "The piles of block 1 measured 7.6 mm in 2024, and are forecast to reach"),
    "anode": ("cathodic_protection,1,4,0,0,0", 3, "An anode of block 1 had 26 kg left in 2024"),
    "potential": ("", 3, "The potential of block 1 was -700 mV in 2024"),
    "apron rated A": ("apron,1,0,0,5,5", 3, "The aprons are rated A"),
}
WORN = {"worn": "55,10,3,32", "deck rated A": "5,10,85,0"}


@pytest.fixture(scope="module")
def assessed(tmp_path_factory):
    register = "facility,built,rating,structure,cover_cm,importance\n" + "".join(
        f"{name},1980,{'A' * name.startswith('rated')},,7,1\n" for name in (*FINDINGS, *WORN)
    )
    register += "quay,1980,,矢板式,,2\nmeasured only,1980,,矢板式,,1\nunseen quay,1980,,重力式,,1\n"
    surveys = "facility,surveyed,member,block,d,c,b,a\nquay,2024,sheet_pile,1,0,0,0,10\n"
    for name in (*FINDINGS, *WORN):
        surveys += (
            f"{name},2024,slab,1,90,10,0,0\n{name},2024,beam,1,{WORN.get(name, '90,10,0,0')}\n"
        )
    surveys += "".join(f"{name},2024,{row}\n" for name, (row, *_) in FINDINGS.items() if row)
    thicknesses = {"thin": 6.6, "thin repaired": 6.6, "thinning": 7.6, "measured only": 6}
    inputs, settings = read(
        tmp_path_factory.mktemp("port"),
        register=register,
        surveys=surveys,
        repairs=REPAIRS
        + "pile repaired,2025,pile,2,renewal\nother block repaired,2025,pile,1,renewal\n"
        + "rated repaired,2025,,,section_repair\nthin repaired,2025,pile,1,renewal\n",
        settings={"forecast": {"rates": "facility"}},
        walls=WALLS + "".join(f"{n},2024,1,pile,12,{mm},7,\n" for n, mm in thicknesses.items()),
        anodes=ANODES + "anode,2024,1,2001,118,26,\npotential,2024,1,,,,-700\n",
        cores=core(7.9, 8.4, 4.9, 2.3, 0.9, facility="worn"),
    )
    tables = api.assess_decks(inputs, settings)
    return tables | plan_inspections(tables, settings)


@pytest.mark.parametrize("name", FINDINGS)
def test_each_finding_sets_the_urgency_and_opens_the_reason(assessed, name):
    row, (_, urgency, words) = one(assessed["ranking"], facility=name), FINDINGS[name]
    assert row.urgency == urgency
    assert row.reason.startswith(words)


@pytest.mark.parametrize(
    ("name", "words"),
    [("worn", "as a whole are past the repair limit"), ("deck rated A", "rated A")],
)
def test_a_deck_at_the_repair_limit_or_rated_a_has_urgency_two_at_most(assessed, name, words):
    row = one(assessed["ranking"], facility=name)
    assert row.urgency == 2
    assert words in row.reason


def test_the_order_follows_the_urgency(assessed):
    assert assessed["ranking"]["urgency"].dropna().is_monotonic_increasing


def test_a_facility_with_no_deck_has_a_priority_and_need_not_come_last(assessed):
    ranking = assessed["ranking"].set_index("facility")
    # Wholly in grade a, whose capacity ratio is 0.3488 (Kato et al. 2010).
    priorities = ranking["priority"][["quay", "measured only"]].tolist()
    assert priorities == pytest.approx([2 * (1 - 0.3488), 1 - 0.3488], abs=1e-4)
    assert ranking["rank"][["quay", "measured only"]].tolist() == [1, 2]
    assert "slabs" not in ranking["reason"]["unseen quay"]
    assert set(assessed["lifetime"].query("facility == 'quay'")["member"]) == {"sheet_pile"}


def test_weighed_anodes_replace_the_markov_life(assessed):
    # 92 kg in 23 years leaves 6.5 years.
    row = one(assessed["lifetime"], facility="anode", member="cathodic_protection")
    assert (row.life_year_low, row.life_year, row.life_year_high) == (2030, 2030, 2030)


def test_a_core_sets_the_onset_for_its_facilitys_inspections(assessed):
    rows = assessed["inspections"].query("onset_source == 'cores'")
    assert set(rows["facility"]) == {"worn"}
    # The profile fixes D·t, so the onset is the same share of any age: 26.0 years of 29.
    assert rows["onset_years"].tolist() == pytest.approx([45 * 26.0 / 29] * 2, rel=2e-3)


def test_a_life_over_fifty_years_ahead_is_not_named(assessed):
    row = one(assessed["ranking"], facility="nothing")
    assert row.life_year > 2075
    assert "after 2075" in row.reason
    assert "2075年より後" in row.reason_ja
    assert str(row.life_year) not in row.reason + row.reason_ja
