"""Reads the prestressed girder bridges, one YAML file each. The example explains the keys."""

import math
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, ValidationError, field_validator, model_validator
from pydantic_core import InitErrorDetails

from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problems
from wharfcast.core.settings import Number, Section, Whole
from wharfcast.sheets.yaml_files import YamlFile

# If the compression block is deeper than this share of the tendons' depth, the concrete may crush
# before the tendons yield.
_DEEPEST_BLOCK = 0.4
# Section properties are often copied in rounded form.
_ROUNDING = 0.02
_WIDEST_OVERHANG_M = 3.0


class Deck(Section):
    span_m: Annotated[Number, Field(ge=5, le=80)]
    width_m: Annotated[Number, Field(ge=2, le=50)]
    carriageway_width_m: Annotated[Number, Field(ge=2, le=50)]
    pavement_thickness_mm: Annotated[Number, Field(ge=0, le=400)]
    other_dead_load_kn_m2: Annotated[Number, Field(ge=0, le=20)]
    impact_factor: Annotated[Number, Field(ge=0, le=0.6)]

    @field_validator("pavement_thickness_mm")
    @classmethod
    def _not_in_metres(cls, thickness: float) -> float:
        if 0 < thickness < 10:
            raise ValueError(Message("expected 0 for no pavement, or at least 10 mm"))
        return thickness


class Girder(Section):
    count: Annotated[Whole, Field(ge=2, le=20)]
    spacing_m: Annotated[Number, Field(ge=0.5, le=5)]
    height_m: Annotated[Number, Field(ge=0.4, le=5)]
    flange_width_m: Annotated[Number, Field(ge=0.3, le=5)]
    flange_thickness_m: Annotated[Number, Field(ge=0.08, le=0.6)]
    web_width_m: Annotated[Number, Field(ge=0.1, le=1.5)]
    area_m2: Annotated[Number, Field(ge=0.08, le=6)]
    inertia_m4: Annotated[Number, Field(ge=0.001, le=20)]
    torsion_m4: Annotated[Number, Field(ge=0, le=5)]

    def area_above(self, depth_m: float) -> float:
        """The area (m²) of flange and web within `depth_m` of the top."""
        wings = self.flange_width_m - self.web_width_m
        return wings * min(depth_m, self.flange_thickness_m) + self.web_width_m * depth_m


class CrossBeams(Section):
    intermediate_count: Annotated[Whole, Field(ge=1, le=9)]
    area_m2: Annotated[Number, Field(ge=0.03, le=5)]
    inertia_m4: Annotated[Number, Field(ge=1e-4, le=20)]
    torsion_m4: Annotated[Number, Field(ge=0, le=5)]


class Concrete(Section):
    strength_n_mm2: Annotated[Number, Field(ge=18, le=100)]
    water_cement_ratio: Annotated[Number, Field(ge=0.25, le=0.7)]
    cover_mm: Annotated[Number, Field(ge=15, le=200)]
    surface_chloride_kg_m3: Annotated[Number, Field(ge=0.1, le=30)]


class Tendons(Section):
    wires: Annotated[Whole, Field(ge=1, le=300)]
    wire_diameter_mm: Annotated[Number, Field(ge=2, le=40)]
    tensile_strength_n_mm2: Annotated[Number, Field(ge=900, le=2400)]
    outer_count: Annotated[Whole, Field(ge=1, le=60)]
    outer_depth_m: Annotated[Number, Field(ge=0.2, le=5)]
    inner_count: Annotated[Whole, Field(ge=0, le=60)]
    inner_depth_m: Annotated[Number, Field(ge=0.2, le=5)]

    @property
    def diameter_mm(self) -> float:
        """The diameter of a round bar with the same area as one tendon."""
        return self.wire_diameter_mm * math.sqrt(self.wires)

    @property
    def breaking_force_kn(self) -> float:
        return math.pi / 4 * self.diameter_mm**2 * self.tensile_strength_n_mm2 / 1000


class Bridge(Section):
    format_version: Literal[1]
    name: str
    built: Annotated[Whole, Field(ge=1930, le=2200)]
    illustrative: StrictBool = False
    deck: Deck
    girders: Girder
    cross_beams: CrossBeams
    concrete: Concrete
    tendons: Tendons
    source_file: str = ""
    """Filled in on reading, so that later warnings can point to the file."""

    @field_validator("name", mode="before")
    @classmethod
    def _name_is_text(cls, name: object) -> str:
        # YAML has already turned an unquoted 007 into 7.
        if not isinstance(name, str) or not name.strip():
            raise ValueError(Message("expected some text, in quotes if it looks like a number"))
        return name.strip()

    @model_validator(mode="after")
    def _parts_fit_together(self) -> Self:
        faults = [
            InitErrorDetails(
                type="value_error",
                ctx={"error": ValueError(expected)},
                loc=(section, key),
                input=value,
            )
            for section, key, low, high, expected in _geometric_bounds(self)
            if not low - 1e-9 <= (value := getattr(getattr(self, section), key)) <= high + 1e-9
        ]
        if faults:
            raise ValidationError.from_exception_data("Bridge", faults)
        return self


