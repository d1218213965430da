"""Schemas of the tables that assess prestressed girders. docs/girders.md explains their columns."""

from wharfcast.core.tables import columns as col
from wharfcast.core.tables.schema import Schema

CAUTION, CRITICAL = "caution", "critical"
# When β falls below a limit: at a forecast age, even when new, or not within the years simulated.
FORECAST, FROM_CONSTRUCTION, BEYOND = "forecast", "from construction", "beyond the last age"
PERCENTILES = {"p05": 0.05, "p50": 0.5, "p95": 0.95}

_BRIDGE = {"bridge": col.text(), "illustrative": col.flag()}
_GIRDER = {**_BRIDGE, "girder": col.whole(1)}

GIRDER_STAGES = Schema(
    "girder_stages",
    ["bridge"],
    **_BRIDGE,
    built=col.whole(),
    diffusion_cm2_year=col.number(0),
    initiation_years=col.OPTIONAL_AMOUNT,
    propagation_years=col.number(0),
    acceleration_years=col.OPTIONAL_AMOUNT,
    **{
        f"{stage}_{name}": col.OPTIONAL_AMOUNT
        for stage in ("initiation", "propagation", "cracking")
        for name in PERCENTILES
    },
    propagation_sd=col.number(0),
    mean_curve_years=col.OPTIONAL_AMOUNT,
    early_curve_years=col.OPTIONAL_AMOUNT,
    never_initiated_share=col.share(),
    redrawn_share=col.share(),
    draws=col.whole(1),
    source_file=col.text(),
)
GIRDER_SAFETY = Schema(
    "girder_safety",
    ["bridge", "girder", "age"],
    **_GIRDER,
    age=col.whole(),
    year=col.whole(),
    resistance_mean=col.number(0),
    resistance_sd=col.number(0),
    demand_mean=col.number(),
    demand_sd=col.number(0),
    beta=col.number(),
    beta_se=col.number(0),
    failure_probability=col.share(),
    **col.with_interval("failed_share", col.share()),
    resistance_mean_no_rupture=col.number(0),
    resistance_sd_no_rupture=col.number(0),
    beta_no_rupture=col.number(),
    failure_probability_no_rupture=col.share(),
    initiated_share=col.share(),
    section_loss_mean=col.share(),
    exhausted_share=col.share(),
    extrapolated=col.flag(),
)
GIRDER_LIMITS = Schema(
    "girder_limits",
    ["bridge", "girder", "limit"],
    **_GIRDER,
    limit=col.text([CAUTION, CRITICAL]),
    beta_limit=col.number(0),
    status=col.text([FORECAST, FROM_CONSTRUCTION, BEYOND]),
    **col.with_interval("age", col.OPTIONAL_AMOUNT),
    year=col.whole(optional=True),
    age_no_rupture=col.OPTIONAL_AMOUNT,
    counted_age=col.whole(optional=True),
    counted_year=col.whole(optional=True),
    last_year=col.whole(),
    extrapolated=col.flag(),
    thick_tendons=col.flag(),
)


# A validated bridge, as JSON.
BRIDGES = Schema("bridges", [], definition=col.text())
