"""Settings of the deck assessment."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from wharfcast.core.messages import Message
from wharfcast.core.scales import Scale
from wharfcast.core.settings import GeneralSettings, Number, Positive, Range, Section, Share, Whole
from wharfcast.decks.treatments.settings import Repair
from wharfcast.sheets.settings import Inputs

# The grades whose capacity ratio is a Weibull distribution.
FITTED_GRADES = Scale.FOUR.grades[1:]
FourGrade = Literal["d", "c", "b", "a"]


class Scales(Section):
    six_to_four: tuple[FourGrade, ...] = ("d", "c", "b", "b", "a", "a")
    """The four-grade equivalents of 0, I, II, III, IV and V. An assumption."""
    nominal_members: Annotated[Whole, Field(ge=1)] = 30
    """Members assumed behind a row of shares that gives no count, or a deck with no survey."""

    @field_validator("six_to_four")
    @classmethod
    def _in_order(cls, grades: tuple[FourGrade, ...]) -> tuple[FourGrade, ...]:
        places = [Scale.FOUR.grades.index(grade) for grade in grades]
        if len(places) != 6 or places != sorted(places) or len(set(places)) != 4:
            raise ValueError(Message("expected six grades that run from d to a and use all four"))
        return grades


class TypicalRates(Section):
    six: Share = 0.073
    """Rate used when a portfolio has no fit on six grades: the published surveys' median."""
    four: Share = 0.046
    """The same on four grades."""


