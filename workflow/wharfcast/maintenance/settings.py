"""Settings of the programme and of inspections."""

from math import prod
from typing import Annotated, Any

from pydantic import Field, TypeAdapter, field_validator

from wharfcast.core.messages import Message
from wharfcast.core.settings import EARLIEST_YEAR, LATEST_YEAR, Number, Section, Text, Whole
from wharfcast.decks.settings import DeckSettings
from wharfcast.maintenance.inspections.settings import Inspection
from wharfcast.maintenance.strategies.settings import DEFAULT_STRATEGIES, Strategy, with_defaults

Money = Annotated[Number, Field(ge=0)]
Year = Annotated[Whole, Field(ge=EARLIEST_YEAR, le=LATEST_YEAR)]
ByYear = Annotated[dict[Year, Money], Field(min_length=1)]
InTurn = Annotated[tuple[Money, ...], Field(min_length=1)]
# Each budget that is compared is a simulation of the whole plan.
_MOST_COMPARED = 20
LONGEST_PLAN = 100


class Plan(Section):
    budget: Money | ByYear | InTurn | None = None
    """The limit on each year's repairs, in `plan.currency`: one sum, sums by year
    (`{2026: 30000, 2028: 50000}`), or a list from `as_of`. A sum holds until the next."""
    currency: Text | None = None
    """The unit of the budgets and of all costs in the results. If empty, it is that in the header
    of `replacement_cost`, or else of `price`."""
    years: Annotated[Whole, Field(ge=1, le=100)] = 5
    """The length of the programme that is handed over. It stops at the target year."""
    target_year: Whole | None = None
    """The year until which repairs are planned and costed; 30 years on if empty."""
    margin: Annotated[Number, Field(ge=0, le=0.9)] = 0.2
    """A block joins the queue within this share of the repair limit. An assumption."""
    not_before: dict[Text, Year] = Field(default={})
    """The first year in which work may start, by facility: `{Pier 3: 2029}`."""
    lead_years: Annotated[Whole, Field(ge=0, le=100)] = 0
    """Years from `as_of` before uncommitted work may start, for survey and design."""
    revisit_years: Annotated[Whole, Field(ge=0, le=100)] = 5
    """A block is not scaffolded again sooner, unless it is in class 1. An assumption."""
    multi_year: bool = True
    """Whether a job may be paid for over the turn of a year."""
    compare_budgets: tuple[Money, ...] | None = None
    """Up to 20 level yearly budgets to set side by side; a few about the budget needed if empty."""
    discount_rate: Annotated[Number, Field(ge=0, le=0.5)] = 0.03
    """Per year, for repairs and inspections alike (Matsushima et al.)."""
    overheads: dict[Text, Annotated[Number, Field(ge=0, le=5)]] = Field(default={})
    """Ratios added to direct cost in turn, each on the sum so far: `{site: 0.7, tax: 0.1}`. The
    budget limits the total. A commitment's stated cost is already a total."""
    escalation: Annotated[Number, Field(ge=-0.2, le=0.5)] = 0.0
    """The yearly rise of prices from `as_of`, as a ratio. Budgets do not rise with it."""
    lifecycle_years: Annotated[Whole, Field(ge=1, le=100)] = 50
    """The span over which strategies are compared, and in which protection has to pay."""

    @field_validator("budget", mode="before")
    @classmethod
    def _in_one_form(cls, given: Any) -> Any:
        """Check the form that was meant, so that a fault is not reported once for each form."""
        forms: dict[type, Any] = {dict: ByYear, list: InTurn, tuple: InTurn}
        form = forms.get(type(given), Money)
        return None if given is None else TypeAdapter(form).validate_python(given)

    @field_validator("compare_budgets")
    @classmethod
    def _are_few(cls, budgets: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if budgets and len(budgets) > _MOST_COMPARED:
            message = Message("lists {count} budgets; expected at most {most}")
            raise ValueError(message.format(count=len(budgets), most=_MOST_COMPARED))
        return budgets

    @property
    def overhead_factor(self) -> float:
        """A total over its direct cost."""
        return prod(1 + ratio for ratio in sorted(self.overheads.values()))

    def span(self, as_of: int) -> int:
        """The number of years that are planned."""
        return 30 if self.target_year is None else self.target_year - as_of

    def yearly_budget(self, as_of: int) -> list[float] | None:
        """For each planned year. A year before the first that is named has nothing."""
        if self.budget is None:
            return None
        if isinstance(self.budget, dict):
            steps = self.budget
        else:
            sums = self.budget if isinstance(self.budget, tuple) else [self.budget]
            steps = dict(enumerate(sums, as_of))
        return [
            steps.get(max((start for start in steps if start <= year), default=0), 0.0)
            for year in range(as_of, as_of + self.span(as_of))
        ]


class MaintenanceSettings(DeckSettings):
    plan: Plan = Plan()
    strategies: dict[Text, Strategy] = Field(default=DEFAULT_STRATEGIES)
    """Ways of keeping the decks, compared with no limit on money. Yours join the usual three."""
    inspection: Inspection = Inspection()

    @field_validator("strategies", mode="before")
    @classmethod
    def _joins_default_strategies(cls, given: Any) -> Any:
        return with_defaults(given)
