"""The portfolio's programme: which blocks get which work and when, within any budget."""

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Floats
from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problems, summarise
from wharfcast.core.tables.common import message_table
from wharfcast.core.tables.frames import floats, records
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.forecast.starting_state import Decks
from wharfcast.decks.shares import series_numbers
from wharfcast.maintenance import tables as schemas
from wharfcast.maintenance.equations import discount_factors
from wharfcast.maintenance.money import Accounts
from wharfcast.maintenance.programme.commitments import with_commitments
from wharfcast.maintenance.programme.equations.planning import Planned, Planner
from wharfcast.maintenance.programme.equations.site import Site
from wharfcast.maintenance.programme.results import Results
from wharfcast.maintenance.repairs.blocks import block_parts, block_sizes
from wharfcast.maintenance.repairs.stock import PricedStock, stock_of
from wharfcast.maintenance.settings import MaintenanceSettings, Plan

# Without `plan.compare_budgets`, these multiples of the least budget are set beside it.
_COMPARED = (0.5, 0.75, 1.5)


def choose_works(tables: Tables, settings: MaintenanceSettings) -> Tables:
    settings = settings.model_copy(update={"limits": settings.limits.of_blocks()})
    decks, problems = Decks.of(tables), Problems()
    accounts = Accounts.of(tables, settings.plan, problems)
    problems.raise_errors()
    # Reading has already warned of the units.
    problems.clear()
    parts = block_parts(decks, accounts.blocks, settings)
    if parts.empty:
        empty = {schema.name: schema.empty() for schema in schemas.OF_THE_PROGRAMME}
        return empty | {"messages": message_table([])}
    blocks = block_sizes(parts, accounts.blocks, accounts.register)
    priced = stock_of(decks, parts, blocks, accounts, settings)
    del parts
    site = _site(priced, accounts.register, tables["ranking"], decks.as_of, settings.plan)
    site, committed = with_commitments(site, priced, accounts, decks.as_of, settings, problems)
    problems.raise_errors()

    planner = Planner(site)
    results = Results(priced, planner, committed, decks.as_of, settings)
    yearly = settings.plan.yearly_budget(decks.as_of)
    budget = None if yearly is None else np.array(yearly)
    # Money and multiples of construction cost cannot be added up.
    levels = _compared(planner, budget, settings.plan) if results.has_one_unit else []
    planned, compared = _plans(planner, budget, levels, results)
    _warn_of_hopeless(priced.blocks[planner.hopeless], decks.as_of + site.window - 1, problems)
    return results.tables(planned, budget) | {
        "budgets": schemas.BUDGETS.from_rows(compared),
        "messages": message_table(summarise(problems)),
    }


def _site(
    priced: PricedStock, register: pd.DataFrame, ranking: pd.DataFrame, as_of: int, settings: Plan
) -> Site:
    blocks, years = priced.blocks, settings.span(as_of)
    facility, register = (
        series_numbers(blocks, ["facility"]),
        register.loc[blocks["facility"].unique()],
    )
    importance, area = floats(register["importance"]), floats(blocks["area_m2"])
    # In average facilities by area, where that is known, so that every square metre counts alike.
    size = floats(blocks["share"]) if np.isnan(area).any() else area * len(register) / area.sum()
    return Site(
        priced.stock,
        facility,
        weight=importance[facility] * size,
        is_facility=(blocks["block"] == "").to_numpy(),
        importance=importance,
        rank=floats(ranking.set_index("facility")["rank"].reindex(register.index)),
        closure_cost=floats(register["closure_cost"].fillna(np.inf)),
        discount=discount_factors(np.arange(years), settings.discount_rate),
        committed=np.zeros(years),
        window=min(settings.years, years),
        trigger=1 - settings.margin,
    )


def _compared(planner: Planner, budget: Floats | None, settings: Plan) -> list[float]:
    if settings.compare_budgets is not None:
        return list(settings.compare_budgets)
    least = planner.least_budget
    about = least or float(planner.ideal.spending.mean())
    own = [float(budget[0])] if budget is not None and np.ptp(budget) == 0 else []
    return [least, *(float(f"{about * times:.2g}") for times in _COMPARED), *own]


def _plans(
    planner: Planner, budget: Floats | None, levels: list[float], results: Results
) -> tuple[Planned, list[dict[str, object]]]:
    """The plan, and a row for each level budget. Each is measured against the next poorer one."""
    own = {float(budget[0])} if budget is not None and np.ptp(budget) == 0 else set()
    planned, poorer, rows = None, None, []
    for level in sorted({*levels, *own}):
        found = planner.within(np.full(planner.site.years, level), poorer)
        planned, poorer = found if level in own else planned, found.outcome
        rows += [results.score(poorer) | {"budget": level}] if level in levels else []
    if planned is None:
        planned = planner.without_budget() if budget is None else planner.within(budget)
    return planned, rows


def _warn_of_hopeless(blocks: pd.DataFrame, last_year: int, problems: Problems) -> None:
    for row in records(blocks.drop_duplicates("facility")):
        message = Message(
            "no budget brings all of {facility} under the limit for blocks by the end of {year}:"
            " it waits for a later commitment, or no method on offer is enough. So there is no"
            " least budget"
        ).format(facility=row.facility, year=last_year)
        problems.warn("no least budget", Place(), message, row.facility)
