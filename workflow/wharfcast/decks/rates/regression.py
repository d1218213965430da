"""Relates the fitted rates to the environment, and estimates rates from it.

A *curve* is rate = a·exp(b·clearance), which may be multiplied by a line in temperature. It is
either published (Komure et al. 2002) or a *refit* to the user's own facilities.
"""

from typing import Any

import numpy as np
import pandas as pd

from wharfcast.core.locations import SETTINGS_FILE
from wharfcast.core.members import CLEARANCES, plural
from wharfcast.core.messages import Message, term
from wharfcast.core.problems import Place, Problems
from wharfcast.core.scales import Scale
from wharfcast.core.tables.frames import floats, records
from wharfcast.decks.rates.equations.environment import clearance_rate, fit_line, temperature_factor
from wharfcast.decks.rates.tables import CORRELATIONS, REGRESSION
from wharfcast.decks.settings import Environment, TemperatureCurve
from wharfcast.decks.surveys.tables import CLIMATE_FACTORS

# Estimates are kept to rates that the chain can have and that an engineer could believe.
SLOWEST_ESTIMATE, FASTEST_ESTIMATE = 0.001, 1.0


def regress(
    fits: pd.DataFrame, facilities: pd.DataFrame, settings: Environment
) -> tuple[pd.DataFrame, pd.DataFrame, Problems]:
    """The regression and correlations tables. Rates that are only bounds take no part."""
    fitted = fits[fits["kind"] == "fit"].merge(facilities, on="facility")
    curves, correlations, warnings = [], [], Problems()
    for member in CLEARANCES:
        published, refits = _published(member, settings), {}
        samples = {s: fitted[(fitted["scale"] == s) & (fitted["member"] == member)] for s in Scale}
        for scale, sample in samples.items():
            if refit := _refit(sample, scale, member, not np.isnan(published["t_slope"])):
                refits[scale] = refit | {"used": settings.coefficients == "portfolio"}
        published["used"] = settings.coefficients == "published" or not refits
        curves += [published, *refits.values()]
        _warn_of_refits(member, samples, refits, settings, warnings)
        for scale, sample in samples.items():
            in_use = published if scale is Scale.SIX and published["used"] else refits.get(scale)
            correlations += _screen(sample, scale, member, in_use) if len(sample) else []
    return (
        REGRESSION.conform(pd.DataFrame(curves)),
        CORRELATIONS.conform(pd.DataFrame(correlations)),
        warnings,
    )


def _published(member: str, settings: Environment) -> dict[str, Any]:
    """The row of regression.csv for the `member` type's curve in the settings."""
    curve, temperature_terms = getattr(settings, member), None
    if isinstance(curve, TemperatureCurve):
        temperature_terms = (curve.t_slope, curve.t_intercept, *curve.temperature_range_c)
    return {
        "scale": Scale.SIX,
        "member": member,
        "source": "published",
        "a": curve.a,
        "b": curve.b,
        "n": None,
        "r2": np.nan,
        "scatter": curve.scatter,
        "lowest_clearance_m": curve.clearance_range_m[0],
        "highest_clearance_m": curve.clearance_range_m[1],
        **_temperature_terms(temperature_terms),
    }


def _temperature_terms(values: tuple[float, ...] | None) -> dict[str, float]:
    names = ("t_slope", "t_intercept", "lowest_temperature_c", "highest_temperature_c")
    return dict(zip(names, values or [np.nan] * 4, strict=True))


def _refit(
    sample: pd.DataFrame, scale: Scale, member: str, with_temperature: bool
) -> dict[str, Any] | None:
    """The row of regression.csv fitted to the `sample`, or None if no curve can be fitted."""
    sample = sample.dropna(subset=CLEARANCES[member])
    clearance, rate = floats(sample[CLEARANCES[member]]), floats(sample["rate"])
    line = fit_line(clearance, np.log(rate))
    # Nearly equal clearances can give a slope that overflows when carried back to H = 0.
    if line is None or abs(line.intercept) > 20:
        return None
    a, temperature = float(np.exp(line.intercept)), floats(sample["temperature_c"])
    temperature_line = (
        fit_line(temperature, rate / clearance_rate(clearance, a, line.slope))
        if with_temperature
        else None
    )
    return {
        "scale": scale,
        "member": member,
        "source": "portfolio",
        "a": a,
        "b": line.slope,
        "n": line.n,
        "r2": line.r2,
        # A prediction has the error of the two coefficients as well as the residual scatter.
        "scatter": line.scatter * np.sqrt(1 + 2 / line.n),
        "lowest_clearance_m": clearance.min(),
        "highest_clearance_m": clearance.max(),
        **_temperature_terms(
            (
                temperature_line.slope,
                temperature_line.intercept,
                np.nanmin(temperature),
                np.nanmax(temperature),
            )
            if temperature_line
            else None
        ),
    }


