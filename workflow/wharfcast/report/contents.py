"""Which tables the page and the workbook are made from, where a project has them."""

REPORT_TABLES = (
    *("facilities", "surveys", "evidence", "fits", "regression", "forecast_rates"),
    *("forecast", "lifetime", "capacity", "ranking", "backtest", "queue"),
    *("plan", "spending", "plan_summary", "inspections", "load_test_fit"),
    *("girder_stages", "girder_limits", "steel_schedule", "actions", "problems", "changes"),
    *("load_test_extremes", "repaired_course", "limit_states", "works", "work_parts", "budgets"),
    *("strategies", "strategy_costs", "scenarios", "scenario_costs", "scenario_moves"),
)
# Columns of the largest tables that the page does not show, and so need not hold in memory.
UNSHOWN_COLUMNS = {
    "capacity": ("capacity_ratio_low", "capacity_ratio_high", "scale", "probability"),
    "forecast": ("age", "rates"),
    "works": ("quantity", "unit", "working", "basis", "reason", "reason_ja"),
}
SHEETS = (
    *("ranking", "actions", "changes", "block_ranking", "ratings"),
    *("lifetime", "forecast", "rates", "thickness", "anodes", "cores"),
    *("lifecycle", "works", "queue", "plan", "spending", "budgets", "inspections"),
    *("strategies", "scenarios", "scenario_costs", "scenario_moves"),
    *("backtest", "load_test_fit", "girder_limits", "steel_schedule", "problems"),
)
