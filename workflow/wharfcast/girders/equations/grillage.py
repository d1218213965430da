"""Stiffness analysis of a simply supported deck of parallel girders and cross-beams.

Members are Euler–Bernoulli beams with St Venant torsion. A node deflects (downwards positive)
and has a slope along and across the span. Units are kN and m. Nothing here calls BLAS, whose
rounding can depend on its thread count.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wharfcast.core.arrays import Floats, Ints

_DEFLECTION, _ALONG, _ACROSS = range(3)
# Floats in one batch of stiffness matrices: few enough to stay in the processor's cache.
_BATCH_NUMBERS = 1_000_000


@dataclass(frozen=True)
class Member:
    """A cross-section's second moment of area and torsion constant (m⁴)."""

    inertia: float
    torsion: float


@dataclass(frozen=True)
class Grillage:
    """The deck's layout. The `span` and the girders' `spacing` are in m.

    `girders` and `cross_beams` are counts. The cross-beams are evenly spaced, and include the two
    over the bearings. `poisson` is Poisson's ratio.
    """

    span: float
    girders: int
    spacing: float
    cross_beams: int
    girder: Member
    cross_beam: Member
    poisson: float

    @property
    def bay(self) -> float:
        return self.span / (self.cross_beams - 1)

    @property
    def stations(self) -> Floats:
        return np.linspace(0, self.span, self.cross_beams)


@dataclass(frozen=True)
class PointLoads:
    """Downward `forces` in kN (case, girder, point), at `positions` in m from one bearing."""

    positions: Floats
    forces: Floats


def line_load_points(deck: Grillage, length: float) -> tuple[Floats, Floats]:
    """Positions (m) and sizes (kN) of point loads equivalent to 1 kN/m over `length` m at midspan.

    Influence lines are cubic between cross-beams and midspan, so two Gauss points are exact.
    """
    start, end = (deck.span - length) / 2, (deck.span + length) / 2
    cuts = np.unique(np.clip([*deck.stations, deck.span / 2], start, end))
    halves = np.diff(cuts) / 2
    positions = (cuts[:-1] + halves)[:, None] + halves[:, None] * np.array([-1, 1]) / np.sqrt(3)
    return positions.ravel(), np.repeat(halves, 2)