def _warn_of_refits(
    member: str,
    samples: dict[Scale, pd.DataFrame],
    refits: dict[Scale, dict[str, Any]],
    settings: Environment,
    warnings: Problems,
) -> None:
    """Warn of a refit that was asked for and failed, has few points, or slopes the wrong way."""
    if settings.coefficients == "portfolio" and not refits:
        message = Message(
            "too few facilities have both a fitted rate and a clearance to refit the {members}'"
            " equation (it needs three, at differing clearances); the published one is used"
        ).format(members=plural(member))
        warnings.warn("refit", Place(SETTINGS_FILE), message)
    for scale, refit in refits.items():
        what = Message("the refit for {members} on {scale} grades").format(
            members=plural(member), scale=term(scale)
        )
        place = Place(samples[scale]["source_file"].iloc[0])
        use = "" if refit["used"] else Message(" (it is shown, but not used)")
        if refit["n"] < settings.enough_facilities:
            message = Message("{what} rests on only {n} facilities, too few to trust{use}").format(
                what=what, n=refit["n"], use=use
            )
            warnings.warn("refit", place, message)
        if refit["b"] > 0:
            message = Message(
                "{what} has higher decks decaying faster, against the paper's finding{use}"
            ).format(what=what, use=use)
            warnings.warn("refit", place, message)


def _screen(
    sample: pd.DataFrame, scale: Scale, member: str, curve: dict[str, Any] | None
) -> list[dict[str, Any]]:
    """Komure et al.'s tables 7 and 8: R² of each factor against the rate x, and against x/x'.

    x' is the rate that `curve` gives for the facility's clearance.
    """
    clearance, rate = floats(sample[CLEARANCES[member]]), floats(sample["rate"])
    ratio = rate / clearance_rate(clearance, curve["a"], curve["b"]) if curve else rate * np.nan
    factors = {"clearance_m": clearance} | {name: floats(sample[name]) for name in CLIMATE_FACTORS}
    rows = []
    for name, values in factors.items():
        on_rate = fit_line(values, np.log(rate) if name == "clearance_m" else rate)
        on_ratio = None if name == "clearance_m" else fit_line(values, ratio)
        rows.append(
            {
                "scale": scale,
                "member": member,
                "factor": name,
                "n": int((~np.isnan(values)).sum()),
                "r2_rate": on_rate.r2 if on_rate else np.nan,
                "r2_ratio": on_ratio.r2 if on_ratio else np.nan,
            }
        )
    return rows


def environment_rates(facilities: pd.DataFrame, regression: pd.DataFrame) -> pd.DataFrame:
    """Estimated rates (grades per year) of slabs and beams with a clearance, before any margin.

    `outside` names the register's column that lies outside the equation's range, if any.
    """
    estimates = []
    for curve in records(regression[regression["used"]]):
        column = CLEARANCES[curve.member]
        clearance, temperature = floats(facilities[column]), floats(facilities["temperature_c"])
        rate = clearance_rate(clearance, curve.a, curve.b)
        rate = rate * temperature_factor(temperature, curve.t_slope, curve.t_intercept)
        outside = [
            (clearance < curve.lowest_clearance_m) | (clearance > curve.highest_clearance_m),
            (temperature < curve.lowest_temperature_c)
            | (temperature > curve.highest_temperature_c),
        ]
        estimate = facilities[["facility"]].assign(
            member=curve.member,
            curve_scale=curve.scale,
            estimate=np.clip(rate, SLOWEST_ESTIMATE, FASTEST_ESTIMATE),
            estimate_scatter=curve.scatter,
            outside=np.select(outside, [column, "temperature_c"], ""),
        )
        estimates.append(estimate[~np.isnan(clearance)])
    return pd.concat(estimates, ignore_index=True)
