"""Schemas of the steel jackets' tables. docs/steel.md explains their columns."""

from wharfcast.tables.columns import SOURCE, flag, number, share, table, text, whole

FULL_INSPECTION, DEFECT, COATING = "full_inspection", "defect", "coating"
# The item that stands for a structure's whole splash and tidal zone.
ALL_LEGS = "all-legs"
# Degradation levels: the first is followed one defect at a time, the second is repaired at once.
MONITORED, FAILED = 2, 3
ACTIONS = (
    *("inspect_all_legs", "survey_sample_sections", "inspect_defect", "repair_defect"),
    *("reline_coating", "measure_coating"),
)
FORECAST, FOUND, RECORDED = "forecast", "found at inspection", "recorded only"
BEYOND, UNKNOWN = "beyond the maximum age", "too little data"

_STRUCTURE = {"structure": text()}
_ITEM = {**_STRUCTURE, "item": text()}
_KIND = {"kind": text([FULL_INSPECTION, DEFECT, COATING])}
_SURVEY = {**_STRUCTURE, "surveyed": whole()}
_MEASURE = number(0, optional=True)
_SIGNED = number(optional=True)
_FINDING = {**_ITEM, "surveyed": whole(), "level": whole(), "depth_mm": _MEASURE}
# Tables keep twelve decimals, which would leave two digits of a coefficient in mm²/s.
_DIFFUSION = dict.fromkeys(["diffusion_mm2_year", "diffusion_sd_mm2_year"], _MEASURE)
_THICKNESS = dict.fromkeys(["thickness_mm", "thickness_sd_mm"], _MEASURE)
_RATE = dict.fromkeys(["rate_mm_year", "rate_sd_mm_year"], _MEASURE)
_SYNTHETIC = {"synthetic": flag()}

INPUT_SCHEMAS = {
    "steel_structures": table(
        ["structure"],
        {
            **_STRUCTURE,
            "built": whole(),
            **dict.fromkeys(["lining_mm", "lining_sd_mm"], _MEASURE),
            **dict.fromkeys(["sections", "fully_inspected"], whole(optional=True)),
            "consequence": number(0),
            **_SYNTHETIC,
            **SOURCE,
        },
    ),
    "steel_pits": table(
        ["structure", "surveyed", "section", "item"],
        {**_SURVEY, "section": text(), "item": text(), "depth_mm": number(0), **SOURCE},
    ),
    "steel_defects": table(
        ["structure", "item", "surveyed"], {**_FINDING, **_RATE, "consequence": _MEASURE, **SOURCE}
    ),
    "steel_coatings": table(
        ["structure", "item"],
        {**_ITEM, **_THICKNESS, **_DIFFUSION, "consequence": _MEASURE, **SOURCE},
    ),
    "steel_thicknesses": table(
        [], {**_ITEM, "surveyed": whole(), "thickness_mm": number(0), **SOURCE}
    ),
    "steel_coupons": table(
        ["structure", "coupon", "surveyed"],
        {
            **_STRUCTURE,
            "coupon": text(),
            **dict.fromkeys(["surveyed", "exposed"], whole()),
            **dict.fromkeys(["penetration_mm", "diffusion_mm2_year"], _MEASURE),
            **SOURCE,
        },
    ),
    "steel_damage": table([], {**_FINDING, **SOURCE}),
    "steel_repairs": table(
        ["structure", "item", "repaired"], {**_ITEM, "repaired": whole(), **SOURCE}
    ),
}

RESULT_SCHEMAS = {
    "steel_schedule": table(
        ["structure", "item"],
        {
            **_ITEM,
            **_KIND,
            "rank": whole(1, optional=True),
            "level": whole(optional=True),
            "status": text([FORECAST, FOUND, RECORDED, BEYOND, UNKNOWN]),
            "action": text(["", *ACTIONS]),
            "due_age": _MEASURE,
            "due_year": whole(optional=True),
            "threshold": share(optional=True),
            "probability_now": share(optional=True),
            "risk_year": whole(),
            "probability": share(optional=True),
            "consequence": number(0),
            "risk": _MEASURE,
            "built": whole(),
            "start_age": whole(optional=True),
            **_THICKNESS,
            "depth_mm": _SIGNED,
            **_RATE,
            **_DIFFUSION,
            "note": text(),
            **_SYNTHETIC,
            **SOURCE,
        },
    ),
    "steel_pit_sample": table(
        ["structure", "surveyed", "section"],
        {**_SURVEY, "section": text(), "depth_mm": number(0), **_SYNTHETIC, **SOURCE},
    ),
    "steel_pit_fits": table(
        ["structure", "surveyed"],
        {
            **_SURVEY,
            **dict.fromkeys(["age", "n", "left_out", "return_period"], whole()),
            "deepest_mm": _MEASURE,
            "location_mm": _SIGNED,
            **dict.fromkeys(["scale_mm", "extreme_mm"], _MEASURE),
            "usable": flag(),
            **_SYNTHETIC,
        },
    ),
    "steel_probability": table(
        ["structure", "item", "year"],
        {**_ITEM, **_KIND, "year": whole(), "age": whole(), "probability": share(), **_SYNTHETIC},
    ),
}

SCHEMAS = INPUT_SCHEMAS | RESULT_SCHEMAS