def midspan_moments(
    deck: Grillage, girder_moduli: Floats, cross_beam_moduli: Floats, loads: PointLoads
) -> Floats:
    """Sagging moments (case, girder, draw) in kN·m, from moduli (member, draw) in any one unit."""
    numbers = _number_freedoms(deck)
    nodal, clamped = _nodal_loads(deck, numbers, loads), _clamped_moments(deck, loads)
    moduli = np.concatenate([girder_moduli, cross_beam_moduli])
    terms = list(_stiffness_terms(deck, numbers))
    width = 1 + max(offset for _, offset, _, _ in terms)
    batch = max(_BATCH_NUMBERS // (len(nodal) * width), 100)
    moments = []
    for first in range(0, moduli.shape[1], batch):
        part = moduli[:, first : first + batch]
        band = np.zeros((len(nodal), width, part.shape[1]))
        for row, offset, member, stiffness in terms:
            band[row, offset] += stiffness * part[member]
        curvature = _midspan_curvature(deck, numbers, _solve_banded(band, nodal))
        moments.append(clamped[..., None] - deck.girder.inertia * part[: deck.girders] * curvature)
    return np.concatenate(moments, axis=-1)


def _number_freedoms(deck: Grillage) -> Ints:
    """Each degree of freedom's equation number (cross-beam, girder, freedom); −1 if restrained."""
    free = np.ones((deck.cross_beams, deck.girders, 3), dtype=bool)
    free[[0, -1], :, _DEFLECTION] = False
    return np.where(free, free.cumsum().reshape(free.shape) - 1, -1)


def _element_stiffness(member: Member, length: float, poisson: float) -> Floats:
    """A beam's 6 × 6 stiffness per unit modulus: deflection, slope and twist at each end."""
    stiffness = np.zeros((6, 6))
    pattern = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    scale = np.array([1, length, 1, length])
    bending, twisting = np.ix_([0, 1, 3, 4], [0, 1, 3, 4]), np.ix_([2, 5], [2, 5])
    stiffness[bending] = member.inertia / length**3 * pattern * scale * scale[:, None]
    stiffness[twisting] = member.torsion / (2 + 2 * poisson) / length * np.array([[1, -1], [-1, 1]])
    return stiffness


def _stiffness_terms(deck: Grillage, numbers: Ints) -> Iterator[tuple[int, int, int, float]]:
    """The upper band's terms: row, distance from the diagonal, member, stiffness per modulus."""
    along = _element_stiffness(deck.girder, deck.bay, deck.poisson)
    across = _element_stiffness(deck.cross_beam, deck.spacing, deck.poisson)
    members = [(along, nodes) for nodes in numbers.swapaxes(0, 1)]
    members += [(across, nodes) for nodes in numbers[..., [_DEFLECTION, _ACROSS, _ALONG]]]
    for member, (stiffness, nodes) in enumerate(members):
        for ends in np.hstack([nodes[:-1], nodes[1:]]):
            for i, j in np.argwhere(stiffness):
                if 0 <= ends[i] <= ends[j]:
                    yield ends[i], ends[j] - ends[i], member, stiffness[i, j]


def _locate(deck: Grillage, positions: Floats) -> tuple[Ints, Floats]:
    """The bay of each position, and how far along that bay it lies (0 to 1)."""
    in_bays = positions / deck.span * (deck.cross_beams - 1)
    bays = np.minimum(in_bays.astype(np.int64), deck.cross_beams - 2)
    return bays, in_bays - bays


def _bending_freedoms(numbers: Ints, bay: int) -> Ints:
    """Deflection and slope at the start and the end of a bay, by girder: (4, girder)."""
    return numbers[bay : bay + 2, :, [_DEFLECTION, _ALONG]].swapaxes(1, 2).reshape(4, -1)


def _nodal_loads(deck: Grillage, numbers: Ints, loads: PointLoads) -> Floats:
    """Work-equivalent loads (equation, case)."""
    # The extra last row takes what goes straight into the bearings.
    nodal = np.zeros((numbers.max() + 2, len(loads.forces)))
    for bay, at, forces in zip(*_locate(deck, loads.positions), loads.forces.T, strict=True):
        rest = 1 - at
        shapes = (
            rest**2 * (1 + 2 * at),
            deck.bay * at * rest**2,
            at**2 * (1 + 2 * rest),
            -deck.bay * at**2 * rest,
        )
        for rows, shape in zip(_bending_freedoms(numbers, bay), shapes, strict=True):
            nodal[rows] += shape * forces
    return nodal[:-1]


def _clamped_moments(deck: Grillage, loads: PointLoads) -> Floats:
    """Midspan moments (case, girder) in kN·m, with every node fixed."""
    middle_bay, middle = _locate(deck, np.array(deck.span / 2))
    bays, at = _locate(deck, loads.positions)
    simply_supported = np.minimum(at, middle) * (1 - np.maximum(at, middle))
    from_ends = at * (1 - at) * ((1 - middle) * (1 - at) + middle * at)
    influence = deck.bay * (simply_supported - from_ends) * (bays == middle_bay)
    return np.asarray((loads.forces * influence).sum(axis=-1))


def _midspan_curvature(deck: Grillage, numbers: Ints, movements: Floats) -> Floats:
    """w'' (case, girder, draw) from the nodes' `movements` (equation, case, draw)."""
    bay, at = _locate(deck, np.array(deck.span / 2))
    shapes = np.array([12 * at - 6, (6 * at - 4) * deck.bay, 6 - 12 * at, (6 * at - 2) * deck.bay])
    rows = _bending_freedoms(numbers, int(bay))
    weights = shapes[:, None] * (rows >= 0) / deck.bay**2
    return np.asarray((weights[..., None, None] * movements[rows]).sum(axis=0).swapaxes(0, 1))


def _solve_banded(band: Floats, loads: Floats) -> Floats:
    """Gaussian elimination of all draws at once. Overwrites `band` (row, offset, draw).

    A stiffness matrix is symmetric and positive definite, so it needs no pivoting.
    """
    size, width, draws = band.shape
    solution = np.repeat(loads[..., None], draws, axis=-1)
    for row in range(size):
        reach = min(width, size - row)
        factors = band[row, 1:reach] / band[row, 0]
        for offset, factor in enumerate(factors, 1):
            band[row + offset, : reach - offset] -= factor * band[row, offset:reach]
        solution[row + 1 : row + reach] -= factors[:, None] * solution[row]
    for row in reversed(range(size)):
        reach = min(width, size - row)
        solution[row] -= (band[row, 1:reach, None] * solution[row + 1 : row + reach]).sum(axis=0)
        solution[row] /= band[row, 0]
    return solution
