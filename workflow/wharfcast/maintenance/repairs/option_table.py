"""Tabulates simulated options, and picks the paper's two answers from them (section 7.2)."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.core.messages import stock
from wharfcast.core.tables.frames import floats, ints
from wharfcast.decks.forecast.equations.outlook import first_passage
from wharfcast.decks.treatments.settings import CLOSURE, DO_NOTHING, RENEWAL
from wharfcast.maintenance.equations import discount_factors
from wharfcast.maintenance.repairs import equations as eq
from wharfcast.maintenance.settings import MaintenanceSettings
from wharfcast.maintenance.tables import COSTED

# How far past the plan's end the end of life is looked for.
_LOOK_AHEAD_YEARS = 100
# Small batches keep every option's states in the processor's cache.
_BATCH = 50
NO_WORK = stock("no work is needed before the target year")
NOT_ENOUGH = stock("no option keeps it under the end-of-life limit until the target year")


@dataclass(frozen=True)
class _Options:
    """[year, facility, option] as in `eq.Courses`, but `spending` includes access.

    `life` [facility, option] counts the years from now to the end of life.
    """

    spending: Floats
    works: Flags
    past: Flags
    life: Ints

    @classmethod
    def of(cls, facilities: eq.Stock, years: int) -> Self:
        count, kinds = facilities.offered.shape
        spending = np.empty((years, count, years * kinds))
        works, past = np.empty((2, *spending.shape), dtype=bool)
        life = np.empty(spending.shape[1:], dtype=int)
        for batch in facilities.batches(np.arange(count), _BATCH):
            few = facilities.take(batch)
            found = eq.simulate(few, years, trigger=1.0)
            works[:, batch] = done = found.works & found.possible
            spending[:, batch] = (found.spending + few.access[:, None]) * done
            past[:, batch] = eq.worst_levels(few, found.levels) > 1
            life[batch] = years + eq.years_left(few, found.ends, _LOOK_AHEAD_YEARS)
        return cls(spending, works, past, life)


@dataclass(frozen=True)
class _Candidates:
    """By [facility, first year, choice]. The discounted `cost` is infinite if it cannot be done."""

    first_cost: Floats
    cost: Floats
    years_past: Ints
    life: Ints
    in_time: Flags

    @classmethod
    def of(cls, found: _Options, discount: Floats) -> Self:
        """Each treatment with its follow-ups, then each without them."""
        years, count, options = found.works.shape
        year, first = np.arange(years)[:, None, None], np.arange(years).repeat(options // years)

        def paired(repeated: np.ndarray, once: np.ndarray) -> np.ndarray:
            return np.dstack([values.reshape(count, years, -1) for values in (repeated, once)])

        def first_year(flags: Flags) -> Ints:
            return first_passage(np.moveaxis(flags, 0, -1))

        at_first = (first, slice(None), np.arange(options))
        first_cost, possible = found.spending[at_first].T, found.works[at_first].T
        second, early = first_year(found.works & (year > first)), first_year(found.past)
        # Without its first follow-up, a deck is past the limit from that year to the end.
        once_past = (found.past & (year < second)).sum(axis=0) + years - second
        return cls(
            first_cost=paired(first_cost, first_cost),
            cost=paired(
                np.where(possible, np.einsum("yfo,y->fo", found.spending, discount), np.inf),
                # An option that has no follow-up is listed only once.
                np.where(possible & (second < years), first_cost * discount[first], np.inf),
            ),
            years_past=paired(found.past.sum(axis=0), once_past),
            life=paired(found.life, second + 1),
            in_time=paired(early == years, early >= second),
        )


def option_rows(
    facilities: eq.Stock, register: pd.DataFrame, as_of: int, settings: MaintenanceSettings
) -> pd.DataFrame:
    """The options worth listing. `register` is indexed by facility, in the same order."""
    years, names = settings.plan.span(as_of), np.array(settings.repair.names)
    discount = discount_factors(np.arange(years), settings.plan.discount_rate)
    found, life_year = _Options.of(facilities, years), ints(register["life_year"])
    every = _Candidates.of(found, discount)
    first_cost, cost = every.first_cost, every.cost
    now = [members.states[:, None] for members in facilities.members]
    untouched_life = eq.years_left(facilities, now, years + _LOOK_AHEAD_YEARS)[:, 0]
    idle_past = np.clip(years + 1 - untouched_life, 0, years)
    gained = every.life - untouched_life[:, None, None]
    per_year = np.where(every.in_time & (gained > 0), cost / np.maximum(gained, 1), np.inf)

    possible = np.isfinite(cost)
    measures = (np.where(possible, m, np.inf) for m in (every.years_past, cost, first_cost))
    kept = eq.undominated(*measures) & possible & (every.years_past < idle_past[:, None, None])
    is_renewal = np.tile(names == RENEWAL, 2)
    # Beaten or not, these are listed for comparison: the best value, a renewal, and a repair now.
    kept |= _best(per_year) | _best(every.years_past, np.where(is_renewal, cost, np.inf))
    kept[:, 0, 0] = possible[:, 0, 0]

    facility, year, choice = np.nonzero(kept)
    treatment = choice % len(names)
    option = year * len(names) + treatment
    follows = found.works[:, facility, option].T & (np.arange(years) > year[:, None])
    follows[choice >= len(names)] = False
    spending = np.where(follows, found.spending[:, facility, option].T, np.nan)
    works = pd.DataFrame(
        {
            "facility": register.index[facility],
            "action": names[treatment],
            "year": as_of + year,
            "cost": first_cost[kept],
            **_later_works(spending, names[facilities.follow_up[facility, treatment]], as_of),
            "discounted_cost": cost[kept],
            "years_past": every.years_past[kept],
            # A life too long to follow is still no shorter than with nothing done.
            "life_year": np.maximum(as_of + every.life[kept], life_year[facility]),
            "cost_per_year_gained": np.where(np.isfinite(per_year[kept]), per_year[kept], np.nan),
        }
    )
    idle = pd.DataFrame(
        {
            "facility": register.index,
            "action": DO_NOTHING,
            "cost": 0.0,
            "discounted_cost": 0.0,
            "years_past": idle_past,
            "life_year": life_year,
        }
    )
    table = pd.concat(
        [idle, works, _closures(register, idle_past, discount, as_of)], ignore_index=True
    )
    table = table.fillna(dict.fromkeys(["later_action", "later_years", "later_costs"], ""))
    table = table.join(register[list(COSTED)], on="facility")
    return table.assign(option=table.groupby("facility").cumcount())


def _best(*scores: Floats | Ints) -> Flags:
    """Each facility's first option of lowest score, among those whose last score is finite."""
    best = np.isfinite(scores[-1])
    for score in scores:
        best &= score == np.where(best, score, np.inf).min(axis=(1, 2), keepdims=True)
    ties = best.reshape(len(best), -1).cumsum(axis=1).reshape(best.shape)
    return np.asarray(best & (ties == 1))


