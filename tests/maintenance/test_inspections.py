import pytest

from helpers.portfolios import by_matrix_power, maintain, one

A = {"facility": "A", "built": 1966}
PAPERS = ("A", 1991, "slab", "", [0, 8, 6, 12, 0, 0])


def inspected(register=A, survey=PAPERS, **settings):
    return one(maintain([register], [survey], **settings)["inspections"], facility="A")


def test_the_papers_survey_calibrates_the_model():
    row = inspected()
    assert (row.level_rate, row["cov"]) == pytest.approx((0.1346, 0.3318), abs=5e-5)
    assert (row.calibration, row.note) == ("survey", "")
    assert row.early_interval > row.late_interval
    assert inspected(inspection={"discount_losses": False}).best_interval == 2


def test_the_cost_table_is_the_papers_calculation():
    tables = maintain([A], [PAPERS])
    assert tables["inspection_costs"]["total"][:5].tolist() == pytest.approx(
        [0.1430, 0.1118, 0.1025, 0.1018, 0.1081], abs=5e-5
    )


def test_cover_and_chloride_set_the_onset():
    row = inspected(
        A | {"cover_cm": 7, "surface_chloride_kg_m3": 8.17, "diffusion_cm2_year": 1.444}
    )
    assert row.onset_years == pytest.approx(12.5, abs=0.05)
    assert row.level_rate == pytest.approx((69 / 26 - 0.5) / (25 - row.onset_years))


@pytest.mark.parametrize(
    ("year", "counts", "mark"),
    [(1972, [20, 6, 0, 0, 0, 0], "before corrosion"), (1991, [0, 26, 0, 0, 0, 0], "one grade")],
)
def test_a_survey_that_cannot_calibrate_takes_the_papers_values_and_is_marked(year, counts, mark):
    row = inspected(survey=("A", year, "slab", "", counts))
    assert (row.level_rate, row["cov"], row.calibration) == (0.134, 0.332, "paper")
    assert mark in row.note


def test_a_scatter_that_rewards_never_looking_is_marked():
    n_c = inspected({"facility": "A", "built": 1991}, ("A", 2001, "slab", "", [27, 11, 4, 1, 0, 0]))
    assert "never inspecting" in n_c.note
    assert n_c.next_year <= 2006


def test_a_deck_past_its_life_gets_a_detailed_inspection_now():
    actions = maintain([A], [("A", 1991, "slab", "", [70, 0, 0, 0, 0, 30])])["actions"]
    assert (actions["action"][0], actions["year"][0], actions["limit_passed"][0]) == (
        "detailed_inspection",
        1991,
        True,
    )


@pytest.mark.parametrize("longest", [3, 5])
def test_worse_and_more_important_decks_never_wait_longer(longest):
    rates = [0.005 * step for step in range(1, 30)]
    decks = {(f"{weight}-{rate:.3f}", weight, rate) for weight in (1, 10) for rate in rates}
    register = [A | {"facility": name, "importance": weight} for name, weight, _ in decks]
    surveys = [
        (name, 1996, "slab", "", by_matrix_power([rate] * 5, 30, 2)) for name, _, rate in decks
    ]
    due = maintain(register, surveys, inspection={"max_interval": longest})[
        "inspections"
    ].set_index("facility")["next_year"]
    ordinary, vital = (due[[f"{weight}-{rate:.3f}" for rate in rates]] for weight in (1, 10))
    assert ordinary.is_monotonic_decreasing
    assert vital.is_monotonic_decreasing
    assert (vital.to_numpy() <= ordinary.to_numpy()).all()
    assert vital.sum() < ordinary.sum()
    assert (due.max(), due.min()) == (1996 + longest, 1996)


@pytest.mark.parametrize(("since", "is_marked"), [(2, True), (4, True), (5, False)])
def test_a_survey_within_five_years_of_the_onset_is_used_but_marked(since, is_marked):
    row = inspected(survey=("A", 1966 + 9 + since, "slab", "", [6, 20, 0, 0, 0, 0]))
    assert (row.calibration, "rate is unsure" in row.note) == ("survey", is_marked)
    assert row.level_rate == pytest.approx(20 / 26 / since)
