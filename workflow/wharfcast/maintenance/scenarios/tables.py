"""Schemas of the tables that set the scenarios side by side. An empty `scenario` is the project."""

from wharfcast.core.tables import columns as col
from wharfcast.core.tables.schema import Schema
from wharfcast.maintenance.tables import COSTED, LEFT_UNDONE, OWED, WORKS

SCENARIOS = Schema(
    "scenarios",
    ["scenario"],
    scenario=col.text(),
    changes=col.text(),
    last_year=col.YEAR,
    programme_cost=col.OPTIONAL_AMOUNT,
    **OWED,
    blocks_past=col.whole(),
    least_budget=col.OPTIONAL_AMOUNT,
    least_budget_block_years_past=col.OPTIONAL_WHOLE,
    needs_left_out=col.whole(),
    jobs_moved=col.whole(),
    target_year=col.YEAR,
    discounted_cost=col.OPTIONAL_AMOUNT,
    **LEFT_UNDONE,
    **COSTED,
)
SCENARIO_COSTS = Schema(
    "scenario_costs",
    ["scenario", "year", "cost_unit"],
    scenario=col.text(),
    year=col.YEAR,
    cost=col.AMOUNT,
    budget=col.OPTIONAL_AMOUNT,
    **COSTED,
)
SCENARIO_WORKS = Schema(
    "scenario_works", ["scenario", *WORKS.key], scenario=col.text(), **WORKS.columns
)
SCENARIO_MOVES = Schema(
    "scenario_moves",
    [],
    scenario=col.text(),
    **col.FACILITY,
    block=col.text(),
    member=col.text(),
    action=col.text(),
    year=col.OPTIONAL_WHOLE,
    scenario_year=col.OPTIONAL_WHOLE,
    years_later=col.whole(-100, optional=True),
    end_year=col.OPTIONAL_WHOLE,
    scenario_end_year=col.OPTIONAL_WHOLE,
    cost=col.OPTIONAL_AMOUNT,
    scenario_cost=col.OPTIONAL_AMOUNT,
    **COSTED,
)
SIDE_BY_SIDE = (SCENARIOS, SCENARIO_COSTS, SCENARIO_WORKS, SCENARIO_MOVES)
