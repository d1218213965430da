"""Chooses options for each block within each year's money: least harm, then least cost.

A block in parts may give each part another option. Nothing here looks at a clock, so the same
problem always gets the same answer.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy
from scipy import sparse

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.maintenance.programme.equations.site import SLACK

# Up to so many options, harm and then cost are each solved for in full.
EXACT_OPTIONS, _EXACT_NODES = 40, 100
# Larger problems keep about so many of their likeliest options, of so many blocks at most, and
# stop this near the best. Branch and bound stops by nodes: a limit on time would make plans vary.
_MARGIN_OPTIONS, _MARGIN_BLOCKS, _NEAR_ENOUGH, _NODE_LIMIT = 250, 80, 5e-3, 10
# Up to so many options the relaxation is solved directly, and beyond that by Dantzig-Wolfe.
_DIRECT_OPTIONS = 10_000
# Dantzig-Wolfe prices blocks in so many groups, since each adds a column in every round. It stops
# after so many rounds, or when this near its bound.
_GROUPS, _ROUNDS, _CONVERGED = 40, 400, 1e-3
# A column that the master problem has not used for so many rounds is dropped.
_PATIENCE = 8
# Staying this near the best prices so far damps the method's usual swings.
_DAMPING = 0.5
# Cost only breaks ties: the ideal plan's weighs this share of the harm of doing nothing.
_COST_WEIGHT = 1e-6
# In the search for the least level budget, total spending breaks ties with this weight.
_TOTAL_WEIGHT = 1e-3
# The prices of so many blocks' options fit in the processor's cache.
_CACHED_BLOCKS = 1000
# Rounding allowed on the solver's harm, and on its whole numbers.
_HARM_SLACK, _WHOLE_SLACK = 1e-7, 1e-6


@dataclass(frozen=True)
class Choices:
    """Options sorted by block, numbered from 0. Each block's first must spend nothing.

    `harm`, the discounted `cost`, and `spending` [option, year] are for the whole block. A block's
    `access` is paid on top of `spending`, once in each year for which any part has an entry.
    """

    block: Ints
    harm: Floats
    cost: Floats
    spending: sparse.csr_array
    access: Floats

    @cached_property
    def starts(self) -> Ints:
        return np.flatnonzero(np.diff(self.block, prepend=-1))

    @cached_property
    def entry_options(self) -> Ints:
        return np.repeat(np.arange(len(self.block), dtype=np.int32), np.diff(self.spending.indptr))

    @cached_property
    def total(self) -> sparse.csr_array:
        """`spending` with access, for a block that is done whole."""
        matrix = self.spending
        data = matrix.data + self.access[self.block][self.entry_options]
        return sparse.csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape)

    def take(self, kept: Flags) -> "Choices":
        blocks, number = np.unique(self.block[kept], return_inverse=True)
        rows = np.flatnonzero(kept)
        return Choices(
            number, self.harm[rows], self.cost[rows], self.spending[rows], self.access[blocks]
        )

    def cheapest(self, price: Floats) -> Ints:
        """Each block's first option of lowest `price`."""
        edges, found = np.append(self.starts, len(price)), np.empty_like(self.starts)
        for first in range(0, len(found), _CACHED_BLOCKS):
            own = edges[first : first + _CACHED_BLOCKS + 1]
            prices, starts = price[own[0] : own[-1]], own[:-1] - own[0]
            least = np.minimum.reduceat(prices, starts).repeat(np.diff(own))
            lowest = np.flatnonzero(prices == least)
            found[first : first + _CACHED_BLOCKS] = own[0] + lowest[lowest.searchsorted(starts)]
        return found

    def best(self, harm: Floats) -> Ints:
        """Each block's cheapest option of least `harm`."""
        least = np.minimum.reduceat(harm, self.starts)[self.block]
        return self.cheapest(np.where(harm == least, self.cost, np.inf))

    def whole(self, chosen: Ints, parts: Ints) -> Ints:
        """By option, the number of parts that take it, if each block takes only its `chosen`."""
        taken = np.zeros(len(self.block), dtype=np.int64)
        taken[chosen] = parts[self.block[chosen]]
        return taken

    def spent(self, taken: Ints, parts: Ints) -> Floats:
        used = np.flatnonzero(taken)
        entries, years = self.spending[used].tocoo(), self.spending.shape[1]
        option, year = used[entries.coords[0]], entries.coords[1]
        visits = np.unique(self.block[option] * years + year)
        work = entries.data * taken[option] / parts[self.block[option]]
        access = np.bincount(visits % years, self.access[visits // years], years)
        return np.asarray(np.bincount(year, work, years) + access, dtype=float)


def least_harm(
    choices: Choices, harm: Floats, money: Floats, parts: Ints, firm: int, hint: Flags | None = None
) -> tuple[Ints, float]:
    """How many parts take each option, and a bound that no choice's `harm` can go under.

    An option of infinite harm is barred. Those in `hint` are sure to be considered. In all but
    the smallest problems, a year after the first `firm` may be overspent.
    """
    ideal = choices.best(harm)
    floor = float(harm[ideal].sum())
    if (choices.spent(choices.whole(ideal, parts), parts) <= money * (1 + SLACK)).all():
        return choices.whole(ideal, parts), floor
    block = choices.block[choices.entry_options]
    smallest = choices.spending.data / parts[block] + choices.access[block]
    harm = harm.copy()
    harm[choices.entry_options[smallest > money[choices.spending.indices] * (1 + SLACK)]] = np.inf
    del block, smallest
    weight = (
        _COST_WEIGHT * choices.harm[choices.starts].sum() / max(choices.cost[ideal].sum(), SLACK)
    )
    problem = _Problem(choices, harm + weight * choices.cost, money, parts, firm)
    if (allowed := np.isfinite(harm)).sum() <= EXACT_OPTIONS + len(parts):
        return _exactly(problem, harm, allowed)
    taken, prices = problem.solve(hint)
    priced = harm + choices.total @ prices
    bound = np.minimum.reduceat(priced, choices.starts).sum() - prices @ money
    return taken, max(float(bound), floor)


def least_level(choices: Choices, allowed: Flags, fixed: Floats, parts: Ints) -> Ints:
    """The parts that take each option, so that the dearest year costs least, `fixed` included."""
    few = choices.take(allowed)
    totals = few.total.sum(axis=1)
    scale = max(np.minimum.reduceat(totals, few.starts).sum() / len(fixed), fixed.max(), SLACK)
    objective = _TOTAL_WEIGHT * totals / scale / len(fixed)
    taken = np.zeros(len(allowed), dtype=np.int64)
    taken[allowed], _ = _Problem(few, objective, -fixed, parts, len(fixed), scale).solve(None)
    return taken


@dataclass(frozen=True)
class _Problem:
    """Least `objective` within `money`.

    With a `level`, every year gets the same further sum, and each `level` of it adds 1.
    """

    choices: Choices
    objective: Floats
    money: Floats
    parts: Ints
    firm: int
    level: float = 0.0

    def take(self, kept: Flags, money: Floats) -> "_Problem":
        parts = self.parts[np.unique(self.choices.block[kept])]
        return replace(
            self,
            choices=self.choices.take(kept),
            objective=self.objective[kept],
            money=money,
            parts=parts,
        )

    def solve(self, hint: Flags | None) -> tuple[Ints, Floats]:
        """Relax, then settle the blocks at the margin in whole parts. Also gives money's prices.

        A vertex of the relaxation splits at most one block for each year, so that costs little.
        """
        choices, allowed = self.choices, np.isfinite(self.objective)
        kept, prices = (allowed, None) if allowed.sum() <= _DIRECT_OPTIONS else self._promising()
        shares, own_prices = self._relaxed(kept)
        prices = own_prices if prices is None else prices
        chosen = choices.cheapest(-shares)
        regret = self.objective + choices.total @ prices
        regret -= regret[chosen][choices.block]
        regret[chosen] = np.inf
        nearest = np.minimum.reduceat(regret, choices.starts)
        nearest[shares[chosen] < 1 - _WHOLE_SLACK] = -np.inf
        opened = np.argsort(nearest, kind="stable")[:_MARGIN_BLOCKS]
        opened = opened[nearest[opened] < np.inf]
        is_open = np.isin(choices.block, opened)
        taken = choices.whole(chosen, self.parts) * ~is_open
        if not len(opened):
            return taken, prices

        left = self.money - choices.spent(taken, self.parts)
        kept = is_open & allowed
        sure = (shares > _WHOLE_SLACK) | (False if hint is None else hint)
        margin = self.take(kept, left if self.level else np.maximum(left, 0))
        taken[kept] = margin.settled(prices, sure[kept])
        return taken, prices

    def settled(self, prices: Floats, sure: Flags) -> Ints:
        """In whole parts within the firm years' money, while later money is charged at its price.

        A distant follow-up can slip by a year, so fitting it in should not decide what is done now.
        """
        choices, firm = self.choices, self.firm
        objective = self.objective + choices.total[:, firm:] @ prices[firm:]
        early = replace(choices, spending=choices.spending[:, :firm])
        problem = replace(self, choices=early, objective=objective, money=self.money[:firm])
        # Of the options that are alike in the firm years, only the best can be wanted.
        alike = np.column_stack([choices.block, early.total.toarray(), early.spending.sum(axis=1)])
        order = np.argsort(objective, kind="stable")
        distinct = order[np.unique(alike[order], axis=0, return_index=True)[1]]
        regret = np.full(len(objective), np.inf)
        regret[distinct] = (objective + early.total @ prices[:firm])[distinct]
        place = np.empty(len(regret), dtype=int)
        place[np.lexsort((regret, choices.block))] = np.arange(len(regret))
        likely = place - choices.starts[choices.block] < _MARGIN_OPTIONS // len(self.parts)
        kept = sure | (np.isfinite(regret) & (likely | (np.diff(early.spending.indptr) == 0)))
        kept[choices.starts] = True
        taken = np.zeros(len(kept), dtype=np.int64)
        taken[kept], _ = problem.take(kept, problem.money).in_whole_parts(
            objective[kept], _NEAR_ENOUGH
        )
        return taken if self.level else problem.polished(taken)

    def _relaxed(self, kept: Flags) -> tuple[Floats, Floats]:
        """Each option's share and the prices of money, with a choice only among those `kept`."""
        choices, shares = self.choices, kept.astype(float)
        has_choice = np.add.reduceat(shares, choices.starts) > 1
        if not has_choice.any():
            return shares, np.zeros(len(self.money))
        undecided = kept & has_choice[choices.block]
        # With doing nothing among the options, no rounding can make the money too little.
        undecided[choices.starts[has_choice]] = True
        left = self.money - (shares * ~undecided) @ choices.total
        rest = self.take(undecided, left if self.level else np.maximum(left, 0))
        shares[undecided], prices, _ = rest._relaxation(
            rest.objective, rest.choices.total, rest.choices.block
        )
        return shares, prices

    def _relaxation(
        self, objective: Floats, spending: sparse.csr_array, group: Ints
    ) -> tuple[Floats, Floats, float]:
        """Shares that add up to 1 in each group, the prices of money, and the objective."""
        count, years = spending.shape
        scale = self.level or self.money.max() or max(spending.data.max(initial=0), SLACK)
        one_each = sparse.csr_array(
            (np.ones(count), (group, np.arange(count))), shape=(group.max() + 1, count + 1)
        )
        # The type stubs do not know that linprog takes sparse matrices.
        found = scipy.optimize.linprog(  # type: ignore[call-overload]
            np.append(objective, 1.0),
            A_ub=sparse.hstack(
                [spending.T / scale, sparse.csr_array(np.full((years, 1), -float(self.level > 0)))]
            ),
            b_ub=self.money / scale,
            A_eq=one_each,
            b_eq=np.ones(one_each.shape[0]),
            # Both end on a vertex, but the simplex method is slow with thousands of groups.
            method="highs-ipm" if count > _DIRECT_OPTIONS else "highs-ds",
            options={"presolve": False},
        )
        return found.x[:-1], np.maximum(-found.ineqlin.marginals, 0) / scale, found.fun

    def _promising(self) -> tuple[Flags, Floats]:
        """Price each year's money by Dantzig-Wolfe: the options that it chose, and the prices."""
        choices, objective = self.choices, self.objective
        group = np.arange(len(choices.starts)) % _GROUPS
        by_group = sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group)))))
        groups = by_group.shape[0]

        def columns(plan: Ints) -> Floats:
            spending = (by_group @ choices.total[plan]).toarray()
            return np.column_stack([np.asarray(by_group @ objective[plan]), spending])

        plans, table, unused = [choices.starts], columns(choices.starts), np.zeros(groups)
        prices = best_prices = np.zeros(len(self.money))
        best_value = -np.inf
        for _ in range(_ROUNDS):
            priced = choices.total @ prices
            priced += objective
            plans.append(choices.cheapest(priced))
            if (value := priced[plans[-1]].sum() - prices @ self.money) > best_value:
                best_value, best_prices = value, prices
            table = np.concatenate([table, columns(plans[-1])])
            unused = np.append(unused + 1, np.zeros(groups))
            live, shares = np.flatnonzero(unused < _PATIENCE), np.zeros(len(table))
            shares[live], duals, reached = self._relaxation(
                table[live, 0], sparse.csr_array(table[live, 1:]), live % groups
            )
            unused[shares > 0] = 0
            if reached - best_value <= _CONVERGED * reached:
                break
            prices = _DAMPING * best_prices + (1 - _DAMPING) * duals
        kept = np.zeros(len(objective), dtype=bool)
        for plan, weights in zip(plans, shares.reshape(len(plans), -1), strict=True):
            kept[plan[weights[group] > 0]] = True
        return kept, best_prices

    def in_whole_parts(
        self, objective: Floats, gap: float, cap: tuple[Floats, float] | None = None
    ) -> tuple[Ints, float]:
        """The parts that take each option, and a bound. `cap` limits a second measure's total."""
        choices, parts = self.choices, self.parts[self.choices.block]
        count, years = choices.spending.shape
        option, year = choices.entry_options, choices.spending.indices.astype(np.int64)
        block = choices.block[option]
        # A block in parts pays for access through a switch for each year.
        shared = (self.parts[block] > 1) & (choices.access[block] > 0)
        visits, visit = np.unique(block[shared] * years + year[shared], return_inverse=True)
        switch, size = count + np.arange(len(visits)), count + len(visits) + 1

        def rows(height: int, *pieces: tuple[Floats | Ints, Ints, Ints]) -> sparse.csr_array:
            data, row, column = map(np.concatenate, zip(*pieces, strict=True))
            return sparse.csr_array((data, (row, column)), shape=(height, size))

        def each(values: Floats) -> Floats:
            return np.pad(values / parts, (0, size - count))

        scale = max(choices.total.data.max(initial=0), SLACK)
        work = np.where(shared, choices.spending.data, choices.total.data) / parts[option]
        spending = rows(
            years,
            (work, year, option),
            (choices.access[visits // years], visits % years, switch),
            (np.full(years, -self.level), np.arange(years), np.full(years, size - 1)),
        )
        switches = rows(
            len(visits),
            (np.ones(len(visit)), visit, option[shared]),
            (-self.parts[visits // years], switch - count, switch),
        )
        all_parts = rows(len(self.parts), (np.ones(count), choices.block, np.arange(count)))
        limit = scipy.optimize.LinearConstraint
        limits = [
            limit(all_parts, self.parts, self.parts),
            limit(spending * (1 / scale), ub=self.money / scale),
            limit(switches, ub=0),
            *([] if cap is None else [limit(each(cap[0])[None], ub=cap[1])]),
        ]
        found = scipy.optimize.milp(
            np.append(each(objective)[:-1], 1.0),
            constraints=limits,
            integrality=(np.arange(size) < size - 1).astype(int),
            bounds=scipy.optimize.Bounds(
                0, np.concatenate([parts, np.ones(len(visits)), [np.inf]])
            ),
            options={
                "node_limit": _NODE_LIMIT if gap >= _NEAR_ENOUGH else _EXACT_NODES,
                "mip_rel_gap": gap,
            },
        )
        if found.x is None:
            return choices.whole(choices.starts, self.parts), 0.0
        return found.x[:count].round().astype(np.int64), float(found.mip_dual_bound or 0.0)

    def polished(self, taken: Ints) -> Ints:
        """Move the parts on each option to a better one, wherever the money left allows."""
        choices, taken = self.choices, taken.copy()
        spending, works = choices.spending.toarray(), np.zeros(choices.spending.shape, dtype=bool)
        works[choices.entry_options, choices.spending.indices] = True
        for option in np.tile(np.flatnonzero(taken), 2):
            block, number = choices.block[option], taken[option]
            own, taken[option] = np.flatnonzero(choices.block == block), 0
            left = self.money - choices.spent(taken, self.parts)
            unpaid = ~works[own[taken[own] > 0]].any(axis=0)
            extra = spending[own] * number / self.parts[block]
            extra += (works[own] & unpaid) * choices.access[block]
            fits = (extra <= np.maximum(left, 0) + SLACK * self.money).all(axis=1) | (own == option)
            taken[own[np.where(fits, self.objective[own], np.inf).argmin()]] += number
        return taken


def _exactly(problem: _Problem, harm: Floats, allowed: Flags) -> tuple[Ints, float]:
    few, harm = problem.take(allowed, problem.money), harm[allowed]
    cost, parts = few.choices.cost, few.parts[few.choices.block]
    safest, bound = few.in_whole_parts(harm, SLACK)
    cap = (harm, float(harm @ (safest / parts)) + _HARM_SLACK)
    thriftiest, _ = few.in_whole_parts(cost / max(cost.max(), SLACK), SLACK, cap)
    taken = np.zeros(len(allowed), dtype=np.int64)
    taken[allowed] = min(
        (safest, thriftiest), key=lambda own: (harm @ (own / parts) > cap[1], cost @ (own / parts))
    )
    return taken, bound
