"""The rows of the steel tables, as typed records. An empty cell is None."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any, TypeVar

import pandas as pd

from wharfcast.core.tables.frames import records


@dataclass(frozen=True)
class Sourced:
    source_file: str
    source_sheet: str
    source_row: int


@dataclass(frozen=True)
class Structure(Sourced):
    structure: str
    built: int
    # Reading refuses pits and defects on a structure that lacks these three.
    lining_mm: float
    lining_sd_mm: float
    sections: int
    fully_inspected: int | None
    consequence: float
    synthetic: bool


@dataclass(frozen=True)
class Pit(Sourced):
    surveyed: int
    section: str
    item: str
    depth_mm: float


@dataclass(frozen=True)
class Finding(Sourced):
    """A defect in the lining, or damage to a coating. Only a defect has a rate or a consequence."""

    item: str
    surveyed: int
    level: int
    depth_mm: float | None
    rate_mm_year: float | None = None
    rate_sd_mm_year: float | None = None
    consequence: float | None = None


@dataclass(frozen=True)
class Coating(Sourced):
    item: str
    thickness_mm: float | None
    thickness_sd_mm: float | None
    diffusion_mm2_year: float | None
    diffusion_sd_mm2_year: float | None
    consequence: float | None


@dataclass(frozen=True)
class Thickness(Sourced):
    item: str
    surveyed: int
    thickness_mm: float


@dataclass(frozen=True)
class Coupon(Sourced):
    coupon: str
    surveyed: int
    exposed: int
    penetration_mm: float | None
    diffusion_mm2_year: float | None


@dataclass(frozen=True)
class Relining(Sourced):
    item: str
    repaired: int


R = TypeVar("R", bound=Sourced)


def typed_records(kind: type[R], table: pd.DataFrame) -> list[R]:
    columns = table.columns.intersection([field.name for field in fields(kind)])
    plain = table[columns].astype(object).where(table.notna(), None)
    return [kind(**row._asdict()) for row in records(plain)]


def grouped(rows: Iterable[R], column: str) -> defaultdict[Any, list[R]]:
    groups = defaultdict(list)
    for row in rows:
        groups[getattr(row, column)].append(row)
    return groups
