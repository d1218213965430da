"""Feeds one bridge and the settings to the girder models."""

from dataclasses import dataclass, field

import numpy as np

from wharfcast.core.arrays import Flags, Floats
from wharfcast.core.messages import stock
from wharfcast.girders.equations import chloride, grillage, sampling
from wharfcast.girders.equations.corrosion import Corrosion, cracking_corrosion, growth_rate
from wharfcast.girders.equations.loads import DeadLoad, LiveLoad, design_loads, modulus_statistic
from wharfcast.girders.equations.section import CompressionZone, flexural_resistance
from wharfcast.girders.reading import Bridge
from wharfcast.girders.settings import Girders

# This much in eq. 7's d/φ changes the growth of corrosion by about 5%.
_NOTABLE_SHIFT = 0.05


@dataclass(frozen=True)
class Inputs:
    """The uncertain inputs of deterioration, as means or by draw.

    Attributes:
        cover: Concrete over the outer tendons' sheaths (mm).
        diffusion: Chloride diffusion coefficient D (cm²/year).
        surface: Surface chloride C₀ (kg/m³).
        at_cracking: Corrosion y_lim that cracks the cover (mg/mm²).
        rate_cap: Highest corrosion rate (mg/mm²/year).
        life: Weibull scale n of a tendon's life at a grouting defect (years).
    """

    cover: Floats
    diffusion: Floats
    surface: Floats
    at_cracking: Floats
    rate_cap: Floats
    life: Floats


@dataclass(frozen=True)
class Simulation:
    """One bridge's draws.

    `demand` is each girder's midspan moment (girder, draw), in kN·m. `redrawn` marks, for each
    input, the draws that were not positive and were drawn again.
    """

    inputs: Inputs
    corrosion: Corrosion
    demand: Floats
    redrawn: dict[str, Flags]


@dataclass
class _Sampler:
    """Draws each named `quantity` from its own stream, and notes which draws were `redrawn`."""

    bridge: str
    settings: Girders
    seed: int
    redrawn: dict[str, Flags] = field(default_factory=dict)

    def normal(self, quantity: str, mean: Floats | float, sd: Floats | float, rows: int) -> Floats:
        """Positive normal values, as [row, draw]."""
        generator = sampling.stream(self.seed, self.bridge, quantity)
        shape = rows, self.settings.draws
        values, redrawn = sampling.positive_normal(generator, float(mean), float(sd), shape)
        self.redrawn[quantity] = np.asarray(redrawn.any(axis=0))
        return values

    def single(self, quantity: str, mean: Floats, sd: Floats | float) -> Floats:
        return self.normal(quantity, mean, sd, 1).ravel()

    def lognormal(self, quantity: str, value: Floats, cov: float) -> Floats:
        generator = sampling.stream(self.seed, self.bridge, quantity)
        centre = self.settings.initiation.lognormal_centre
        return sampling.lognormal(generator, float(value), cov, centre, self.settings.draws)


def mean_inputs(bridge: Bridge, settings: Girders) -> Inputs:
    """The inputs at their means, each as an array with no axes."""
    concrete = bridge.concrete
    diffusion = chloride.diffusion_coefficient(
        concrete.water_cement_ratio, settings.initiation.diffusion_coefficients
    )
    table = settings.corrosion.cracking_mg_cm2
    return Inputs(
        cover=np.array(concrete.cover_mm),
        diffusion=np.array(diffusion),
        surface=np.array(concrete.surface_chloride_kg_m3),
        at_cracking=np.array(cracking_corrosion(concrete.cover_mm, table)),
        rate_cap=np.array(settings.corrosion.rate_cap_mg_mm2_year),
        life=np.array(settings.rupture.life_years),
    )


def held_cover_ratio(bridge: Bridge, settings: Girders) -> float:
    """The ratio d/φ for eq. 7, with the paper's tendon diameter φ and at most its cover d.

    With a bridge's own φ, eq. 7 would make thinner tendons safer. See docs/girders.md.
    """
    laws = settings.corrosion
    cover = min(bridge.concrete.cover_mm, laws.a_cover_mm)
    return cover / (laws.a_diameter_mm or bridge.tendons.diameter_mm)


def holding_shift(bridge: Bridge, settings: Girders) -> float:
    """`held_cover_ratio` minus the bridge's own d/φ, or 0 if the difference is slight.

    A positive shift means that corrosion is slower here than by eq. 7 as printed.
    """
    actual_ratio = bridge.concrete.cover_mm / bridge.tendons.diameter_mm
    shift = held_cover_ratio(bridge, settings) - actual_ratio
    return shift if abs(shift) > _NOTABLE_SHIFT else 0.0


def corrosion_course(inputs: Inputs, bridge: Bridge, settings: Girders) -> Corrosion:
    """When corrosion starts and how it grows, for mean `inputs` or for each draw."""
    laws = settings.corrosion
    cover_ratio = held_cover_ratio(bridge, settings) * inputs.cover / bridge.concrete.cover_mm
    return Corrosion(
        initiation=chloride.initiation_age(
            inputs.cover, inputs.diffusion, inputs.surface, settings.initiation.threshold_kg_m3
        ),
        at_cracking=inputs.at_cracking,
        early_rate=laws.propagation_rate_mg_mm2_year,
        growth=growth_rate(inputs.cover, cover_ratio, laws.a, laws.alpha),
        rate_cap=inputs.rate_cap,
    )


