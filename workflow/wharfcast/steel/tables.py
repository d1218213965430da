"""Schemas of the steel jackets' tables. docs/steel.md explains their columns."""

from wharfcast.core.tables import columns as col
from wharfcast.core.tables.schema import Schema

FULL_INSPECTION, DEFECT, COATING = "full_inspection", "defect", "coating"
# The item that stands for a structure's whole splash and tidal zone.
ALL_LEGS = "all-legs"
# A defect of level 2 gets its own forecast, and one of level 3 is repaired at once.
MONITORED, FAILED = 2, 3
_ACTIONS = (
    *("inspect_all_legs", "survey_sample_sections", "inspect_defect", "repair_defect"),
    *("reline_coating", "measure_coating"),
)
FORECAST, FOUND, RECORDED = "forecast", "found at inspection", "recorded only"
BEYOND, UNKNOWN, UNSURVEYED = "beyond the maximum age", "too little data", "never surveyed"

_STRUCTURE = {"structure": col.text()}
_ITEM = {**_STRUCTURE, "item": col.text()}
_KIND = {"kind": col.text([FULL_INSPECTION, DEFECT, COATING])}
_SURVEY = {**_STRUCTURE, "surveyed": col.whole()}
_FINDING = {**_ITEM, "surveyed": col.whole(), "level": col.whole(), "depth_mm": col.OPTIONAL_AMOUNT}
# Per year, since the tables' twelve decimals would keep only two digits of a value in mm²/s.
_DIFFUSION = dict.fromkeys(["diffusion_mm2_year", "diffusion_sd_mm2_year"], col.OPTIONAL_AMOUNT)
_THICKNESS = dict.fromkeys(["thickness_mm", "thickness_sd_mm"], col.OPTIONAL_AMOUNT)
_RATE = dict.fromkeys(["rate_mm_year", "rate_sd_mm_year"], col.OPTIONAL_AMOUNT)
_SYNTHETIC = {"synthetic": col.flag()}

STEEL_STRUCTURES = Schema(
    "steel_structures",
    ["structure"],
    **_STRUCTURE,
    built=col.whole(),
    **dict.fromkeys(["lining_mm", "lining_sd_mm"], col.OPTIONAL_AMOUNT),
    **dict.fromkeys(["sections", "fully_inspected"], col.whole(optional=True)),
    consequence=col.number(0),
    **_SYNTHETIC,
    **col.SOURCE,
)
STEEL_PITS = Schema(
    "steel_pits",
    ["structure", "surveyed", "section", "item"],
    **_SURVEY,
    section=col.text(),
    item=col.text(),
    depth_mm=col.number(0),
    **col.SOURCE,
)
STEEL_DEFECTS = Schema(
    "steel_defects",
    ["structure", "item", "surveyed"],
    **_FINDING,
    **_RATE,
    consequence=col.OPTIONAL_AMOUNT,
    **col.SOURCE,
)
STEEL_COATINGS = Schema(
    "steel_coatings",
    ["structure", "item"],
    **_ITEM,
    **_THICKNESS,
    **_DIFFUSION,
    consequence=col.OPTIONAL_AMOUNT,
    **col.SOURCE,
)
STEEL_THICKNESSES = Schema(
    "steel_thicknesses", [], **_ITEM, surveyed=col.whole(), thickness_mm=col.number(0), **col.SOURCE
)
STEEL_COUPONS = Schema(
    "steel_coupons",
    ["structure", "coupon", "surveyed"],
    **_STRUCTURE,
    coupon=col.text(),
    **dict.fromkeys(["surveyed", "exposed"], col.whole()),
    **dict.fromkeys(["penetration_mm", "diffusion_mm2_year"], col.OPTIONAL_AMOUNT),
    **col.SOURCE,
)
STEEL_DAMAGE = Schema("steel_damage", [], **_FINDING, **col.SOURCE)
STEEL_REPAIRS = Schema(
    "steel_repairs", ["structure", "item", "repaired"], **_ITEM, repaired=col.whole(), **col.SOURCE
)

STEEL_SCHEDULE = Schema(
    "steel_schedule",
    ["structure", "item"],
    **_ITEM,
    **_KIND,
    rank=col.whole(1, optional=True),
    level=col.whole(optional=True),
    status=col.text([FORECAST, FOUND, RECORDED, BEYOND, UNKNOWN, UNSURVEYED]),
    action=col.text(["", *_ACTIONS]),
    due_age=col.OPTIONAL_AMOUNT,
    due_year=col.whole(optional=True),
    threshold=col.share(optional=True),
    probability_now=col.share(optional=True),
    risk_year=col.whole(),
    probability=col.share(optional=True),
    consequence=col.number(0),
    risk=col.OPTIONAL_AMOUNT,
    built=col.whole(),
    start_age=col.whole(optional=True),
    **_THICKNESS,
    depth_mm=col.OPTIONAL_NUMBER,
    **_RATE,
    **_DIFFUSION,
    note=col.text(),
    **_SYNTHETIC,
    **col.SOURCE,
    probability_due=col.share(optional=True),
    threshold_year=col.whole(optional=True),
    trend_year=col.whole(optional=True),
    trend_rate_mm_year=col.OPTIONAL_AMOUNT,
)
STEEL_PIT_SAMPLE = Schema(
    "steel_pit_sample",
    ["structure", "surveyed", "section"],
    **_SURVEY,
    section=col.text(),
    depth_mm=col.number(0),
    **_SYNTHETIC,
    **col.SOURCE,
)
STEEL_PIT_FITS = Schema(
    "steel_pit_fits",
    ["structure", "surveyed"],
    **_SURVEY,
    **dict.fromkeys(["age", "n", "left_out", "return_period"], col.whole()),
    deepest_mm=col.OPTIONAL_AMOUNT,
    location_mm=col.OPTIONAL_NUMBER,
    **dict.fromkeys(["scale_mm", "extreme_mm"], col.OPTIONAL_AMOUNT),
    usable=col.flag(),
    **_SYNTHETIC,
)
STEEL_PROBABILITY = Schema(
    "steel_probability",
    ["structure", "item", "year"],
    **_ITEM,
    **_KIND,
    year=col.whole(),
    age=col.whole(),
    probability=col.share(),
    **_SYNTHETIC,
)


# By the stem of the file's name in data/steel/.
STEEL_INPUTS = {
    schema.name.removeprefix("steel_"): schema
    for schema in (
        *(STEEL_STRUCTURES, STEEL_PITS, STEEL_DEFECTS, STEEL_COATINGS),
        *(STEEL_THICKNESSES, STEEL_COUPONS, STEEL_DAMAGE, STEEL_REPAIRS),
    )
}
