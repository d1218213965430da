"""Shows a year over 50 years ahead as "after 2076", since it is too unsure. Tables keep it."""

from wharfcast.core.messages import Message, joined

NAMED_YEARS = 50


def last_named_year(as_of: int) -> int:
    return as_of + NAMED_YEARS


def year_or_after(year: int, as_of: int) -> Message:
    """As of 2026, 2060 is "2060" and 2209 is "after 2076"."""
    last = last_named_year(as_of)
    return Message("after {year}").format(year=last) if year > last else joined([str(year)])


def in_or_after(year: int, as_of: int) -> Message:
    """The same within a sentence: "in 2060", or "after 2076"."""
    last = last_named_year(as_of)
    text = Message("after {year}") if year > last else Message("in {year}")
    return text.format(year=min(year, last))
