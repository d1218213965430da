"""Loose lower bounds on the scores of any programme that keeps to a budget.

Each year is taken by itself, with all the money so far. That money may buy any fraction of any
block at the least that an offered treatment of it has yet cost, and what it buys counts as sound.

site.py defines *harm*. A *level* is the share in the worst grade ÷ the repair limit.
"""

import numpy as np

from wharfcast.core.arrays import Floats
from wharfcast.maintenance.programme.equations.deck_jobs import DeckJobs, Policy
from wharfcast.maintenance.programme.equations.queue import Rules
from wharfcast.maintenance.programme.equations.site import Site, severity


def lower_bounds(site: Site, rules: Rules, budget: Floats) -> tuple[float, float]:
    """The least harm, and the least years past the repair limit, on a yearly `budget`.

    The years are summed over the facilities, each weighted by its importance.
    """
    blocks, facilities = np.arange(len(site.weight)), len(site.importance)
    decks = DeckJobs(site, Policy(np.full(len(blocks), np.inf)), np.zeros(facilities, dtype=bool))
    closure = site.closure_cost[site.facility] / np.bincount(site.facility)[site.facility]
    least_cost = np.full(len(blocks), np.inf)
    harm, years_past, types = 0.0, 0.0, site.types
    for year, money in enumerate(np.maximum(budget - site.committed, 0).cumsum()):
        decks.open_year(year, 0.0)
        offered = site.stock.offered & (site.free_from <= year)[:, None]
        work, access = decks.costs(blocks)
        cheapest = np.minimum(closure, work.min(axis=1, where=offered, initial=np.inf) + access)
        least_cost = np.minimum(least_cost, cheapest * rules.markup(year))
        block_level = np.zeros(len(blocks))
        # By member type and facility: the level, and the least that it costs to lower it by 1.
        deck_level = np.zeros((types, facilities))
        cost_per_level = np.full(deck_level.shape, np.inf)
        for rows in decks.rows:
            row_level, kind, facility = rows.levels(), rows.members.type, site.facility[rows.piece]
            block_level[rows.piece] = np.maximum(block_level[rows.piece], row_level)
            contribution = row_level * rows.members.weight
            deck_level[kind] += np.bincount(facility, contribution, facilities)
            worn = contribution > 0
            row_cost = least_cost[rows.piece[worn]] / contribution[worn]
            np.minimum.at(cost_per_level[kind], facility[worn], row_cost)
        is_past = deck_level > 1
        cost_to_limit = ((deck_level - 1) * np.where(is_past, cost_per_level, 0)).max(axis=0)
        harm += _left_unbought(site.weight * severity(block_level, site.trigger), least_cost, money)
        years_past += _left_unbought(site.importance * is_past.any(axis=0), cost_to_limit, money)
        decks.close_year(year)
    return harm, years_past


def _left_unbought(values: Floats, costs: Floats, money: float) -> float:
    """The sum of the `values` that `money` cannot buy, at best: a fractional knapsack."""
    for_sale = np.flatnonzero((values > 0) & np.isfinite(costs))
    order = for_sale[np.argsort(costs[for_sale] / values[for_sale])]
    spent, bought = (np.append(0, amounts[order].cumsum()) for amounts in (costs, values))
    return max(float(values.sum() - np.interp(money, spent, bought)), 0.0)
