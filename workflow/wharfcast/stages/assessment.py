"""The deck stages in one call, in memory, for notebooks."""

from dataclasses import fields

import pandas as pd

from wharfcast.problems import Problems
from wharfcast.settings.schema import Settings
from wharfcast.stages.actions import list_actions
from wharfcast.stages.capacity import assess_capacity
from wharfcast.stages.capacity_source import capacity_in_use
from wharfcast.stages.fitting import fit_rates
from wharfcast.stages.forecast import forecast_blocks, forecast_shares
from wharfcast.stages.inspections import plan_inspections
from wharfcast.stages.lifetime import forecast_lifetime
from wharfcast.stages.load_tests import analyse_load_tests
from wharfcast.stages.plan import make_plan
from wharfcast.stages.ranking import Findings, rank_blocks, rank_facilities
from wharfcast.stages.rates import estimate_rates
from wharfcast.stages.regression import regress
from wharfcast.stages.repair_forecast import forecast_repairs
from wharfcast.stages.repair_options import compare_options
from wharfcast.stages.selection import select_known
from wharfcast.stages.starting_parts import Decks
from wharfcast.tables.schemas import problem_table, stack

Tables = dict[str, pd.DataFrame]


def assess_decks(inputs: Tables, settings: Settings) -> Tables:
    """From validated inputs to the ranking: the tables by name, as the workflow writes them."""
    as_of, mode = _as_of(inputs), settings.forecast.rates
    tables, warnings = select_known(
        inputs["facilities"], inputs["surveys"], inputs["repairs"], as_of, settings
    )
    evidence, facilities = tables["evidence"], tables["facilities"]
    fits, misfits = fit_rates(evidence, settings.fit)
    regression, correlations, refits = regress(fits, facilities, settings.environment)
    rates = estimate_rates(evidence, fits, facilities, regression, settings, mode == "pooled")
    tables |= rates.by_mode[mode] | {
        "assessment": inputs["assessment"],
        "fits": fits,
        "regression": regression,
        "correlations": correlations,
        "rates": rates.own,
        "problems": stack(
            "problems",
            [
                inputs.get("problems", pd.DataFrame()),
                problem_table(Problems([*warnings, *misfits, *refits, *rates.warnings])),
            ],
        ),
    }
    decks = Decks(**_pick(tables, Decks), as_of=as_of)
    tables["forecast"] = forecast_shares(decks, settings)
    tables["block_forecast"] = forecast_blocks(decks, settings)
    tables["lifetime"] = forecast_lifetime(decks, settings)
    if settings.capacity.source == "load_tests":
        tables |= analyse_load_tests(
            inputs["load_tests"], settings.load_tests, settings.capacity.probability
        )[0]
    weibulls, _ = capacity_in_use(settings.capacity, tables)
    tables["capacity"] = assess_capacity(evidence, decks, weibulls, settings)
    tables["block_ranking"] = blocks = rank_blocks(tables["capacity"])
    tables["ranking"] = rank_facilities(
        Findings(**_pick(tables, Findings), as_of=as_of), blocks, settings
    )
    return tables


def plan_maintenance(assessed: Tables, settings: Settings) -> Tables:
    """The tables of `assess_decks`, with those of repairs, inspections, the plan and actions."""
    as_of, tables = _as_of(assessed), dict(assessed)
    decks = Decks(**_pick(tables, Decks), as_of=as_of)
    tables["repair_options"], tables["lifecycle"] = compare_options(decks, settings)
    tables |= make_plan(
        tables["repair_options"], tables["facilities"], tables["ranking"], as_of, settings.plan
    )
    tables["repair_forecast"] = forecast_repairs(decks, tables["plan"], settings)
    tables["inspections"], tables["inspection_costs"] = plan_inspections(
        tables, as_of, settings.inspection, settings.plan.discount_rate
    )
    tables["actions"] = list_actions(tables, as_of)
    return tables


def _as_of(tables: Tables) -> int:
    return int(tables["assessment"]["as_of"].item())


def _pick(tables: Tables, bundle: type[Decks] | type[Findings]) -> Tables:
    return {field.name: tables[field.name] for field in fields(bundle) if field.name != "as_of"}
