"""Lists each block's options, from which the programme is chosen."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.maintenance.programme.equations.choosing import Choices
from wharfcast.maintenance.programme.equations.site import Site, severity
from wharfcast.maintenance.repairs import equations as repairs

IDLE, CLOSE = -1, -2
# Small batches keep every option's states in the processor's cache.
_BATCH = 50
# Options whose harm agrees to so many decimals are told apart by their cost.
_HARM_DECIMALS = 9


@dataclass(frozen=True)
class Options:
    """The `choices` of the site's blocks, and then of each facility in `closable`, as a whole.

    By option: its first `treatment`, the block's `years_past` the limit, and whether it is `clear`
    of it at the programme's end.
    `needs` is [facility, year]: spending by then that falls short of it leaves
    the facility past the limit under any options. It is 0 where nothing is needed.
    """

    choices: Choices
    treatment: Ints
    years_past: Ints
    clear: Flags
    closable: Ints
    needs: Floats


@dataclass(frozen=True)
class _Listed:
    """Options as they are found, in no order. A free work is a stored zero in `spending`."""

    block: Ints
    treatment: Ints
    harm: Floats
    cost: Floats
    clear: Flags
    spending: sparse.csr_array
    years_past: Ints


def list_options(site: Site) -> Options:
    """Each first year and treatment, with all its follow-ups and with the programme's only."""
    stock, count = site.stock, len(site.weight)
    idle = _idle_levels(site)
    worst = repairs.worst_levels(stock, idle)
    harms, clear = site.weight * severity(worst, site.trigger), worst[site.window - 1] <= 1
    shape = (1 + max(m.type for m in stock.members), len(site.importance), site.years)
    overall, yields = np.zeros(shape), np.zeros(shape)
    for members, levels in zip(stock.members, idle, strict=True):
        np.add.at(overall[members.type], site.facility[members.block], (levels * members.weight).T)

    found = [_untouched(np.arange(count), harms.sum(axis=0), clear, worst > 1)]
    for batch in stock.batches(np.flatnonzero(harms.any(axis=0)), _BATCH):
        found.append(_repairs(site, batch, found[0].harm[batch], yields))
    closable = np.flatnonzero(np.isfinite(site.closure_cost))
    for block, facility in enumerate(closable.tolist(), count):
        own = site.facility == facility
        found += _closures(
            site, block, facility, harms[:, own].sum(axis=1), worst[:, own].max(axis=1) > 1
        )

    def joined(name: str) -> np.ndarray:
        return np.concatenate([getattr(part, name) for part in found])

    order = np.argsort(joined("block"), kind="stable")
    choices = Choices(
        joined("block")[order],
        joined("harm")[order].round(_HARM_DECIMALS),
        joined("cost")[order],
        sparse.vstack([part.spending for part in found], format="csr")[order],
        access=np.pad(stock.access, (0, len(closable))),
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        needs = np.where(overall > 1, (overall - 1) / yields, 0.0).max(axis=0)
    needs = np.minimum(needs, np.maximum(site.closure_cost, np.finfo(float).tiny)[:, None])
    return Options(
        choices,
        joined("treatment")[order],
        joined("years_past")[order],
        joined("clear")[order],
        closable,
        needs,
    )


def _idle_levels(site: Site) -> list[Floats]:
    """With committed work only: [year, row] for each of the stock's members."""
    found = []
    for members, ahead in zip(site.stock.members, site.ahead, strict=True):
        states, levels = members.states.copy(), []
        for year in range(site.years):
            site.stock.commit(members, states, year)
            levels.append(np.einsum("rs,rs->r", states, ahead[0]))
            states = members.advance(states)
        found.append(np.array(levels))
    return found


def _untouched(block: Ints, harm: Floats, clear: Flags, past: Flags) -> _Listed:
    nothing = sparse.csr_array(past.T.shape)
    return _Listed(
        block,
        np.full(len(block), IDLE),
        harm,
        np.zeros(len(block)),
        clear,
        nothing,
        past.sum(axis=0),
    )


def _closures(site: Site, block: int, facility: int, harms: Floats, past: Flags) -> list[_Listed]:
    years, price = np.arange(site.years), site.closure_cost[facility]
    clear = ~past[site.window - 1 : site.window]
    closing = _Listed(
        np.full(site.years, block),
        np.full(site.years, CLOSE),
        harms.cumsum() - harms,
        price * site.discount,
        clear | (years < site.window),
        sparse.csr_array((np.full(site.years, price), (years, years))),
        past.cumsum() - past,
    )
    idle = _untouched(np.array([block]), harms.sum(keepdims=True), clear, past[:, None])
    return [idle, closing]


def _repairs(site: Site, batch: Ints, idle_harm: Floats, yields: Floats) -> _Listed:
    """Also raises `yields`: the most that a unit of money lowers each facility's level."""
    stock, years, kinds = site.stock.take(batch), site.years, site.stock.offered.shape[1]
    courses = repairs.simulate(stock, years, site.trigger, late=site.window)
    year, first = np.arange(years)[:, None, None], np.arange(years).repeat(kinds)
    works = np.stack([courses.works, courses.works & ((year < site.window) | (year == first))])
    spending = courses.spending * works
    variants = (courses.levels, courses.short_levels)
    levels = np.stack([repairs.worst_levels(stock, own) for own in variants])
    harm = sum(severity(own, site.trigger) for own in levels.swapaxes(0, 1))
    harm = np.round(harm * site.weight[batch, None], _HARM_DECIMALS)
    cost = np.einsum("vybo,y->vbo", spending + works * stock.access[:, None], site.discount)
    clear = levels[:, site.window - 1] <= 1

    for paid, own in zip(spending, variants, strict=True):
        # The same as a cumulative sum, which NumPy does slowly along the first axis.
        so_far = np.tensordot(np.tri(years), paid, 1)
        per_money = np.divide(courses.possible, np.maximum(so_far, 1e-30, out=so_far), out=so_far)
        for members, idle, treated in zip(stock.members, courses.idle_levels, own, strict=True):
            gain = idle[..., None] - treated
            gain *= per_money.take(members.block, axis=1)
            facility = site.facility[batch[members.block]]
            np.maximum.at(yields[members.type], facility, (gain.max(axis=2) * members.weight).T)

    def by_year(values: Floats | Flags) -> Floats:
        """[block, first year, variant and treatment], with impossible options the worst."""
        worst = np.where(courses.possible, np.broadcast_to(values, harm.shape), np.inf)
        return (
            worst.reshape(2, -1, years, kinds).transpose(1, 2, 0, 3).reshape(-1, years, 2 * kinds)
        )

    first_cost = courses.spending[first, :, np.arange(len(first))].T
    kept = repairs.undominated(*map(by_year, (harm, cost, first_cost, ~clear)))
    kept &= by_year(harm) < idle_harm.round(_HARM_DECIMALS)[:, None, None]
    block, begins, choice = np.nonzero(kept)
    variant, treatment = np.divmod(choice, kinds)
    at = (variant, block, begins * kinds + treatment)
    due, paid = (values.transpose(0, 2, 3, 1)[at] for values in (works, spending))
    ends = np.append(0, due.sum(axis=1).cumsum()).astype(np.int32)
    entries = (paid[due], np.nonzero(due)[1].astype(np.int32), ends)
    matrix = sparse.csr_array(entries, shape=due.shape)
    return _Listed(
        batch[block],
        treatment,
        harm[at],
        cost[at],
        clear[at],
        matrix,
        (levels > 1).sum(axis=1, dtype=np.int8)[at],
    )


def least_years_past(needs: Floats, importance: Floats, money: Floats) -> float:
    """A bound on the weighted years past the limit, from `needs` [facility, year].

    Each year by itself gets all the `money` so far, and spends it as a fractional knapsack.
    """
    total = 0.0
    for need, purse in zip(needs.T, money.cumsum(), strict=True):
        curable = np.flatnonzero((need > 0) & np.isfinite(need))
        curable = curable[np.argsort(need[curable] / importance[curable], kind="stable")]
        spent, cured = (np.append(0, values[curable].cumsum()) for values in (need, importance))
        total += importance[need > 0].sum() - np.interp(purse, spent, cured)
    return max(total, 0.0)
