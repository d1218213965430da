"""Schemas of the tables that assess concrete decks. docs/results.md explains their columns."""

from wharfcast.grades import CLIMATE_FACTORS, GOVERNING_MEMBERS, SCALES, SHARE_COLUMNS
from wharfcast.tables.columns import (
    FACILITY,
    SCALE,
    SERIES,
    SHARES,
    SOURCE,
    flag,
    number,
    share,
    table,
    text,
    whole,
    with_interval,
)

FORECAST, ALREADY, BEYOND = "forecast", "by then or earlier", "beyond the maximum age"
STATUSES = (FORECAST, ALREADY, BEYOND)
FACTOR_COLUMNS = {
    scale: [column.replace("grade", "factor") for column in columns[:-1]]
    for scale, columns in SHARE_COLUMNS.items()
}

_MODE = text(["facility", "pooled"])
_RATE_SOURCE = text(["survey", "environment", "portfolio", "assumed"])
_RATE = number(1e-9, 2)
_OPTIONAL = number(optional=True)
_OPTIONAL_WHOLE = whole(optional=True)
_OPTIONAL_SHARE = share(optional=True)
FORECAST_COLUMNS = {
    "year": whole(),
    "age": _OPTIONAL_WHOLE,
    **SCALE,
    **SHARES,
    **with_interval("mean_grade", number(0, 5)),
    "rates": _MODE,
}

