"""Tells the kinds of row in actions.csv apart."""

import pandas as pd

from wharfcast.maintenance.tables import DETAILED_INSPECTION, FIND_FUNDING

INSPECTIONS = ("inspection", DETAILED_INSPECTION)
# What falls due because work has no price or no money, or has to wait.
NEEDS = ("plan_repair", FIND_FUNDING, "consider_limiting_loads")


def is_on_deck(actions: pd.DataFrame) -> "pd.Series[bool]":
    """Whether an empty `member` stands for the slabs and beams."""
    is_work = ~actions["action"].isin([*INSPECTIONS, *NEEDS])
    return (actions["kind"] == "deck") & is_work


def is_failed_block(actions: pd.DataFrame) -> "pd.Series[bool]":
    """Each block past the repair limit has a detailed inspection of its own."""
    is_detailed = actions["limit_passed"] & (actions["action"] == DETAILED_INSPECTION)
    return is_detailed & (actions["block"] != "")
