import numpy as np
import pytest
from scipy import stats

from wharfcast.maintenance.inspections import equations as inspection
from wharfcast.measurements.equations import onset_years

YEARS = np.arange(70.0)[:, None]


# The calibration on the paper's 26 members, unrounded.
MEAN = (8 * 1.5 + 6 * 2.5 + 12 * 3.5) / 26
RATE, COV = (MEAN - 0.5) / 16, np.repeat([1.5, 2.5, 3.5], [8, 6, 12]).std(ddof=1) / MEAN


def cost_model(rate=RATE, cov=COV, onset=9.0, loss_discount=0.03):
    prices = inspection.Prices(0.003, (0.03, 0.10, 0.15), 2.0, 0.03, loss_discount)
    levels = [
        inspection.median_level(YEARS, np.array([rate]), start, 0.5) for start in (onset, 0.0)
    ]
    return inspection.CostModel(*levels, np.array([cov]), prices)


def full_tree(times, rate, cov, began):
    """Eqs 10 and 14 over all 2ⁿ histories. Corrosion last `began` at this age."""
    if not times:
        return np.zeros(3)
    time, *rest = times
    level = stats.lognorm(np.sqrt(np.log(1 + cov**2)), scale=0.5 + rate * max(time - began, 0))
    bands = np.diff(level.cdf([3, 4, 5, 6]))
    now = np.array([0.003, bands @ [0.03, 0.10, 0.15], 2 * level.sf(6)]) / 1.03**time
    return (
        now
        + level.cdf(3) * full_tree(rest, rate, cov, began)
        + level.sf(3) * full_tree(rest, rate, cov, time)
    )


@pytest.mark.parametrize(
    ("times", "rate", "cov"),
    [([7, 14, 21, 28, 35, 42, 49], 0.134, 0.332), ([5, 20, 22, 30, 31, 50], 0.3, 0.6)],
)
def test_the_recursion_equals_the_full_tree(times, rate, cov):
    assert cost_model(rate, cov).costs(times)[:, 0] == pytest.approx(
        full_tree(times, rate, cov, 9.0)
    )


def test_the_papers_survey_gives_its_rate_and_scatter():
    shares = np.array([[0, 8, 6, 12, 0, 0]]) / 26
    mean, cov = inspection.level_moments(shares, np.arange(6) + 0.5, np.array([26.0]))
    assert ((mean[0] - 0.5) / 16, cov[0]) == pytest.approx((0.1346, 0.3318), abs=5e-5)


def test_onset_by_ficks_law():
    diffusion = np.array(4.58e-8 * 365 * 86400)
    onset = onset_years(np.array([7.0, 6.0, 6.0]), diffusion, np.array([8.17, 8.17, 1.9]), 2.0)
    assert onset == pytest.approx([12.5, 9.21, np.inf], abs=0.05)


def test_reference_costs_of_fixed_intervals():
    costs = [cost_model().costs(inspection.fixed_times(n, 50))[:, 0] for n in range(1, 6)]
    assert np.sum(costs, axis=1) == pytest.approx(
        [0.1430, 0.1118, 0.1025, 0.1018, 0.1081], abs=5e-5
    )
    assert costs[1] == pytest.approx([0.0380, 0.0413, 0.0325], abs=5e-5)


def test_reference_costs_of_two_phase_schedules():
    totals = [cost_model().costs(inspection.two_phase_times(n, 2, 20, 50)).sum() for n in (2, 4, 5)]
    assert totals == pytest.approx([0.1118, 0.1007, 0.0985], abs=5e-5)


def test_the_papers_best_interval_appears_when_losses_are_not_discounted():
    totals = [
        cost_model(loss_discount=0).costs(inspection.fixed_times(n, 50)).sum() for n in range(1, 6)
    ]
    assert np.argmin(totals) + 1 == 2


def test_years_after_the_last_inspection_take_their_share_of_the_next():
    ends = [full_tree(list(range(8, last + 1, 8)), RATE, COV, 9.0) for last in (48, 56)]
    found = inspection.whole_life_costs(cost_model(), inspection.fixed_times(8, 50), 50)[:, 0]
    assert found == pytest.approx(0.75 * ends[0] + 0.25 * ends[1])
