"""Tabulates the options, and picks two answers from them (Komure et al. 2002, section 7.2).

The answers are the cheapest way to last until the target year, and the best value per year of life
gained. An *option* is a first year and a treatment. Its *follow-ups* are the later repairs that
keep the deck under the end-of-life limit. "Past" means past that limit.
"""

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
    """Every option of every facility, simulated with its follow-ups.

    `spending` (with access), `works` (whether there is work) and `past` are [year, facility,
    option]. `life` [facility, option] counts the years from now to the end of life.
    """

    spending: Floats
    works: Flags
    past: Flags
    life: Ints

    @classmethod
    def of(cls, facilities: eq.Stock, years: int) -> Self:
        count, treatments = facilities.offered.shape
        spending = np.empty((years, count, years * treatments))
        works, past = np.empty((2, *spending.shape), dtype=bool)
        life = np.empty(spending.shape[1:], dtype=int)
        for batch in facilities.batches(np.arange(count), _BATCH):
            few = facilities.take(batch)
            courses = eq.simulate(few, years, trigger=1.0)
            works[:, batch] = done = courses.works & courses.possible
            spending[:, batch] = (courses.spending + few.access[:, None]) * done
            past[:, batch] = eq.worst_levels(few, courses.levels) > 1
            life[batch] = years + eq.years_left(few, courses.ends, _LOOK_AHEAD_YEARS)
        return cls(spending, works, past, life)


@dataclass(frozen=True)
class _Candidates:
    """The options with and without their follow-ups, as [facility, first year, choice].

    The choices are each treatment with its follow-ups, then each without them. The discounted
    `cost` is infinite for a choice that cannot be made. `in_time` marks those that keep the deck
    under the limit throughout, or until the first follow-up that is left out.
    """

    first_cost: Floats
    cost: Floats
    years_past: Ints
    life: Ints
    in_time: Flags

    @classmethod
    def of(cls, simulated: _Options, discount: Floats) -> Self:
        """`discount` is the discount factor by year."""
        years, count, options = simulated.works.shape
        year, first = np.arange(years)[:, None, None], np.arange(years).repeat(options // years)

        def paired(repeated: np.ndarray, once: np.ndarray) -> np.ndarray:
            return np.dstack([values.reshape(count, years, -1) for values in (repeated, once)])

        def first_year(flags: Flags) -> Ints:
            return first_passage(np.moveaxis(flags, 0, -1))

        at_first = (first, slice(None), np.arange(options))
        first_cost, possible = simulated.spending[at_first].T, simulated.works[at_first].T
        follow_up_year, first_past = (
            first_year(simulated.works & (year > first)),
            first_year(simulated.past),
        )
        # Without its first follow-up, a deck is past the limit from that year to the end.
        once_past = (simulated.past & (year < follow_up_year)).sum(axis=0) + years - follow_up_year
        return cls(
            first_cost=paired(first_cost, first_cost),
            cost=paired(
                np.where(possible, np.einsum("yfo,y->fo", simulated.spending, discount), np.inf),
                # An option that has no follow-up is listed only once.
                np.where(possible & (follow_up_year < years), first_cost * discount[first], np.inf),
            ),
            years_past=paired(simulated.past.sum(axis=0), once_past),
            life=paired(simulated.life, follow_up_year + 1),
            in_time=paired(first_past == years, first_past >= follow_up_year),
        )


def option_rows(
    facilities: eq.Stock, register: pd.DataFrame, as_of: int, settings: MaintenanceSettings
) -> pd.DataFrame:
    """The rows of repair_options.csv: doing nothing, the works worth listing, and closures.

    A work is listed if it does better than nothing, and no other of its year beats it on years past
    the limit, total cost and first cost. `register` is indexed by facility, in the stock's order.
    """
    years, names = settings.plan.span(as_of), np.array(settings.repair.names)
    discount = discount_factors(np.arange(years), settings.plan.discount_rate)
    simulated, life_year = _Options.of(facilities, years), ints(register["life_year"])
    candidates = _Candidates.of(simulated, discount)
    first_cost, cost = candidates.first_cost, candidates.cost
    now = [members.states[:, None] for members in facilities.members]
    untouched_life = eq.years_left(facilities, now, years + _LOOK_AHEAD_YEARS)[:, 0]
    idle_past = np.clip(years + 1 - untouched_life, 0, years)
    gained = candidates.life - untouched_life[:, None, None]
    per_year = np.where(candidates.in_time & (gained > 0), cost / np.maximum(gained, 1), np.inf)

    possible = np.isfinite(cost)
    measures = (np.where(possible, m, np.inf) for m in (candidates.years_past, cost, first_cost))
    kept = eq.undominated(*measures) & possible & (candidates.years_past < idle_past[:, None, None])
    is_renewal = np.tile(names == RENEWAL, 2)
    # Beaten or not, these are listed for comparison: the best value, a renewal, and a repair now.
    kept |= _best(per_year) | _best(candidates.years_past, np.where(is_renewal, cost, np.inf))
    kept[:, 0, 0] = possible[:, 0, 0]  # This year, and the standard repair.

    facility, year, choice = np.nonzero(kept)
    treatment = choice % len(names)
    option = year * len(names) + treatment
    follows = simulated.works[:, facility, option].T & (np.arange(years) > year[:, None])
    follows[choice >= len(names)] = False
    spending = np.where(follows, simulated.spending[:, facility, option].T, np.nan)
    works = pd.DataFrame(
        {
            "facility": register.index[facility],
            "action": names[treatment],
            "year": as_of + year,
            "cost": first_cost[kept],
            **_later_works(spending, names[facilities.follow_up[facility, treatment]], as_of),
            "discounted_cost": cost[kept],
            "years_past": candidates.years_past[kept],
            # A life too long to follow is still no shorter than with nothing done.
            "life_year": np.maximum(as_of + candidates.life[kept], life_year[facility]),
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
    """Mark each facility's best choice, by the lowest of the first score, then of the next.

    Scores are [facility, first year, choice]. The last must be finite. The first of equals wins.
    """
    best = np.isfinite(scores[-1])
    for score in scores:
        best &= score == np.where(best, score, np.inf).min(axis=(1, 2), keepdims=True)
    ties = best.reshape(len(best), -1).cumsum(axis=1).reshape(best.shape)
    return np.asarray(best & (ties == 1))


def _later_works(
    spending: Floats, action: "np.ndarray[tuple[int], np.dtype[np.str_]]", as_of: int
) -> dict[str, list[str]]:
    """The follow-ups' action, years and costs as columns of text, with semicolons between years.

    `spending` is [option, year], and NaN in a year with no follow-up.
    """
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
            name if later else "" for name, later in zip(action.tolist(), years, strict=True)
        ],
        "later_years": [";".join(texts) for texts in years],
        "later_costs": [";".join(texts) for texts in costs],
    }


def _closures(
    register: pd.DataFrame, idle_past: Ints, discount: Floats, as_of: int
) -> pd.DataFrame:
    """An option of closing in each year, for facilities that have a closure cost and need work.

    `idle_past` is each facility's years past the limit if nothing is done.
    """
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
    """The rows of lifecycle.csv: each facility's cheapest option, and its best value."""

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
