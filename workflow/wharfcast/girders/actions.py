"""What falls due on girder bridges."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from wharfcast.core.messages import Message, reason_columns, stock
from wharfcast.core.tables.common import ACTIONS
from wharfcast.girders.equations.safety import failure_probability
from wharfcast.girders.governing import governing_girders
from wharfcast.girders.tables import CAUTION, CRITICAL, FROM_CONSTRUCTION

_ACTIONS = {CAUTION: stock("inspect_girders"), CRITICAL: stock("repair_girders")}
_REASSESS = stock("reassess_girders")


def girder_actions(tables: Mapping[str, pd.DataFrame], as_of: int) -> pd.DataFrame:
    """One action for each bridge and limit, in the year in which the governing girder is due."""
    rows = [
        {
            "asset": limit.bridge,
            "kind": "girder",
            "action": action,
            "year": max(due, as_of),
            "limit_passed": due < as_of or (due == as_of and limit.status == FROM_CONSTRUCTION),
            **reason_columns(_reason(action, limit)),
        }
        for action, due, limit in _falling_due(tables["girder_limits"], as_of)
    ]
    table = ACTIONS.conform(pd.DataFrame(rows))
    return table.sort_values(["asset", "year", "action"], ignore_index=True)


def _falling_due(limits: pd.DataFrame, as_of: int) -> Iterator[tuple[str, int, Any]]:
    """Each action with its year and the governing girder's row of `limits`."""
    row: Any
    for row in governing_girders(limits).itertuples():
        if pd.notna(row.due):
            yield _ACTIONS[row.limit], int(row.due), row
        elif row.limit == CRITICAL and row.last_year < as_of:
            # Without an action, the years beyond the calculation would look safe.
            yield _REASSESS, int(row.last_year), row


def _reason(action: str, row: Any) -> Message:
    """Why the `action` is due, with any caveats, from the governing `row` of girder_limits."""
    facts = {"girder": row.girder, "beta": row.beta_limit, "year": row.year}
    if action == _REASSESS:
        reason = Message("Safety is computed only up to {year}; raise girders.years.").format(
            year=row.last_year
        )
    elif row.status == FROM_CONSTRUCTION:
        reason = Message(
            "Girder G{girder} is below β = {beta} even when new; check the inputs."
        ).format(**facts)
    elif pd.notna(row.year) and row.year == row.due:
        reason = Message("Girder G{girder} falls below β = {beta} in {year}.").format(**facts)
    else:
        reason = Message(
            "Girder G{girder}'s simulated chance of failure passes {chance:.2g}%, which"
            " β = {beta} stands for, by {due}."
        ).format(**facts, chance=100 * failure_probability(np.array(row.beta_limit)), due=row.due)
        reason += (
            Message(" The index β overlooks early corrosion, and stays above {beta}.")
            if pd.isna(row.year)
            else Message(" The index β overlooks early corrosion, and gets there only in {year}.")
        ).format(**facts)
    if row.extrapolated:
        reason += Message(" The loss of yield strength is extrapolated.")
    # Limits from an earlier release lack the column.
    if getattr(row, "thick_tendons", False) and row.status != FROM_CONSTRUCTION:
        reason += Message(" The tendons are thicker than the method covers, so this may be late.")
    return Message("Illustrative bridge. ") + reason if row.illustrative else reason
