"""Sums up one bridge's simulation as rows of the girder tables."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wharfcast.girders.equations import chloride
from wharfcast.girders.equations.corrosion import ruptured_share, section_loss, yield_share
from wharfcast.girders.equations.safety import (
    INTERVAL_ERRORS,
    Moments,
    counted_interval,
    failure_probability,
    passing_age,
    safety_index,
    safety_index_error,
)
from wharfcast.girders.reading import Bridge
from wharfcast.girders.settings import Girders
from wharfcast.girders.simulation import (
    Simulation,
    corrosion_course,
    holding_shift,
    mean_inputs,
    resistance,
)
from wharfcast.girders.tables import (
    BEYOND,
    CAUTION,
    CRITICAL,
    FORECAST,
    FROM_CONSTRUCTION,
    PERCENTILES,
)


def stage_rows(bridge: Bridge, settings: Girders, simulation: Simulation) -> pd.DataFrame:
    """The row of girder_stages: how many years each stage of corrosion takes.

    It has the years at the mean inputs, and their percentiles over the draws.
    """
    mean, drawn, course = mean_inputs(bridge, settings), simulation.inputs, simulation.corrosion
    typical, ingress = corrosion_course(mean, bridge, settings), settings.initiation
    years = {
        "initiation_years": typical.initiation,
        "propagation_years": typical.propagation,
        "acceleration_years": typical.years_to_cap,
        "propagation_sd": course.propagation.std(),
    }
    for column, sds in (("mean_curve_years", 0.0), ("early_curve_years", ingress.early_curve_sds)):
        years[column] = chloride.curve_crossing_age(
            drawn.cover, drawn.diffusion, drawn.surface, ingress.threshold_kg_m3, sds
        )
    for stage, sample in (
        ("initiation", course.initiation),
        ("propagation", course.propagation),
        ("cracking", course.initiation + course.propagation),
    ):
        for name, probability in PERCENTILES.items():
            # Draws that never corrode are infinite, so quantiles cannot be interpolated.
            years[f"{stage}_{name}"] = np.quantile(sample, probability, method="inverted_cdf")
    row = {
        **{name: float(value) if np.isfinite(value) else np.nan for name, value in years.items()},
        "built": bridge.built,
        "diffusion_cm2_year": float(mean.diffusion),
        "never_initiated_share": np.isinf(course.initiation).mean(),
        "redrawn_share": np.any(list(simulation.redrawn.values()), axis=0).mean(),
        "draws": settings.draws,
        "source_file": bridge.source_file,
    }
    return pd.DataFrame([row])


def safety_rows(bridge: Bridge, settings: Girders, simulation: Simulation) -> pd.DataFrame:
    """The rows of girder_safety, for each age and girder."""
    demand = Moments.of(simulation.demand)
    # One age at a time, so that memory does not grow with draws × years.
    ages = [
        _safety_at(age, bridge, settings, simulation, demand) for age in range(settings.years + 1)
    ]
    girders = bridge.girders.count
    return pd.DataFrame(
        {
            column: np.concatenate([np.broadcast_to(at[column], girders) for at in ages])
            for column in ages[0]
        }
    )


def _safety_at(
    age: int, bridge: Bridge, settings: Girders, simulation: Simulation, demand: Moments
) -> dict[str, Any]:
    """The columns of girder_safety at one `age`. Each is one value, or an array by girder.

    The columns `*_no_rupture` leave out the rupture of tendons at grouting defects.
    """
    course, laws, rupture = simulation.corrosion, settings.corrosion, settings.rupture
    loss = section_loss(course.amount(age), bridge.tendons.diameter_mm, laws.steel_density_mg_mm3)
    strength = yield_share(loss, laws.yield_loss_slope)
    ruptured = ruptured_share(
        course.years_corroding(age), simulation.inputs.life, rupture.shape, rupture.defect_share
    )
    remaining = resistance(bridge, settings, strength, 1 - ruptured)
    with_rupture = Moments.of(remaining)
    without_rupture = Moments.of(resistance(bridge, settings, strength, np.array(1.0)))
    failures = (remaining < simulation.demand).sum(axis=-1)
    low, high = counted_interval(failures, settings.draws)
    exhausted = (strength == 0).mean()
    row = {
        "girder": np.arange(bridge.girders.count) + 1,
        "age": age,
        "year": bridge.built + age,
        "demand_mean": demand.mean,
        "demand_sd": np.sqrt(demand.variance),
        "beta_se": safety_index_error(with_rupture, demand, settings.draws),
        "failed_share": failures / settings.draws,
        "failed_share_low": low,
        "failed_share_high": high,
        "initiated_share": (course.initiation <= age).mean(),
        "section_loss_mean": loss.mean(),
        "exhausted_share": exhausted,
        "extrapolated": exhausted >= settings.extrapolated_share,
    }
    for suffix, moments in (("", with_rupture), ("_no_rupture", without_rupture)):
        beta = safety_index(moments, demand)
        row[f"resistance_mean{suffix}"] = moments.mean
        row[f"resistance_sd{suffix}"] = np.sqrt(moments.variance)
        row[f"beta{suffix}"] = beta
        row[f"failure_probability{suffix}"] = failure_probability(beta)
    return row


def limit_rows(bridge: Bridge, settings: Girders, safety: pd.DataFrame) -> pd.DataFrame:
    """The rows of girder_limits for one bridge, from its `safety_rows`."""
    return pd.DataFrame(
        {"girder": girder, "thick_tendons": holding_shift(bridge, settings) > 0, **row}
        for girder, curve in safety.groupby("girder")
        for row in _girder_limits(bridge.built, settings, curve)
    )


def _status(age: float) -> str:
    """For the `age` at which β falls below a limit, which is NaN if it never does."""
    if np.isnan(age):
        return BEYOND
    return FROM_CONSTRUCTION if age == 0 else FORECAST


def _girder_limits(built: int, settings: Girders, curve: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """For the caution and the critical limit, when one girder's safety index β falls below it.

    `curve` is the girder's rows of `safety_rows`. `age` is read from β, with a 90% interval for the
    Monte Carlo error. But β assumes a normal margin, and so overlooks the few draws that corrode
    early. `counted_age` is when the share of draws that fail passes the probability that the limit
    stands for. Actions take the earlier of the two.
    """
    beta = curve["beta"].to_numpy()
    margin = INTERVAL_ERRORS * curve["beta_se"].to_numpy()
    for name, limit in ((CAUTION, settings.beta_caution), (CRITICAL, settings.beta_critical)):
        age = passing_age(beta, limit)
        # The lower end of the failed share's interval keeps one or two draws from setting the year.
        too_many = curve["failed_share_low"] > failure_probability(np.array(limit))
        counted_age = curve.loc[too_many, "age"].min()
        yield {
            "limit": name,
            "beta_limit": limit,
            "status": _status(age),
            "age": age,
            "age_low": passing_age(beta - margin, limit),
            "age_high": passing_age(beta + margin, limit),
            "year": built + np.floor(age),
            "age_no_rupture": passing_age(curve["beta_no_rupture"].to_numpy(), limit),
            "counted_age": counted_age,
            "counted_year": built + counted_age,
            "last_year": built + settings.years,
            "extrapolated": curve.loc[curve["age"] == np.ceil(age), "extrapolated"].any(),
        }
