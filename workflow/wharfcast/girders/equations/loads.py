"""The dead and live loads of Mino et al.'s table 9, placed on a grillage. Units are kN and m.

Positions across the deck are measured from its centre line, on which the carriageway is centred.
"""

from dataclasses import dataclass

import numpy as np

from wharfcast.core.arrays import Floats
from wharfcast.girders.equations.grillage import (
    Grillage,
    PointLoads,
    line_load_points,
    midspan_moments,
)

_STRIPS = 1000
_LANE_POSITIONS = 201


@dataclass(frozen=True)
class DeadLoad:
    """The deck's own weights.

    Attributes:
        girder: One girder (kN/m).
        infill: The slab between two girders' flanges (kN/m).
        railing: The railing on one edge (kN/m).
        cross_beam: One cross-beam between two girders (kN).
        pavement: On the carriageway (kN/m²).
        other: Any other load, on the whole deck (kN/m²).
        deck_width: Width between the railings (m).
    """

    girder: float
    infill: float
    railing: float
    cross_beam: float
    pavement: float
    other: float
    deck_width: float


@dataclass(frozen=True)
class LiveLoad:
    """The L load: p₁ over `p1_length` (m) about midspan, and p₂ over the span, both in kN/m².

    Both act in full on a lane of `main_width` (m), and at `side_share` on the other carriageway.
    """

    p1: float
    p2: float
    p1_length: float
    main_width: float
    side_share: float


def modulus_statistic(strength: float, law: tuple[float, float], unit: float) -> float:
    """Eq. 11: the mean or standard deviation of the elastic modulus, c·f'c^k, in N/mm².

    Args:
        strength: The concrete's strength f'c (N/mm²).
        law: The coefficients c and k, which are for stresses in kgf/cm².
        unit: The number of kgf/cm² in 1 N/mm².
    """
    coefficient, exponent = law
    return float(coefficient * (strength * unit) ** exponent / unit)


def lever_shares(deck: Grillage, across: Floats) -> Floats:
    """Each girder's share (position, girder) of a load at `across` m, by the lever rule.

    A load on the overhang lifts the second girder.
    """
    place = across / deck.spacing + (deck.girders - 1) / 2
    left = np.clip(np.floor(place), 0, deck.girders - 2)[:, None]
    beyond, girders = place[:, None] - left, np.arange(deck.girders)
    return np.asarray((girders == left) * (1 - beyond) + (girders == left + 1) * beyond)


def design_loads(deck: Grillage, carriageway: float, dead: DeadLoad, live: LiveLoad) -> PointLoads:
    """One case per girder: the dead load, and the live load where it is worst for that girder.

    `carriageway` is the paved width (m).
    """
    span_points, span_sizes = line_load_points(deck, deck.span)
    patch_points, patch_sizes = line_load_points(deck, min(live.p1_length, deck.span))
    p1, p2 = _worst_live_lines(
        deck,
        carriageway,
        live,
        _influence(deck, patch_points, patch_sizes),
        _influence(deck, span_points, span_sizes),
    )
    # Each girder carries half of the gap on either side of it.
    gap_shares = np.array([0.5, *np.ones(deck.girders - 2), 0.5])
    edges = np.array([-0.5, 0.5]) * dead.deck_width
    dead_line = (
        dead.girder
        + dead.infill * gap_shares
        + dead.railing * lever_shares(deck, edges).sum(axis=0)
        + dead.pavement * _strips(deck, carriageway)[1].sum(axis=0)
        + dead.other * _strips(deck, dead.deck_width)[1].sum(axis=0)
    )
    cross_beams = np.broadcast_to(
        dead.cross_beam * gap_shares[:, None], (deck.girders, deck.girders, deck.cross_beams)
    )
    forces = [(dead_line + p2)[..., None] * span_sizes, p1[..., None] * patch_sizes, cross_beams]
    return PointLoads(
        np.concatenate([span_points, patch_points, deck.stations]), np.concatenate(forces, axis=-1)
    )


def _strips(deck: Grillage, width: float) -> tuple[Floats, Floats]:
    """The edges of narrow strips, and the line load (strip, girder) from 1 kN/m² on each."""
    edges = np.linspace(-width / 2, width / 2, _STRIPS + 1)
    return edges, lever_shares(deck, (edges[:-1] + edges[1:]) / 2) * width / _STRIPS


def _influence(deck: Grillage, positions: Floats, sizes: Floats) -> Floats:
    """Midspan moments (loaded girder, girder) when all members have the same modulus."""
    loads = PointLoads(positions, np.eye(deck.girders)[..., None] * sizes)
    moduli = np.ones((deck.girders, 1)), np.ones((deck.cross_beams, 1))
    return midspan_moments(deck, *moduli, loads)[..., 0]


def _worst_live_lines(
    deck: Grillage, carriageway: float, live: LiveLoad, p1_influence: Floats, p2_influence: Floats
) -> Floats:
    """Line loads (p₁ or p₂, case, girder). Strips that would relieve the girder stay empty."""
    edges, strip_lines = _strips(deck, carriageway)
    main_width = min(live.main_width, carriageway)
    starts = np.linspace(edges[0], edges[-1] - main_width, _LANE_POSITIONS)[:, None]
    in_lane = np.diff(np.clip(edges, starts, starts + main_width)) / np.diff(edges)
    patterns = live.side_share + (1 - live.side_share) * in_lane
    # p is p₁ or p₂, c the case, s the strip, g the loaded girder, and l the lane's position.
    effects = np.einsum("sg,pgc->pcs", strip_lines, np.array([p1_influence, p2_influence]))
    pressures = np.array([live.p1, live.p2])[:, None, None] * (effects > 0)
    worst = np.einsum("pcs,ls->cl", pressures * effects, patterns).argmax(axis=1)
    return np.asarray(np.einsum("pcs,sg->pcg", pressures * patterns[worst], strip_lines))
