"""How fast each measured point of a steel wall corrodes, and when it is too thin."""

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Floats
from wharfcast.core.messages import stock
from wharfcast.core.tables.frames import floats
from wharfcast.core.tables.measured import CATHODIC_PROTECTION, WALL
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.treatments.past_repairs import years_repaired
from wharfcast.measurements import equations
from wharfcast.measurements.anodes import protection_ends, protection_limits
from wharfcast.measurements.settings import Measurements
from wharfcast.measurements.standing import whole_years, years_built

THICKER = stock("the wall is thicker than when it was new, so it has no rate or year")
NO_AGE = stock("the wall's age is unknown or nil, so one reading gives no rate or year")
NEVER_PROTECTED = stock(
    "the facility has anodes, but this point has no year of protection, so it counts as unprotected"
)
NO_ANODES = stock("no anode was weighed, so protection is taken to end with this reading")
_POINT = ["facility", "block", "member", "member_id", "elevation_m"]


def wall_table(
    readings: pd.DataFrame, anodes: pd.DataFrame, tables: Tables, settings: Measurements
) -> pd.DataFrame:
    """Each point's latest reading, with its results. `anodes` has the rows of `anode_table`.

    A wall that was repaired in or after its reading's year is taken to be as new from the repair.
    """
    table, repairs = _by_point(readings), tables["repairs"]
    efficiency = settings.protection_efficiency
    year, original, measured, required, since = floats(
        table[["surveyed", "original_mm", "measured_mm", "required_mm", "protected_from"]]
    ).T
    # When protection ends with the anodes that were measured, and with any that replaced them.
    lapses, ends = (
        protection_ends(table, protection_limits(anodes, known, settings))
        for known in (repairs.iloc[:0], repairs)
    )
    renewed = years_repaired(table.assign(member=CATHODIC_PROTECTION), repairs)
    until = np.where(np.isnan(since), np.nan, np.where(np.isnan(ends), year, ends))

    def free_rate(start: Floats, start_mm: Floats) -> Floats:
        exposure = equations.exposure_years(start, year, np.array([since, until]), efficiency)
        return np.asarray((start_mm - measured) / np.where(exposure > 0, exposure, np.nan))

    before = floats(table.groupby("point")[["surveyed", "measured_mm"]].shift()).T
    rate = np.fmax(free_rate(years_built(table, tables), original), free_rate(*before))
    rate[(measured > original) | (rate < 0)] = np.nan
    repaired = years_repaired(table, repairs)
    start, start_mm = np.fmax(year, repaired), np.where(np.isnan(repaired), measured, original)
    gap = np.array([np.maximum(lapses, start), renewed])
    limit = equations.wall_limit_year(start, start_mm - required, rate, until, efficiency, gap)
    faults = {
        THICKER: measured > original,
        NO_AGE: np.isnan(rate),
        NEVER_PROTECTED: np.isnan(since) & table["facility"].isin(_with_anodes(tables)).to_numpy(),
        NO_ANODES: ~np.isnan(since) & np.isnan(ends),
    }
    table = table.assign(
        rate_mm_year=rate,
        protected_until=whole_years(until),
        repaired=repaired,
        ends=limit,
        limit_year=whole_years(limit),
        life_years=(original - required) / np.where(rate > 0, rate, np.nan),
        note=np.select(list(faults.values()), list(faults), ""),
    )
    return table.drop_duplicates("point", keep="last")


def wall_limits(walls: pd.DataFrame) -> pd.DataFrame:
    """The points that have a year, those furthest under their required thickness first."""
    rows = walls.dropna(subset="ends")
    rows = rows.assign(measurement=WALL, reading=rows["measured_mm"], limit=rows["required_mm"])
    return rows.iloc[np.argsort(floats(rows["reading"] - rows["limit"]), kind="stable")]


def _by_point(readings: pd.DataFrame) -> pd.DataFrame:
    """In order of time, with a number for each `point`.

    Where one place has several readings in a year, the thinnest follows on from the thinnest.
    """
    table = readings.sort_values(["surveyed", "measured_mm"], kind="stable", ignore_index=True)
    table["point"] = table.groupby([*_POINT, "surveyed"], dropna=False).cumcount()
    return table.assign(point=table.groupby([*_POINT, "point"], dropna=False).ngroup())


def _with_anodes(tables: Tables) -> list[str]:
    surveyed = tables["condition"][tables["condition"]["member"] == CATHODIC_PROTECTION]
    return [*tables["anode_readings"]["facility"], *surveyed["facility"]]
