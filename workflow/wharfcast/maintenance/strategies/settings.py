"""The `strategies:` section."""

from typing import Any, Literal

from pydantic import field_validator

from wharfcast.core.messages import Message, stock
from wharfcast.core.settings import Section, Text
from wharfcast.decks.treatments.settings import RENEWAL

PROGRAMME = stock("programme")
# Each strategy is a simulation of the whole span.
_MOST = 10


class Strategy(Section):
    at: Literal["caution", "repair", "life"] = "repair"
    """The limit at which a deck block gets work: caution, repair, or life for the end of life."""
    method: Text | None = None
    """The method to use; if empty, the one that does most for its cost. One that leaves the worst
    grade is repeated from that limit on, and blocks are still repaired at the repair limit."""
    protect: bool = False
    """Whether blocks are also protected where that pays."""

    @field_validator("at", mode="before")
    @classmethod
    def _by_any_name(cls, given: Any) -> Any:
        names = {"要注意": "caution", "要対策": "repair", "failed": "repair"}
        names |= dict.fromkeys(["寿命", "end of life", "end_of_life"], "life")
        return names.get(given, given) if isinstance(given, str) else given


DEFAULT_STRATEGIES = {
    stock("preventive"): Strategy(at="caution", protect=True),
    stock("corrective"): Strategy(at="life"),
    RENEWAL: Strategy(at="life", method=RENEWAL),
}


def with_defaults(given: Any) -> Any:
    """The user's strategies join the usual three, and may change them."""
    if not isinstance(given, dict | None):
        return given
    strategies: dict[Any, Any] = {
        name: strategy.model_dump() for name, strategy in DEFAULT_STRATEGIES.items()
    }
    for name, strategy in (given or {}).items():
        if name in (PROGRAMME, ""):
            text = Message("'{name}' is built in; expected another name for a strategy")
            raise ValueError(text.format(name=name))
        strategies[name] = (
            strategies.get(name, {}) | strategy if isinstance(strategy, dict) else strategy
        )
    if len(strategies) > _MOST:
        text = Message("makes {count} strategies; expected at most {most}")
        raise ValueError(text.format(count=len(strategies), most=_MOST))
    return strategies
