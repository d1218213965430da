"""Schemas of the tables that assess prestressed girders. docs/girders.md explains their columns."""

from wharfcast.tables.columns import flag, number, share, table, text, whole, with_interval

CAUTION, CRITICAL = "caution", "critical"
PASSED, FROM_CONSTRUCTION, NOT_PASSED = "forecast", "from construction", "beyond the last age"
PERCENTILES = {"p05": 0.05, "p50": 0.5, "p95": 0.95}

_YEARS = number(0, optional=True)
_BRIDGE = {"bridge": text(), "illustrative": flag()}
_GIRDER = {**_BRIDGE, "girder": whole(1)}

SCHEMAS = {
    "girder_stages": table(
        ["bridge"],
        {
            **_BRIDGE,
            "built": whole(),
            "diffusion_cm2_year": number(0),
            "initiation_years": _YEARS,
            "propagation_years": number(0),
            "acceleration_years": _YEARS,
            **{
                f"{stage}_{name}": _YEARS
                for stage in ("initiation", "propagation", "cracking")
                for name in PERCENTILES
            },
            "propagation_sd": number(0),
            "mean_curve_years": _YEARS,
            "early_curve_years": _YEARS,
            "never_initiated_share": share(),
            "redrawn_share": share(),
            "draws": whole(1),
            "source_file": text(),
        },
    ),
    "girder_safety": table(
        ["bridge", "girder", "age"],
        {
            **_GIRDER,
            "age": whole(),
            "year": whole(),
            "resistance_mean": number(0),
            "resistance_sd": number(0),
            "demand_mean": number(),
            "demand_sd": number(0),
            "beta": number(),
            "beta_se": number(0),
            "failure_probability": share(),
            **with_interval("failed_share", share()),
            "resistance_mean_no_rupture": number(0),
            "resistance_sd_no_rupture": number(0),
            "beta_no_rupture": number(),
            "failure_probability_no_rupture": share(),
            "initiated_share": share(),
            "section_loss_mean": share(),
            "exhausted_share": share(),
            "extrapolated": flag(),
        },
    ),
    "girder_limits": table(
        ["bridge", "girder", "limit"],
        {
            **_GIRDER,
            "limit": text([CAUTION, CRITICAL]),
            "beta_limit": number(0),
            "status": text([PASSED, FROM_CONSTRUCTION, NOT_PASSED]),
            **with_interval("age", _YEARS),
            "year": whole(optional=True),
            "age_no_rupture": _YEARS,
            "counted_age": whole(optional=True),
            "counted_year": whole(optional=True),
            "last_year": whole(),
            "extrapolated": flag(),
        },
    ),
}
