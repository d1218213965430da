"""Schedules the inspections and repairs of steel jackets, in order of risk."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wharfcast.problems import Place, Problems
from wharfcast.settings.steel import Steel
from wharfcast.stages.frames import place_of, records
from wharfcast.stages.steel_coatings import assess_coatings
from wharfcast.stages.steel_defects import assess_defects
from wharfcast.stages.steel_items import Item, Jacket, grouped
from wharfcast.stages.steel_pits import assess_pits
from wharfcast.tables.load_tests import typed_table
from wharfcast.tables.steel import BEYOND, FORECAST, INPUT_SCHEMAS, RESULT_SCHEMAS

Row = dict[str, Any]

_DATING_COLUMNS = ["built", "surveyed", "repaired"]
# An age that is whole but for rounding must not fall into the year before.
_AGE_TOLERANCE = 1e-9


def assess_steel(
    tables: dict[str, pd.DataFrame], settings: Steel, as_of: int
) -> tuple[dict[str, pd.DataFrame], Problems]:
    """The result tables, from the tables of `read_steel`."""
    problems = Problems()
    results: dict[str, list[Row]] = {name: [] for name in RESULT_SCHEMAS}
    for jacket in _jackets(tables, as_of, problems):
        structure = jacket.structure
        label = {"structure": structure.structure, "synthetic": structure.synthetic}
        items = assess_defects(jacket, settings) + assess_coatings(jacket, settings)
        if jacket.pits:
            inspection, fits, sample = assess_pits(jacket, settings)
            items.append(inspection)
            results["steel_pit_fits"] += [fit | label for fit in fits]
            results["steel_pit_sample"] += [pit._asdict() | label for pit in sample]
        for item in items:
            named = label | {"item": item.name, "kind": item.kind}
            results["steel_schedule"].append(named | _scheduled(item, jacket, settings, as_of))
            results["steel_probability"] += [
                named | point for point in _curve(item, jacket, settings, as_of)
            ]
            subject = f"{structure.structure}{' (synthetic)' * structure.synthetic}, {item.name}"
            for doubt in item.doubts:
                problems.warn(f"steel {item.kind}", place_of(item.source), f"{subject}: {doubt}")
    _rank(results["steel_schedule"])
    typed = {name: typed_table(RESULT_SCHEMAS[name], rows) for name, rows in results.items()}
    return typed, problems


def _jackets(tables: dict[str, pd.DataFrame], as_of: int, problems: Problems) -> Iterator[Jacket]:
    rows = {}
    for name in INPUT_SCHEMAS:
        table = tables[name]
        for column in table.columns.intersection(_DATING_COLUMNS):
            if (is_later := table[column] > as_of).any():
                message = f"rows dated after {as_of} (as_of) are left out: {is_later.sum()} in all"
                problems.warn("after as_of", Place(table["source_file"].iloc[0]), message)
                table = table[~is_later]
        plain = table.astype(object).where(table.notna(), None)
        rows[name.removeprefix("steel_")] = grouped(records(plain), "structure")
    for name, (structure,) in rows.pop("structures").items():
        if (structure.fully_inspected or 0) > as_of:
            message = f"the inspection of all legs after {as_of} (as_of) is left out"
            problems.warn("after as_of", place_of(structure, "fully_inspected"), message)
            structure = structure._replace(fully_inspected=None)
        yield Jacket(structure, **{stem: groups[name] for stem, groups in rows.items()})


def _scheduled(item: Item, jacket: Jacket, settings: Steel, as_of: int) -> Row:
    built, risk_year = jacket.structure.built, as_of + settings.risk_horizon
    row = item.figures | place_of(item.source).as_source()
    row |= {"status": item.status, "action": item.action, "built": built, "risk_year": risk_year}
    row["note"] = "; ".join(item.doubts + item.notes)
    row["consequence"] = item.consequence or jacket.structure.consequence
    if item.due_age is not None:
        if item.status == FORECAST and item.due_age > max(settings.max_age, risk_year - built):
            row |= {"status": BEYOND, "action": ""}
        else:
            # Rounded down: the work belongs in the year during which the limit is reached.
            row |= {"due_age": item.due_age, "due_year": built + int(item.due_age + _AGE_TOLERANCE)}
    if item.probability:
        now, later = item.probability(np.array([as_of, risk_year], float) - built)
        row |= {"probability_now": now, "probability": later, "risk": later * row["consequence"]}
    return row


def _curve(item: Item, jacket: Jacket, settings: Steel, as_of: int) -> list[Row]:
    if item.probability is None:
        return []
    years = np.arange(as_of, as_of + settings.curve_years + 1)
    ages = years - jacket.structure.built
    return [
        {"year": year, "age": age, "probability": probability}
        for year, age, probability in zip(years, ages, item.probability(ages * 1.0), strict=True)
    ]


def _rank(schedule: list[Row]) -> None:
    """By risk (eq. 1), then by date. An item with no probability has no rank."""
    ordered = sorted(
        (row for row in schedule if "risk" in row),
        key=lambda row: (-row["risk"], row.get("due_year", np.inf), row["structure"], row["item"]),
    )
    for rank, row in enumerate(ordered, 1):
        row["rank"] = rank
