"""Schemas of the tables about rates. docs/results.md explains their columns."""

from wharfcast.core.members import DECK_MEMBERS
from wharfcast.core.scales import Scale
from wharfcast.core.tables import columns as col
from wharfcast.core.tables.schema import Schema
from wharfcast.decks.surveys.tables import CLIMATE_FACTORS

RATE_MODE = col.text(["facility", "pooled"])
_RATE_SOURCE = col.text(["survey", "environment", "portfolio", "assumed"])
MODEL_WEIGHTS = {model: f"model_{model}_weight" for model in (1, 2, 3)}
_RATE = col.number(1e-9, 2)
FITS = Schema(
    "fits",
    ["facility", "member"],
    **col.FACILITY_MEMBER,
    **col.SCALE,
    surveys=col.whole(1),
    model=col.whole(1),
    rate=_RATE,
    kind=col.text(["fit", "upper_bound", "lower_bound", "after_repair"]),
    misfit=col.share(),
    misfit_p=col.share(),
    poor_fit=col.flag(),
    excess_scatter=col.number(),
)
REGRESSION = Schema(
    "regression",
    ["scale", "member", "source"],
    **col.SCALE,
    member=col.text(DECK_MEMBERS),
    source=col.text(["published", "portfolio"]),
    a=col.number(0),
    b=col.number(),
    t_slope=col.OPTIONAL_NUMBER,
    t_intercept=col.OPTIONAL_NUMBER,
    n=col.OPTIONAL_WHOLE,
    r2=col.OPTIONAL_SHARE,
    scatter=col.number(0),
    lowest_clearance_m=col.number(),
    highest_clearance_m=col.number(),
    lowest_temperature_c=col.OPTIONAL_NUMBER,
    highest_temperature_c=col.OPTIONAL_NUMBER,
    used=col.flag(),
)
CORRELATIONS = Schema(
    "correlations",
    ["scale", "member", "factor"],
    **col.SCALE,
    member=col.text(DECK_MEMBERS),
    factor=col.text(["clearance_m", *CLIMATE_FACTORS]),
    n=col.whole(),
    r2_rate=col.OPTIONAL_SHARE,
    r2_ratio=col.OPTIONAL_SHARE,
)
RATES = Schema(
    "rates",
    ["facility", "member"],
    **col.FACILITY_MEMBER,
    **col.SCALE,
    source=_RATE_SOURCE,
    model=col.whole(1),
    **col.with_interval("rate", _RATE),
    poor_fit=col.flag(),
    note=col.text(),
)
FORECAST_RATES = Schema(
    "forecast_rates",
    ["facility", "member"],
    **col.FACILITY_MEMBER,
    **col.SCALE,
    rates=RATE_MODE,
    source=_RATE_SOURCE,
    pooled=col.flag(),
    model=col.whole(1),
    **col.with_interval("rate", _RATE),
    note=col.text(),
)
PORTFOLIO_MODEL = Schema(
    "portfolio_model",
    ["scale"],
    **col.SCALE,
    rates=RATE_MODE,
    series=col.whole(),
    changes=col.whole(),
    rate_spread=col.number(0, optional=True),
    past_ratio=col.number(0),
    past_correlation=col.number(0),
    present_correlation=col.number(0),
    inspector_sd=col.number(0),
    regrading=col.number(0),
    **{
        name + suffix: col.number(0, optional=True)
        for suffix in ("", "_error")
        for scale in Scale
        for name in scale.factor_columns
    },
    age_exponent=col.number(0),
    model_low=col.whole(1, optional=True),
    model_high=col.whole(1, optional=True),
    **dict.fromkeys(MODEL_WEIGHTS.values(), col.OPTIONAL_SHARE),
    pace_change=col.number(0),
    typical_rate=col.number(0),
)
