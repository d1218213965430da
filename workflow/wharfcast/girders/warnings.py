"""Warns of bridges that lie outside the method's range, or whose β may mislead."""

from collections.abc import Iterator

import pandas as pd

from wharfcast.core.messages import Message, stock, term
from wharfcast.core.problems import Place, Problem
from wharfcast.girders.reading import Bridge
from wharfcast.girders.settings import Girders
from wharfcast.girders.simulation import (
    Simulation,
    corrosion_course,
    held_cover_ratio,
    holding_shift,
    mean_inputs,
)
from wharfcast.girders.tables import FROM_CONSTRUCTION

# The paper's own scatter redraws about 0.05% of the tendon lives.
_NOTABLE_REDRAWS = 0.01
# The paper's own bridge corrodes at 0.9 of the earlier rate just after it cracks.
_NOTABLE_SLOWING = 0.5


def girder_warnings(
    bridge: Bridge, settings: Girders, simulation: Simulation, limits: pd.DataFrame
) -> Iterator[Problem]:
    label = Message(" (illustrative)") if bridge.illustrative else ""
    subject = Message("bridge '{bridge}'{label}: ").format(bridge=bridge.name, label=label)
    for kind, text in (*_of_inputs(bridge, settings, simulation), *_of_results(limits)):
        yield Problem("warning", kind, Place(bridge.source_file), subject + text)


def _of_inputs(
    bridge: Bridge, settings: Girders, simulation: Simulation
) -> Iterator[tuple[str, Message]]:
    """The kind and text of a warning for each input that is outside the method's range."""
    for quantity, redrawn in simulation.redrawn.items():
        if redrawn.mean() > _NOTABLE_REDRAWS:
            yield (
                stock("girder draws"),
                Message(
                    "the {quantity} was zero or less in {redrawn:.1%} of the draws, which were"
                    " drawn again; this raises its mean, so check its scatter in the settings"
                ).format(quantity=term(quantity), redrawn=redrawn.mean()),
            )
    concrete, table = bridge.concrete, settings.corrosion.cracking_mg_cm2
    if concrete.surface_chloride_kg_m3 <= settings.initiation.threshold_kg_m3:
        yield (
            stock("girder chloride"),
            Message(
                "concrete.surface_chloride_kg_m3 is not above the threshold, so at the mean"
                " inputs corrosion never starts; no other cause of deterioration is modelled"
            ),
        )
    if not table[0][0] <= concrete.cover_mm <= table[-1][0]:
        yield (
            stock("girder cover"),
            Message(
                "concrete.cover_mm lies outside the {low:g} to {high:g} mm for which the"
                " corrosion at cracking is known; a low value is assumed"
            ).format(low=table[0][0], high=table[-1][0]),
        )
    if shift := holding_shift(bridge, settings):
        held_ratio = held_cover_ratio(bridge, settings)
        effect = (
            Message("as printed it would give slower corrosion")
            if shift < 0
            else Message(
                "as printed it would give faster corrosion, so the dates may be late; set"
                " girders.corrosion.a_diameter_mm to null to see by how much"
            )
        )
        yield (
            stock("girder range"),
            Message(
                "cover over tendon diameter is {own:.2f}, but eq. 7 is held to the paper's case and"
                " takes {held:.2f}; {effect}"
            ).format(own=held_ratio - shift, held=held_ratio, effect=effect),
        )
    typical = corrosion_course(mean_inputs(bridge, settings), bridge, settings)
    if typical.growth * typical.at_cracking < _NOTABLE_SLOWING * typical.early_rate:
        yield (
            stock("girder corrosion"),
            Message(
                "for this cover and tendon diameter the equations make corrosion much slower"
                " after cracking than before it, which is implausible; β is probably too high"
            ),
        )


def _of_results(limits: pd.DataFrame) -> Iterator[tuple[str, Message]]:
    """The kind and text of each warning that β is too low when new, or misses early failures."""
    for beta, rows in limits.groupby("beta_limit", sort=False):
        if (rows["status"] == FROM_CONSTRUCTION).any():
            yield (
                stock("girder safety"),
                Message("β is below {beta} even when new; check the tendons and loads").format(
                    beta=beta
                ),
            )
        by_index, counted = rows["age"].min(), rows["counted_age"].min()
        if pd.notna(counted) and not by_index <= counted:
            when = (
                Message("does not reach it")
                if pd.isna(by_index)
                else Message("reaches it at {by_index:.0f}").format(by_index=by_index)
            )
            yield (
                stock("girder tail"),
                Message(
                    "more draws fail than β = {beta} stands for by age {counted:.0f}, while β"
                    " itself {when}; the margin is not normal, so read failed_share beside"
                    " failure_probability. The action takes the earlier year"
                ).format(beta=beta, counted=counted, when=when),
            )
