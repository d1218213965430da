"""Calibrates the level model on each deck's survey, and costs its inspection schedules.

A *level* is damage on a continuous scale from 0 to 6 (see equations.py), and `cov` is its
coefficient of variation. A *series* is one member type in one facility. "The paper" is Matsushima,
Seki and Matsui.
"""

from itertools import product

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Floats, Ints
from wharfcast.core.members import COPING, DECK_CONCRETE
from wharfcast.core.messages import stock
from wharfcast.core.scales import Scale
from wharfcast.core.tables.frames import floats
from wharfcast.decks.shares import SERIES, by_scale, shares_of
from wharfcast.decks.surveys.evidence import whole_surveys
from wharfcast.maintenance.inspections import equations as model
from wharfcast.maintenance.inspections.settings import Inspection
from wharfcast.measurements.cores import MM_PER_CM
from wharfcast.measurements.equations import onset_years

_TABULATED_INTERVALS = 10
_BATCH = 1000
NO_SURVEY = stock("no survey of the unrepaired deck; the paper's values are used")
NO_AGE = stock("no completion year; the paper's values are used")
ONE_GRADE = stock("all in one grade; the paper's values are used")
BEFORE_ONSET = stock("surveyed before corrosion should have begun; the paper's values are used")
NEAR_ONSET = stock("surveyed soon after corrosion should have begun, so its rate is unsure")
# In years. Before this, a year's error in the onset changes the rate by over a fifth.
_SURE_AFTER = 5
NEVER_PAYS = stock(
    "the cost model fails here, as it favours never inspecting even at the paper's scatter;"
    " inspect by the required year"
)
TOO_WIDE = stock(
    "the scatter is too wide for the cost model, which would favour never inspecting; the intervals"
    " use the paper's scatter"
)


def levels_of(scale: Scale, settings: Inspection) -> Floats:
    """The level of each grade: on 0-V, the middle of its range in the paper's table 3."""
    return np.array(np.arange(6) + 0.5 if scale is Scale.SIX else settings.four_grade_levels)


def prices_of(settings: Inspection, discount_rate: float) -> model.Prices:
    loss_rate = discount_rate if settings.discount_losses else 0.0
    return model.Prices(
        settings.inspection_cost,
        settings.repair_costs,
        settings.loss_cost,
        discount_rate,
        loss_rate,
    )


def with_cores(series: pd.DataFrame, cores: pd.DataFrame) -> pd.DataFrame:
    """`series`, with their cores' C₀, D and cover in place of the register's.

    The core with the earliest onset speaks for its member type, and for any type that has no core.
    """
    is_of_deck = cores["member"].isin([*DECK_CONCRETE, COPING])
    fitted = cores[cores["diffusion_cm2_year"].notna() & is_of_deck]
    fitted = fitted.assign(cover_cm=fitted["cover_mm"] / MM_PER_CM).sort_values(
        ["onset_age", "diffusion_cm2_year"], ascending=[True, False]
    )
    columns = ["surface_chloride_kg_m3", "diffusion_cm2_year", "cover_cm"]
    same_type, any_type = (
        series.join(fitted.drop_duplicates(key).set_index(key)[columns].add_prefix("core_"), on=key)
        for key in (SERIES, ["facility"])
    )
    from_cores = {
        name: same_type[f"core_{name}"].fillna(any_type[f"core_{name}"]) for name in columns
    }
    table = series.assign(
        **{name: values.fillna(series[name]) for name, values in from_cores.items()}
    )
    return table.assign(is_cored=from_cores["diffusion_cm2_year"].notna())


