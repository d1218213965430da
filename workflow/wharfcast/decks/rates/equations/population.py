"""The parameters that all facilities on one scale share, and their priors.

A *series* is one member type of one facility. The symbols are those of docs/uncertainty.md.
"""

from dataclasses import astuple, dataclass, fields
from typing import Self

import numpy as np

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.decks.rates.equations.scatter import Scatter

# Standard deviations of the weak priors that hold a small portfolio near its starting values.
_ENVIRONMENT_SLOPE_SD = 0.5
_LOG_SPREAD_SD = 0.5
# For √past, √present, inspector and √regrading.
_SCATTER_SD = (0.2, 0.2, 0.15, 0.7)
SCATTER_TERMS = len(_SCATTER_SD)
# Places in `Population.packed`, counted from the end of the means μ.
_AGE_SLOPE_PLACE, _PAST_SHIFT_PLACE = 1, 3


@dataclass(frozen=True)
class Peers:
    """Each series' covariates: what is known of it before its grades are seen.

    Attributes:
        facility: The number of its facility, from 0.
        kind: The number of its member type, from 0.
        environment: e = ln(the environment's estimate / the typical rate); 0 if unknown.
        age: ln(age at the first survey / the median such age); 0 if unknown.
    """

    facility: Ints
    kind: Ints
    environment: Floats
    age: Floats

    def take(self, rows: Flags) -> Self:
        return type(self)(**{field.name: getattr(self, field.name)[rows] for field in fields(self)})


@dataclass(frozen=True)
class Population:
    """The distribution of rates x between series: ln x ~ N(μ + b·environment + γ·age, σ).

    Attributes:
        mean_log_rates: μ for each member type, in ln(grades per year).
        environment_slope: b, the slope on `Peers.environment`.
        age_slope: γ, the slope on `Peers.age`.
        spread: σ, the standard deviation of ln x.
        past_shift: ln ρ = ln(the rate before the first survey / the rate since).
        scatter: The surveys' errors.
    """

    mean_log_rates: tuple[float, ...]
    environment_slope: float
    age_slope: float
    spread: float
    past_shift: float
    scatter: Scatter

    def centre(self, peers: Peers) -> Floats:
        """The prior mean of ln(rate) for each series."""
        mean: Floats = np.asarray(self.mean_log_rates)[peers.kind]
        return mean + self.environment_slope * peers.environment + self.age_slope * peers.age

    def packed(self) -> Floats:
        """The parameters as one vector, on the scales on which the priors are set.

        The order is each μ, b, γ, ln σ, ln ρ, √past, √present, inspector and √regrading.
        """
        past, present, inspector, regrading = astuple(self.scatter)
        shared = [self.environment_slope, self.age_slope, np.log(self.spread), self.past_shift]
        return np.array(
            [*self.mean_log_rates, *shared, *np.sqrt([past, present, inspector**2, regrading])]
        )

    @classmethod
    def unpacked(cls, values: Floats) -> Self:
        """The inverse of `packed`."""
        *mean_log_rates, environment, age, log_spread, shift = values[:-SCATTER_TERMS].tolist()
        past, present, inspector, regrading = values[-SCATTER_TERMS:].tolist()
        scatter = Scatter(past**2, present**2, abs(inspector), regrading**2)
        return cls(
            tuple(mean_log_rates), environment, age, float(np.exp(log_spread)), shift, scatter
        )


@dataclass(frozen=True)
class Prior:
    """Normal priors about `centre`. A standard deviation of 0 fixes its parameter.

    `mean_sd` is for μ, `shift_sd` for ln ρ and `age_slope_sd` for γ. By default the mean rate may
    be half or twice its centre, the past rate a third off the present one, and age has no effect.
    """

    centre: Population
    mean_sd: float = 0.7
    shift_sd: float = 0.3
    age_slope_sd: float = 0.0

    def axes(self, has_repeats: bool) -> Floats:
        """The step in `Population.packed` for one prior standard deviation of each free parameter.

        The result is [packed parameter, free parameter]. `has_repeats` says whether any series has
        repeat surveys. Without them, ρ and the surveys' errors cannot be learnt, and are fixed.
        """
        kinds = len(self.centre.mean_log_rates)
        shared = [_ENVIRONMENT_SLOPE_SD, self.age_slope_sd, _LOG_SPREAD_SD]
        from_changes = np.multiply([self.shift_sd, *_SCATTER_SD], has_repeats)
        axes = np.diag([*[self.mean_sd] * kinds, *shared, *from_changes])
        # If older decks are slower, each deck is expected to be slower now than in its past.
        age_slope, past_shift = kinds + _AGE_SLOPE_PLACE, kinds + _PAST_SHIFT_PLACE
        axes[:kinds, age_slope], axes[past_shift, age_slope] = self.age_slope_sd, -self.age_slope_sd
        return axes[:, axes.any(axis=0)]

    def is_age_slope(self, has_repeats: bool) -> Flags:
        """Marks γ among the `axes`. Its prior is hyperbolic, and not normal.

        The heavier tails shrink weak evidence of an effect of age to zero, but not strong evidence.
        """
        return np.asarray(
            self.axes(has_repeats)[len(self.centre.mean_log_rates) + _AGE_SLOPE_PLACE] > 0
        )
