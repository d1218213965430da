"""Words what falls due on steel jackets for the list of actions."""

from typing import Any

import pandas as pd

from wharfcast.stages.action_rows import action_table
from wharfcast.stages.frames import records
from wharfcast.tables.steel import FORECAST, FOUND, FULL_INSPECTION, UNKNOWN

# In English and Japanese, by action and status.
_REASONS = {
    ("inspect_all_legs", FORECAST): (
        "The trend of the deepest pit on all legs reaches the {thickness_mm:g} mm lining in "
        "{due_year}.",
        "全レグの最大孔食深さの推定値は、{due_year}年にライニング板厚{thickness_mm:g} mmに達する。",
    ),
    ("inspect_all_legs", FOUND): (
        "The survey of {due_year} puts the deepest pit on all legs through the {thickness_mm:g} mm "
        "lining.",
        "{due_year}年の調査で、全レグの最大孔食深さの推定値がライニング板厚{thickness_mm:g} mmに"
        "達している。",
    ),
    ("survey_sample_sections", UNKNOWN): (
        "The pit surveys so far give no date for the next inspection of all legs.",
        "これまでの孔食調査からは、次回の総点検時期を定められない。",
    ),
    ("inspect_defect", FORECAST): (
        "A level-2 defect, {depth_mm:g} mm deep: its probability of piercing the lining reaches "
        "{threshold:g} in {due_year}.",
        "劣化度2の腐食部（深さ{depth_mm:g} mm）。ライニングの貫通確率が{due_year}年に"
        "{threshold:g}に達する。",
    ),
    ("repair_defect", FOUND): (
        "A level-3 defect was found in {due_year}, and no repair is recorded.",
        "{due_year}年に劣化度3の腐食部が見つかり、補修の記録がない。",
    ),
    ("reline_coating", FORECAST): (
        "The probability that chloride is through the coating reaches {threshold:g} in {due_year}.",
        "塩化物イオンが被覆を貫通する確率が{due_year}年に{threshold:g}に達する。",
    ),
    ("reline_coating", FOUND): (
        "Level-3 damage was found in {due_year}, and no relining is recorded.",
        "{due_year}年に劣化度3の損傷が見つかり、再ライニングの記録がない。",
    ),
    ("measure_coating", UNKNOWN): (
        "Too few thicknesses or coupons have been measured to date the relining.",
        "膜厚または試験片の測定数が足りず、再ライニングの時期を定められない。",
    ),
}


def steel_actions(schedule: pd.DataFrame, as_of: int) -> pd.DataFrame:
    """One row for each item with an action, by year and then rank. An undated one is due now."""
    due = schedule[schedule["action"] != ""].sort_values(["rank", "structure", "item"])
    actions = action_table([_action(row, as_of) for row in records(due)])
    return actions.sort_values("year", kind="stable", ignore_index=True)


def _action(row: Any, as_of: int) -> dict[str, object]:
    year = as_of if pd.isna(row.due_year) else int(row.due_year)
    english, japanese = (text.format(**row._asdict()) for text in _REASONS[row.action, row.status])
    return {
        "asset": row.structure if row.kind == FULL_INSPECTION else f"{row.structure} / {row.item}",
        "action": row.action,
        "year": max(year, as_of),
        "limit_passed": year < as_of,
        "reason": "Synthetic data. " * bool(row.synthetic) + english,
        "reason_ja": "【架空データ】" * bool(row.synthetic) + japanese,
    }
