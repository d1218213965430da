"""What the facilities on one scale share, and what is believed of it before their surveys."""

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


@dataclass(frozen=True)
class Peers:
    """By series, what tells it from the others before its grades are seen.

    `facility` and `kind` number the facilities and the member types. `environment` is the ln of
    the environment's rate, and `age` the ln of the age at the first survey. Both are centred,
    and 0 where unknown.
    """

    facility: Ints
    kind: Ints
    environment: Floats
    age: Floats

    def take(self, rows: Flags) -> Self:
        return type(self)(**{field.name: getattr(self, field.name)[rows] for field in fields(self)})


@dataclass(frozen=True)
class Population:
    """ln(rate) is normal, about a level for the member type plus slopes on `Peers`' two figures.

    `levels` (by member type), `spread` (a standard deviation) and `past_shift` (ln of the rate
    before the first survey over the rate since) are in ln(1/year).
    """

    levels: tuple[float, ...]
    environment_slope: float
    age_slope: float
    spread: float
    past_shift: float
    scatter: Scatter

    def centre(self, peers: Peers) -> Floats:
        level: Floats = np.asarray(self.levels)[peers.kind]
        return level + self.environment_slope * peers.environment + self.age_slope * peers.age

    def packed(self) -> Floats:
        """As one vector, on scales on which a normal prior makes sense."""
        past, present, inspector, regrading = astuple(self.scatter)
        shared = [self.environment_slope, self.age_slope, np.log(self.spread), self.past_shift]
        return np.array([*self.levels, *shared, *np.sqrt([past, present, inspector**2, regrading])])

    @classmethod
    def unpacked(cls, values: Floats) -> Self:
        *levels, environment, age, log_spread, shift = values[:-SCATTER_TERMS].tolist()
        past, present, inspector, regrading = values[-SCATTER_TERMS:].tolist()
        scatter = Scatter(past**2, present**2, abs(inspector), regrading**2)
        return cls(tuple(levels), environment, age, float(np.exp(log_spread)), shift, scatter)


@dataclass(frozen=True)
class Prior:
    """Normal priors about `centre`. A standard deviation of 0 holds its figure there.

    Unless told otherwise, a level may be about half or twice its centre, the pace before the
    first survey a third off the pace since, and age has no bearing.
    """

    centre: Population
    level_sd: float = 0.7
    shift_sd: float = 0.3
    age_slope_sd: float = 0.0

    def axes(self, has_changes: bool) -> Floats:
        """How `Population.packed` moves with one standard deviation of each free figure.

        Single surveys cannot tell scatter or a change of pace from a facility's own rate, so
        without changes between surveys those are held.
        """
        kinds = len(self.centre.levels)
        shared = [_ENVIRONMENT_SLOPE_SD, self.age_slope_sd, _LOG_SPREAD_SD]
        from_changes = np.multiply([self.shift_sd, *_SCATTER_SD], has_changes)
        axes = np.diag([*[self.level_sd] * kinds, *shared, *from_changes])
        # If older decks are slower, each deck is expected to be slower now than in its past.
        age_slope, past_shift = kinds + 1, kinds + 3
        axes[:kinds, age_slope], axes[past_shift, age_slope] = self.age_slope_sd, -self.age_slope_sd
        return axes[:, axes.any(axis=0)]

    def is_age_slope(self, has_changes: bool) -> Flags:
        """Which of the `axes` is the slope on age. Its prior is hyperbolic, and not normal.

        That prior's straight tails hold weak signs of ageing near zero, and let clear ones through.
        """
        return np.asarray(self.axes(has_changes)[len(self.centre.levels) + 1] > 0)
