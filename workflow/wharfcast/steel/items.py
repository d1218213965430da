"""What the assessments of pits, defects and coatings share: a structure's records and an item."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np

from wharfcast.core.arrays import Floats
from wharfcast.core.messages import Message, joined
from wharfcast.steel import equations as steel
from wharfcast.steel.records import (
    Coating,
    Coupon,
    Finding,
    Pit,
    Relining,
    Sourced,
    Structure,
    Thickness,
)
from wharfcast.steel.settings import Steel
from wharfcast.steel.tables import FORECAST, FOUND, RECORDED

# Keeps an age such as 29.999999999999996 from being rounded down to 29.
AGE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Jacket:
    """A structure's row, and its rows in the other tables up to `as_of`."""

    structure: Structure
    pits: list[Pit]
    defects: list[Finding]
    coatings: list[Coating]
    thicknesses: list[Thickness]
    coupons: list[Coupon]
    damage: list[Finding]
    repairs: list[Relining]

    def age(self, year: int) -> int:
        return int(year - self.structure.built)

    def year(self, age: float) -> int:
        """The calendar year during which the structure reaches `age`."""
        return self.structure.built + int(age + AGE_TOLERANCE)

    def last_repair(self, item: str) -> int | None:
        return max((row.repaired for row in self.repairs if row.item == item), default=None)

    def since_repair(self, item: str, findings: Iterable[Finding]) -> list[Finding]:
        """The item's findings from the years after its last repair, oldest first."""
        repaired = self.last_repair(item) or 0
        later = (row for row in findings if row.item == item and row.surveyed > repaired)
        return sorted(later, key=lambda row: row.surveyed)


@dataclass
class Item:
    """One row of steel_schedule, as it is worked out.

    `probability` gives the chance of failure at ages of the structure. `figures` are the schedule's
    other columns. `notes` and `warnings` both fill its `note`; warnings also go into problems.csv.
    """

    name: str
    kind: str
    source: Sourced
    consequence: float | None = None
    status: str = RECORDED
    action: str = ""
    due_age: float | None = None
    probability: Callable[[Floats], Floats] | None = None
    figures: dict[str, float | None] = field(default_factory=dict)
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)

    @property
    def note(self) -> Message:
        return joined([*self.warnings, *self.notes], Message("; "))

    def fail(self, action: str, age: int) -> None:
        """Make `action` due at `age`, when a survey found the protection gone."""
        self.status, self.action, self.due_age = FOUND, action, age
        self.probability = np.ones_like

    def forecast(self, action: str, state: steel.LimitState, start: int, threshold: float) -> None:
        """Make `action` due when the chance of failure reaches `threshold`.

        The limit `state` counts its years from the structure's age `start`.
        """
        self.status, self.action = FORECAST, action
        self.due_age = start + steel.years_to_threshold(state, threshold)
        self.probability = lambda ages: steel.failure_probability(state, ages - start)
        self.figures |= {"start_age": start, "threshold": threshold}

    def moments(self, values: list[float], what: Message, settings: Steel) -> tuple[float, float]:
        """The mean and sample standard deviation of two or more values. Adds a note on them."""
        if len(values) < settings.enough_values:
            self.warnings.append(
                Message("its scatter rests on only {count} {what}").format(
                    count=len(values), what=what
                )
            )
        elif len(set(values)) == 1:
            self.warnings.append(
                Message("its {count} {what} show no scatter").format(count=len(values), what=what)
            )
        else:
            self.notes.append(Message("from {count} {what}").format(count=len(values), what=what))
        return float(np.mean(values)), float(np.std(values, ddof=1))
