"""Recommends inspection intervals, and dates each deck's next inspection.

A *level* is damage on a continuous scale from 0 to 6 (see equations.py). A *series* is one member
type in one facility.
"""

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Floats, Ints
from wharfcast.core.members import DECK_CONCRETE
from wharfcast.core.messages import stock
from wharfcast.core.tables.common import assessment_year
from wharfcast.core.tables.frames import floats, ints
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.shares import SERIES, by_scale, shares_of, weighted_shares
from wharfcast.decks.treatments.past_repairs import origins
from wharfcast.decks.treatments.unconfirmed import unconfirmed_repairs
from wharfcast.maintenance.inspections import equations as model
from wharfcast.maintenance.inspections.intervals import (
    calibrate,
    cost_schedules,
    levels_of,
    prices_of,
    with_cores,
)
from wharfcast.maintenance.inspections.settings import Inspection
from wharfcast.maintenance.inspections.tables import INSPECTION_COSTS, INSPECTIONS
from wharfcast.maintenance.settings import MaintenanceSettings
from wharfcast.measurements.tables import CORES

PAST_LIFE, NEVER_SURVEYED, NEW_DECK, INTERVAL = (
    stock("past the end-of-life limit"),
    stock("never surveyed"),
    stock("new deck"),
    stock("interval"),
)
UNCONFIRMED, REQUIRED = stock("repair not confirmed"), stock("required interval")
NOT_CONCRETE = stock("the cost model is for deck concrete only")
# A repair is looked at in the year after it.
_CONFIRMING_YEARS = 1
# Waits are worked out for these levels, and a deck takes that of the next one up.
_LEVELS = np.linspace(0.5, 6.0, 111)
# The years after a survey over which intervals are costed.
_WINDOW_YEARS = 20


def plan_inspections(tables: Tables, all_settings: MaintenanceSettings) -> Tables:
    """The tables inspections and inspection_costs, for every series in the lifetime table."""
    settings, discount_rate = all_settings.inspection, all_settings.plan.discount_rate
    as_of, condition, repairs = assessment_year(tables), tables["condition"], tables["repairs"]
    table = tables["lifetime"][[*SERIES, "life_year"]].merge(tables["facilities"], on="facility")
    if table.empty:
        return {schema.name: schema.empty() for schema in (INSPECTIONS, INSPECTION_COSTS)}
    table["origin"] = origins(table, repairs, as_of + 1)
    table["repaired"] = unconfirmed_repairs(table, condition, repairs)
    # The level model is of chloride in concrete. Other types keep to the longest interval.
    concrete, costs = table[table["member"].isin(DECK_CONCRETE)], list[pd.DataFrame]()
    others = table.drop(concrete.index).assign(calibration="", onset_source="", note=NOT_CONCRETE)
    if len(concrete):
        concrete = with_cores(concrete, tables.get("cores", CORES.empty()))
        concrete = calibrate(concrete, tables["evidence"], settings)
        concrete, costs = cost_schedules(concrete, settings, discount_rate)
    table = pd.concat([concrete, others]).reindex(
        columns=table.columns.union(list(INSPECTIONS.columns))
    )
    table = table.drop(columns="surveyed").merge(
        _last_seen(condition, settings), on=SERIES, how="left"
    )
    wait = _waits(
        floats(table["level"].fillna(settings.initial_level)),
        floats(table["age"]),
        floats(table["importance"]),
        settings,
        discount_rate,
    )
    wait = np.where(table["member"].isin(DECK_CONCRETE), wait, settings.max_interval)
    return {
        "inspections": INSPECTIONS.stack([_dated(table, wait, as_of, settings)]),
        "inspection_costs": INSPECTION_COSTS.stack(costs),
    }