def _later_works(
    spending: Floats, action: "np.ndarray[tuple[int], np.dtype[np.str_]]", as_of: int
) -> dict[str, list[str]]:
    """Follow-ups as text: their years, and their costs, each separated by semicolons."""
    years: list[list[str]] = [[] for _ in spending]
    costs: list[list[str]] = [[] for _ in spending]
    rows, columns = np.nonzero(~np.isnan(spending))
    for row, column, cost in zip(
        rows.tolist(), columns.tolist(), spending[rows, columns].tolist(), strict=True
    ):
        years[row].append(str(as_of + column))
        costs[row].append(f"{cost:.10g}")
    return {
        "later_action": [
            name if own else "" for name, own in zip(action.tolist(), years, strict=True)
        ],
        "later_years": [";".join(own) for own in years],
        "later_costs": [";".join(own) for own in costs],
    }


def _closures(
    register: pd.DataFrame, idle_past: Ints, discount: Floats, as_of: int
) -> pd.DataFrame:
    price = floats(register["closure_cost"])
    facility, year = np.nonzero(np.outer(~np.isnan(price) & (idle_past > 0), discount))
    return pd.DataFrame(
        {
            "facility": register.index[facility],
            "action": CLOSURE,
            "year": as_of + year,
            "cost": price[facility],
            "discounted_cost": price[facility] * discount[year],
            "years_past": np.maximum(year - (len(discount) - idle_past[facility]), 0),
        }
    )


def summarise_options(
    options: pd.DataFrame, as_of: int, settings: MaintenanceSettings
) -> pd.DataFrame:
    """The lifecycle table."""

    def best(rows: pd.DataFrame, by: str, prefix: str, columns: list[str]) -> pd.DataFrame:
        chosen = rows.sort_values([by, "option"]).drop_duplicates("facility").set_index("facility")
        return chosen[["option", "action", "year", *columns]].add_prefix(prefix)

    idle = options[options["action"] == DO_NOTHING].set_index("facility")
    table = idle[["life_year", *COSTED]].join(
        [
            best(
                options[options["years_past"] == 0],
                "discounted_cost",
                "cheapest_",
                ["discounted_cost"],
            ),
            best(
                options.dropna(subset="cost_per_year_gained"),
                "cost_per_year_gained",
                "best_value_",
                ["life_year", "cost_per_year_gained"],
            ),
        ]
    )
    note = np.select(
        [table["cheapest_action"].isna(), table["cheapest_action"] == DO_NOTHING],
        [NOT_ENOUGH, NO_WORK],
        "",
    )
    table = table.fillna({"cheapest_action": "", "best_value_action": ""})
    return table.assign(target_year=as_of + settings.plan.span(as_of), note=note).reset_index()
