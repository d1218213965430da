"""Reads load tests: each specimen's section and peak load, or its capacity ratio."""

import math
import re
from pathlib import Path
from typing import Any

import pandas as pd

from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problems
from wharfcast.core.scales import Scale
from wharfcast.decks.surveys.vocabulary import parse_grade
from wharfcast.load_tests.tables import LOAD_TESTS
from wharfcast.sheets.cells import CellError, quoted, sound_text
from wharfcast.sheets.discovery import shown
from wharfcast.sheets.grid import Cell
from wharfcast.sheets.ignored import units
from wharfcast.sheets.numbers import DecimalMark
from wharfcast.sheets.records import Field, Record, as_number, as_text, read_records
from wharfcast.sheets.settings import Inputs

# Nominal areas in mm² of Japanese deformed bars, by the number after the D.
_DEFORMED_AREAS = {
    6: 31.67,
    10: 71.33,
    13: 126.7,
    16: 198.6,
    19: 286.5,
    22: 387.1,
    25: 506.7,
    29: 642.4,
    32: 794.2,
    35: 956.6,
    38: 1140.0,
    41: 1340.0,
    51: 2027.0,
}
_BAR = re.compile(r"([dφør]) ?([0-9]{1,2})")
_TOP = ("top_bar", "top_count", "top_depth_mm")
_GEOMETRY = (
    *("peak_load_kn", "shear_span_mm", "width_mm"),
    *("bottom_bar", "bottom_count", "bottom_depth_mm"),
)


def _as_grade(cell: Cell, _mark: DecimalMark, _unit: str) -> str:
    grade = parse_grade(cell)
    if grade is None or grade not in Scale.FOUR.grades:
        raise CellError(
            "unknown grade",
            Message("found {found}; expected d, c, b or a").format(found=quoted(cell)),
        )
    return grade


def _as_bar_area(cell: Cell, _mark: DecimalMark, _unit: str) -> float:
    """One bar's area (mm²), from a name such as D13 (deformed) or φ9 (round)."""
    if bar := _BAR.fullmatch(sound_text(cell).lower()):
        size = int(bar[2])
        if bar[1] == "d" and size in _DEFORMED_AREAS:
            return _DEFORMED_AREAS[size]
        if bar[1] != "d" and 6 <= size <= 50:
            return round(math.pi * size**2 / 4, 1)
    deformed = ", ".join(f"D{size}" for size in _DEFORMED_AREAS)
    raise CellError(
        "unknown bar",
        Message("found {found}; expected {deformed}, or a round bar from φ6 to φ50").format(
            found=quoted(cell), deformed=deformed
        ),
    )


def _layer(name: str, japanese: str, fewest: int) -> dict[str, Field]:
    """The columns of one layer of bars: their type, their count and their depth.

    `japanese` is the layer's name in Japanese headers, and `fewest` the lowest count allowed.
    """
    count, depth = as_number(fewest, 200, whole=True), as_number(10, 3000, "mm")
    return {
        f"{name}_bar": Field(_as_bar_area, f"{japanese}種類 {japanese}鉄筋", False),
        f"{name}_count": Field(count, f"{japanese}本数", False),
        f"{name}_depth_mm": Field(depth, f"{name}_depth {japanese}有効高さ", False),
    }


FIELDS = {
    "specimen": Field(as_text, "試験体 試験体名 供試体 部材No 部材番号"),
    "grade": Field(_as_grade, "劣化度"),
    "capacity_ratio": Field(as_number(0.01, 3), "耐荷力比 耐力比", False),
    "peak_load_kn": Field(
        as_number(1, 10_000, "kN"), "peak_load 最大荷重 最大荷重の実験値", required=False
    ),
    "shear_span_mm": Field(
        as_number(100, 10_000, "mm"), "shear_span せん断スパン長 せん断スパン", required=False
    ),
    "width_mm": Field(as_number(100, 5000, "mm"), "width 部材幅 幅", False),
    **_layer("top", "上段", 0),
    **_layer("bottom", "下段", 1),
    "concrete_n_mm2": Field(as_number(10, 100, "N/mm2"), "concrete_strength 圧縮強度", False),
    "yield_n_mm2": Field(as_number(200, 800, "N/mm2"), "yield_strength 降伏点 降伏強度", False),
}


def read_load_tests(folder: Path, name: str, inputs: Inputs, problems: Problems) -> pd.DataFrame:
    """The `load_tests` table. Faults are added to `problems`, and their rows left out."""
    errors_before = len(problems.errors)
    places: dict[str, Place] = {}
    rows = []
    for record in read_records(folder, name, FIELDS, inputs, problems, [units(are_money=False)]):
        specimen = record.values["specimen"]
        if (first := places.setdefault(specimen, record.place)) != record.place:
            message = Message(
                "{specimen} is also at {first}; expected one row for each specimen"
            ).format(specimen=quoted(specimen), first=first)
            problems.error("repeated specimen", record.place, message)
        elif fault := _geometry_fault(record.values):
            problems.error("specimen geometry", record.place, fault)
        else:
            rows.append(_row(record))
    if not rows and len(problems.errors) == errors_before:
        problems.warn("no specimens", Place(shown(name)), Message("lists no specimens"))
    return LOAD_TESTS.from_rows(rows)


def _geometry_fault(values: dict[str, Any]) -> Message | None:
    """What keeps a specimen's capacity ratio from being calculated, or None."""
    if values["capacity_ratio"] is not None:
        return None
    has_top = values["top_count"] != 0 and any(values[name] is not None for name in _TOP)
    needed = (*_GEOMETRY, *_TOP) if has_top else _GEOMETRY
    if missing := [name for name in needed if values[name] is None]:
        return Message("has no {missing}; expected the whole geometry, or a capacity_ratio").format(
            missing=", ".join(missing)
        )
    if has_top and values["top_depth_mm"] >= values["bottom_depth_mm"]:
        return Message(
            "has a top_depth_mm that is no less than its bottom_depth_mm; expected both"
            " measured from the compressed face"
        )
    return None


def _row(record: Record) -> dict[str, object]:
    values = record.values
    areas = {
        f"{layer}_area_mm2": values[f"{layer}_bar"] * values[f"{layer}_count"]
        for layer in ("top", "bottom")
        if values[f"{layer}_bar"] and values[f"{layer}_count"]
    }
    return values | areas | record.source
