"""What facilities of different ages say of the present pace, and what outweighs it."""

import numpy as np
import pytest

from helpers.portfolios import assess, by_matrix_power

AGES = np.arange(10, 61, 2)


def assessed(exponent, years=(2010,)):
    """Each deck keeps a steady rate, which is 0.04 · (age in 2010 / 30)^(exponent − 1)."""
    rates = 0.04 * (AGES / 30) ** (exponent - 1)
    register = [{"facility": f"F{age}", "built": 2010 - age} for age in AGES]
    surveys = [
        (f"F{age}", year, "slab", "", 500 * by_matrix_power([rate] * 5, age + year - 2010, 1))
        for age, rate in zip(AGES, rates, strict=True)
        for year in years
    ]
    tables = assess(register, surveys, fit={"models": [1]}, pooling={"inspector_sd": 0})
    return tables["portfolio_model"].iloc[0], tables["forecast_rates"], rates


@pytest.mark.parametrize(("exponent", "taken"), [(1, 1), (0.8, 0.8), (1.25, 1.25), (0.4, 2 / 3)])
def test_the_present_rate_is_the_mean_rate_times_the_exponent_within_bounds(exponent, taken):
    shared, found, mean_rates = assessed(exponent)
    assert shared.age_exponent == pytest.approx(taken, abs=0.03)
    assert np.median(found["rate"] / mean_rates) == pytest.approx(taken, abs=0.03)


def test_repeat_surveys_outweigh_the_comparison_across_ages():
    shared, found, rates = assessed(0.6, years=(2010, 2015, 2020))
    assert shared.age_exponent == pytest.approx(2 / 3, abs=0.03)
    assert np.median(found["rate"] / rates) == pytest.approx(1, abs=0.05)
