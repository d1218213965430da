"""Runs each strategy over the life cycle, and sums its costs by facility and for the port.

A *level* is a share of members in the worst grade ÷ the repair limit's share. A *trigger* is the
level above which a block gets work.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Floats, Ints
from wharfcast.core.locations import SETTINGS_FILE
from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problems
from wharfcast.core.tables.common import message_table
from wharfcast.core.tables.frames import floats, ints
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.forecast.limits import limits_of
from wharfcast.decks.settings import Limits
from wharfcast.maintenance.equations import discount_factors
from wharfcast.maintenance.programme.equations.deck_jobs import Policy
from wharfcast.maintenance.programme.equations.planning import Outcome, run, with_protection
from wharfcast.maintenance.programme.equations.queue import uncosted_needs
from wharfcast.maintenance.programme.portfolio import Portfolio
from wharfcast.maintenance.settings import MaintenanceSettings
from wharfcast.maintenance.strategies.settings import DEFAULT_STRATEGIES, PROGRAMME, Strategy
from wharfcast.maintenance.tables import STRATEGIES, STRATEGY_COSTS


def compare_strategies(tables: Tables, settings: MaintenanceSettings) -> Tables:
    """The strategies and strategy_costs tables: each strategy's total and yearly costs."""
    problems, totals, yearly = Problems(), [], []
    # The programme's own stage gives the warnings about commitments.
    if portfolio := Portfolio.of(tables, settings, Problems()):
        for name, outcome in _outcomes(portfolio, settings, problems):
            total, by_year = _summed(portfolio, outcome, settings)
            totals.append(total.assign(strategy=name))
            yearly.append(by_year.assign(strategy=name))
    return {
        "strategies": STRATEGIES.stack(totals),
        "strategy_costs": STRATEGY_COSTS.stack(yearly),
        "messages": message_table(problems),
    }


def _outcomes(
    portfolio: Portfolio, settings: MaintenanceSettings, problems: Problems
) -> Iterator[tuple[str, Outcome]]:
    """Each strategy's name and its run on unlimited money, and last the programme on its budget."""
    planner, years = portfolio.planner, settings.plan.lifecycle_years
    # No queue is shown, so a programme of no years spares the ledger most records of waiting jobs.
    site, rules = planner.site.over(years), replace(planner.rules, programme_years=0)
    unlimited = np.full(site.years, np.inf)
    for name, strategy in settings.strategies.items():
        if policy := _policy(strategy, portfolio, settings):
            yield name, run(site, rules, unlimited, policy, planner.closing, years)
        elif strategy != DEFAULT_STRATEGIES.get(name):
            message = Message(
                "the strategy {name} is left out, because {method} is not on offer for every deck;"
                " check its grades and its prices"
            ).format(name=name, method=strategy.method)
            problems.warn("strategy left out", Place(SETTINGS_FILE), message)
    yearly = settings.plan.yearly_budget(portfolio.as_of)
    budget = unlimited if yearly is None else np.pad(yearly, (0, site.years - len(yearly)), "edge")
    yield PROGRAMME, run(site, rules, budget, planner.policy, planner.closing, years)


def _policy(
    strategy: Strategy, portfolio: Portfolio, settings: MaintenanceSettings
) -> Policy | None:
    """The strategy as a policy for the queue, or None if any deck lacks the strategy's method."""
    planner, years = portfolio.planner, settings.plan.lifecycle_years
    stock, triggers = planner.site.stock, _triggers(strategy.at, portfolio, settings.limits)
    policy = Policy(triggers)
    if strategy.method is not None:
        treatment = settings.repair.names.index(strategy.method)
        if not (stock.members and stock.offered[:, treatment].all()):
            return None
        if all(members.chain.mends[treatment] for members in stock.members):
            policy = Policy(triggers, treatment)
        else:
            # The method cannot mend the worst grade, so repairs go on at the repair limit.
            policy = Policy(np.ones(len(triggers)), upkeep=(treatment, triggers))
    if strategy.protect and not policy.upkeep:
        policy = with_protection(policy, planner.site, planner.rules, planner.discount_rate)
    # Savings after the span would not show in the comparison, while their cost would.
    protection = policy.protection and replace(policy.protection, end=years)
    return replace(policy, protection=protection, backlog_year=years - 1)


def _triggers(limit: str, portfolio: Portfolio, limits: Limits) -> Floats:
    """By block, the level of the named `limit`: the lowest among its member types."""
    stock = portfolio.priced.stock
    triggers = np.full(len(stock.access), np.inf)
    # The queue follows the worst grade alone, so a caution limit on b and a takes the usual one.
    usual = min(Limits().caution_share_a or 0, limits.damaged_share)
    limits = limits.model_copy(update={"caution_share_a": limits.caution_share_a or usual})
    for members, tariff in zip(stock.members, portfolio.priced.tariffs, strict=True):
        share = members.limit if limit == "repair" else limits_of(tariff.scale, limits)[limit].share
        triggers[members.block] = np.minimum(triggers[members.block], share / members.limit)
    return triggers


def _summed(
    portfolio: Portfolio, outcome: Outcome, settings: MaintenanceSettings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One strategy's totals by facility, and its costs by facility and year.

    A facility has rows only for the years in which it pays. The facility "" is the whole port, and
    has a row for every year.
    """
    labels, as_of, years = portfolio.labels, portfolio.as_of, settings.plan.lifecycle_years
    jobs, waiting = outcome.ledger.jobs, outcome.ledger.waiting
    decided = portfolio.committed[portfolio.committed["year"] < as_of + years]
    cost = np.zeros((len(labels), years))
    np.add.at(cost, (jobs["facility"], jobs["year"]), jobs["paid"])
    places = labels.index.get_indexer(pd.Index(decided["facility"])), ints(decided["year"]) - as_of
    np.add.at(cost, places, floats(decided["cost"]))
    uncosted = np.unique(uncosted_needs(waiting)[["facility", "source", "block"]])

    def by_facility(facility: Ints, amounts: Floats | None = None) -> Floats:
        return np.bincount(facility, amounts, len(labels)).astype(float)

    shortfalls = np.column_stack(
        [
            by_facility(waiting["facility"], np.nan_to_num(waiting["owed"])),
            by_facility(portfolio.planner.site.facility, outcome.failed.sum(axis=0)),
            by_facility(uncosted["facility"]),
        ]
    )
    # Money and multiples of construction cost cannot be added up.
    if len(units := portfolio.units) == 1:
        labels = pd.concat([labels, units.set_axis([""])])
        cost, shortfalls = (
            np.vstack([values, values.sum(axis=0)]) for values in (cost, shortfalls)
        )
    discounted = cost * discount_factors(np.arange(years), settings.plan.discount_rate)
    totals = labels.reset_index(names="facility").assign(
        total_cost=cost.sum(axis=1),
        discounted_cost=discounted.sum(axis=1),
        **dict(
            zip(["backlog_cost", "block_years_past", "uncosted_needs"], shortfalls.T, strict=True)
        ),
        first_year=as_of,
        last_year=as_of + years - 1,
    )
    row, year = np.nonzero((cost > 0) | (labels.index == "")[:, None])
    sums = {"cost": cost, "discounted_cost": discounted}
    sums |= {f"cumulative_{name}": values.cumsum(axis=1) for name, values in sums.items()}
    columns = {name: values[row, year] for name, values in sums.items()}
    return totals, pd.DataFrame({"facility": labels.index[row], "year": as_of + year, **columns})
