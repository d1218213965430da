"""Says where a bridge's figures rest on less than they appear to."""

from collections.abc import Iterator

import pandas as pd

from wharfcast.problems import Place, Problems
from wharfcast.reading.bridges import Bridge
from wharfcast.settings.girders import Girders
from wharfcast.stages.girders_simulation import Simulation, corrosion_course, mean_inputs
from wharfcast.tables.girders import FROM_CONSTRUCTION

# The paper's own scatter redraws about 0.05% of the tendon lives.
_NOTABLE_REDRAWS = 0.01
# The paper's own bridge corrodes at 0.9 of the earlier rate just after it cracks.
_NOTABLE_SLOWING = 0.5


def warn_of_doubts(
    bridge: Bridge,
    settings: Girders,
    simulation: Simulation,
    limits: pd.DataFrame,
    problems: Problems,
) -> None:
    for kind, doubt in (*_input_doubts(bridge, settings, simulation), *_result_doubts(limits)):
        label = " (illustrative)" if bridge.illustrative else ""
        problems.warn(kind, Place(bridge.source_file), f"bridge '{bridge.name}'{label}: {doubt}")


def _input_doubts(
    bridge: Bridge, settings: Girders, simulation: Simulation
) -> Iterator[tuple[str, str]]:
    for quantity, redrawn in simulation.redrawn.items():
        if redrawn.mean() > _NOTABLE_REDRAWS:
            yield (
                "girder draws",
                f"the {quantity} was zero or less in {redrawn.mean():.1%} of the draws, which were"
                " drawn again; this raises its mean, so check its scatter in the settings",
            )
    concrete, table = bridge.concrete, settings.corrosion.cracking_mg_cm2
    if concrete.surface_chloride_kg_m3 <= settings.initiation.threshold_kg_m3:
        yield (
            "girder chloride",
            "concrete.surface_chloride_kg_m3 is not above the threshold, so at the mean inputs"
            " corrosion never starts; no other cause of deterioration is modelled",
        )
    if not table[0][0] <= concrete.cover_mm <= table[-1][0]:
        yield (
            "girder cover",
            f"concrete.cover_mm lies outside the {table[0][0]:g} to {table[-1][0]:g} mm for which"
            " the corrosion at cracking is known; a low value is assumed",
        )
    typical = corrosion_course(mean_inputs(bridge, settings), bridge, settings)
    if typical.growth * typical.at_cracking < _NOTABLE_SLOWING * typical.early_rate:
        yield (
            "girder corrosion",
            "for this cover and tendon diameter the equations make corrosion much slower after"
            " cracking than before it, which is implausible; β is probably too high",
        )


def _result_doubts(limits: pd.DataFrame) -> Iterator[tuple[str, str]]:
    for beta, rows in limits.groupby("beta_limit", sort=False):
        if (rows["status"] == FROM_CONSTRUCTION).any():
            yield "girder safety", f"β is below {beta} even when new; check the tendons and loads"
        by_index, counted = rows["age"].min(), rows["counted_age"].min()
        if pd.notna(counted) and not by_index <= counted:
            when = "does not reach it" if pd.isna(by_index) else f"reaches it at {by_index:.0f}"
            yield (
                "girder tail",
                f"more draws fail than β = {beta} stands for by age {counted:.0f}, while β itself"
                f" {when}; the margin is not normal, so read failed_share beside"
                " failure_probability. The action takes the earlier year",
            )
