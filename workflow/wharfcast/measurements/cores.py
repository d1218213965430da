"""The chloride profile of each core, and the year in which corrosion begins at its bars."""

from typing import Any

import numpy as np
import pandas as pd

from wharfcast.core.messages import stock
from wharfcast.core.tables.frames import floats
from wharfcast.core.tables.schema import Tables
from wharfcast.measurements import equations
from wharfcast.measurements.standing import whole_years, years_built
from wharfcast.measurements.tables import CORES

FEW_DEPTHS = stock("the core has under three usable depths, so it is not fitted")
NO_AGE = stock("the concrete's age is unknown or nil, so the core is not fitted")
NO_FIT = stock(
    "the chloride does not fall with depth as diffusion would have it, so no fit is given"
)
NO_COVER = stock("neither the core nor the register gives a cover, so there is no year of onset")
NEVER = stock("the surface chloride is under the threshold, so corrosion is not forecast to begin")
MM_PER_CM = 10
_FEWEST_DEPTHS = 3
# In kg/m³. Concrete soaked in brine holds less, so a fit beyond this rests on one steep step.
_MOST_CHLORIDE = 100


def used_readings(core: pd.DataFrame) -> pd.DataFrame:
    """Rain and carbonation drive chloride from the skin, so an outermost dip is left out."""
    by_depth = core.groupby("depth_mm")["chloride_kg_m3"].mean()
    has_dip = len(by_depth) > 1 and by_depth.iloc[0] < by_depth.iloc[1]
    return core[core["depth_mm"] > by_depth.index[0]] if has_dip else core


def core_table(
    readings: pd.DataFrame, tables: Tables, least_r2: float, threshold_kg_m3: float
) -> pd.DataFrame:
    """A row for each core, with its fitted profile and its onset, or a `note` on why it has none.

    A fit must explain the share `least_r2` of the variance. Corrosion begins at `threshold_kg_m3`.
    """
    register_cover = readings["facility"].map(
        tables["facilities"].set_index("facility")["cover_cm"]
    )
    readings = readings.assign(
        age=floats(readings["surveyed"]) - years_built(readings, tables),
        register_cover_mm=MM_PER_CM * floats(register_cover),
    )
    rows = [_fitted(core, least_r2) for _, core in readings.groupby(CORES.key)]
    table = CORES.from_rows(rows)
    cover, diffusion, surface = floats(
        table[["cover_mm", "diffusion_cm2_year", "surface_chloride_kg_m3"]]
    ).T
    onset = equations.onset_years(cover / MM_PER_CM, diffusion, surface, threshold_kg_m3)
    onset = np.where(np.isfinite(onset) & ~np.isnan(surface), onset, np.nan)
    faults = [table["note"] != "", surface <= threshold_kg_m3, np.isnan(cover)]
    return table.assign(
        onset_age=onset,
        onset_year=whole_years(floats(table["surveyed"] - table["age"]) + onset),
        note=np.select(faults, [table["note"], NEVER, NO_COVER], ""),
    )


def _fitted(core: pd.DataFrame, least_r2: float) -> dict[str, Any]:
    """One core's row, from its readings: the fitted C₀, D and r², or else a `note`."""
    first, used = core.sort_values("source_row").iloc[0], used_readings(core)
    row = {str(name): value for name, value in first.items()} | {
        "depths": used["depth_mm"].nunique(),
        "cover_mm": core["cover_mm"].min() if core["cover_mm"].count() else first.register_cover_mm,
    }
    if row["depths"] < _FEWEST_DEPTHS:
        return row | {"note": FEW_DEPTHS}
    if not first.age > 0:
        return row | {"note": NO_AGE}
    depth, chloride = floats(used[["depth_mm", "chloride_kg_m3"]]).T
    profile = equations.fit_profile(depth / MM_PER_CM, chloride, first.age)
    if profile is None or profile.r2 < least_r2 or profile.surface_chloride_kg_m3 > _MOST_CHLORIDE:
        return row | {"note": NO_FIT}
    return row | profile._asdict()