SCHEMAS = {
    "facilities": table(
        ["facility"],
        {
            **FACILITY,
            "name": text(),
            "port": text(),
            "built": _OPTIONAL_WHOLE,
            **dict.fromkeys(["clearance_slab_m", "clearance_beam_m", *CLIMATE_FACTORS], _OPTIONAL),
            "importance": number(0),
            **dict.fromkeys(
                [
                    "replacement_cost",
                    "closure_cost",
                    "cover_cm",
                    "diffusion_cm2_year",
                    "surface_chloride_kg_m3",
                ],
                number(0, optional=True),
            ),
            **SOURCE,
        },
    ),
    "surveys": table(
        ["facility", "surveyed", "member", "block"],
        {
            **FACILITY,
            "surveyed": whole(),
            **SERIES,
            "block": text(),
            **SCALE,
            "members": whole(1, optional=True),
            **SHARES,
            **SOURCE,
            "source_last_row": whole(1),
        },
    ),
    "evidence": table(
        ["facility", "member", "surveyed", "block"],
        {
            **SERIES,
            "surveyed": whole(),
            "block": text(),
            "origin": _OPTIONAL_WHOLE,
            "age": _OPTIONAL_WHOLE,
            "history": text(["", "repaired", "replaced"]),
            **SCALE,
            "members": number(1),
            "has_count": flag(),
            "counted": flag(),
            **SHARES,
            **SOURCE,
        },
    ),
    "condition": table(
        ["facility", "member", "block"],
        {
            **SERIES,
            "block": text(),
            "surveyed": whole(),
            "age": _OPTIONAL_WHOLE,
            **SCALE,
            "members": number(0),
            "weight": share(),
            **SHARES,
        },
    ),
    "fits": table(
        ["facility", "member"],
        {
            **SERIES,
            **SCALE,
            "surveys": whole(1),
            "model": whole(1),
            "rate": _RATE,
            "kind": text(["fit", "upper_bound", "lower_bound", "after_repair"]),
            "misfit": share(),
            "misfit_p": share(),
            "poor_fit": flag(),
            "excess_scatter": number(),
        },
    ),
    "regression": table(
        ["scale", "member", "source"],
        {
            **SCALE,
            "member": text(GOVERNING_MEMBERS),
            "source": text(["published", "portfolio"]),
            "a": number(0),
            "b": number(),
            "t_slope": _OPTIONAL,
            "t_intercept": _OPTIONAL,
            "n": _OPTIONAL_WHOLE,
            "r2": _OPTIONAL_SHARE,
            "scatter": number(0),
            "lowest_clearance_m": number(),
            "highest_clearance_m": number(),
            "lowest_temperature_c": _OPTIONAL,
            "highest_temperature_c": _OPTIONAL,
            "used": flag(),
        },
    ),
    "correlations": table(
        ["scale", "member", "factor"],
        {
            **SCALE,
            "member": text(GOVERNING_MEMBERS),
            "factor": text(["clearance_m", *CLIMATE_FACTORS]),
            "n": whole(),
            "r2_rate": _OPTIONAL_SHARE,
            "r2_ratio": _OPTIONAL_SHARE,
        },
    ),
    "rates": table(
        ["facility", "member"],
        {
            **SERIES,
            **SCALE,
            "source": _RATE_SOURCE,
            "model": whole(1),
            **with_interval("rate", _RATE),
            "poor_fit": flag(),
            "note": text(),
        },
    ),
    "forecast_rates": table(
        ["facility", "member"],
        {
            **SERIES,
            **SCALE,
            "rates": _MODE,
            "source": _RATE_SOURCE,
            "pooled": flag(),
            "model": whole(1),
            **with_interval("rate", _RATE),
            "note": text(),
        },
    ),
    "portfolio_model": table(
        ["scale"],
        {
            **SCALE,
            "rates": _MODE,
            "series": whole(),
            "changes": whole(),
            "rate_spread": number(0, optional=True),
            "past_ratio": number(0),
            "past_correlation": number(0),
            "present_correlation": number(0),
            "inspector_sd": number(0),
            "regrading": number(0),
            **{
                name + suffix: number(0, optional=True)
                for suffix in ("", "_error")
                for names in FACTOR_COLUMNS.values()
                for name in names
            },
        },
    ),
    "forecast": table(["facility", "member", "year"], {**SERIES, **FORECAST_COLUMNS}),
    "block_forecast": table(
        ["facility", "member", "block", "year"],
        {**SERIES, "block": text(), "year": whole(), **SCALE, **SHARES, "past_life": flag()},
    ),
    "lifetime": table(
        ["facility", "member"],
        {
            **SERIES,
            **SCALE,
            "caution_age": _OPTIONAL_WHOLE,
            "life_age": _OPTIONAL_WHOLE,
            **with_interval("caution_year", whole()),
            **with_interval("life_year", whole()),
            "remaining_years": whole(),
            "status": text(STATUSES),
            "caution_status": text(STATUSES),
            "life_probability": share(),
        },
    ),
    "capacity": table(
        ["facility", "member", "block", "year", "basis"],
        {
            **SERIES,
            "block": text(),
            "year": whole(),
            "basis": text(["survey", "forecast"]),
            **SCALE,
            "representative_grade": text(SCALES["four"]),
            **with_interval("capacity_ratio", _OPTIONAL_SHARE),
            "probability": share(),
        },
    ),
    "ranking": table(
        ["facility"],
        {
            "rank": whole(1, optional=True),
            **FACILITY,
            "name": text(),
            "port": text(),
            "urgency": whole(1, optional=True),
            "score": number(0, optional=True),
            "governing_member": text(["", *GOVERNING_MEMBERS]),
            "capacity_surveyed": _OPTIONAL_SHARE,
            "capacity_now": _OPTIONAL_SHARE,
            **with_interval("capacity_horizon", _OPTIONAL_SHARE),
            "worst_grade_share": _OPTIONAL_SHARE,
            "worst_block": text(),
            "remaining_years": _OPTIONAL_WHOLE,
            **with_interval("life_year", _OPTIONAL_WHOLE),
            "life_probability": _OPTIONAL_SHARE,
            "rank_low": _OPTIONAL_WHOLE,
            "rank_high": _OPTIONAL_WHOLE,
            "scale": text(["", *SCALES]),
            "basis": text(["measured", "estimated", "assumed", "none"]),
            "rates": text(["", "facility", "pooled"]),
            "reason": text(),
            "reason_ja": text(),
        },
    ),
    "block_ranking": table(
        ["facility", "block"],
        {
            "rank": whole(1, optional=True),
            **FACILITY,
            "block": text(),
            "governing_member": text(["", *GOVERNING_MEMBERS]),
            "surveyed": whole(),
            "representative_grade": text(["", *SCALES["four"]]),
            "capacity_ratio": _OPTIONAL_SHARE,
        },
    ),
    "backtest": table(
        ["method"],
        {
            "method": text(["no_change", "paper", "facility", "pooled"]),
            "error": number(0),
            "coverage": _OPTIONAL_SHARE,
            "surveys": whole(1),
            "years_ahead": number(0),
        },
    ),
}
