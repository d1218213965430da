"""The stages from a detailed inspection's readings to the years in which limits are reached."""

from functools import partial
from typing import Protocol

import pandas as pd

from wharfcast.core.measured_words import measured_reason
from wharfcast.core.problems import Problems, summarise
from wharfcast.core.tables.common import assessment_year, message_table, with_reasons
from wharfcast.core.tables.frames import floats
from wharfcast.core.tables.measured import MEASURED_LIMITS
from wharfcast.core.tables.schema import Tables
from wharfcast.measurements.anodes import anode_table, protection_limits
from wharfcast.measurements.cores import NEVER, core_table
from wharfcast.measurements.settings import Measurements
from wharfcast.measurements.standing import readings_so_far, warn_of_notes, whole_years
from wharfcast.measurements.tables import ANODES, CORES, THICKNESS
from wharfcast.measurements.walls import AS_NEW, wall_limits, wall_table


class _Inspection(Protocol):
    @property
    def threshold_chloride_kg_m3(self) -> float: ...


class _Plan(Protocol):
    @property
    def years(self) -> int: ...


class CorrosionSettings(Protocol):
    """Whether a repair has renewed a wall depends on how far ahead the programme looks."""

    @property
    def measurements(self) -> Measurements: ...
    @property
    def plan(self) -> _Plan: ...


class CoreSettings(Protocol):
    """Cores share their threshold with the inspection plan, whose settings hold it."""

    @property
    def measurements(self) -> Measurements: ...
    @property
    def inspection(self) -> _Inspection: ...


def assess_corrosion(tables: Tables, settings: CorrosionSettings) -> Tables:
    """The tables thickness, anodes and measured_limits, and the warnings.

    Anodes and walls go together, because a wall corrodes faster once its anodes are spent.
    """
    problems, section = Problems(), settings.measurements
    anodes = anode_table(readings_so_far(tables, "anode_readings", problems), section)
    protection = protection_limits(anodes, tables["repairs"], section)
    readings = readings_so_far(tables, "thickness_readings", problems)
    walls = wall_table(readings, anodes, tables, section, settings.plan.years)
    warn_of_notes(anodes, "anode", problems)
    warn_of_notes(walls[walls["note"] != AS_NEW], "wall thickness", problems)
    limits = pd.concat([wall_limits(walls), protection], ignore_index=True)
    worst = limits.sort_values("ends", kind="stable").drop_duplicates(MEASURED_LIMITS.key)
    worst = worst.assign(limit_year=whole_years(floats(worst["ends"])))
    reason = partial(measured_reason, as_of=assessment_year(tables))
    return {
        "thickness": THICKNESS.stack([walls]),
        "anodes": ANODES.stack([anodes]),
        "measured_limits": MEASURED_LIMITS.stack([with_reasons(worst, reason)]),
        "messages": message_table(summarise(problems)),
    }


def fit_cores(tables: Tables, settings: CoreSettings) -> Tables:
    """The table cores, and a warning for each core that gives no onset for want of data."""
    problems = Problems()
    cores = core_table(
        readings_so_far(tables, "core_readings", problems),
        tables,
        settings.measurements.least_core_r2,
        settings.inspection.threshold_chloride_kg_m3,
    )
    warn_of_notes(cores[cores["note"] != NEVER], "core", problems)
    return {"cores": CORES.stack([cores]), "messages": message_table(summarise(problems))}
