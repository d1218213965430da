"""A worse survey never gives a later end of life."""

import numpy as np
import pytest

from helpers.portfolios import assess, inputs, one
from helpers.simulation import forecast_only

A = {"facility": "A", "built": 1980}


def random_surveys(rng, name, grades, years):
    """Of any shape at first; some members then move on a grade between surveys."""
    counts = rng.multinomial(rng.integers(15, 200), rng.dirichlet(0.45 ** np.arange(grades) * 6))
    for year in years:
        yield (name, year, "slab", "", counts)
        moving = np.append(rng.binomial(counts[:-1], 0.25), 0)
        counts = counts - moving + np.roll(moving, 1)


def worsen(rng, counts):
    grade = rng.choice(np.flatnonzero(counts[:-1]))
    counts[grade : grade + 2] += rng.integers(1, counts[grade] + 1) * np.array([-1, 1])


@pytest.mark.parametrize("grades", [4, 6])
@pytest.mark.parametrize(
    ("facilities", "years"),
    [(1, [2010]), (12, [2010]), *((count, [2005, 2010]) for count in (1, 3, 6, 12, 24))],
)
def test_moving_members_of_the_latest_survey_to_a_worse_grade(facilities, years, grades):
    rng = np.random.default_rng([facilities, len(years), grades])
    register = [{"facility": f"F{n}", "built": rng.integers(1965, 1995)} for n in range(facilities)]
    surveys = [s for row in register for s in random_surveys(rng, row["facility"], grades, years)]
    name, *_, counts = surveys[-1]
    lives = []
    for _ in range(4):
        found = one(forecast_only(inputs(register, surveys))["lifetime"], facility=name)
        lives.append((found.caution_year, found.life_year))
        worsen(rng, counts)
    assert (np.diff(lives, axis=0) <= 0).all(), lives
    assert lives[-1] != lives[0]


@pytest.mark.parametrize("grades", [4, 6])
@pytest.mark.parametrize("years", [[2010], [2005, 2010], [2000, 2005, 2010]])
@pytest.mark.parametrize("others", [0, 3, 9, 23])
def test_of_decks_alike_until_their_latest_survey_the_worse_never_comes_out_better(
    others, years, grades
):
    rng = np.random.default_rng([others, len(years), grades])
    register = [{"facility": f"F{n}", "built": rng.integers(1965, 1995)} for n in range(others)]
    surveys = [s for row in register for s in random_surveys(rng, row["facility"], grades, years)]
    *earlier, (*_, counts) = random_surveys(rng, "", grades, years)
    names = [f"twin {n}" for n in range(4)]
    for name in names:
        register.append(A | {"facility": name})
        surveys += [(name, *survey[1:]) for survey in earlier]
        surveys.append((name, years[-1], "slab", "", counts.copy()))
        worsen(rng, counts)
    tables = assess(register, surveys)
    lives, ranked = (tables[t].set_index("facility").loc[names] for t in ("lifetime", "ranking"))
    assert lives["caution_year"].is_monotonic_decreasing
    assert lives["life_year"].is_monotonic_decreasing
    assert ranked["urgency"].is_monotonic_decreasing
    assert (np.diff(ranked["priority"]) >= 0).all()
    assert ranked["priority"].iloc[-1] > ranked["priority"].iloc[0]


def test_one_alarming_survey_among_twelve_is_not_put_down_to_its_inspector():
    register = [{"facility": f"F{n}", "built": 1980} for n in range(12)]
    steady = [
        (row["facility"], year, "slab", "", counts)
        for row in register
        for year, counts in ((2005, [60, 30, 8, 2]), (2010, [45, 37, 14, 4]))
    ]
    lives = [
        one(
            forecast_only(inputs(register, [*steady[:-1], ("F11", 2010, "slab", "", last)]))[
                "lifetime"
            ],
            facility="F11",
        ).life_year
        for last in ([45, 37, 14, 4], [30, 52, 14, 4], [2, 80, 14, 4])
    ]
    assert lives[0] > lives[1] > lives[2]


def test_the_first_damaged_member_does_not_lengthen_a_sound_decks_life():
    sound, marked = (
        one(assess([A], [("A", 1990, "slab", "", counts)])["lifetime"], facility="A").life_year
        for counts in ([100, 0, 0, 0], [99, 1, 0, 0])
    )
    assert marked <= sound


@pytest.mark.parametrize(
    ("in_v", "repairs", "year"),
    [
        ({2020: 10, 2024: 30, 2026: 40}, [], 2024),
        ({2020: 30, 2024: 10, 2026: 40}, [], 2026),
        ({2020: 30, 2024: 30, 2026: 40}, [("A", "", "", 2021, "crack_repair")], 2024),
    ],
)
def test_a_passed_limit_keeps_the_year_of_the_survey_that_first_showed_it(in_v, repairs, year):
    surveys = [("A", when, "slab", "", [0, 0, 0, 40, 60 - n, n]) for when, n in in_v.items()]
    life = one(assess([A], surveys, repairs)["lifetime"], facility="A")
    assert (life.life_year, life.life_year_high, life.status) == (year, year, "by then or earlier")
