"""Which tables the page and the workbook are made from, where a project has them."""

REPORT_TABLES = (
    *("facilities", "surveys", "evidence", "fits", "regression", "forecast_rates"),
    *("forecast", "lifetime", "capacity", "ranking", "backtest", "repair_options"),
    *("lifecycle", "plan", "spending", "plan_summary", "inspections", "load_test_fit"),
    *("girder_stages", "girder_limits", "steel_schedule", "actions", "problems", "changes"),
)
SHEETS = (
    *("ranking", "actions", "changes", "block_ranking", "lifetime", "forecast", "rates"),
    *("lifecycle", "plan", "spending", "inspections", "backtest"),
    *("load_test_fit", "girder_limits", "steel_schedule", "problems"),
)
