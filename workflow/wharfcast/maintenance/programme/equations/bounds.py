"""Loose lower bounds on the scores of any programme that keeps to a budget.

Each year is taken by itself, with all the money so far. That money may buy any fraction of any
block at the least that an offered treatment of it has yet cost, and what it buys counts as sound.
"""

import numpy as np

from wharfcast.core.arrays import Floats
from wharfcast.maintenance.programme.equations.deck_jobs import DeckJobs, Policy
from wharfcast.maintenance.programme.equations.queue import Rules
from wharfcast.maintenance.programme.equations.site import Site, severity


def lower_bounds(site: Site, rules: Rules, budget: Floats) -> tuple[float, float]:
    """On the harm, and on facilities' years past the repair limit weighted by importance."""
    blocks, count = np.arange(len(site.weight)), len(site.importance)
    decks = DeckJobs(site, Policy(np.full(len(blocks), np.inf)), np.zeros(count, dtype=bool))
    closure = site.closure_cost[site.facility] / np.bincount(site.facility)[site.facility]
    least = np.full(len(blocks), np.inf)
    harm, years, types = 0.0, 0.0, site.types
    for year, money in enumerate(np.maximum(budget - site.committed, 0).cumsum()):
        decks.open_year(year, 0.0)
        offered = site.stock.offered & (site.free_from <= year)[:, None]
        work, access = decks.costs(blocks)
        cheapest = np.minimum(closure, work.min(axis=1, where=offered, initial=np.inf) + access)
        least = np.minimum(least, cheapest * rules.markup(year))
        # By member type and facility: the level, and the least that it costs to lower it by 1.
        level, overall = np.zeros(len(blocks)), np.zeros((types, count))
        dearness = np.full(overall.shape, np.inf)
        for rows in decks.rows:
            own, kind, facility = rows.levels(), rows.members.type, site.facility[rows.piece]
            level[rows.piece] = np.maximum(level[rows.piece], own)
            own *= rows.members.weight
            overall[kind] += np.bincount(facility, own, count)
            worn = own > 0
            np.minimum.at(dearness[kind], facility[worn], least[rows.piece[worn]] / own[worn])
        is_past = overall > 1
        needs = ((overall - 1) * np.where(is_past, dearness, 0)).max(axis=0)
        harm += _left_unbought(site.weight * severity(level, site.trigger), least, money)
        years += _left_unbought(site.importance * is_past.any(axis=0), needs, money)
        decks.close_year(year)
    return harm, years


def _left_unbought(values: Floats, costs: Floats, money: float) -> float:
    """The `values` that remain once `money` has bought the cheapest: a fractional knapsack."""
    for_sale = np.flatnonzero((values > 0) & np.isfinite(costs))
    order = for_sale[np.argsort(costs[for_sale] / values[for_sale])]
    spent, bought = (np.append(0, own[order].cumsum()) for own in (costs, values))
    return max(float(values.sum() - np.interp(money, spent, bought)), 0.0)
