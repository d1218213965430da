"""The supported Python interface. Every other module is internal, and may change in any release."""

from collections.abc import Callable, Iterable

from wharfcast.core.problems import BadInputError
from wharfcast.core.tables.common import MESSAGES, PROBLEMS, warnings_in
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.forecast.stage import assess_capacity, forecast_grades
from wharfcast.decks.ranking.stage import rank_portfolio
from wharfcast.decks.rates.stage import estimate_rates, fit_rates, regress_environment
from wharfcast.decks.surveys.stage import ingest
from wharfcast.load_tests.stage import analyse_load_tests
from wharfcast.maintenance.inspections.stage import plan_inspections
from wharfcast.maintenance.programme.facility_plan import make_plan
from wharfcast.maintenance.programme.repair_forecast import forecast_repairs
from wharfcast.maintenance.programme.stage import choose_works
from wharfcast.maintenance.repairs.stage import compare_options
from wharfcast.maintenance.request.stage import make_request
from wharfcast.maintenance.scenarios.stage import compare_scenarios, plan_named
from wharfcast.maintenance.strategies.stage import compare_strategies
from wharfcast.measurements.stage import assess_corrosion, fit_cores
from wharfcast.project.actions import list_actions
from wharfcast.project.reading import read_project
from wharfcast.project.tables import read_table
from wharfcast.settings.loading import load_settings
from wharfcast.settings.schema import Settings

__all__ = [
    "BadInputError",
    "Settings",
    "assess_decks",
    "load_settings",
    "plan_maintenance",
    "read_project",
    "read_table",
]
_Stage = Callable[[Tables, Settings], Tables]


def assess_decks(inputs: Tables, settings: Settings) -> Tables:
    """From validated inputs to the ranking: the tables by name, as the workflow writes them."""
    tested = [analyse_load_tests] if settings.capacity.source == "load_tests" else []
    measured: list[_Stage] = [assess_corrosion, fit_cores] if "core_readings" in inputs else []
    rates: list[_Stage] = [ingest, *measured, fit_rates, regress_environment, estimate_rates]
    stages: list[_Stage] = [*tested, *rates, forecast_grades, assess_capacity, rank_portfolio]
    found = _run(stages, inputs, settings)
    kept = ("assessment", "blocks", "prices", "commitments", "other_works")
    return {name: inputs[name] for name in kept if name in inputs} | found


def plan_maintenance(assessed: Tables, settings: Settings) -> Tables:
    """The tables of `assess_decks`, with those of the plan, its scenarios, and inspections."""
    stages: list[_Stage] = [
        compare_options,
        choose_works,
        compare_strategies,
        make_plan,
        make_request,
        forecast_repairs,
        plan_inspections,
        list_actions,
        *([_plan_scenarios] if settings.scenarios else []),
    ]
    return assessed | _run(stages, assessed, settings)


def _plan_scenarios(tables: Tables, settings: Settings) -> Tables:
    planned = ((name, plan_named(tables, settings, name)) for name in settings.scenarios)
    return compare_scenarios(tables, planned, set(tables["problems"]["message"]), settings)


def _run(stages: Iterable[_Stage], given: Tables, settings: Settings) -> Tables:
    """What the stages write, with their warnings added to those given."""
    written: Tables = {"problems": given.get("problems", PROBLEMS.empty())}
    for stage in stages:
        written |= stage(given | written, settings)
        warnings = warnings_in(written.pop("messages", MESSAGES.empty()))
        written["problems"] = PROBLEMS.stack([written["problems"], warnings])
    return written
