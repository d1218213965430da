"""Lists what falls due on steel jackets, with the reasons."""

from typing import Any

import pandas as pd

from wharfcast.core.messages import Message, reason_columns, template
from wharfcast.core.tables.common import ACTIONS
from wharfcast.core.tables.frames import records
from wharfcast.core.tables.schema import Tables
from wharfcast.steel.tables import (
    COATING,
    FORECAST,
    FOUND,
    FULL_INSPECTION,
    STEEL_SCHEDULE,
    UNKNOWN,
    UNSURVEYED,
)

# By action and status. The fields are the schedule's columns.
_REASONS = {
    ("inspect_all_legs", FORECAST): template(
        "The trend of the deepest pit on all legs reaches the {thickness_mm:g} mm lining in "
        "{due_year}."
    ),
    ("inspect_all_legs", FOUND): template(
        "The survey of {due_year} puts the deepest pit on all legs through the {thickness_mm:g} mm "
        "lining."
    ),
    ("survey_sample_sections", UNKNOWN): template(
        "The pit surveys so far give no date for the next inspection of all legs."
    ),
    ("survey_sample_sections", UNSURVEYED): template(
        "No pit survey is recorded, so the inspection of all legs has no date. Measure the deepest "
        "pit in each of several sample sections."
    ),
    ("inspect_defect", FORECAST): template(
        "A level-2 defect, {depth_mm:g} mm deep: its probability of piercing the lining reaches "
        "{threshold:g} in {due_year}."
    ),
    ("repair_defect", FOUND): template(
        "A level-3 defect was found in {due_year}, and no repair is recorded."
    ),
    ("reline_coating", FORECAST): template(
        "The probability that chloride is through the coating reaches {threshold:g} in {due_year}."
    ),
    ("reline_coating", FOUND): template(
        "Level-3 damage was found in {due_year}, and no relining is recorded."
    ),
    ("measure_coating", UNKNOWN): template(
        "Too few thicknesses or coupons have been measured to date the relining."
    ),
}


def steel_actions(tables: Tables, as_of: int) -> pd.DataFrame:
    """One row for each item with an action, by year and then rank. An undated one is due now."""
    # A schedule from an earlier release lacks some columns.
    schedule = tables["steel_schedule"].reindex(columns=list(STEEL_SCHEDULE.columns))
    due = schedule[schedule["action"] != ""].sort_values(["rank", "structure", "item"])
    actions = ACTIONS.conform(pd.DataFrame([_action(row, as_of) for row in records(due)]))
    return actions.sort_values("year", kind="stable", ignore_index=True)


def _action(row: Any, as_of: int) -> dict[str, object]:
    is_dated = pd.notna(row.due_year)
    # A first survey is due a year after completion, since pits measured at age 0 give no rate.
    earliest = row.built + 1 if row.status == UNSURVEYED else row.built
    year = int(row.due_year) if is_dated else earliest
    reason = _reason(row)
    return {
        "asset": row.structure if row.kind == FULL_INSPECTION else f"{row.structure} / {row.item}",
        "kind": "steel",
        "action": row.action,
        "year": max(year, as_of),
        "limit_passed": is_dated and row.built + row.due_age <= as_of,
        **reason_columns(Message("Synthetic data. ") + reason if row.synthetic else reason),
    }


def _reason(row: Any) -> Message:
    facts = row._asdict()
    reason = Message(_REASONS[row.action, row.status]).format(**facts)
    if row.kind == COATING and row.status == FORECAST and row.depth_mm > 0:
        reason += Message(" A flaw {depth_mm:g} mm deep brings that date forward.").format(**facts)
    if row.action != "inspect_all_legs":
        return reason
    if row.status == FORECAST and pd.notna(row.trend_year) and row.trend_year > row.due_year:
        reason = Message(
            "At {rate_mm_year:.2g} mm a year from the last two surveys, the deepest pit on all legs"
            " reaches the {thickness_mm:g} mm lining in {due_year}. The trend of all surveys"
            " ({trend_rate_mm_year:.2g} mm a year) gives {trend_year}; the earlier date is taken."
        ).format(**facts)
        if row.rate_mm_year > row.trend_rate_mm_year:
            reason = Message("Pitting is speeding up. ") + reason
    if pd.notna(row.probability_due):
        reason += Message(
            " By then the chance that a pit is through is about {probability_due:.0%}."
        ).format(**facts)
    if pd.isna(row.threshold_year):
        return reason
    if row.status == FOUND:
        chance = Message(
            " The chance of perforation had reached {threshold:g} by {threshold_year}."
        )
    elif row.probability_now >= row.threshold:
        chance = Message(
            " It reached the threshold of {threshold:g} in {threshold_year}, and is"
            " {probability_now:.2g} now."
        )
    else:
        chance = Message(" To keep that chance under {threshold:g}, inspect in {threshold_year}.")
    return reason + chance.format(**facts)
