"""Which columns of the measurements a reader sees, and which forecasts are worth a chart."""

from typing import NamedTuple

import pandas as pd

from wharfcast.core.messages import Message
from wharfcast.core.tables.measured import ANODE, WALL, measured_limits
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.shares import SERIES

# With fewer members than this, each is over a tenth of its type, and a curve of shares misleads.
FEWEST_CHARTED = 10
WEIGHED, FEW, THIN = "weighed", "few", "thin"


class Shown(NamedTuple):
    """A column with `digits` holds numbers. One that `is_life` holds a forecast year."""

    name: str
    title: Message
    digits: int | None = None
    is_life: bool = False


_WHERE = (Shown("block", Message("Block")), Shown("surveyed", Message("Year")))
_MEMBER, _NOTE = Shown("member", Message("Members")), Shown("note", Message("Note"))
MEASUREMENTS = {
    "thickness": (
        Message("Wall thickness"),
        (
            *_WHERE,
            _MEMBER,
            Shown("member_id", Message("Id")),
            Shown("elevation_m", Message("Level (m)"), 1),
            Shown("original_mm", Message("New (mm)"), 1),
            Shown("measured_mm", Message("Measured (mm)"), 2),
            Shown("required_mm", Message("Required (mm)"), 1),
            Shown("rate_mm_year", Message("Free rate (mm a year)"), 3),
            Shown("limit_year", Message("Reaches the limit"), is_life=True),
            _NOTE,
        ),
    ),
    "anodes": (
        Message("Anodes and potentials"),
        (
            *_WHERE,
            Shown("anode", Message("Id")),
            Shown("installed", Message("Installed")),
            Shown("initial_kg", Message("New (kg)"), 1),
            Shown("remaining_kg", Message("Left (kg)"), 1),
            Shown("rate_kg_year", Message("Loss (kg a year)"), 1),
            Shown("spent_year", Message("Spent"), is_life=True),
            Shown("potential_mv", Message("Potential (mV)"), 0),
            _NOTE,
        ),
    ),
    "cores": (
        Message("Chloride cores"),
        (
            *_WHERE,
            _MEMBER,
            Shown("core", Message("Id")),
            Shown("surface_chloride_kg_m3", Message("Surface chloride (kg/m3)"), 1),
            Shown("diffusion_cm2_year", Message("Diffusion (cm2 a year)"), 3),
            Shown("cover_mm", Message("Cover (mm)"), 0),
            Shown("onset_year", Message("Corrosion starts"), is_life=True),
            _NOTE,
        ),
    ),
}
WHY_UNCHARTED = {
    WEIGHED: Message("From the anodes' measured mass, not from grades."),
    FEW: Message("Too few members for a chart, so the years are rough."),
    THIN: Message("By grades alone. A measured wall reaches its required thickness sooner."),
}


def wall_years(tables: Tables) -> "pd.Series[float]":
    """For each row of lifetime.csv, the first year in which a measured wall reaches its limit."""
    limits = measured_limits(tables)
    first = limits[limits["measurement"] == WALL].groupby(SERIES)["limit_year"].min()
    return tables["lifetime"][SERIES].join(first, on=SERIES)["limit_year"].astype(float)


def lives(tables: Tables) -> pd.DataFrame:
    """lifetime.csv with each type's `count`, its `wall_year`, and any reason to be `uncharted`."""
    lifetime, condition, limits = tables["lifetime"], tables["condition"], measured_limits(tables)
    counts = condition[condition["weight"] > 0].groupby(SERIES)["members"].sum().rename("count")
    table = lifetime.join(counts, on=SERIES)
    weighed = pd.MultiIndex.from_frame(limits[limits["measurement"] == ANODE][SERIES])
    uncharted = pd.Series("", table.index).mask(table["count"] < FEWEST_CHARTED, FEW)
    is_weighed = pd.MultiIndex.from_frame(table[SERIES]).isin(weighed)
    wall = wall_years(tables)
    is_thin = (wall < table["life_year"]) & (wall <= tables["forecast"]["year"].max())
    uncharted = uncharted.mask(is_thin, THIN).mask(is_weighed, WEIGHED)
    return table.assign(uncharted=uncharted, wall_year=wall)