class Fit(Section):
    criterion: Literal["likelihood", "least_squares"] = "likelihood"
    """How the closest distribution is judged. Least squares can ignore the worst grades."""
    models: Annotated[tuple[Annotated[Whole, Field(ge=1, le=3)], ...], Field(min_length=1)] = (
        1,
        2,
        3,
    )
    """Markov states per grade to try."""
    misfit_share: Share = 0.3
    """A fit is flagged when more than this share of members would have to change grade."""
    misfit_significance: Share = 0.01
    """The flag also needs chance alone to give such a misfit less often than this."""
    typical_rate: TypicalRates = TypicalRates()

    @field_validator("models")
    @classmethod
    def _distinct(cls, models: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(sorted(set(models)))


class Curve(Section):
    a: Share
    """a of x' = a·exp(b·H), per year."""
    b: Annotated[Number, Field(ge=-10, le=10)]
    """b of the same, per metre."""
    scatter: Annotated[Number, Field(gt=0, le=3)]
    """Root-mean-square error of ln(rate) for this equation on the published surveys."""
    clearance_range_m: Range
    """Clearances behind the equation. An estimate outside them gets a warning."""


class TemperatureCurve(Curve):
    t_slope: Number
    """Slope of x/x' against temperature, per °C."""
    t_intercept: Number
    """Intercept of the same."""
    temperature_range_c: Range
    """Temperatures behind the equation. An estimate outside them gets a warning."""


class Environment(Section):
    coefficients: Literal["published", "portfolio"] = "published"
    """Estimate rates with the paper's equations, or with those refitted on this portfolio."""
    margin: Annotated[Number, Field(ge=0, le=0.5)] = 0.0
    """Added to estimated rates. The paper suggests 0.04 for a safe-side figure."""
    enough_facilities: Annotated[Whole, Field(ge=3)] = 10
    """A refit on fewer facilities gets a warning."""
    slab: Curve = Curve(a=0.14, b=-0.6, scatter=0.35, clearance_range_m=(0.32, 1.55))
    beam: TemperatureCurve = TemperatureCurve(
        a=0.14,
        b=-1.3,
        scatter=0.26,
        clearance_range_m=(0.0, 0.75),
        t_slope=0.04,
        t_intercept=0.4,
        temperature_range_c=(7.66, 24.62),
    )


class Pooling(Section):
    factor_spread: Annotated[Number, Field(gt=0, le=3)] = 0.5
    """Prior standard deviation of ln(factor) for each grade. An assumption."""
    rate_spread: Annotated[Number, Field(ge=0.05, le=3)] = 0.5
    """Starting value for the standard deviation of ln(rate) between facilities. An assumption."""
    inspector_sd: Annotated[Number, Field(ge=0, le=1)] = 0.07
    """Grades by which a whole survey may lean, unless repeat surveys show more. An assumption."""
    pace_change: Annotated[Number, Field(ge=0, le=1)] = 0.3
    """Standard deviation of a change in ln(a whole portfolio's pace). An assumption."""
    repair_drop: Positive = 0.5
    """A fall in mean grade beyond this, and beyond chance, is taken for an unrecorded repair.

    A survey that is worse by as much than its recorded repairs predict gets a warning.
    """


class Forecast(Section):
    horizon: Annotated[Whole, Field(ge=1, le=100)] = 10
    """Years after `as_of`."""
    start: Literal["survey", "construction"] = "survey"
    """Carry the latest survey forward, or run from construction as the paper does."""
    rates: Literal["pooled", "facility"] = "pooled"
    """Learn from the whole portfolio, or use each facility's own fit as the paper does."""


class Limits(Section):
    caution_share: Share = 0.01
    """Six grades: caution begins when more than this share is in grade V."""
    life_share: Share = 0.2
    """Six grades: life ends when more than this share is in grade V."""
    caution_share_a: Share | None = 0.1
    """Four grades: caution begins at this share in a. If empty, at representative grade b."""
    life_share_a: Share | None = 0.5
    """Four grades: life ends at this share in a. If empty, at representative grade a."""
    damaged_share: Share = 0.3
    """Four grades: the share in a (or in a and b) that makes the representative grade a (or b)."""
    sound_share: Share = 0.7
    """Four grades: the share in d that makes the representative grade d."""
    max_age: Annotated[Whole, Field(ge=50, le=500)] = 200
    """A limit not reached by this age is reported as beyond it."""

    def of_blocks(self) -> Self:
        """The limits at which a block has failed.

        Kato et al. (2010) pick out blocks by representative grade a, which as a rule comes sooner.
        """
        share = min(self.life_share_a or self.damaged_share, self.damaged_share)
        return self.model_copy(update={"life_share_a": share})

    @model_validator(mode="after")
    def _caution_first(self) -> Self:
        if self.caution_share > self.life_share:
            raise ValueError(Message("expected caution_share to be no more than life_share"))
        if (self.caution_share_a or 0) > (self.life_share_a or self.damaged_share):
            raise ValueError(Message("expected caution_share_a to be no more than life_share_a"))
        return self


class Weibull(Section):
    shape: Positive
    """Weibull shape m of this grade's capacity ratio."""
    scale: Positive
    """Weibull scale η of the same."""


class Capacity(Section):
    probability: Annotated[Number, Field(ge=0.75, lt=1)] = 0.95
    """Share of members that reach the stated capacity ratio. The paper refuses under 0.75."""
    source: Literal["published", "load_tests"] = "published"
    """Use the Weibull parameters below, or those fitted to data/load_tests."""
    sound_ratio: Annotated[Number, Field(gt=0, le=1)] = 1.0
    """The capacity ratio of grade d."""
    c: Weibull = Weibull(shape=5.80, scale=1.20)
    b: Weibull = Weibull(shape=5.39, scale=1.13)
    a: Weibull = Weibull(shape=3.21, scale=0.88)


class Ranking(Section):
    by: Literal["urgency", "risk", "capacity", "remaining_life"] = "urgency"
    """Urgency then priority; score alone; surveyed capacity (the paper's way); remaining life."""


class DeckSettings(GeneralSettings):
    inputs: Inputs = Inputs()
    scales: Scales = Scales()
    fit: Fit = Fit()
    environment: Environment = Environment()
    pooling: Pooling = Pooling()
    forecast: Forecast = Forecast()
    limits: Limits = Limits()
    capacity: Capacity = Capacity()
    ranking: Ranking = Ranking()
    repair: Repair = Repair()

    @property
    def survey_inputs(self) -> Inputs:
        """`inputs`, with the names of the member types in `members` among its aliases."""
        # The project's own words come last, so that they win over the built-in ones.
        usual = GeneralSettings().members
        members = sorted(self.members.items(), key=lambda pair: pair[1] != usual.get(pair[0]))
        names = {word: name for name, member in members for word in (name, *member.names)}
        aliases = {"member_aliases": names | self.inputs.member_aliases}
        return self.inputs.model_copy(update=aliases).with_calendar(self.first_month)

    @model_validator(mode="before")
    @classmethod
    def _own_damaged_share(cls, given: object) -> object:
        """A `damaged_share` of the user's own sets the four-grade limits that they leave out."""
        if not isinstance(given, dict) or not isinstance(limits := given.get("limits"), dict):
            return given
        usual = Limits().damaged_share
        if str(limits.get("damaged_share", usual)) == str(usual):
            return given
        return given | {"limits": {"caution_share_a": None, "life_share_a": None} | limits}
