"""Plans each scenario with the project's own queue, and sets the programmes side by side."""

import json
from collections.abc import Collection, Iterable, Iterator

import pandas as pd

from wharfcast.core.messages import Message
from wharfcast.core.problems import BadInputError, Place, Problem, Problems
from wharfcast.core.tables.common import message_table
from wharfcast.core.tables.frames import records
from wharfcast.core.tables.schema import Tables
from wharfcast.maintenance.programme.stage import choose_works
from wharfcast.maintenance.scenarios.checks import in_scenario
from wharfcast.maintenance.scenarios.moves import jobs_in_turn, moved_jobs
from wharfcast.maintenance.scenarios.settings import ScenarioSettings, described
from wharfcast.maintenance.scenarios.tables import SIDE_BY_SIDE
from wharfcast.maintenance.settings import MaintenanceSettings

# The tables of `choose_works` that are kept for each scenario.
KEPT = ("works", "spending", "plan_summary", "messages")


def plan_scenario(tables: Tables, settings: MaintenanceSettings) -> Tables:
    """`settings` are the scenario's. Other budgets are compared for the project alone."""
    plan = settings.plan.model_copy(update={"compare_budgets": ()})
    planned = choose_works(tables, settings.model_copy(update={"plan": plan}))
    return {name: planned[name] for name in KEPT}


def plan_named(tables: Tables, settings: ScenarioSettings, name: str) -> Tables:
    """From the project's `settings`. An error bears the scenario's name."""
    try:
        return plan_scenario(tables, settings.of_scenario(name))
    except BadInputError as error:
        raise BadInputError(Problems(in_scenario(name, own) for own in error.problems)) from None


def compare_scenarios(
    own: Tables,
    planned: Iterable[tuple[str, Tables]],
    warned: Collection[str],
    settings: ScenarioSettings,
) -> Tables:
    """`planned` has each scenario's name and tables, and `warned` the project's own warnings."""
    if own["plan_summary"].empty:
        empty = {schema.name: schema.empty() for schema in SIDE_BY_SIDE}
        return empty | {"messages": message_table([])}
    own_jobs, warnings = jobs_in_turn(own["works"], settings.repair), list[Problem]()
    parts = [_rows("", own, moved_jobs(own_jobs, own_jobs, 0), settings)]
    for name, tables in planned:
        jobs = jobs_in_turn(tables["works"], settings.of_scenario(name).repair)
        last_year = max(run["plan_summary"]["last_year"].item() for run in (own, tables))
        parts.append(_rows(name, tables, moved_jobs(own_jobs, jobs, last_year), settings))
        warnings += _new_warnings(name, tables["messages"], warned)
    # In the user's order, which stacking would lose.
    side_by_side = {
        schema.name: pd.concat(
            [schema.conform(part[schema.name]) for part in parts], ignore_index=True
        )
        for schema in SIDE_BY_SIDE
    }
    return side_by_side | {"messages": message_table(warnings)}


def _rows(name: str, tables: Tables, moves: pd.DataFrame, settings: ScenarioSettings) -> Tables:
    summary, works, spending = tables["plan_summary"], tables["works"], tables["spending"]
    spending = spending[spending["year"] <= summary["last_year"].item()]
    changes = "; ".join(described(settings.scenarios.get(name)))
    rows = {
        "scenarios": summary.assign(changes=changes, jobs_moved=len(moves)),
        "scenario_costs": spending.rename(columns={"planned": "cost"}),
        "scenario_works": works[works["in_programme"]],
        "scenario_moves": moves,
    }
    return {table: own.assign(scenario=name) for table, own in rows.items()}


def _new_warnings(name: str, messages: pd.DataFrame, warned: Collection[str]) -> Iterator[Problem]:
    for row in records(messages[(messages["kind"] != "") & ~messages["message"].isin(warned)]):
        place = Place(row.file, row.sheet, None if pd.isna(row.row) else int(row.row), row.column)
        text = Message.from_plain(json.loads(row.coded))
        yield in_scenario(name, Problem("warning", row.kind, place, text, row.facility))