def calibrate(series: pd.DataFrame, evidence: pd.DataFrame, settings: Inspection) -> pd.DataFrame:
    """`series`, which have the register's columns, with a `level_rate`, `cov` and `onset_years`.

    The rate (levels per year) and `cov` come from the latest survey before any repair. Where that
    cannot give them, the paper's values are used, and the `note` says why.
    """
    latest = whole_surveys(evidence[evidence["history"] == ""]).drop_duplicates(SERIES, keep="last")
    moments = [latest[[*SERIES, "age"]].iloc[:0].assign(level=np.nan, cov=np.nan)]
    for scale, surveys in by_scale(latest):
        level, cov = model.level_moments(
            shares_of(surveys, scale), levels_of(scale, settings), floats(surveys["members"])
        )
        moments.append(surveys[[*SERIES, "age"]].assign(level=level, cov=cov))
    table = series.merge(pd.concat(moments), on=SERIES, how="left")
    by_fick = onset_years(
        floats(table["cover_cm"]),
        floats(table["diffusion_cm2_year"].fillna(settings.diffusion_cm2_year)),
        floats(table["surface_chloride_kg_m3"].fillna(settings.surface_chloride_kg_m3)),
        settings.threshold_chloride_kg_m3,
    )
    has_cover = table["cover_cm"].notna().to_numpy()
    onset, age, level = (
        np.where(has_cover, by_fick, settings.onset_years),
        floats(table["age"]),
        floats(table["level"]),
    )
    # Less than a year of corrosion would turn any defect into an absurd rate.
    faults = [
        np.isnan(level),
        np.isnan(age),
        (floats(table["cov"]) < 1e-9) | (level <= settings.initial_level),
        age < onset + 1,
    ]
    note = np.select(faults, [NO_SURVEY, NO_AGE, ONE_GRADE, BEFORE_ONSET], "")
    is_calibrated = note == ""
    # Corrosion that has been seen has begun, whatever Fick's law says.
    trusts_fick = (
        has_cover
        & np.isfinite(onset)
        & ~((note == BEFORE_ONSET) & (level > settings.initial_level))
    )
    return table.assign(
        calibration=np.where(is_calibrated, "survey", "paper"),
        onset_source=np.select(
            [trusts_fick & table["is_cored"], trusts_fick],
            [stock("cores"), stock("cover and chloride")],
            "paper",
        ),
        onset_years=np.where(trusts_fick, onset, settings.onset_years),
        level_rate=np.where(
            is_calibrated,
            (level - settings.initial_level) / np.maximum(age - onset, 1),
            settings.level_rate,
        ),
        cov=np.where(is_calibrated, table["cov"], settings.cov),
        note=np.where(is_calibrated & (age < onset + _SURE_AFTER), NEAR_ONSET, note),
    )


def cost_schedules(
    table: pd.DataFrame, settings: Inspection, discount_rate: float
) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    """Calibrated series with their best intervals, and the rows of the inspection_costs table."""
    life, prices = settings.service_life, prices_of(settings, discount_rate)
    allowed = range(1, settings.max_interval + 1)
    tabulated = range(1, max(_TABULATED_INTERVALS, settings.max_interval) + 1)
    phases = np.array(list(product(allowed, allowed)))
    chosen, costs = [], []
    for first in range(0, len(table), _BATCH):
        batch = table.iloc[first : first + _BATCH]
        surveyed_model = _cost_model(batch, floats(batch["cov"]), settings, prices)
        fixed = np.stack(
            [surveyed_model.costs(model.fixed_times(interval, life)) for interval in tabulated]
        )
        for interval, (inspection, repair, loss) in zip(tabulated, fixed, strict=True):
            parts = {"inspection": inspection, "repair": repair, "loss": loss}
            costs.append(
                batch[[*SERIES, "calibration"]].assign(
                    interval=interval, **parts, total=inspection + repair + loss
                )
            )
        # Loss is charged only when an inspection finds it, so a wide scatter rewards not looking.
        too_wide = (surveyed_model.costs([life]).sum(axis=0) < fixed.sum(axis=1).min(axis=0)) & (
            floats(batch["cov"]) > settings.cov
        )
        guarded_model = _cost_model(
            batch, np.where(too_wide, settings.cov, batch["cov"]), settings, prices
        )
        regular = [guarded_model.costs(model.fixed_times(n, life)).sum(axis=0) for n in tabulated]
        never_pays = too_wide & (guarded_model.costs([life]).sum(axis=0) < np.min(regular, axis=0))
        importance = floats(batch["importance"])
        best = _best_schedule(
            guarded_model, [model.fixed_times(n, life) for n in allowed], life, importance
        )
        best_phases = _best_schedule(
            guarded_model,
            [
                model.two_phase_times(early, late, settings.early_years, life)
                for early, late in phases.tolist()
            ],
            life,
            importance,
        )
        chosen.append(
            batch.assign(
                best_interval=np.array(allowed)[best],
                early_interval=phases[best_phases, 0],
                late_interval=phases[best_phases, 1],
                note=batch["note"].mask(too_wide, TOO_WIDE).mask(never_pays, NEVER_PAYS),
            )
        )
    return pd.concat(chosen), costs


def _cost_model(
    batch: pd.DataFrame, cov: Floats, settings: Inspection, prices: model.Prices
) -> model.CostModel:
    """The costs of a `batch` of calibrated series, with the scatter `cov` by series."""
    years = np.arange(settings.service_life + 2 * settings.max_interval + 1.0)[:, None]
    rate, initial = floats(batch["level_rate"]), settings.initial_level
    untouched = model.median_level(years, rate, floats(batch["onset_years"]), initial)
    return model.CostModel(untouched, model.median_level(years, rate, 0.0, initial), cov, prices)


def _best_schedule(
    costs: model.CostModel, schedules: list[list[int]], life: int, importance: Floats
) -> Ints:
    """The index of each deck's cheapest schedule (eq. 20), with losses weighted by importance."""
    parts = [model.whole_life_costs(costs, times, life) for times in schedules]
    inspection, repair, loss = np.stack(parts, axis=1)
    return np.asarray((inspection + repair + importance * loss).argmin(axis=0))
