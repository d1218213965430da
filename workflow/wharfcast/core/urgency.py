"""What the urgencies 1 to 4 are called wherever a person reads them."""

from wharfcast.core.messages import Message


def urgency_names(horizon_year: int) -> list[Message]:
    """By urgency. The first, at 0, is for a facility that has none."""
    return [
        Message("Not ranked"),
        Message("Act now"),
        Message("Act by {year}").format(year=horizon_year),
        Message("Caution"),
        Message("Watch only"),
    ]
