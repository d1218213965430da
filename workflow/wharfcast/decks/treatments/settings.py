"""The `repair:` section. Costs are fractions of the construction cost."""

from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, field_validator, model_validator

from wharfcast.core.messages import Message, stock
from wharfcast.core.scales import SCALE_OF_GRADE
from wharfcast.core.settings import Number, Section, Text, Whole

STANDARD, RENEWAL = stock("standard_repair"), stock("renewal")
DO_NOTHING, CLOSURE = stock("do_nothing"), stock("closure")
Cost = Annotated[Number, Field(ge=0, le=1000)]
Ratio = Annotated[Number, Field(gt=0, le=1)]


class Method(Section):
    grades: dict[Text, Text]
    """Each grade that the method treats, on either scale, with the grade that it leaves."""
    cost: dict[Text, Cost] = Field(default={})
    """For each treated grade, the cost of treating a deck wholly in it. Not needed, and not used,
    with data/prices.csv."""
    rate: Annotated[Number, Field(gt=0, le=1)] | None = None
    """Six grades: the rate afterwards, per year, unless the facility's own is lower. The two
    defaults' rates serve only for `repair_now`."""
    rate_ratio: Ratio = 1.0
    """Four grades, or six with no `rate`: the rate afterwards over the facility's own."""
    life_years: Annotated[Whole, Field(ge=1, le=200)] | None = None
    """For a protective method: the years for which all members pass through its grades at its
    rate. If empty, each treated member keeps that rate until it loses a grade."""
    barrier: bool = False
    """Whether it only keeps chloride out, as a coating does. It is then not offered where cores
    show that corrosion has begun."""

    @property
    def does_nothing(self) -> bool:
        """Whether the method neither improves a grade nor protects for a `life_years`.

        A slower rate alone does next to nothing, since it is held to `repair.durability`.
        """
        if any(before != after for before, after in self.grades.items()):
            return False
        passing = [grade for grade in self.grades if grade != SCALE_OF_GRADE[grade].worst]
        return not (self.life_years and passing and (self.rate_ratio < 1 or self.rate))

    @model_validator(mode="after")
    def _improves(self) -> Self:
        """Refuse unknown grades, a change for the worse, and costs that do not match the grades."""
        for grade in (*self.grades, *self.grades.values(), *self.cost):
            if grade not in SCALE_OF_GRADE:
                raise ValueError(
                    Message("'{grade}' is not a grade; expected 0 to V or d to a").format(
                        grade=grade
                    )
                )
        for before, after in self.grades.items():
            scale = SCALE_OF_GRADE[before].grades
            if after not in scale:
                raise ValueError(
                    Message(
                        "takes grade {before} to {after}; expected a grade on the same scale"
                    ).format(before=before, after=after)
                )
            if scale.index(after) > scale.index(before):
                raise ValueError(
                    Message(
                        "would worsen grade {before} to {after}; expected {before} or better"
                    ).format(before=before, after=after)
                )
        if not self.grades or (self.cost and set(self.cost) != set(self.grades)):
            treated = ", ".join(self.grades) or Message("none is given")
            raise ValueError(
                Message(
                    "expected a cost for each treated grade ({treated}), and for no other"
                ).format(treated=treated)
            )
        return self


# Grades and rates on 0-V are table 10 of Komure et al. (2002), whose authors call them
# placeholders. Costs from grade III are table 6 of Matsushima et al., who repair nothing milder;
# 0.01 for those grades, and all of d-a, are our assumptions.
DEFAULT_METHODS = {
    stock("crack_repair"): Method(
        grades={"0": "0", "I": "I", "II": "I", "c": "c", "b": "c"},
        cost={"0": 0.01, "I": 0.01, "II": 0.01, "c": 0.01, "b": 0.03},
        rate=0.04,
        rate_ratio=0.6,
    ),
    stock("section_repair"): Method(
        grades={"I": "I", "II": "I", "III": "II", "IV": "II", "V": "III", "a": "b"},
        cost={"I": 0.03, "II": 0.03, "III": 0.03, "IV": 0.10, "V": 0.15, "a": 0.15},
        rate=0.03,
        rate_ratio=0.45,
    ),
}


_STANDARD = dict.fromkeys(["I", "II", "c", "b"], "crack_repair")
_STANDARD |= dict.fromkeys(["III", "IV", "V", "a"], "section_repair")


