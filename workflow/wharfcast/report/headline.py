"""The sentences that open the page, and close a run in the terminal."""

from wharfcast.core.messages import Translate


def urgent(count: int, now: int, soon: int, horizon_year: int, t: Translate) -> str:
    """Of `count` facilities, `now` have urgency 1 and `soon` urgency 2.

    A count of none is left unsaid, since it would read as "no work is needed".
    """
    said = {"count": count, "now": now, "soon": soon, "year": horizon_year}
    if now and soon:
        return t(
            "Wharves and quays to act on now: {now:,} of {count:,}, and {soon:,} more by {year}.",
            **said,
        )
    if now:
        return t("Wharves and quays to act on now: {now:,} of {count:,}.", **said)
    if soon:
        return t("Wharves and quays to act on by {year}: {soon:,} of {count:,}.", **said)
    return t("No wharf or quay is urgent as a whole.")


def with_works(facilities: int, t: Translate) -> str:
    """Work on one block or member type need not make a facility urgent, so is counted apart."""
    return t("Facilities with work in the programme: {n:,}.", n=facilities) if facilities else ""
