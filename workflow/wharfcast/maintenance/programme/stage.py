"""The portfolio's programme: which blocks get which work and when, within any budget."""

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Floats
from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problems, summarise
from wharfcast.core.tables.common import message_table
from wharfcast.core.tables.frames import records
from wharfcast.core.tables.schema import Tables
from wharfcast.maintenance import tables as schemas
from wharfcast.maintenance.programme import constraints
from wharfcast.maintenance.programme.equations.planning import Planner
from wharfcast.maintenance.programme.portfolio import Portfolio
from wharfcast.maintenance.programme.results import Results
from wharfcast.maintenance.settings import MaintenanceSettings, Plan

# Without `plan.compare_budgets`, these multiples of the budget needed are set beside it.
_COMPARED = (0.5, 0.75, 1.5)


def choose_works(tables: Tables, settings: MaintenanceSettings) -> Tables:
    """The programme's tables on the user's budget, and the scores of other budgets beside it."""
    problems, plan = Problems(), settings.plan
    if not (portfolio := Portfolio.of(tables, settings, problems)):
        empty = {schema.name: schema.empty() for schema in schemas.OF_THE_PROGRAMME}
        return empty | {"messages": message_table([])}
    planner, yearly = portfolio.planner, plan.yearly_budget(portfolio.as_of)
    results = Results(portfolio, tables["ranking"], settings)
    budget = None if yearly is None else np.array(yearly)
    outcome = planner.unlimited if budget is None else planner.within(budget)
    compared = [
        results.score(outcome if np.all(budget == amount) else planner.within(amount))
        | {"budget": amount}
        for amount in (_compared(planner, budget, plan) if results.has_one_unit else ())
    ]
    constraints.warn_of_held(results.jobs(outcome), problems)
    _warn_of_hopeless(results.left_out.hopeless, results.last_year, problems)
    return results.tables(outcome, budget) | {
        "budgets": schemas.BUDGETS.from_rows(compared),
        "messages": message_table(summarise(problems)),
    }


def _compared(planner: Planner, budget: Floats | None, settings: Plan) -> set[float]:
    """The yearly budgets for budgets.csv.

    By default: the budget needed, round multiples of it, and the user's budget if that is constant.
    Where none is needed, the multiples are of the mean spending with unlimited money.
    """
    if settings.compare_budgets is not None:
        return set(settings.compare_budgets)
    least = planner.needed[0]
    base = least or float(planner.unlimited.ledger.spending.mean())
    users = [float(budget[0])] if budget is not None and np.ptp(budget) == 0 else []
    return {least, *(float(f"{base * times:.2g}") for times in _COMPARED), *users}


def _warn_of_hopeless(blocks: pd.DataFrame, last_year: int, problems: Problems) -> None:
    for row in records(blocks.drop_duplicates("facility")):
        message = Message(
            "no budget brings all of {facility} under the repair limit by the end of {year}:"
            " it waits for a later commitment, or no method on offer is enough. So there is no"
            " least budget"
        ).format(facility=row.facility, year=last_year)
        problems.warn("no least budget", Place(), message, row.facility)
