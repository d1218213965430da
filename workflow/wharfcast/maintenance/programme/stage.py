"""The portfolio's programme: which blocks get which work and when, within any budget."""

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Floats
from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problems, summarise
from wharfcast.core.tables.common import message_table
from wharfcast.core.tables.frames import floats, records
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.forecast.limits import limits_of
from wharfcast.decks.forecast.starting_state import Decks
from wharfcast.decks.shares import series_numbers
from wharfcast.maintenance import tables as schemas
from wharfcast.maintenance.equations import discount_factors
from wharfcast.maintenance.money import Accounts
from wharfcast.maintenance.programme import constraints
from wharfcast.maintenance.programme.commitments import with_commitments
from wharfcast.maintenance.programme.equations.planning import Planner
from wharfcast.maintenance.programme.equations.queue import Rules
from wharfcast.maintenance.programme.equations.site import Site
from wharfcast.maintenance.programme.results import Results
from wharfcast.maintenance.repairs.blocks import block_parts, block_sizes
from wharfcast.maintenance.repairs.stock import PricedStock, stock_of
from wharfcast.maintenance.repairs.tariffs import BLOCK
from wharfcast.maintenance.settings import MaintenanceSettings, Plan

# Without `plan.compare_budgets`, these multiples of the budget needed are set beside it.
_COMPARED = (0.5, 0.75, 1.5)


def choose_works(tables: Tables, settings: MaintenanceSettings) -> Tables:
    decks, problems, plan = Decks.of(tables), Problems(), settings.plan
    accounts = Accounts.of(tables, plan, problems)
    first_years = constraints.not_before(accounts.register, plan, problems)
    problems.raise_errors()
    # Reading has already warned of the units.
    problems.clear()
    # The stock measures its levels against the repair limit.
    to_repair = settings.model_copy(update={"limits": settings.limits.of_blocks()})
    parts = block_parts(decks, accounts.blocks, to_repair)
    if parts.empty:
        empty = {schema.name: schema.empty() for schema in schemas.OF_THE_PROGRAMME}
        return empty | {"messages": message_table([])}
    blocks = block_sizes(parts, accounts.blocks, accounts.register)
    priced = stock_of(decks, parts, blocks, accounts, to_repair)
    del parts
    as_of, ranking = decks.as_of, tables["ranking"]
    register = accounts.register.loc[blocks["facility"].unique()]
    site = _site(priced, register, decks, settings)
    rules = Rules(
        rank=floats(ranking.set_index("facility")["rank"].reindex(register.index)),
        not_before=np.array([first_years.get(name, as_of) - as_of for name in register.index]),
        lead_years=plan.lead_years,
        multi_year=plan.multi_year,
        window=min(plan.years, site.years),
        overhead_factor=plan.overhead_factor,
        escalation=plan.escalation,
    )
    site, committed = with_commitments(site, rules, priced, accounts, as_of, settings, problems)
    problems.raise_errors()

    planner, yearly = Planner(site, rules), plan.yearly_budget(as_of)
    results = Results(priced, planner, committed, ranking, as_of, settings)
    budget = None if yearly is None else np.array(yearly)
    outcome = planner.unlimited if budget is None else planner.within(budget)
    compared = [
        results.score(outcome if np.all(budget == level) else planner.within(level))
        | {"budget": level}
        for level in (_compared(planner, budget, plan) if results.has_one_unit else ())
    ]
    constraints.warn_of_held(results.jobs(outcome), problems)
    _warn_of_hopeless(results.left_out[1], results.last_year, problems)
    return results.tables(outcome, budget) | {
        "budgets": schemas.BUDGETS.from_rows(compared),
        "messages": message_table(summarise(problems)),
    }


def _site(
    priced: PricedStock, register: pd.DataFrame, decks: Decks, settings: MaintenanceSettings
) -> Site:
    """With no commitments yet. `register` has a row for each of the stock's facilities."""
    blocks, plan, years = priced.blocks, settings.plan, settings.plan.span(decks.as_of)
    facility = series_numbers(blocks, ["facility"])
    importance, area = floats(register["importance"]), floats(blocks["area_m2"])
    # In average facilities by area, where that is known, so that every square metre counts alike.
    size = floats(blocks["share"]) if np.isnan(area).any() else area * len(register) / area.sum()
    return Site(
        priced.stock,
        life_shares=[limits_of(own.scale, settings.limits)["life"].share for own in priced.tariffs],
        facility=facility,
        weight=importance[facility] * size,
        fixed=np.where(blocks["access_unit"] == BLOCK, priced.stock.access, 0.0),
        last_work=floats(constraints.last_repairs(blocks, decks.repairs)) - decks.as_of,
        importance=importance,
        closure_cost=floats(register["closure_cost"].fillna(np.inf)),
        discount=discount_factors(np.arange(years), plan.discount_rate),
        committed=np.zeros(years),
        commitments=np.zeros((0, 4), dtype=np.int64),
        trigger=1 - plan.margin,
        revisit_years=plan.revisit_years,
    )


def _compared(planner: Planner, budget: Floats | None, settings: Plan) -> set[float]:
    if settings.compare_budgets is not None:
        return set(settings.compare_budgets)
    least = planner.needed[0]
    about = least or float(planner.unlimited.ledger.spending.mean())
    own = [float(budget[0])] if budget is not None and np.ptp(budget) == 0 else []
    return {least, *(float(f"{about * times:.2g}") for times in _COMPARED), *own}


def _warn_of_hopeless(blocks: pd.DataFrame, last_year: int, problems: Problems) -> None:
    for row in records(blocks.drop_duplicates("facility")):
        message = Message(
            "no budget brings all of {facility} under the repair limit by the end of {year}:"
            " it waits for a later commitment, or no method on offer is enough. So there is no"
            " least budget"
        ).format(facility=row.facility, year=last_year)
        problems.warn("no least budget", Place(), message, row.facility)