def _inherited_cost(default: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """The `cost` of a default method that the user has changed, or {} if theirs stands.

    A new cost for one grade keeps the other grades' costs. New `grades` keep the default costs only
    if every one of them has a default.
    """
    cost, grades = given.get("cost", {}), given.get("grades")
    if grades is None and isinstance(cost, dict):
        return {"cost": default["cost"] | {str(grade): each for grade, each in cost.items()}}
    if "cost" in given or not isinstance(grades, dict):
        return {}
    known = {str(grade): default["cost"].get(str(grade)) for grade in grades}
    return {"cost": {} if None in known.values() else known}


class Repair(Section):
    wears_out: ClassVar[bool] = True

    methods: dict[Text, Method] = Field(default=DEFAULT_METHODS)
    """The catalogue. Your methods join the two defaults, whose figures are placeholders. The plan
    drops the placeholders once a method of yours mends the worst grade."""
    standard: dict[Text, Text] = Field(default=_STANDARD)
    """The method that `standard_repair` uses on each grade: the paper's example, less any grade
    that you take from its method."""
    renewal_cost: Cost = 2.0
    """Demolition and rebuilding (Matsushima et al.)."""
    renewal_rate_ratio: Ratio = 1.0
    """A renewed deck's rate over the old one's; under 1 for durable materials."""
    durability: Ratio = 0.8
    """A repaired member holds its grade for at most this share of the time that a new member takes
    to pass that grade, and then decays at the deck's own rate. An assumption."""

    @field_validator("methods", mode="before")
    @classmethod
    def _joins_defaults(cls, given: Any) -> Any:
        """The default methods with the user's, by name. One of a default's name amends it."""
        if not isinstance(given, dict):
            return given
        methods: dict[str, Any] = {
            name: method.model_dump() for name, method in DEFAULT_METHODS.items()
        }
        for name, method in given.items():
            if name in (STANDARD, RENEWAL, DO_NOTHING, CLOSURE):
                raise ValueError(
                    Message("'{name}' is built in; expected another name for a method").format(
                        name=name
                    )
                )
            default = methods.get(name)
            if default and isinstance(method, dict):
                method = default | method | _inherited_cost(default, method)
            methods[name] = method
        return dict(sorted(methods.items(), key=lambda item: str(item[0])))

    @model_validator(mode="after")
    def _standard_is_known(self) -> Self:
        for grade, name in () if self.standard == _STANDARD else self.standard.items():
            if name not in self.methods:
                raise ValueError(
                    Message(
                        "standard names the unknown method '{name}'; expected {methods}"
                    ).format(name=name, methods=", ".join(self.methods))
                )
            if grade not in self.methods[name].grades:
                raise ValueError(
                    Message(
                        "standard gives grade {grade} to {name}, which does not treat it"
                    ).format(grade=grade, name=name)
                )
        return self

    @property
    def names(self) -> tuple[str, ...]:
        """Everything that can be done to a deck."""
        return (STANDARD, *self.methods, RENEWAL)

    @property
    def uses(self) -> list[dict[str, str]]:
        """For each of `names`, the method that it uses on each grade that it treats."""
        return [
            {g: name for g, name in self.standard.items() if g in self.methods[name].grades},
            *(dict.fromkeys(method.grades, name) for name, method in self.methods.items()),
            dict.fromkeys(SCALE_OF_GRADE, RENEWAL),
        ]

    @property
    def lives(self) -> dict[str, int]:
        """The years for which each protective treatment lasts: the least among its methods."""
        lives = (
            [life for method in set(use.values()) if (life := self.methods[method].life_years)]
            for use in self.uses[:-1]
        )
        return {name: min(years) for name, years in zip(self.names, lives, strict=False) if years}

    def fixed_rate(self, name: str) -> float | None:
        """The method's rate after repair (1/year), or None if its `rate_ratio` is to be used.

        The defaults' rates serve only for repairs as the paper has them. It showed them on one slow
        slab, and on a fast deck they would make a repaired member outlast a new one.
        """
        rate = self.methods[name].rate
        is_papers = name in DEFAULT_METHODS and rate == DEFAULT_METHODS[name].rate
        return None if is_papers and self.wears_out else rate


class LastingRepair(Repair):
    """Repairs as the paper has them: at its fixed rates, and for ever."""

    wears_out: ClassVar[bool] = False
