"""Settings of repairs, plans and inspections. Costs are fractions of the construction cost."""

from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from wharfcast.grades import SCALE_OF_GRADE, SCALES
from wharfcast.settings.fields import Number, Positive, Section, Share, Text, Whole

STANDARD, RENEWAL = "standard_repair", "renewal"
DO_NOTHING, CLOSURE = "do_nothing", "closure"

Cost = Annotated[Number, Field(ge=0, le=1000)]
Ratio = Annotated[Number, Field(gt=0, le=1)]
Years = Annotated[Whole, Field(ge=1, le=100)]


class Method(Section):
    grades: dict[Text, Text]
    """Each grade that the method treats, on either scale, with the grade that it leaves."""
    cost: dict[Text, Cost]
    """For each treated grade, the cost of treating a deck wholly in it."""
    rate: Annotated[Number, Field(gt=0, le=1)] | None = None
    """Six grades: the rate afterwards, per year, unless the facility's own is lower."""
    rate_ratio: Ratio = 1.0
    """Four grades, or six with no `rate`: the rate afterwards over the facility's own."""

    @model_validator(mode="after")
    def _improves(self) -> Self:
        for grade in (*self.grades, *self.grades.values(), *self.cost):
            if grade not in SCALE_OF_GRADE:
                raise ValueError(f"'{grade}' is not a grade; expected 0 to V or d to a")
        for before, after in self.grades.items():
            scale = SCALES[SCALE_OF_GRADE[before]]
            if after not in scale:
                raise ValueError(
                    f"takes grade {before} to {after}; expected a grade on the same scale"
                )
            if scale.index(after) > scale.index(before):
                raise ValueError(
                    f"would worsen grade {before} to {after}; expected {before} or better"
                )
        if not self.grades or set(self.cost) != set(self.grades):
            raise ValueError(
                "expected a cost for each treated grade"
                f" ({', '.join(self.grades) or 'none is given'}), and for no other"
            )
        return self


# Grades and rates on 0-V are table 10 of Komure et al. (2002), whose authors call them
# placeholders. Costs from grade III are table 6 of Matsushima et al., who repair nothing milder;
# 0.01 for those grades, and all of d-a, are our assumptions.
_METHODS = {
    "crack_repair": Method(
        grades={"0": "0", "I": "I", "II": "I", "c": "c", "b": "c"},
        cost={"0": 0.01, "I": 0.01, "II": 0.01, "c": 0.01, "b": 0.03},
        rate=0.04,
        rate_ratio=0.6,
    ),
    "section_repair": Method(
        grades={"I": "I", "II": "I", "III": "II", "IV": "II", "V": "III", "a": "b"},
        cost={"I": 0.03, "II": 0.03, "III": 0.03, "IV": 0.10, "V": 0.15, "a": 0.15},
        rate=0.03,
        rate_ratio=0.45,
    ),
}


class Repair(Section):
    methods: dict[Text, Method] = Field(default=_METHODS)
    """The catalogue. Your methods join the two defaults, whose figures are placeholders."""
    standard: dict[Text, Text] = Field(
        default=dict.fromkeys(["I", "II", "c", "b"], "crack_repair")
        | dict.fromkeys(["III", "IV", "V", "a"], "section_repair")
    )
    """The method that `standard_repair` uses on each grade: the paper's example."""
    renewal_cost: Cost = 2.0
    """Demolition and rebuilding (Matsushima et al.)."""
    renewal_rate_ratio: Ratio = 1.0
    """A renewed deck's rate over the old one's; under 1 for durable materials."""

    @field_validator("methods", mode="before")
    @classmethod
    def _joins_defaults(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        methods: dict[str, Any] = {name: method.model_dump() for name, method in _METHODS.items()}
        for name, method in given.items():
            if name in (STANDARD, RENEWAL, DO_NOTHING, CLOSURE):
                raise ValueError(f"'{name}' is built in; expected another name for a method")
            default = methods.get(name)
            if default and isinstance(method, dict):
                # A new price for one grade keeps the others, unless the grades are new too.
                prices = method.get("cost", {})
                keeps = isinstance(prices, dict) and "grades" not in method
                method = (
                    default
                    | method
                    | (
                        {"cost": default["cost"] | {str(g): c for g, c in prices.items()}}
                        if keeps
                        else {}
                    )
                )
            methods[name] = method
        return dict(sorted(methods.items(), key=lambda item: str(item[0])))

    @model_validator(mode="after")
    def _standard_is_known(self) -> Self:
        for grade, name in self.standard.items():
            if name not in self.methods:
                raise ValueError(
                    f"standard names the unknown method '{name}'; expected"
                    f" {', '.join(self.methods)}"
                )
            if grade not in self.methods[name].grades:
                raise ValueError(f"standard gives grade {grade} to {name}, which does not treat it")
        return self

    @property
    def names(self) -> tuple[str, ...]:
        """Everything that can be done to a deck."""
        return (STANDARD, *self.methods, RENEWAL)


class Plan(Section):
    budget: Annotated[Number, Field(ge=0)] | None = None
    """The limit on each year's repairs, in the unit of `replacement_cost`."""
    target_year: Whole | None = None
    """The year until which decks must stay under the end-of-life limit; 30 years on if empty."""
    discount_rate: Annotated[Number, Field(ge=0, le=0.5)] = 0.03
    """Per year, for repairs and inspections alike (Matsushima et al.)."""

    def years(self, as_of: int) -> int:
        return 30 if self.target_year is None else self.target_year - as_of


class Inspection(Section):
    max_interval: Annotated[Whole, Field(ge=1, le=20)] = 5
    """No recommended interval is longer, in years."""
    service_life: Annotated[Whole, Field(ge=20, le=200)] = 50
    """Years over which schedules are costed."""
    early_years: Years = 20
    """Length of the first phase of a two-phase schedule."""
    inspection_cost: Cost = 0.003
    """Of one inspection."""
    repair_costs: tuple[Cost, Cost, Cost] = (0.03, 0.10, 0.15)
    """Of the repair that follows a level of 3 to 4, 4 to 5, and 5 to 6."""
    loss_cost: Cost = 2.0
    """Of the rebuilding that follows a level over 6."""
    discount_losses: bool = True
    """Whether losses are discounted like the other costs."""
    initial_level: Share = 0.5
    """The level before corrosion begins, and after a repair."""
    level_rate: Positive = 0.134
    """Levels per year, for a deck whose survey cannot calibrate the model."""
    cov: Positive = 0.332
    """The level's coefficient of variation, for the same."""
    onset_years: Annotated[Number, Field(ge=0, le=200)] = 9.0
    """Age at which corrosion begins, where the register gives no cover."""
    diffusion_cm2_year: Positive = 1.444
    """Chloride diffusion coefficient, where the register gives a cover but not this."""
    surface_chloride_kg_m3: Positive = 8.17
    """Surface chloride, for the same."""
    threshold_chloride_kg_m3: Positive = 2.0
    """Chloride at the bars that starts corrosion."""
    four_grade_levels: tuple[Positive, Positive, Positive, Positive] = (0.5, 1.5, 3.0, 5.0)
    """The levels of d, c, b and a. An assumption."""

    @field_validator("four_grade_levels")
    @classmethod
    def _rising(cls, levels: tuple[float, ...]) -> tuple[float, ...]:
        if list(levels) != sorted(set(levels)) or levels[-1] > 6:
            raise ValueError("expected four rising levels, up to 6")
        return levels
