"""Bending strength of a rectangular reinforced section (Kato et al. 2010, section 2.2)."""

from dataclasses import dataclass

import numpy as np

from wharfcast.core.arrays import Floats

# Enough bisections to find the neutral axis to a float's precision.
_BISECTIONS = 60


@dataclass(frozen=True)
class Materials:
    """The concrete and bars of each section.

    Attributes:
        concrete_strength: f'c (N/mm²), by section.
        yield_strength: fy (N/mm²), by section.
        steel_modulus: Es (N/mm²).
        ultimate_strain: Strain εcu at which the concrete crushes.
        block_stress: k, the stress in the rectangular block over f'c.
        block_depth: β, the block's depth over that of the neutral axis.
    """

    concrete_strength: Floats
    yield_strength: Floats
    steel_modulus: float
    ultimate_strain: float
    block_stress: float
    block_depth: float


def ultimate_moment(width: Floats, areas: Floats, depths: Floats, materials: Materials) -> Floats:
    """The moment in kN·m at which the concrete crushes, by strain compatibility.

    With the neutral axis at depth x, a layer of bars carries σ = Es·εcu·(d − x)/x within ±fy, and
    the concrete carries k·f'c·b·β·x. At the x that balances them, M = Σ A·σ·(d − β·x/2).

    Args:
        width: The section's width b (mm), by section.
        areas: The bars' area A (mm²), by [section, layer].
        depths: The bars' depth d below the compressed face (mm), by [section, layer].
        materials: Es, εcu, fy, f'c, k and β.
    """
    yield_strength = materials.yield_strength[..., None]
    concrete_force_per_mm = (
        materials.block_stress * materials.concrete_strength * width * materials.block_depth
    )

    def forces(axis: Floats) -> Floats:
        """Each layer's tension (N), with the neutral axis at the depth `axis` (mm)."""
        strain = materials.ultimate_strain * (depths / axis[..., None] - 1)
        return np.asarray(
            areas * np.clip(materials.steel_modulus * strain, -yield_strength, yield_strength)
        )

    low, high = np.zeros_like(width), depths.max(axis=-1)
    for _ in range(_BISECTIONS):
        axis = (low + high) / 2
        is_shallow = forces(axis).sum(axis=-1) > concrete_force_per_mm * axis
        low, high = np.where(is_shallow, axis, low), np.where(is_shallow, high, axis)
    arms = depths - materials.block_depth * high[..., None] / 2
    return np.asarray((forces(high) * arms).sum(axis=-1) / 1e6)


def applied_moment(load: Floats, shear_span: Floats) -> Floats:
    """M = P·a/2 in kN·m, for a total `load` P (kN) at the `shear_span` a (mm) from each support."""
    return load * shear_span / 2 / 1e3
