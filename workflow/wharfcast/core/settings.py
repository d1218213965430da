"""The kinds of value that a setting can have, and the base of every section."""

from collections.abc import Collection
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PrivateAttr,
    field_validator,
    model_validator,
)

from wharfcast.core.members import DECK_CONCRETE, DECK_MEMBERS, MEMBER_TYPES, RatingClass
from wharfcast.core.messages import Language, Message, either


def _not_yes_or_no(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError(Message("expected a number, not yes or no"))
    return value


def _as_text(value: object) -> object:
    return str(value) if isinstance(value, int | float) else value


def _rising(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] > ends[1]:
        raise ValueError(Message("expected the lower end first"))
    return ends


# Numbers may arrive as text: YAML reads 1e-3 so, and Snakemake passes nested --config values so.
Number = Annotated[float, BeforeValidator(_not_yes_or_no), Field(allow_inf_nan=False)]
Whole = Annotated[int, BeforeValidator(_not_yes_or_no)]
Positive = Annotated[Number, Field(gt=0)]
Share = Annotated[Number, Field(gt=0, lt=1)]
Range = Annotated[tuple[Number, Number], AfterValidator(_rising)]
Text = Annotated[str, BeforeValidator(_as_text)]


def one_of(words: Collection[str]) -> AfterValidator:
    def check(word: str) -> str:
        if word not in words:
            raise ValueError(Message("expected {expected}").format(expected=either(words)))
        return word

    return AfterValidator(check)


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


EARLIEST_YEAR, LATEST_YEAR = 1850, 2200


class Member(Section):
    names: tuple[Text, ...] = ()
    """What your files call the type, besides its own name."""
    governs: bool = False
    """Whether the type can decide a facility's urgency."""
    rating_class: RatingClass | None = None
    """The type's class in the rating A-D: I, II or III. One member of class I in grade a rates
    the facility A. If it is empty, a type that governs is in class I, and any other in class II."""


_OTHER_MEMBERS = {
    name: Member(
        names=tuple(kind.words.split()), governs=kind.governs, rating_class=kind.rating_class
    )
    for name, kind in MEMBER_TYPES.items()
    if not kind.is_deck_concrete
}


class GeneralSettings(Section):
    format_version: Literal[1] = 1
    """The version of this file's format."""
    as_of: int | Literal["latest", "today"] = "latest"
    """The assessment year: a year, `today`, or `latest` for the newest survey's."""
    fiscal_year_starts: Annotated[Whole, Field(ge=1, le=12)] = 1
    """The month in which the year of plans, surveys and `as_of: today` begins: 4 in Japan."""
    seed: Annotated[Whole, Field(ge=0)] = 2002
    """For every random draw."""
    language: Language = "en"
    """Of the report, the workbook and the figures."""
    shards: Annotated[Whole, Field(ge=1, le=1000)] = 1
    """Pieces into which the per-facility stages are split. It changes no figure."""

    members: dict[Text, Member] = Field(default=_OTHER_MEMBERS)
    """The member types beyond slab, beam and haunch, which the end of this page lists."""

    # The top-level keys that had faults, so that `check` can go on without them. The key ""
    # stands for the whole file.
    _faulty_keys: frozenset[str] = PrivateAttr(frozenset())

    @property
    def faulty_keys(self) -> frozenset[str]:
        return self._faulty_keys

    @property
    def first_month(self) -> int | None:
        """`fiscal_year_starts`, or None if a Japanese project omits it and may mean April."""
        is_set = "fiscal_year_starts" in self.model_fields_set
        return self.fiscal_year_starts if is_set or self.language != "ja" else None

    @property
    def this_year(self) -> int:
        today = date.today()
        return today.year - 1 if today.month < self.fiscal_year_starts else today.year

    @model_validator(mode="before")
    @classmethod
    def _empty_month_is_unset(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.get("fiscal_year_starts", 1) is None:
            return {key: value for key, value in given.items() if key != "fiscal_year_starts"}
        return given

    @property
    def governing_members(self) -> list[str]:
        return [*DECK_MEMBERS, *(name for name, member in self.members.items() if member.governs)]

    @property
    def rating_classes(self) -> dict[str, RatingClass]:
        return {name: MEMBER_TYPES[name].rating_class for name in DECK_CONCRETE} | {
            name: member.rating_class or ("I" if member.governs else "II")
            for name, member in self.members.items()
        }

    @field_validator("members", mode="before")
    @classmethod
    def _joins_default_members(cls, given: Any) -> Any:
        """The built-in member types beyond the deck's, with the user's entries laid over them."""
        if not isinstance(given, dict | None):
            return given
        members: dict[str, Any] = {name: kind.model_dump() for name, kind in _OTHER_MEMBERS.items()}
        for name, member in (given or {}).items():
            if name in (*DECK_CONCRETE, "ignore", ""):
                raise ValueError(
                    Message("'{name}' is built in; expected another name for a member type").format(
                        name=name
                    )
                )
            is_mapping = isinstance(member, dict | None)
            # An entry changes only the given keys of these three types. It replaces any other type
            # whole, because older projects defined those types themselves.
            usual = members[name] if name in ("pile", "apron", "fender") else {}
            members[name] = usual | (member or {}) if is_mapping else member
        return members

    @field_validator("as_of", mode="before")
    @classmethod
    def _year_or_word(cls, value: object) -> object:
        """`as_of` as a year, "latest" or "today". A year may arrive as text."""
        text = str(value).strip()
        if text in ("latest", "today"):
            return text
        if text.isdecimal() and EARLIEST_YEAR <= int(text) <= LATEST_YEAR:
            return int(text)
        raise ValueError(
            Message("expected a year from {first} to {last}, today or latest").format(
                first=EARLIEST_YEAR, last=LATEST_YEAR
            )
        )
