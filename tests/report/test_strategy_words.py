"""The sentence on the strategies says what the figures say, whichever way they fall."""

import pandas as pd
import pytest

from wharfcast.core.messages import translator
from wharfcast.report.strategies import comparison_of
from wharfcast.settings.schema import Settings


def compared(costs, budget=None):
    """`costs` has each strategy's cost in 2026 and in 2027, and its block-years past the limit."""
    rows = [
        (facility, name, now + later, now + later / 1.25, 100.0 * past, past)
        for name, (now, later, past) in costs.items()
        for facility in ("", "A")
    ]
    columns = ["total_cost", "discounted_cost", "backlog_cost", "block_years_past"]
    yearly = [
        ("", name, 2026 + n, own[n], own[0] + n * own[1] / 1.25)
        for name, own in costs.items()
        for n in (0, 1)
    ]
    summary = {"programme_cost": 1, "cost_unit": "currency", "currency": "kJPY"}
    tables = {
        "strategies": pd.DataFrame(rows, columns=["facility", "strategy", *columns]).assign(
            first_year=2026, last_year=2027, uncosted_needs=2
        ),
        "strategy_costs": pd.DataFrame(
            yearly, columns=["facility", "strategy", "year", "cost", "cumulative_discounted_cost"]
        ),
        "plan_summary": pd.DataFrame([summary]),
        "ranking": pd.DataFrame({"facility": ["A"], "name": ["North"]}),
    }
    settings = Settings(plan={"discount_rate": 0.25, "budget": budget})
    return comparison_of(tables, settings, translator("en"), most=10)


def test_waiting_is_called_cheaper_where_it_is_with_what_it_leaves():
    found = compared({"corrective": (0, 1125, 7), "preventive": (1000, 0, 0)})
    assert found.verdict == (
        "Over 2 years, “Corrective” costs least: 900 kJPY in present value, which is 100 kJPY"
        " (10%) less than “Preventive”."
    )
    assert found.remarks == [
        "“Corrective” leaves 7 block-years past the repair limit, and a backlog of 700 kJPY at the"
        " end.",
        "“Preventive” costs 100 kJPY more, and leaves 0 block-years and a backlog of 0 kJPY.",
        "Without discounting, “Preventive” costs least, by 125 kJPY against “Corrective”.",
        "Renewal is compared only where it has a price.",
    ]
    assert "loss of a berth" in found.left_out
    assert "no price: up to 2" in found.left_out
    # Each line ends at its strategy's present value.
    floor = found.chart.edges[-1]
    heights = [floor - float(line.points.rpartition(",")[2]) for line in found.chart.lines]
    assert heights[1] / heights[0] == pytest.approx(0.9, abs=0.001)


@pytest.mark.parametrize(("budget", "best"), [(100, "my_way"), (None, "This programme")])
def test_a_programme_cannot_win_by_running_out_of_money(budget, best):
    costs = {"preventive": (900, 0, 0), "my_way": (500, 0, 1), "programme": (100, 100, 9)}
    assert f"“{best}” costs least" in compared(costs, budget).verdict


def test_one_block_year_is_singular():
    remarks = compared({"corrective": (0, 1125, 1), "preventive": (1000, 0, 1)}).remarks
    assert "leaves 1 block-year past" in remarks[0] and "leaves 1 block-year and" in remarks[1]


def test_no_strategy_wins_where_none_spends():
    assert "about the same" in compared({"preventive": (0, 0, 0), "corrective": (0, 0, 0)}).verdict
