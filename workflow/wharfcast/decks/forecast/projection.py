"""Carries decks forward in batches, through any repairs that they have yet to undergo.

A *unit* is what gets a forecast: one member type of a facility, or of a block. It is made of
*parts*, which are members that were last surveyed together (see starting_state.py).
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Floats, Ints
from wharfcast.core.scales import Scale
from wharfcast.core.tables.frames import floats, ints
from wharfcast.decks.forecast.equations.outlook import Outlook, Parts, pace_ahead
from wharfcast.decks.forecast.starting_state import Decks
from wharfcast.decks.rates.equations.scatter import Scatter
from wharfcast.decks.rates.tables import MODEL_WEIGHTS
from wharfcast.decks.shares import SERIES, by_scale, series_numbers, shares_of, with_shares
from wharfcast.decks.treatments.catalogue import catalogue_of, treatment_number
from wharfcast.decks.treatments.equations import Schedule
from wharfcast.decks.treatments.settings import Repair

UNIT = [*SERIES, "block"]
# Enough units to keep NumPy busy, and few enough for two centuries of each to fit in memory.
_BATCH = 1000
_SCATTER_COLUMNS = ("past_correlation", "present_correlation", "inspector_sd", "regrading")


@dataclass(frozen=True)
class Group:
    """Units (whole member types, or blocks) on one scale and model, ready to be carried.

    A unit's `start` is the latest year in which a part of it starts or is repaired.
    """

    scale: Scale
    model: int
    units: pd.DataFrame
    parts: Parts
    members: Floats
    schedule: Schedule


@dataclass(frozen=True)
class Batch:
    """Units with their outlook in `years`."""

    scale: Scale
    units: pd.DataFrame
    years: Ints
    outlook: Outlook

    def by_year(self) -> pd.DataFrame:
        """A row for each unit and year, with its shares."""
        rows = self.units.loc[self.units.index.repeat(self.years.shape[1])]
        shares = self.outlook.shares.reshape(self.years.size, -1)
        return with_shares(rows.assign(year=self.years.ravel()), self.scale, shares)


def groups_of(decks: Decks, parts: pd.DataFrame, repair: Repair) -> Iterator[Group]:
    """The `parts` as arrays, in groups of at most `_BATCH` units, with their pending repairs."""
    for scale, table in by_scale(parts.sort_values([*UNIT, "year", "repaired_block"])):
        pending = decks.pending_repairs(table, repair.lives)
        restored, treatments = _treatments(pending, repair, scale)
        pending = pending.assign(treatment=treatments)
        last_repair = pending.groupby("row")["repair_year"].max().reindex(table.index)
        start = np.fmax(floats(last_repair), floats(table["year"])).astype(np.int64)
        table = table.assign(start=start, repaired=last_repair.notna())
        table[["start", "repaired"]] = table.groupby(UNIT)[["start", "repaired"]].transform("max")
        # Decks with repairs are kept apart, because they take three times the work.
        for (model, _), alike in table.groupby(["model", "repaired"]):
            catalogue = catalogue_of(repair, scale, int(str(model)), restored)
            for _, batch in alike.groupby(series_numbers(alike, UNIT) // _BATCH):
                due = pending[pending["row"].isin(batch.index)]
                schedule = Schedule(
                    catalogue,
                    deck=batch.index.get_indexer(pd.Index(due["row"])),
                    year=ints(due["repair_year"] - due["year"]),
                    treatment=ints(due["treatment"]),
                )
                number = series_numbers(batch, UNIT)
                members = floats(batch.groupby(number)["members"].sum())
                units = batch.drop_duplicates(UNIT, ignore_index=True)[
                    [*UNIT, "built", "rates", "start", "repaired"]
                ]
                arrays = _arrays(batch, number, members, scale, decks.shared(scale))
                yield Group(scale, catalogue.model, units, arrays, members, schedule)


def _treatments(pending: pd.DataFrame, repair: Repair, scale: Scale) -> tuple[list[str], list[int]]:
    """The lists of grades that the repairs make sound, and each repair's number in a catalogue."""
    methods = pending["repair_method"].tolist()
    stated = pending.reindex(columns=["repair_grades"])["repair_grades"].tolist()
    known = set(repair.names)

    def restored_by(method: str, stated_grades: object) -> str:
        """Empty if the settings give the method's effect. Unknown methods mend the worst grade."""
        if isinstance(stated_grades, str) and stated_grades:
            return stated_grades
        return "" if method in known else scale.worst

    grades = [restored_by(*repair_row) for repair_row in zip(methods, stated, strict=True)]
    restored = sorted(set(grades) - {""})
    pairs = list(zip(methods, grades, strict=True))
    numbers = {pair: treatment_number(repair, restored, *pair) for pair in set(pairs)}
    return restored, [numbers[pair] for pair in pairs]


def project(
    decks: Decks, parts: pd.DataFrame, years_of: Callable[[pd.DataFrame], Ints], repair: Repair
) -> Iterator[Batch]:
    """Carry `parts` to the years that `years_of` gives for a table of units, as [unit, year]."""
    for group in groups_of(decks, parts, repair):
        shared = decks.shared(group.scale)
        scatter = Scatter(*(shared[name].item() for name in _SCATTER_COLUMNS))
        weights = {k: shared[name].fillna(0).item() for k, name in MODEL_WEIGHTS.items()}
        years = years_of(group.units)
        yield Batch(
            group.scale,
            group.units,
            years,
            Outlook(group.parts, group.schedule, years, group.members, scatter, weights),
        )


def same_years(years: list[int]) -> Callable[[pd.DataFrame], Ints]:
    return lambda units: np.tile(years, (len(units), 1))


def _arrays(
    batch: pd.DataFrame, number: Ints, members: Floats, scale: Scale, shared: pd.DataFrame
) -> Parts:
    """The `batch` of parts as arrays. Only pooled rates take the portfolio's grade factors.

    `number` is each part's unit, `members` counts each unit's members, and `shared` is the scale's
    row of portfolio_model.csv.
    """
    pooled = batch["pooled"].to_numpy(dtype=bool)[:, None]
    factors = np.where(pooled, floats(shared[scale.factor_columns]), 1.0)
    errors = pooled * floats(shared[[f"{name}_error" for name in scale.factor_columns]])
    rate, low, high = (floats(batch[name])[:, None] for name in ("rate", "rate_low", "rate_high"))
    # Where a member stands within its grade follows from the pace so far, not from today's.
    past = np.where(pooled[:, 0], shared["past_ratio"].item(), 1.0)
    change, typical = (pooled * shared[name].item() for name in ("pace_change", "typical_rate"))
    shares, interval = shares_of(batch, scale), (low / rate, high / rate)
    slow, fast = pace_ahead(rate * factors, interval, errors, change, typical, shares[:, :1])
    return Parts(
        series=number,
        weight=floats(batch["members"]) / members[number],
        year=ints(batch["year"]),
        age=np.rint(ints(batch["age"]) * past).astype(np.int64),
        shares=shares,
        pace=rate[:, 0],
        rates=rate * factors,
        slow_rates=slow,
        fast_rates=fast,
        pooled=pooled[:, 0],
    )
