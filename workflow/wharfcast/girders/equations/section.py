"""Flexural resistance of a T-girder, by a rectangular stress block. Units are kN and m."""

from dataclasses import dataclass

import numpy as np

from wharfcast.core.arrays import Floats


@dataclass(frozen=True)
class CompressionZone:
    """The top of a T-girder (m), and the uniform `stress` in its compression block (kN/m²)."""

    flange_width: float
    flange_thickness: float
    web_width: float
    stress: float


def flexural_resistance(
    zone: CompressionZone, forces: tuple[Floats, ...], depths: tuple[float, ...]
) -> Floats:
    """M = Σ Tᵢ·dᵢ − C·z (kN·m). The stress block is an assumption; Mino et al. give no formula.

    The block fills the flange and then the web until its force C = Σ Tᵢ; z is its centroid's depth.

    Args:
        zone: The concrete in compression.
        forces: Tension Tᵢ in each group of tendons (kN).
        depths: Depth dᵢ of each group below the top (m).
    """
    area = np.asarray(sum(forces)) / zone.stress
    in_flange = np.minimum(area, zone.flange_width * zone.flange_thickness)
    in_web = area - in_flange
    first_moment = in_flange**2 / (2 * zone.flange_width)
    first_moment += in_web * (zone.flange_thickness + in_web / (2 * zone.web_width))
    pull = sum(force * depth for force, depth in zip(forces, depths, strict=True))
    return np.asarray(pull - zone.stress * first_moment)
