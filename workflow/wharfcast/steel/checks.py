"""Checks the steel tables' rows against each other. Records are keyed by their file's stem.

A defect's *level* runs from 0 to 3. Level 2 is MONITORED, and level 3 is FAILED.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import Any

from wharfcast.core.messages import Message
from wharfcast.core.problems import Problems
from wharfcast.sheets.records import Record
from wharfcast.steel.tables import ALL_LEGS, FAILED, MONITORED

Records = dict[str, list[Record]]
Values = dict[str, Any]
# The column at fault, and what is wrong with it.
Faults = Iterator[tuple[str, Message]]
# A monitored defect's rate comes from its depth, so it needs one that can be measured.
_LEAST_DEPTH_MM = 0.001
_YEARS = ("surveyed", "repaired", "exposed", "fully_inspected")


def check_steel(files: Records, problems: Problems) -> None:
    """Report each row that contradicts another, and warn of structures with nothing to assess."""
    checks = _Checks(files)
    for stem, records in files.items():
        for record in records:
            for column, message in checks.faults(stem, record.values):
                problems.error(f"steel {column}", replace(record.place, column=column), message)
    _check_levels(files, problems)
    assessed = {r.values["structure"] for s in ("pits", "defects", "coatings") for r in files[s]}
    for record in files["structures"]:
        if (name := record.values["structure"]) not in assessed:
            message = Message(
                "'{name}' has no pits, defects or coatings, so it is not assessed"
            ).format(name=name)
            problems.warn("steel not assessed", record.place, message)


def _item(values: Values) -> tuple[str, str]:
    return values["structure"], values["item"]


def _check_levels(files: Records, problems: Problems) -> None:
    """Refuse a defect whose level falls with no repair, since that would cancel its inspection."""
    repairs = defaultdict(list)
    for record in files["repairs"]:
        repairs[_item(record.values)].append(record.values["repaired"])
    ordered = sorted(files["defects"], key=lambda r: (_item(r.values), r.values["surveyed"]))
    for earlier, later in pairwise(ordered):
        old, new = earlier.values, later.values
        if (
            _item(old) == _item(new)
            and old["level"] >= MONITORED
            and new["level"] < old["level"]
            and not any(old["surveyed"] <= year <= new["surveyed"] for year in repairs[_item(new)])
        ):
            message = Message(
                "'{item}' falls from level {level} in {surveyed} to level {later}; expected its"
                " repair in data/steel/repairs"
            ).format(
                item=new["item"], level=old["level"], surveyed=old["surveyed"], later=new["level"]
            )
            problems.error("steel level", replace(later.place, column="level"), message)


class _Checks:
    """The checks of single rows, with what they need to know of the other files."""

    def __init__(self, files: Records) -> None:
        self.structures = {r.values["structure"]: r.values for r in files["structures"]}
        self.defects = {_item(r.values) for r in files["defects"]}
        self.coatings = {_item(r.values) for r in files["coatings"]}
        self.readings = Counter(_item(r.values) for r in files["thicknesses"])
        coupons = {(r.values["structure"], r.values["coupon"]) for r in files["coupons"]}
        self.coupons = Counter(structure for structure, _ in coupons)
        sampled = {(r.values["structure"], r.values["section"]) for r in files["pits"]}
        self.sampled = Counter(structure for structure, _ in sampled)
        self.with_defects = {structure for structure, _ in self.defects}

    def faults(self, stem: str, row: Values) -> Faults:
        """The faults of one `row` of the file whose name has this `stem`."""
        structure = self.structures.get(row["structure"])
        if structure is None:
            yield (
                "structure",
                Message("'{structure}' is not in data/steel/structures").format(
                    structure=row["structure"]
                ),
            )
            return
        built = structure["built"]
        for column in _YEARS:
            if (year := row.get(column)) is not None and year < built:
                yield (
                    column,
                    Message("found {year}, before the structure's completion in {built}").format(
                        year=year, built=built
                    ),
                )
        if row.get("surveyed", 0) > date.today().year:
            yield (
                "surveyed",
                Message("found {surveyed}, which is in the future").format(
                    surveyed=row["surveyed"]
                ),
            )
        if row.get("item") == ALL_LEGS:
            yield (
                "item",
                Message(
                    "'{all_legs}' names the inspection of all legs; expected another name"
                ).format(all_legs=ALL_LEGS),
            )
        match stem:
            case "structures":
                yield from self._structure(row)
            case "pits":
                yield from self._pit(row, built)
            case "defects":
                yield from self._defect(row, structure["lining_mm"])
            case "coatings":
                yield from self._coating(row)
            case "coupons":
                yield from self._coupon(row, built)
            case "repairs" if _item(row) not in self.defects and _item(row) not in self.coatings:
                yield (
                    "item",
                    Message("'{item}' is not a defect or coating of this structure").format(
                        item=row["item"]
                    ),
                )
            case "thicknesses" | "damage" if _item(row) not in self.coatings:
                yield (
                    "item",
                    Message("'{item}' is not in data/steel/coatings for this structure").format(
                        item=row["item"]
                    ),
                )
            case "damage" if 0 < row["level"] < FAILED and not row["depth_mm"]:
                yield "depth_mm", Message("has no depth; expected one at levels 1 and 2")

    def _structure(self, row: Values) -> Faults:
        """A structure needs the values that its pits and defects are assessed with."""
        sampled = self.sampled[row["structure"]]
        needed = {"lining_mm": "pits", "sections": "pits"} if sampled else {}
        if row["structure"] in self.with_defects:
            needed |= {"lining_mm": "defects", "lining_sd_mm": "defects"}
        for column, needed_by in needed.items():
            if row[column] is None:
                yield (
                    column,
                    Message("is empty; expected a value, because the structure has {user}").format(
                        user=needed_by
                    ),
                )
        if row["sections"] and row["sections"] < sampled:
            yield (
                "sections",
                Message("is under the {sampled} sampled; expected the count on all legs").format(
                    sampled=sampled
                ),
            )
        yield from _scatter(row, "lining_mm", "lining_sd_mm")

    def _pit(self, row: Values, built: int) -> Faults:
        """A pit needs an age, and any defect that it names must be listed."""
        if row["surveyed"] == built:
            yield (
                "surveyed",
                Message("is the year of completion; expected a later year, to give a rate"),
            )
        if row["item"] and _item(row) not in self.defects:
            yield (
                "item",
                Message("'{item}' is not in data/steel/defects for this structure").format(
                    item=row["item"]
                ),
            )

    def _defect(self, row: Values, lining_mm: float | None) -> Faults:
        """A defect's depth must suit its level, and its name must not be a coating's."""
        depth = row["depth_mm"]
        if row["level"] == MONITORED and (depth or 0) < _LEAST_DEPTH_MM:
            yield "depth_mm", Message("has no depth; expected 0.001 mm or more at level 2")
        if depth and lining_mm and depth >= lining_mm and row["level"] < FAILED:
            yield (
                "depth_mm",
                Message(
                    "found {depth:g}, through the {lining:g} mm lining; expected level 3"
                ).format(depth=depth, lining=lining_mm),
            )
        if _item(row) in self.coatings:
            yield (
                "item",
                Message("'{item}' is also a coating; expected a name of its own").format(
                    item=row["item"]
                ),
            )

    def _coating(self, row: Values) -> Faults:
        """Thickness and diffusion each need a mean and deviation, or two readings to give them."""
        sources = (
            ("thickness_mm", "thickness_sd_mm", self.readings[_item(row)], "thicknesses"),
            ("diffusion_mm2_s", "diffusion_sd_mm2_s", self.coupons[row["structure"]], "coupons"),
        )
        for mean, deviation, count, stem in sources:
            if (row[mean] is None) != (row[deviation] is None):
                yield (
                    mean,
                    Message("expected {mean} and {deviation} together, or neither").format(
                        mean=mean, deviation=deviation
                    ),
                )
            elif row[mean] is None and count < 2:
                yield (
                    mean,
                    Message(
                        "is empty; expected a value, or two or more in data/steel/{stem}"
                    ).format(stem=stem),
                )
        yield from _scatter(row, "thickness_mm", "thickness_sd_mm")

    def _coupon(self, row: Values, built: int) -> Faults:
        """A coupon needs one measure of diffusion, and a time of exposure."""
        if (row["penetration_mm"] is None) == (row["diffusion_mm2_s"] is None):
            yield "penetration_mm", Message("expected either penetration_mm or diffusion_mm2_s")
        if row["surveyed"] <= (exposed := row["exposed"] or built):
            yield (
                "surveyed",
                Message("expected a year after the exposure began in {exposed}").format(
                    exposed=exposed
                ),
            )


def _scatter(row: Values, mean: str, deviation: str) -> Faults:
    """The column `deviation` must be less than the column `mean`."""
    if row[mean] and row[deviation] and row[deviation] >= row[mean]:
        yield (
            deviation,
            Message("found {found:g}; expected less than {mean}").format(
                found=row[deviation], mean=mean
            ),
        )
