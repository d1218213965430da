"""The kinds of value that a setting can have, and the base of every section."""

from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator


def _not_yes_or_no(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("expected a number, not yes or no")
    return value


def _as_text(value: object) -> object:
    return str(value) if isinstance(value, int | float) else value


def _rising(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] > ends[1]:
        raise ValueError("expected the lower end first")
    return ends


# Numbers may arrive as text: YAML reads 1e-3 so, and Snakemake passes nested --config values so.
Number = Annotated[float, BeforeValidator(_not_yes_or_no), Field(allow_inf_nan=False)]
Whole = Annotated[int, BeforeValidator(_not_yes_or_no)]
Positive = Annotated[Number, Field(gt=0)]
Share = Annotated[Number, Field(gt=0, lt=1)]
Range = Annotated[tuple[Number, Number], AfterValidator(_rising)]
Text = Annotated[str, BeforeValidator(_as_text)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _fill_sections(cls, given: Any) -> Any:
        """A section need hold only what differs from its default, and may be left empty."""
        if not isinstance(given, dict):
            return given
        filled = dict(given)
        for name, field in cls.model_fields.items():
            if isinstance(field.default, Section) and name in given:
                part = {} if given[name] is None else given[name]
                if isinstance(part, dict):
                    filled[name] = field.default.model_dump() | part
        return filled
