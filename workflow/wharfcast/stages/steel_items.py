"""What the assessments of pits, defects and coatings share: a structure's records and an item."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wharfcast.models import steel
from wharfcast.models.arrays import Floats
from wharfcast.settings.steel import Steel
from wharfcast.tables.steel import FORECAST, FOUND, RECORDED


@dataclass(frozen=True)
class Jacket:
    """A structure's row, and its rows in the other tables up to `as_of`. Empty cells are None."""

    structure: Any
    pits: list[Any]
    defects: list[Any]
    coatings: list[Any]
    thicknesses: list[Any]
    coupons: list[Any]
    damage: list[Any]
    repairs: list[Any]

    def age(self, year: int) -> int:
        return int(year - self.structure.built)

    def last_repair(self, item: str) -> int | None:
        return max((row.repaired for row in self.repairs if row.item == item), default=None)

    def since_repair(self, item: str, findings: Iterable[Any]) -> list[Any]:
        """The item's findings that still stand, oldest first. A repair answers its own year's."""
        repaired = self.last_repair(item) or 0
        standing = (row for row in findings if row.item == item and row.surveyed > repaired)
        return sorted(standing, key=lambda row: row.surveyed)


@dataclass
class Item:
    """A row of the schedule in the making. `probability` takes ages of the structure.

    `figures` are the schedule's columns behind the date. `notes` say where they come from, and
    `doubts` are notes that are raised as warnings too.
    """

    name: str
    kind: str
    source: Any
    consequence: float | None = None
    status: str = RECORDED
    action: str = ""
    due_age: float | None = None
    probability: Callable[[Floats], Floats] | None = None
    figures: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def fail(self, action: str, age: int) -> None:
        """The protection was found to be gone at `age`."""
        self.status, self.action, self.due_age = FOUND, action, age
        self.probability = np.ones_like

    def forecast(self, action: str, state: steel.LimitState, start: int, threshold: float) -> None:
        """Follow a limit state whose clock starts at the age `start`."""
        self.status, self.action = FORECAST, action
        self.due_age = start + steel.years_to_threshold(state, threshold)
        self.probability = lambda ages: steel.failure_probability(state, ages - start)
        self.figures |= {"start_age": start, "threshold": threshold}

    def moments(self, values: list[float], what: str, settings: Steel) -> tuple[float, float]:
        """The mean and sample standard deviation of two or more values, noting how many."""
        if len(values) < settings.enough_values:
            self.doubts.append(f"its scatter rests on only {len(values)} {what}")
        elif len(set(values)) == 1:
            self.doubts.append(f"its {len(values)} {what} show no scatter")
        else:
            self.notes.append(f"from {len(values)} {what}")
        return float(np.mean(values)), float(np.std(values, ddof=1))


def grouped(rows: Iterable[Any], column: str) -> defaultdict[Any, list[Any]]:
    groups = defaultdict(list)
    for row in rows:
        groups[getattr(row, column)].append(row)
    return groups
