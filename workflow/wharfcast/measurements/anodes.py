"""How fast anodes waste away, and until when they protect each block."""

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Floats
from wharfcast.core.messages import stock
from wharfcast.core.tables.frames import floats
from wharfcast.core.tables.measured import ANODE, CATHODIC_PROTECTION, POTENTIAL
from wharfcast.decks.treatments.past_repairs import years_repaired
from wharfcast.measurements import equations
from wharfcast.measurements.settings import Measurements
from wharfcast.measurements.standing import whole_years

GREW = stock("the anode weighs more than when it was new, so it has no rate or year")
GREW_SINCE = stock("the anode weighs more than at its reading before, so it has no rate or year")
NO_LOSS = stock("the anode is new or has lost nothing, so it has no year")
_BLOCK = ["facility", "block"]


def anode_table(readings: pd.DataFrame, settings: Measurements) -> pd.DataFrame:
    """Each reading with its results. `spent` is the `spent_year` before it is rounded down."""
    table = readings.sort_values("surveyed", kind="stable", ignore_index=True)
    year, installed, initial, remaining, potential = floats(
        table[["surveyed", "installed", "initial_kg", "remaining_kg", "potential_mv"]]
    ).T
    before = table.groupby([*_BLOCK, "anode", "installed"])[["remaining_kg", "surveyed"]].shift()
    is_same_anode = (table["anode"] != "").to_numpy() & (floats(before["surveyed"]) < year)
    grew_since = is_same_anode & (remaining > floats(before["remaining_kg"]))
    rate = np.where(grew_since, np.nan, equations.anode_rate(initial, remaining, year - installed))
    spent = equations.anode_spent_year(year, remaining, rate)
    faults = [remaining > initial, grew_since, np.isnan(spent) & ~np.isnan(remaining)]
    return table.assign(
        rate_kg_year=rate,
        spent=spent,
        spent_year=whole_years(spent),
        protected=~(potential > settings.protective_potential_mv) & (remaining != 0),
        note=np.select(faults, [GREW, GREW_SINCE, NO_LOSS], ""),
    )


def protection_limits(
    anodes: pd.DataFrame, repairs: pd.DataFrame, settings: Measurements
) -> pd.DataFrame:
    """The readings that end a block's protection, with the year in which it `ends`.

    Each anode speaks through its latest reading. Renewed anodes last as long as the old ones did.
    """
    table = anodes.assign(member=CATHODIC_PROTECTION)
    table["repaired"] = years_repaired(table, repairs)
    # A block's anodes are renewed together, so newer anodes replace the readings made before them.
    newest = table.groupby(_BLOCK)["installed"].transform("max")
    table = table[~(floats(table["surveyed"]) < floats(newest))]

    def latest(column: str) -> pd.DataFrame:
        rows = table.dropna(subset=column)
        last = rows.groupby([*_BLOCK, "anode"])["surveyed"].transform("max")
        return rows[rows["surveyed"] == last]

    weighed, tested = latest("spent"), latest("potential_mv")
    life = floats(weighed["spent"]) - floats(weighed["installed"])
    weighed = weighed.assign(
        measurement=ANODE,
        reading=weighed["remaining_kg"],
        limit=0.0,
        life_years=life,
        ends=(weighed["repaired"] + life).fillna(weighed["spent"]),
    )
    has_failed = tested["potential_mv"] > settings.protective_potential_mv
    failed = tested[has_failed & tested["repaired"].isna()]
    failed = failed.sort_values("potential_mv", ascending=False, kind="stable")
    failed = failed.assign(
        measurement=POTENTIAL,
        reading=failed["potential_mv"],
        limit=settings.protective_potential_mv,
        ends=floats(failed["surveyed"]),
    )
    return pd.concat([weighed, failed], ignore_index=True)


def protection_ends(points: pd.DataFrame, limits: pd.DataFrame) -> Floats:
    """By point, the year in which its block's protection ends; NaN if its facility has no reading.

    A reading that names no block holds for all. A block with none takes its facility's earliest.
    """
    by_block = limits.groupby(_BLOCK)["ends"].min()
    of_block, of_all_blocks = (
        floats(by_block.reindex(pd.MultiIndex.from_frame(places)))
        for places in (points[_BLOCK], points[_BLOCK].assign(block=""))
    )
    earliest = floats(limits.groupby("facility")["ends"].min().reindex(points["facility"]))
    return np.where(
        np.isnan(of_block) | (points["block"] == ""), earliest, np.fmin(of_block, of_all_blocks)
    )
