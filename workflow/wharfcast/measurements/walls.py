"""How fast each measured point of a steel wall corrodes, and when it is too thin.

A wall's *free* rate is its loss of thickness without cathodic protection, in mm/year.
"""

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
AS_NEW = stock("assumed to be as new since its recorded repair")
REPAIRED_EARLY = stock(
    "the recorded repair came more than plan.years before the wall's limit, so it is taken to have"
    " treated only damaged members. If it renewed the wall, enter a new reading"
)
_BLOCK_AND_TYPE = ["facility", "block", "member"]
_POINT = [*_BLOCK_AND_TYPE, "member_id", "elevation_m"]


def wall_table(
    readings: pd.DataFrame,
    anodes: pd.DataFrame,
    tables: Tables,
    settings: Measurements,
    notice_years: int,
) -> pd.DataFrame:
    """Each point's latest reading, with its results. `anodes` has the rows of `anode_table`.

    A repair since the reading makes a block's walls as new only if one of them was within
    `notice_years` of its limit. Until then the programme mends just the members in grade a, and the
    record of a repair does not say which members were treated.
    """
    table, repairs = _by_point(readings), tables["repairs"]
    efficiency = settings.protection_efficiency
    year, original, measured, required, protected_from = floats(
        table[["surveyed", "original_mm", "measured_mm", "required_mm", "protected_from"]]
    ).T
    # When protection ends with the anodes that were measured, and with any that replaced them.
    old_anodes_end, protection_end = (
        protection_ends(table, protection_limits(anodes, counted_repairs, settings))
        for counted_repairs in (repairs.iloc[:0], repairs)
    )
    renewed = years_repaired(table.assign(member=CATHODIC_PROTECTION), repairs)
    protected_until = np.where(
        np.isnan(protected_from), np.nan, np.where(np.isnan(protection_end), year, protection_end)
    )

    def free_rate(start: Floats, start_mm: Floats) -> Floats:
        """From the thickness `start_mm` in the year `start` to this reading."""
        exposure = equations.exposure_years(
            start, year, np.array([protected_from, protected_until]), efficiency
        )
        return np.asarray((start_mm - measured) / np.where(exposure > 0, exposure, np.nan))

    previous_reading = floats(table.groupby("point")[["surveyed", "measured_mm"]].shift()).T
    # The faster of the rates since the wall was new and since the previous reading is the safer.
    rate = np.fmax(free_rate(years_built(table, tables), original), free_rate(*previous_reading))
    rate[(measured > original) | (rate < 0)] = np.nan

    def limit_year(start: Floats, start_mm: Floats) -> Floats:
        gap = np.array([np.maximum(old_anodes_end, start), renewed])
        return equations.wall_limit_year(
            start, start_mm - required, rate, protected_until, efficiency, gap
        )

    as_measured, repaired = limit_year(year, measured), years_repaired(table, repairs)
    is_latest = ~table.duplicated("point", keep="last")
    first_limit = pd.Series(whole_years(as_measured)).where(is_latest)
    first_limit = first_limit.groupby([table[key] for key in _BLOCK_AND_TYPE]).transform("min")
    is_early = floats(first_limit) > repaired + notice_years
    repaired = np.where(is_early, np.nan, repaired)
    limit = np.where(np.isnan(repaired), as_measured, limit_year(np.fmax(year, repaired), original))
    notes = {
        THICKER: measured > original,
        NO_AGE: np.isnan(rate),
        REPAIRED_EARLY: is_early,
        NEVER_PROTECTED: np.isnan(protected_from)
        & table["facility"].isin(_with_anodes(tables)).to_numpy(),
        NO_ANODES: ~np.isnan(protected_from) & np.isnan(protection_end),
        AS_NEW: ~np.isnan(repaired),
    }
    table = table.assign(
        rate_mm_year=rate,
        protected_until=whole_years(protected_until),
        repaired=repaired,
        ends=limit,
        limit_year=whole_years(limit),
        life_years=(original - required) / np.where(rate > 0, rate, np.nan),
        note=np.select(list(notes.values()), list(notes), ""),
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
