"""Assesses prestressed girder bridges, and lists what falls due on them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from wharfcast.language import Translate, translator
from wharfcast.problems import Problems
from wharfcast.reading.bridges import Bridge
from wharfcast.settings.girders import Girders
from wharfcast.stages.action_rows import action_table
from wharfcast.stages.girders_governing import governing_girders
from wharfcast.stages.girders_results import limit_rows, safety_rows, stage_rows
from wharfcast.stages.girders_simulation import simulate
from wharfcast.stages.girders_warnings import warn_of_doubts
from wharfcast.tables.girders import CAUTION, CRITICAL, FROM_CONSTRUCTION, SCHEMAS

_ACTIONS = {CAUTION: "inspect_girders", CRITICAL: "repair_girders"}
_REASSESS = "reassess_girders"


def assess_bridges(
    bridges: Sequence[Bridge], settings: Girders, seed: int
) -> tuple[dict[str, pd.DataFrame], Problems]:
    """The tables girder_stages, girder_safety and girder_limits, and the warnings."""
    parts: dict[str, list[pd.DataFrame]] = {name: [] for name in SCHEMAS}
    problems = Problems()
    for bridge in sorted(bridges, key=lambda bridge: bridge.name):
        simulation = simulate(bridge, settings, seed)
        safety = safety_rows(bridge, settings, simulation)
        limits = limit_rows(bridge, settings, safety)
        for name, rows in (
            ("girder_stages", stage_rows(bridge, settings, simulation)),
            ("girder_safety", safety),
            ("girder_limits", limits),
        ):
            parts[name].append(rows.assign(bridge=bridge.name, illustrative=bridge.illustrative))
        warn_of_doubts(bridge, settings, simulation, limits, problems)
    return {name: _in_schema_order(name, rows) for name, rows in parts.items()}, problems


def _in_schema_order(name: str, parts: list[pd.DataFrame]) -> pd.DataFrame:
    schema = SCHEMAS[name]
    table = (pd.concat(parts) if parts else pd.DataFrame()).reindex(columns=list(schema.columns))
    whole = [column for column, spec in schema.columns.items() if str(spec.dtype) == "Int64"]
    typed = table.astype(dict.fromkeys(whole, "Int64"))
    return typed.sort_values(schema.unique or [], ignore_index=True)


def girder_actions(tables: Mapping[str, pd.DataFrame], as_of: int) -> pd.DataFrame:
    """One action for each bridge and limit, in the year when its first girder gets there.

    That is by β or by the counted failures, whichever is earlier.
    """
    english, japanese = translator("en"), translator("ja")
    rows = [
        {
            "asset": limit.bridge,
            "action": action,
            "year": max(due, as_of),
            "limit_passed": due < as_of,
            "reason": _reason(action, limit, english),
            "reason_ja": _reason(action, limit, japanese),
        }
        for action, due, limit in _falling_due(tables["girder_limits"], as_of)
    ]
    table = action_table(rows)
    return table.sort_values(["asset", "year", "action"], ignore_index=True)


def _falling_due(limits: pd.DataFrame, as_of: int) -> Iterator[tuple[str, int, Any]]:
    """The action, its year and the governing row."""
    row: Any
    for row in governing_girders(limits).itertuples():
        if pd.notna(row.due):
            yield _ACTIONS[row.limit], int(row.due), row
        elif row.limit == CRITICAL and row.last_year < as_of:
            # Silence would read as safety, in years that were never computed.
            yield _REASSESS, int(row.last_year), row


def _reason(action: str, row: Any, t: Translate) -> str:
    facts = {"girder": row.girder, "beta": row.beta_limit, "year": row.year}
    if action == _REASSESS:
        reason = t("Safety is computed only up to {year}; raise girders.years.", year=row.last_year)
    elif row.status == FROM_CONSTRUCTION:
        reason = t("Girder G{girder} is below β = {beta} even when new; check the inputs.", **facts)
    elif pd.isna(row.year):
        reason = t("Girder G{girder} stays above β = {beta} by the safety index.", **facts)
    else:
        reason = t("Girder G{girder} falls below β = {beta} in {year}.", **facts)
    if pd.notna(row.due) and (pd.isna(row.year) or row.due < row.year):
        reason += t(" By {year}, more draws fail than that β allows.", year=row.due)
    if row.extrapolated:
        reason += t(" The loss of yield strength is extrapolated.")
    return t("Illustrative bridge. ") + reason if row.illustrative else reason
