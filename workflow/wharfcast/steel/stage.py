"""Schedules the inspections and repairs of steel jackets, in order of risk."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from wharfcast.core.messages import Message, joined, stock
from wharfcast.core.problems import Place, Problems
from wharfcast.core.tables.common import assessment_year, message_table
from wharfcast.core.tables.frames import place_of
from wharfcast.core.tables.schema import Tables
from wharfcast.steel.coatings import assess_coatings
from wharfcast.steel.defects import assess_defects
from wharfcast.steel.items import Item, Jacket
from wharfcast.steel.pits import assess_pits
from wharfcast.steel.records import (
    Coating,
    Coupon,
    Finding,
    Pit,
    R,
    Relining,
    Structure,
    Thickness,
    typed_records,
)
from wharfcast.steel.settings import Steel, SteelSettings
from wharfcast.steel.tables import (
    BEYOND,
    COATING,
    DEFECT,
    FORECAST,
    FULL_INSPECTION,
    STEEL_INPUTS,
    STEEL_PIT_FITS,
    STEEL_PIT_SAMPLE,
    STEEL_PROBABILITY,
    STEEL_SCHEDULE,
)

Row = dict[str, Any]

_WARNING_KINDS = {
    FULL_INSPECTION: stock("steel full_inspection"),
    DEFECT: stock("steel defect"),
    COATING: stock("steel coating"),
}
_DATING_COLUMNS = ["built", "surveyed", "repaired"]


def assess_steel(tables: Tables, all_settings: SteelSettings) -> Tables:
    """The schedule, the pits' sample and fits, each item's probability by year, and warnings."""
    settings, as_of = all_settings.steel, assessment_year(tables)
    problems, notes = Problems(), []
    schemas = (STEEL_SCHEDULE, STEEL_PIT_SAMPLE, STEEL_PIT_FITS, STEEL_PROBABILITY)
    results: dict[str, list[Row]] = {schema.name: [] for schema in schemas}
    for jacket in _jackets(tables, as_of, problems):
        structure = jacket.structure
        label = {"structure": structure.structure, "synthetic": structure.synthetic}
        items = assess_defects(jacket, settings) + assess_coatings(jacket, settings)
        inspection, fits, sample = assess_pits(jacket, settings)
        items.append(inspection)
        results["steel_pit_fits"] += [fit | label for fit in fits]
        results["steel_pit_sample"] += [vars(pit) | label for pit in sample]
        for item in items:
            named = label | {"item": item.name, "kind": item.kind}
            results["steel_schedule"].append(named | _scheduled(item, jacket, settings, as_of))
            results["steel_probability"] += [
                named | point for point in _curve(item, jacket, settings, as_of)
            ]
            notes.append(item.note)
            marked = Message(" (synthetic)") if structure.synthetic else ""
            subject = joined([structure.structure, marked, ", ", item.name, ": "], "")
            for warning in item.warnings:
                problems.warn(_WARNING_KINDS[item.kind], place_of(item.source), subject + warning)
    _rank(results["steel_schedule"])
    typed = {schema.name: schema.from_rows(results[schema.name]) for schema in schemas}
    return typed | {"messages": message_table(problems, notes)}


def _jackets(tables: Tables, as_of: int, problems: Problems) -> Iterator[Jacket]:
    """Each structure with its records. Those dated after `as_of` are left out, with a warning."""
    known = {}
    for stem, schema in STEEL_INPUTS.items():
        table = tables[schema.name]
        for column in table.columns.intersection(_DATING_COLUMNS):
            if (is_later := table[column] > as_of).any():
                message = Message(
                    "rows dated after {as_of} (as_of) are left out: {count} in all"
                ).format(as_of=as_of, count=is_later.sum())
                problems.warn("after as_of", Place(table["source_file"].iloc[0]), message)
                table = table[~is_later]
        known[stem] = table

    def of_structure(kind: type[R], stem: str, name: str) -> list[R]:
        return typed_records(kind, known[stem][known[stem]["structure"] == name])

    for structure in typed_records(Structure, known["structures"]):
        if (structure.fully_inspected or 0) > as_of:
            message = Message(
                "the inspection of all legs after {as_of} (as_of) is left out"
            ).format(as_of=as_of)
            problems.warn("after as_of", place_of(structure, "fully_inspected"), message)
            structure = replace(structure, fully_inspected=None)
        name = structure.structure
        yield Jacket(
            structure,
            pits=of_structure(Pit, "pits", name),
            defects=of_structure(Finding, "defects", name),
            coatings=of_structure(Coating, "coatings", name),
            thicknesses=of_structure(Thickness, "thicknesses", name),
            coupons=of_structure(Coupon, "coupons", name),
            damage=of_structure(Finding, "damage", name),
            repairs=of_structure(Relining, "repairs", name),
        )


def _scheduled(item: Item, jacket: Jacket, settings: Steel, as_of: int) -> Row:
    """The item's row of steel_schedule, without its names and rank."""
    built, risk_year = jacket.structure.built, as_of + settings.risk_horizon
    row: Row = item.figures | place_of(item.source).as_source()
    row |= {"status": item.status, "action": item.action, "built": built, "risk_year": risk_year}
    row["note"] = item.note
    row["consequence"] = item.consequence or jacket.structure.consequence
    if item.due_age is not None:
        if item.status == FORECAST and item.due_age > max(settings.max_age, risk_year - built):
            row |= {"status": BEYOND, "action": ""}
        else:
            row |= {"due_age": item.due_age, "due_year": jacket.year(item.due_age)}
    if item.probability:
        now, later = item.probability(np.array([as_of, risk_year], float) - built)
        row |= {"probability_now": now, "probability": later, "risk": later * row["consequence"]}
    return row


def _curve(item: Item, jacket: Jacket, settings: Steel, as_of: int) -> list[Row]:
    """The item's chance of failure in each year from `as_of`, if it has one."""
    if item.probability is None:
        return []
    years = np.arange(as_of, as_of + settings.curve_years + 1)
    ages = years - jacket.structure.built
    return [
        {"year": year, "age": age, "probability": probability}
        for year, age, probability in zip(
            years, ages, item.probability(ages.astype(float)), strict=True
        )
    ]


def _rank(schedule: list[Row]) -> None:
    """By risk (eq. 1), then by date. An item with no probability has no rank."""
    ordered = sorted(
        (row for row in schedule if "risk" in row),
        key=lambda row: (-row["risk"], row.get("due_year", np.inf), row["structure"], row["item"]),
    )
    for rank, row in enumerate(ordered, 1):
        row["rank"] = rank
