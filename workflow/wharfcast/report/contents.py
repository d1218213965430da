"""Which tables the page and the workbook are made from, where a project has them."""

from typing import TYPE_CHECKING

from wharfcast.core.scales import ALL_SHARE_COLUMNS

# The Snakefile reads this module, and a run with nothing to do never loads pandas.
if TYPE_CHECKING:
    import pandas as pd

    from wharfcast.core.tables.frames import RowFilter

REPORT_TABLES = (
    *("facilities", "surveys", "evidence", "fits", "regression", "forecast_rates"),
    *("forecast", "lifetime", "capacity", "ranking", "backtest", "queue"),
    *("plan", "spending", "plan_summary", "inspections", "load_test_fit"),
    *("girder_stages", "girder_limits", "steel_schedule", "actions", "problems", "changes"),
    *("load_test_extremes", "repaired_course", "limit_states", "works", "work_parts", "budgets"),
    *("members", "ratings", "repair_forecast"),
    *("condition", "measured_limits", "thickness", "anodes", "cores"),
    *("strategies", "strategy_costs", "scenarios", "scenario_costs", "scenario_moves"),
)
# Columns of the largest tables that the page does not show, and so need not hold in memory.
UNSHOWN_COLUMNS = {
    "capacity": ("capacity_ratio_low", "capacity_ratio_high", "scale", "probability"),
    "forecast": ("age", "rates"),
    "repair_forecast": (
        *("age", "rates", "basis", "scale", "mean_grade_low", "mean_grade_high"),
        *ALL_SHARE_COLUMNS,
    ),
    "works": ("quantity", "unit", "working", "basis", "reason", "reason_ja"),
}
SHEETS = (
    *("ranking", "actions", "changes", "block_ranking", "ratings"),
    *("lifetime", "forecast", "rates", "thickness", "anodes", "cores"),
    *("lifecycle", "works", "queue", "plan", "spending", "budgets", "inspections"),
    *("strategies", "scenarios", "scenario_costs", "scenario_moves"),
    *("backtest", "load_test_fit", "girder_limits", "steel_schedule", "problems"),
)


def page_rows(horizon_year: int) -> dict[str, "RowFilter"]:
    """Of the longest tables, the rows that the page is made from."""

    def is_surveyed(table: "pd.DataFrame") -> "pd.Series[bool]":
        return table["basis"] == "survey"

    def is_at_horizon(table: "pd.DataFrame") -> "pd.Series[bool]":
        return table["year"] == horizon_year

    return {
        "capacity": lambda table: (
            (table["block"] != "") & (is_surveyed(table) | is_at_horizon(table))
        ),
        "ratings": lambda table: is_surveyed(table) | (table["block"] == "") & is_at_horizon(table),
        "repair_forecast": lambda table: (table["option"] == "planned") & is_at_horizon(table),
        "strategy_costs": lambda table: table["facility"] == "",
    }


def sheet_rows(as_of: int, horizon_year: int) -> dict[str, "RowFilter"]:
    """Of the longest tables, the workbook holds only the rows that a reader looks up."""
    return {
        "forecast": lambda table: table["year"].isin([as_of, horizon_year]),
        "works": lambda table: table["in_programme"],
        "ratings": lambda table: table["member"] == "",
        "strategy_costs": lambda table: table["facility"] == "",
    }