def _dated(table: pd.DataFrame, wait: Ints, as_of: int, settings: Inspection) -> pd.DataFrame:
    """`table` with each series' next inspection, its required year, and the `cause` of the date.

    `wait` is the recommended interval in years. The next inspection is never later than is
    required.
    """
    surveyed, origin, repaired = floats(table[["surveyed", "origin", "repaired"]]).T
    unseen = np.isnan(surveyed)
    is_new = unseen | ((origin >= surveyed) & (origin != floats(table["built"])))
    since, years = np.where(is_new, origin, surveyed), settings.required_years
    required = since + np.where(
        table["inspection_class"] == "priority", years.priority, years.normal
    )
    required = np.where(unseen, np.maximum(required, as_of), required)
    by_interval = since + np.where(is_new, settings.max_interval, wait)
    due = np.minimum(by_interval, required)
    past_life, unconfirmed = ints(table["life_year"]) <= as_of, ~is_new & ~np.isnan(repaired)
    due = np.where(unconfirmed, np.minimum(due, repaired + _CONFIRMING_YEARS), due)
    # The others of its facility were seen, so this type was missed rather than not yet due.
    missed = unseen & (table.groupby("facility")["surveyed"].transform("max") >= origin).fillna(
        False
    ).to_numpy(bool)
    due = np.where(past_life | missed, np.minimum(due, as_of), due)
    cause = np.select(
        [past_life, unseen & (due <= as_of), is_new, unconfirmed, required < by_interval],
        [PAST_LIFE, NEVER_SURVEYED, NEW_DECK, UNCONFIRMED, REQUIRED],
        INTERVAL,
    )
    return table.assign(
        due_year=due, next_year=np.maximum(due, as_of), required_year=required, cause=cause
    )


def _last_seen(condition: pd.DataFrame, settings: Inspection) -> pd.DataFrame:
    """Each series' mean level, and the year and age at which its longest-unseen part was seen."""
    current = condition[condition["weight"] > 0]
    oldest = current.sort_values("surveyed", kind="stable").drop_duplicates(SERIES)[
        [*SERIES, "surveyed", "age"]
    ]
    levels = [oldest[SERIES].iloc[:0].assign(level=np.nan)]
    for scale, decks in by_scale(weighted_shares(current, SERIES)):
        levels.append(
            decks[SERIES].assign(
                level=(shares_of(decks, scale) * levels_of(scale, settings)).sum(axis=1)
            )
        )
    return oldest.merge(pd.concat(levels), on=SERIES)


def _waits(
    level: Floats, age: Floats, importance: Floats, settings: Inspection, discount_rate: float
) -> Ints:
    """The cheapest interval over the years after a survey, from the level and age that it found.

    Each deck takes the shortest of the intervals of all levels up to its own, and all share the
    paper's scatter and onset. So at one age and importance, a worse deck never waits longer.
    """
    # A span is the years for which a deck has corroded. Each span is costed at each of _LEVELS.
    corroding = np.nan_to_num(age - settings.onset_years)
    spans, span_of = np.unique(np.where(corroding >= 1, corroding, 0), return_inverse=True)
    start, span = (grid.ravel() for grid in np.meshgrid(_LEVELS, spans))
    rate = np.where(
        span > 0,
        np.maximum(start - settings.initial_level, 0) / np.maximum(span, 1),
        settings.level_rate,
    )
    window = max(_WINDOW_YEARS, settings.max_interval)
    years = np.arange(window + settings.max_interval + 1.0)[:, None]
    costs = model.CostModel(
        model.median_level(years, rate, 0.0, start),
        model.median_level(years, rate, 0.0, settings.initial_level),
        np.full(len(rate), settings.cov),
        prices_of(settings, discount_rate),
    )
    parts = [
        model.whole_life_costs(costs, model.fixed_times(n, window), window)
        for n in range(1, settings.max_interval + 1)
    ]
    shape = (len(parts), 3, len(spans), len(_LEVELS))
    inspection, repair, loss = np.reshape(parts, shape).swapaxes(0, 1)
    wait = np.empty(len(level), dtype=np.int64)
    for index in range(len(spans)):
        decks = np.flatnonzero(span_of == index)
        totals = (inspection + repair)[:, index] + importance[decks, None, None] * loss[:, index]
        shortest = np.minimum.accumulate(totals.argmin(axis=1) + 1, axis=1)
        wait[decks] = shortest[
            np.arange(len(decks)), np.searchsorted(_LEVELS[:-1], level[decks] - 1e-9)
        ]
    return wait
