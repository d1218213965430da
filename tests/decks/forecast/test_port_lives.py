"""Ends of life on simulated ports of a few piers, graded d-a, whose true lives are known."""

import numpy as np
import pytest

from helpers.simulation import PORT_AS_OF, PORT_YEARS, life_scores, port_lives, simulate_port


@pytest.mark.parametrize("years", [PORT_YEARS[-1:], PORT_YEARS])
@pytest.mark.parametrize("model", [1, 2, 3])
def test_lives_are_neither_late_nor_far_off_under_any_model(model, years):
    late, error, held = life_scores(model, range(4), years=years)
    assert -4 <= late <= 3
    assert error <= 5.5
    assert held >= 0.8


@pytest.mark.parametrize("piers", [4, 5, 19])
@pytest.mark.parametrize("model", [1, 2, 3])
def test_one_more_pier_moves_no_other_life_by_over_eight_years(model, piers):
    register, surveys, _ = simulate_port([model, piers], model, piers + 1)
    newcomer = register[-1]["facility"]
    before = port_lives(register[:-1], [s for s in surveys if s[0] != newcomer])["life_year"]
    after = port_lives(register, surveys)["life_year"][before.index]
    near = np.minimum(before, after) <= PORT_AS_OF + 50
    assert near.any()
    assert (after - before)[near].abs().max() <= 8
