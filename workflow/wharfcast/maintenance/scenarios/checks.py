"""Checks each scenario against the inputs, before any job starts."""

from collections.abc import Iterator
from dataclasses import replace

from wharfcast.core.locations import SETTINGS_FILE
from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problem, Problems
from wharfcast.core.tables.common import assessment_year
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.treatments.settings import RENEWAL, STANDARD, Repair
from wharfcast.maintenance.input_checks import check_planning
from wharfcast.maintenance.money import Accounts
from wharfcast.maintenance.scenarios.settings import ScenarioSettings
from wharfcast.maintenance.settings import LONGEST_PLAN

# The keys of a method that no forecast reads.
_OF_PLANNING_ONLY = ("cost", "barrier")


def in_scenario(name: str, problem: Problem) -> Problem:
    message = Message("scenario '{name}': {problem}").format(name=name, problem=problem.text)
    return replace(problem, text=message)


def check_scenarios(tables: Tables, settings: ScenarioSettings, problems: Problems) -> None:
    """Add what each scenario's separate run would report, beyond the project's own `problems`."""
    known = set(problems)
    for name in settings.scenarios:
        changed, found = settings.of_scenario(name), Problems()
        for fault in _faults(tables, settings, changed):
            found.error("unsound scenario", Place(SETTINGS_FILE), fault)
        if not found:
            check_planning(tables, changed, found)
        if (changed.plan, changed.repair) == (settings.plan, settings.repair):
            message = Message("changes no setting, so it repeats the project's own programme")
            found.warn("scenario without a change", Place(SETTINGS_FILE), message)
        problems += (in_scenario(name, problem) for problem in found if problem not in known)


def _faults(tables: Tables, own: ScenarioSettings, changed: ScenarioSettings) -> Iterator[Message]:
    as_of, repairs = assessment_year(tables), tables["repairs"]
    if not 1 <= changed.plan.span(as_of) <= LONGEST_PLAN:
        yield Message(
            "plan.target_year is {target_year}; expected a year from {first} to {last}"
        ).format(target_year=changed.plan.target_year, first=as_of + 1, last=as_of + LONGEST_PLAN)
    if len({Accounts.of(tables, one.plan, Problems()).currency for one in (own, changed)}) > 1:
        yield Message("changes plan.currency; expected one unit of money for all that is compared")
    recorded = set(repairs["method"][repairs["year"] <= as_of]) & set(own.repair.names)
    before, after = (_effects(one.repair, recorded) for one in (own, changed))
    for key in (key for key in before if before[key] != after.get(key)):
        yield Message(
            "changes repair.{key}, and with it the forecasts of the repairs that are on record."
            " Scenarios share the project's forecasts; give the new effect to a method with another"
            " name, or make the change in a run of its own"
        ).format(key=key)
    committed = set(tables["commitments"]["method"]) & set(own.repair.names)
    for method in sorted(committed - set(changed.repair.names)):
        yield Message("removes the method {method}, which a commitment uses").format(method=method)


def _effects(repair: Repair, recorded: set[str]) -> dict[str, object]:
    """The settings under `repair` on which the forecasts of the `recorded` methods rest."""
    effects: dict[str, object] = {}
    if RENEWAL in recorded:
        effects["renewal_rate_ratio"] = repair.renewal_rate_ratio
    if recorded - {RENEWAL}:
        effects["durability"] = repair.durability
    if STANDARD in recorded:
        effects["standard"] = repair.standard
        recorded = recorded | set(repair.standard.values())
    return effects | {
        f"methods.{name}.{key}": value
        for name, method in repair.methods.items()
        for key, value in method
        if name in recorded and key not in _OF_PLANNING_ONLY
    }
