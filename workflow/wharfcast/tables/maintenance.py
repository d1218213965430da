"""Schemas of the tables about repairs, plans and inspections."""

from wharfcast.grades import MEMBERS
from wharfcast.tables.columns import (
    FACILITY,
    SERIES,
    SOURCE,
    flag,
    number,
    share,
    table,
    text,
    whole,
)
from wharfcast.tables.decks import FORECAST_COLUMNS

_AMOUNT, _OPTIONAL_AMOUNT = number(0), number(0, optional=True)
_YEAR, _OPTIONAL_WHOLE = whole(), whole(optional=True)
_COSTED = {"cost_unit": text(), "basis": text()}
_WORK = {"action": text(), "year": _YEAR, "cost": _AMOUNT}
_CALIBRATION = {"calibration": text(["survey", "paper"])}

SCHEMAS = {
    "repairs": table(
        ["facility", "member", "block", "year", "method"],
        {
            **FACILITY,
            "member": text(["", *MEMBERS]),
            "block": text(),
            "year": _YEAR,
            "method": text(),
            **SOURCE,
        },
    ),
    "repair_options": table(
        ["facility", "option"],
        {
            **FACILITY,
            "option": whole(),
            **_WORK,
            "year": _OPTIONAL_WHOLE,
            **dict.fromkeys(["later_action", "later_years", "later_costs"], text()),
            "discounted_cost": _AMOUNT,
            "years_past": whole(),
            "life_year": _OPTIONAL_WHOLE,
            "cost_per_year_gained": _OPTIONAL_AMOUNT,
            **_COSTED,
        },
    ),
    "lifecycle": table(
        ["facility"],
        {
            **FACILITY,
            "life_year": _YEAR,
            "target_year": _YEAR,
            "cheapest_option": _OPTIONAL_WHOLE,
            "cheapest_action": text(),
            "cheapest_year": _OPTIONAL_WHOLE,
            "cheapest_discounted_cost": _OPTIONAL_AMOUNT,
            "best_value_option": _OPTIONAL_WHOLE,
            "best_value_action": text(),
            "best_value_year": _OPTIONAL_WHOLE,
            "best_value_life_year": _OPTIONAL_WHOLE,
            "best_value_cost_per_year_gained": _OPTIONAL_AMOUNT,
            "note": text(),
            **_COSTED,
        },
    ),
    "plan": table(["year", "facility"], {**FACILITY, **_WORK, "option": whole(), **_COSTED}),
    "spending": table(
        ["year", "cost_unit"],
        {"year": _YEAR, "planned": _AMOUNT, "need": _AMOUNT, "budget": _OPTIONAL_AMOUNT, **_COSTED},
    ),
    "unfunded": table(
        ["facility"],
        {
            **FACILITY,
            **_WORK,
            "years_past": whole(),
            "years_past_if_funded": whole(),
            "cause": text(),
            **_COSTED,
        },
    ),
    "plan_summary": table(
        [],
        {
            "first_year": _YEAR,
            "target_year": _YEAR,
            "budget": _OPTIONAL_AMOUNT,
            "weighted_years_past": _AMOUNT,
            "bound": _AMOUNT,
            "gap": share(),
            "worst_first_years_past": _AMOUNT,
            "do_nothing_years_past": _AMOUNT,
            "unfunded_facilities": whole(),
            "discounted_cost": _OPTIONAL_AMOUNT,
            **_COSTED,
        },
    ),
    "repair_forecast": table(
        ["facility", "member", "option", "year"],
        {**SERIES, "option": text(["repair_now", "planned"]), **FORECAST_COLUMNS, "basis": text()},
    ),
    "inspection_costs": table(
        ["facility", "member", "interval"],
        {
            **SERIES,
            "interval": whole(1),
            **dict.fromkeys(["inspection", "repair", "loss", "total"], _AMOUNT),
            **_CALIBRATION,
        },
    ),
    "inspections": table(
        ["facility", "member"],
        {
            **SERIES,
            **_CALIBRATION,
            **dict.fromkeys(["level_rate", "cov", "onset_years"], _AMOUNT),
            "onset_source": text(),
            **dict.fromkeys(["best_interval", "early_interval", "late_interval"], whole(1)),
            "surveyed": _OPTIONAL_WHOLE,
            "due_year": _YEAR,
            "next_year": _YEAR,
            "cause": text(),
            "note": text(),
        },
    ),
    "actions": table(
        [],
        {
            "asset": text(),
            "kind": text(["deck", "girder", "steel"]),
            "action": text(),
            "year": _YEAR,
            "limit_passed": flag(),
            "reason": text(),
            "reason_ja": text(),
        },
    ),
}