def simulate(bridge: Bridge, settings: Girders, seed: int) -> Simulation:
    """Draw the bridge's uncertain inputs, and work out each draw's corrosion and moments."""
    draw, mean = _Sampler(bridge.name, settings, seed), mean_inputs(bridge, settings)
    ingress, laws = settings.initiation, settings.corrosion
    inputs = Inputs(
        cover=draw.single(stock("cover"), mean.cover, ingress.cover_sd_mm),
        diffusion=draw.lognormal(stock("diffusion"), mean.diffusion, ingress.diffusion_cov),
        surface=draw.lognormal(
            stock("surface chloride"), mean.surface, ingress.surface_chloride_cov
        ),
        at_cracking=draw.single(
            stock("corrosion at cracking"), mean.at_cracking, mean.at_cracking * laws.cracking_cov
        ),
        rate_cap=draw.single(
            stock("corrosion rate cap"), mean.rate_cap, laws.rate_cap_sd_mg_mm2_year
        ),
        life=draw.single(stock("tendon life"), mean.life, mean.life * settings.rupture.life_cov),
    )
    demand = _demand(bridge, settings, draw)
    return Simulation(inputs, corrosion_course(inputs, bridge, settings), demand, draw.redrawn)


def resistance(bridge: Bridge, settings: Girders, outer_share: Floats, unbroken: Floats) -> Floats:
    """A girder's flexural resistance (kN·m), by draw.

    `outer_share` is the share of the outer tendons' force that corrosion leaves, and `unbroken`
    the share of all tendons that have not ruptured.
    """
    girder, tendons = bridge.girders, bridge.tendons
    stress = 1000 * bridge.concrete.strength_n_mm2 * settings.resistance.stress_block_ratio
    zone = CompressionZone(
        girder.flange_width_m, girder.flange_thickness_m, girder.web_width_m, stress
    )
    force = tendons.breaking_force_kn * settings.resistance.yield_ratio * unbroken
    return flexural_resistance(
        zone,
        (tendons.outer_count * force * outer_share, tendons.inner_count * force),
        (tendons.outer_depth_m, tendons.inner_depth_m),
    )


def _demand(bridge: Bridge, settings: Girders, draw: _Sampler) -> Floats:
    """Each girder's midspan moment (kN·m) under its worst loading, as [girder, draw].

    The draws differ in the elastic modulus of each girder and cross beam.
    """
    girder, beams, stiffness = bridge.girders, bridge.cross_beams, settings.stiffness
    deck = grillage.Grillage(
        span=bridge.deck.span_m,
        girders=girder.count,
        spacing=girder.spacing_m,
        cross_beams=beams.intermediate_count + 2,  # With one at each end.
        girder=grillage.Member(girder.inertia_m4, girder.torsion_m4),
        cross_beam=grillage.Member(beams.inertia_m4, beams.torsion_m4),
        poisson=stiffness.poisson_ratio,
    )
    strength, unit = bridge.concrete.strength_n_mm2, stiffness.kgf_cm2_per_n_mm2
    mean = modulus_statistic(strength, stiffness.modulus_mean, unit)
    sd = modulus_statistic(strength, stiffness.modulus_sd, unit)
    moments = grillage.midspan_moments(
        deck,
        draw.normal(stock("girder modulus"), mean, sd, deck.girders),
        draw.normal(stock("cross-beam modulus"), mean, sd, deck.cross_beams),
        _loads(deck, bridge, settings),
    )
    # Load case i is the worst for girder i, so only the diagonal is kept.
    return np.ascontiguousarray(moments.diagonal().T)


def _loads(deck: grillage.Grillage, bridge: Bridge, settings: Girders) -> grillage.PointLoads:
    """The dead load, and the live load with impact, as one load case for each girder."""
    girder, loads = bridge.girders, settings.loads
    concrete, dynamic = loads.concrete_kn_m3, 1 + bridge.deck.impact_factor
    dead = DeadLoad(
        girder=concrete * girder.area_m2,
        infill=concrete * (girder.spacing_m - girder.flange_width_m) * girder.flange_thickness_m,
        railing=loads.railing_kn_m,
        cross_beam=concrete * bridge.cross_beams.area_m2 * (girder.spacing_m - girder.web_width_m),
        pavement=loads.pavement_kn_m3 * bridge.deck.pavement_thickness_mm / 1000,
        other=bridge.deck.other_dead_load_kn_m2,
        deck_width=bridge.deck.width_m,
    )
    live = LiveLoad(
        p1=loads.p1_kn_m2 * dynamic,
        p2=loads.p2_kn_m2 * dynamic,
        p1_length=loads.p1_length_m,
        main_width=loads.main_width_m,
        side_share=loads.side_share,
    )
    return design_loads(deck, bridge.deck.carriageway_width_m, dead, live)
