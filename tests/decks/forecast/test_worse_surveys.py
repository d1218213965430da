"""Within one assessment, a worse survey never gives a later end of life."""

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
@pytest.mark.parametrize("years", [[2010], [2005, 2010], [2000, 2005, 2010]])
@pytest.mark.parametrize("others", [0, 3, 9, 23])
@pytest.mark.parametrize("seed", range(2))
def test_of_decks_alike_until_their_latest_survey_the_worse_never_comes_out_better(
    seed, others, years, grades
):
    rng = np.random.default_rng([seed, others, len(years), grades])
    register = [{"facility": f"F{n}", "built": rng.integers(1965, 1995)} for n in range(others)]
    surveys = [s for row in register for s in random_surveys(rng, row["facility"], grades, years)]
    families = [[f"twin {family}{n}" for n in range(4)] for family in "abc"]
    for names in families:
        *earlier, (*_, counts) = random_surveys(rng, "", grades, years)
        for name in names:
            register.append(A | {"facility": name})
            surveys += [(name, *survey[1:]) for survey in earlier]
            surveys.append((name, years[-1], "slab", "", counts.copy()))
            worsen(rng, counts)
    tables = assess(register, surveys)
    for names in families:
        lives, ranked = (
            tables[t].set_index("facility").loc[names] for t in ("lifetime", "ranking")
        )
        assert lives["caution_year"].is_monotonic_decreasing
        assert lives["life_year"].is_monotonic_decreasing
        assert ranked["urgency"].is_monotonic_decreasing
        assert (np.diff(ranked["priority"]) >= 0).all()
        assert ranked["priority"].iloc[-1] > ranked["priority"].iloc[0]


def test_alarming_surveys_among_twelve_are_not_put_down_to_their_inspector():
    latest = [[45, 37, 14, 4]] * 10 + [[30, 52, 14, 4], [2, 80, 14, 4]]
    register = [{"facility": f"F{n:02}", "built": 1980} for n in range(12)]
    surveys = [
        (row["facility"], year, "slab", "", counts)
        for row, last in zip(register, latest, strict=True)
        for year, counts in ((2005, [60, 30, 8, 2]), (2010, last))
    ]
    rates = forecast_only(inputs(register, surveys))["forecast_rates"]["rate"].tolist()
    assert rates[-3] < rates[-2] < rates[-1]


def test_the_first_damaged_member_does_not_lengthen_a_sound_decks_life():
    decks = {"sound": [100, 0, 0, 0], "marked": [99, 1, 0, 0]}
    lives = assess(
        [A | {"facility": name} for name in decks],
        [(name, 1990, "slab", "", counts) for name, counts in decks.items()],
    )["lifetime"]
    assert one(lives, facility="marked").life_year <= one(lives, facility="sound").life_year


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
