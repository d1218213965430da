"""Schemas of the measurements as read, and of what follows from them."""

from wharfcast.core.tables import columns as col
from wharfcast.core.tables.schema import Schema

_WHERE = {**col.FACILITY, "block": col.text(), "surveyed": col.YEAR}
_WALL = {
    **_WHERE,
    "member": col.text(),
    "member_id": col.text(),
    "elevation_m": col.OPTIONAL_NUMBER,
    "original_mm": col.AMOUNT,
    "measured_mm": col.AMOUNT,
    "required_mm": col.OPTIONAL_AMOUNT,
    "protected_from": col.OPTIONAL_WHOLE,
}
_ANODE = {
    **_WHERE,
    "anode": col.text(),
    "installed": col.OPTIONAL_WHOLE,
    "initial_kg": col.OPTIONAL_AMOUNT,
    "remaining_kg": col.OPTIONAL_AMOUNT,
    "potential_mv": col.OPTIONAL_NUMBER,
}
_CORE = {**_WHERE, "member": col.text(), "core": col.text()}

THICKNESS_READINGS = Schema("thickness_readings", [], **_WALL, **col.SOURCE)
ANODE_READINGS = Schema("anode_readings", [], **_ANODE, **col.SOURCE)
CORE_READINGS = Schema(
    "core_readings",
    [],
    **_CORE,
    depth_mm=col.AMOUNT,
    chloride_kg_m3=col.AMOUNT,
    cover_mm=col.OPTIONAL_AMOUNT,
    **col.SOURCE,
)

THICKNESS = Schema(
    "thickness",
    [],
    **_WALL,
    rate_mm_year=col.OPTIONAL_AMOUNT,
    protected_until=col.OPTIONAL_WHOLE,
    repaired=col.OPTIONAL_WHOLE,
    limit_year=col.OPTIONAL_WHOLE,
    note=col.text(),
    **col.SOURCE,
)
ANODES = Schema(
    "anodes",
    [],
    **_ANODE,
    rate_kg_year=col.OPTIONAL_AMOUNT,
    spent_year=col.OPTIONAL_WHOLE,
    protected=col.flag(),
    note=col.text(),
    **col.SOURCE,
)
CORES = Schema(
    "cores",
    list(_CORE),
    **_CORE,
    age=col.OPTIONAL_WHOLE,
    depths=col.whole(),
    surface_chloride_kg_m3=col.OPTIONAL_AMOUNT,
    diffusion_cm2_year=col.OPTIONAL_AMOUNT,
    r2=col.OPTIONAL_SHARE,
    cover_mm=col.OPTIONAL_AMOUNT,
    onset_age=col.OPTIONAL_AMOUNT,
    onset_year=col.OPTIONAL_WHOLE,
    note=col.text(),
    **col.SOURCE,
)
