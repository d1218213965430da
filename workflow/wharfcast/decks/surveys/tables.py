"""Schemas of the register and the surveys. docs/results.md explains their columns."""

from wharfcast.core.members import CLEARANCES
from wharfcast.core.scales import SCALE_OF_GRADE
from wharfcast.core.tables import columns as col
from wharfcast.core.tables.schema import Schema

# The register's columns that Komure et al. (2002) screened, besides the clearance.
CLIMATE_FACTORS = (
    "wind_m_s",
    "chloride_ppm",
    "temperature_c",
    "humidity_pct",
    "rainfall_mm",
    "wave_max",
    "wave_mean",
)
FACILITIES = Schema(
    "facilities",
    ["facility"],
    **col.FACILITY,
    name=col.text(),
    port=col.text(),
    built=col.OPTIONAL_WHOLE,
    **dict.fromkeys([*CLEARANCES.values(), *CLIMATE_FACTORS], col.OPTIONAL_NUMBER),
    importance=col.number(0),
    **dict.fromkeys(
        [
            "replacement_cost",
            "closure_cost",
            "cover_cm",
            "diffusion_cm2_year",
            "surface_chloride_kg_m3",
        ],
        col.number(0, optional=True),
    ),
    **col.SOURCE,
    area_m2=col.number(0, optional=True),
    inspection_class=col.text(["", "priority", "normal"]),
    rating=col.text(["", *"ABCD"]),
    cost_currency=col.text(),
    absent_members=col.added_text(),
    structure=col.added_text(),
    subsidy_rate=col.OPTIONAL_SHARE,
    design_life=col.OPTIONAL_AMOUNT,
    maintenance_level=col.added_text(),
)
# What a facility has where its register, or a caller's own table, lacks these columns.
FACILITY_DEFAULTS: dict[str, float | str] = {
    "area_m2": float("nan"),
    "inspection_class": "",
    "rating": "",
    "cost_currency": "",
    "absent_members": "",
    "structure": "",
    "subsidy_rate": float("nan"),
    "design_life": float("nan"),
    "maintenance_level": "",
}
SURVEYS = Schema(
    "surveys",
    ["facility", "surveyed", "member", "block"],
    **col.FACILITY,
    surveyed=col.whole(),
    member=col.text(),
    block=col.text(),
    **col.SCALE,
    members=col.whole(1, optional=True),
    **col.SHARES,
    **col.SOURCE,
    source_last_row=col.whole(1),
)
MEMBERS = Schema(
    "members",
    ["facility", "block", "member", "member_id", "surveyed"],
    **col.FACILITY,
    block=col.text(),
    member=col.text(),
    member_id=col.text(),
    row=col.OPTIONAL_WHOLE,
    column=col.OPTIONAL_WHOLE,
    surveyed=col.YEAR,
    grade=col.text(SCALE_OF_GRADE),
    previous_grade=col.text(["", *SCALE_OF_GRADE]),
)
EVIDENCE = Schema(
    "evidence",
    ["facility", "member", "surveyed", "block"],
    **col.FACILITY_MEMBER,
    surveyed=col.whole(),
    block=col.text(),
    origin=col.OPTIONAL_WHOLE,
    age=col.OPTIONAL_WHOLE,
    history=col.text(["", "repaired", "replaced"]),
    **col.SCALE,
    members=col.number(1),
    has_count=col.flag(),
    counted=col.flag(),
    **col.SHARES,
    **col.SOURCE,
)
CONDITION = Schema(
    "condition",
    ["facility", "member", "block"],
    **col.FACILITY_MEMBER,
    block=col.text(),
    surveyed=col.whole(),
    age=col.OPTIONAL_WHOLE,
    **col.SCALE,
    members=col.number(0),
    weight=col.share(),
    **col.SHARES,
)


REPAIRS = Schema(
    "repairs",
    ["facility", "member", "block", "year", "method"],
    **col.FACILITY,
    member=col.text(),
    block=col.text(),
    year=col.YEAR,
    method=col.text(),
    **col.SOURCE,
    cost=col.OPTIONAL_AMOUNT,
    currency=col.added_text(),
    # Those that a method makes sound, if the settings do not describe it.
    grades=col.added_text(),
)