def _geometric_bounds(bridge: Bridge) -> Iterator[tuple[str, str, float, float, Message]]:
    """For each key that others constrain: its section, name, lower and upper bound, and message."""
    girder, tendons = bridge.girders, bridge.tendons
    height = girder.height_m
    flanges = (girder.count - 1) * girder.spacing_m + girder.flange_width_m
    tendon_m = tendons.diameter_mm / 1000
    deepest = height - bridge.concrete.cover_mm / 1000 - tendon_m / 2
    tee_area, rectangle_area = girder.area_above(height), girder.flange_width_m * height
    web_alone = girder.web_width_m * height**3 / 12
    bounds = {
        "deck.span_m": (5 * height, 40 * height, Message("5 to 40 times girders.height_m")),
        "deck.width_m": (
            flanges * (1 - _ROUNDING),
            flanges + 2 * _WIDEST_OVERHANG_M,
            Message("to match the girders' count, spacing and flanges"),
        ),
        "deck.carriageway_width_m": (0, bridge.deck.width_m, Message("to lie within deck.width_m")),
        "girders.flange_width_m": (
            girder.web_width_m,
            girder.spacing_m,
            Message("between web_width_m and spacing_m"),
        ),
        "girders.flange_thickness_m": (0, height / 2, Message("within half of height_m")),
        "girders.area_m2": (
            tee_area * (1 - _ROUNDING),
            rectangle_area * (1 + _ROUNDING),
            Message("between the flange and web alone and a solid rectangle"),
        ),
        "girders.inertia_m4": (
            web_alone * (1 - _ROUNDING),
            girder.area_m2 * height**2 / 4,
            Message("between the web alone and the most that area_m2 and height_m allow"),
        ),
        "girders.torsion_m4": (
            0,
            girder.area_m2**2 / (2 * math.pi),
            Message("no more than a solid circle of area_m2"),
        ),
        "tendons.outer_depth_m": (
            height / 2,
            deepest,
            Message("in the lower half, inside the cover"),
        ),
        "tendons.inner_depth_m": (
            height / 2,
            deepest,
            Message("in the lower half, inside the cover"),
        ),
    }
    for key, (low, high, why) in bounds.items():
        section, name = key.split(".")
        yield (
            section,
            name,
            low,
            high,
            Message("expected {low:.4g} to {high:.4g}: {why}").format(low=low, high=high, why=why),
        )
    depth = min(tendons.outer_depth_m, tendons.inner_depth_m)
    crushing = 1000 * bridge.concrete.strength_n_mm2 * girder.area_above(_DEEPEST_BLOCK * depth)
    most_tendons = math.floor(crushing / tendons.breaking_force_kn)
    expected = Message(
        "expected at most {most} tendons with inner_count; with more the concrete may crush"
        " before they yield, which this method does not cover"
    ).format(most=most_tendons)
    yield "tendons", "outer_count", 0, most_tendons - tendons.inner_count, expected


def read_bridges(folder: Path, names: Sequence[str], problems: Problems) -> list[Bridge]:
    """The valid bridges among the files `names`, relative to `folder`, in order of name."""
    bridges: dict[str, Bridge] = {}
    for name in sorted(names):
        file = YamlFile(name, problems)
        bridge = _read_bridge(folder / name, file)
        if bridge is None:
            continue
        identity = unicodedata.normalize("NFKC", bridge.name).casefold()
        first = bridges.setdefault(identity, bridge)
        if first is not bridge:
            problems.error(
                "duplicate bridge",
                Place(name, row=file.lines.get(("name",))),
                Message(
                    "bridge '{name}' is also described in {source_file}; remove one file, or"
                    " give each its own name"
                ).format(name=bridge.name, source_file=first.source_file),
            )
    return sorted(bridges.values(), key=lambda bridge: bridge.name)


def _read_bridge(path: Path, file: YamlFile) -> Bridge | None:
    """The bridge in this file, or None once its faults are reported."""
    faults_before = len(file.problems)
    file.read(path)
    well_formed = len(file.problems) == faults_before
    if not well_formed and not file.given:
        return None
    try:
        bridge = Bridge.model_validate({"name": path.stem, **file.given, "source_file": file.name})
    except ValidationError as failure:
        file.report(failure, _keys(Bridge))
        return None
    return bridge if well_formed else None


def _keys(section: type[Section], prefix: str = "") -> Iterator[str]:
    """Every dotted key that a bridge's file may have."""
    for name, field in section.model_fields.items():
        if isinstance(field.annotation, type) and issubclass(field.annotation, Section):
            yield from _keys(field.annotation, f"{prefix}{name}.")
        elif name != "source_file":
            yield prefix + name
