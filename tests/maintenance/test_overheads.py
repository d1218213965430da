"""Overheads and rising prices, in the programme and against its budget."""

import pytest

from helpers.portfolios import one
from helpers.small_port import COMMITTED, run

OVERHEADS = {"site": 0.7, "tax": 0.1}


def test_overheads_are_added_in_turn_and_the_budget_limits_the_total(tmp_path):
    plain = run(tmp_path, budget=16000)
    tables = run(tmp_path, budget=16000 * 1.7 * 1.1, overheads=OVERHEADS)
    works, before = tables["works"], plain["works"]
    assert works["direct_cost"].tolist() == pytest.approx(before["cost"].tolist())
    assert works["cost"].tolist() == pytest.approx((before["cost"] * 1.87).tolist())
    for name, factor in {"least_budget": 1.87, "backlog_cost": 1.87, "harm_bound": 1}.items():
        expected = plain["plan_summary"][name].item() * factor
        assert tables["plan_summary"][name].item() == pytest.approx(expected, rel=2e-3)


def test_a_job_has_its_first_years_prices_and_a_contract_its_stated_cost(tmp_path):
    files = {"data/commitments.csv": COMMITTED + "B,2021,section_repair,,9"}
    plan = {"budget": 40000, "lead_years": 2, "overheads": OVERHEADS, "escalation": 0.04}
    tables = run(tmp_path, files, **plan)
    works = tables["works"]
    contract = one(works, committed=True)
    assert (contract.cost, contract.direct_cost) == (9000, 9000)
    access = works.query("job == 2 and method == 'access'")
    assert access["year"].tolist() == [2022, 2023]
    assert access["direct_cost"].sum() == pytest.approx(500 * 6 * 1.04**2)
    assert access["working"].str.endswith(" × 6) × 1.0816").all()
    paid = tables["queue"].groupby("year")["paid"].sum()
    by_year = works.groupby("year")["cost"].sum().reindex(paid.index, fill_value=0)
    assert by_year.tolist() == pytest.approx(paid.tolist())
    assert by_year[2022] == pytest.approx(40000)
