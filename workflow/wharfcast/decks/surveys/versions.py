"""Decides whether surveys of one block in one year are copies, parts or rival versions.

*Copies* have the same figures, and count once. *Parts* cover different members, and add up.
*Versions* disagree about the same members, and are refused.
"""

from collections import defaultdict
from dataclasses import replace
from math import fsum

from wharfcast.core.messages import Message
from wharfcast.core.problems import Problems
from wharfcast.decks.surveys.keys import Survey
from wharfcast.decks.surveys.visits import are_daily_parts, latest_visit

# Shares printed to whole percents, then normalised, differ from their counts by up to this.
ROUNDING = 0.0075


def one_version(surveys: list[Survey], problems: Problems) -> Survey:
    """One survey from all those of one block and year.

    Whatever a later visit graded again is left out. Then parts add up, and the rest must be copies.
    """
    if len(surveys) == 1:
        return surveys[0]
    by_members: dict[frozenset[str], list[Survey]] = defaultdict(list)
    for survey in latest_visit(surveys, problems):
        by_members[frozenset(survey.member_ids)].append(survey)
    unnamed = by_members.pop(frozenset(), [])
    if are_daily_parts(unnamed):
        first, *others = sorted(unnamed, key=_order)
        for other in others:
            _report_parts(first, other, problems)
        unnamed = [summed(unnamed)]
    parts = {names: _one_copy(copies, problems) for names, copies in by_members.items()}
    return _one_copy([*unnamed, _joined(parts, problems)] if parts else unnamed, problems)


def _one_copy(copies: list[Survey], problems: Problems) -> Survey:
    """The most exact of the `copies`. Each other one gets a warning, or an error if it differs."""
    # Which copy is kept must not depend on the files' names, as far as the figures go.
    kept, *others = sorted(
        copies, key=lambda s: (s.members is None, not is_exact(s), s.shares, s.key, _order(s))
    )
    for other in others:
        if _same(kept, other):
            message = Message(
                "the survey of {key} is the same as at {place}; it counts once"
            ).format(key=other.key, place=kept.place)
            problems.warn("repeated survey", other.place, message)
        else:
            _report_versions(kept, other, problems)
    # A summary may be kept in place of the list of members that it repeats.
    listing = next((copy for copy in (kept, *others) if copy.listed), kept)
    return kept if listing is kept else replace(kept, listed=listing.listed)


def _joined(parts: dict[frozenset[str], Survey], problems: Problems) -> Survey:
    """The sum of `parts`, which are keyed by their members. Overlapping parts are refused."""
    listed_in: dict[str, Survey] = {}
    joined: list[Survey] = []
    for names, part in sorted(parts.items(), key=lambda item: _order(item[1])):
        first = joined[0] if joined else part
        if shared := [name for name in names if name in listed_in]:
            _report_versions(listed_in[min(shared)], part, problems)
        elif part.scale != first.scale:
            _report_versions(first, part, problems)
        else:
            if part.place.file != first.place.file:
                _report_parts(first, part, problems)
            listed_in |= dict.fromkeys(names, part)
            joined.append(part)
    return summed(joined) if len(joined) > 1 else joined[0]


def _report_parts(first: Survey, part: Survey, problems: Problems) -> None:
    message = Message("these members of {key} are added to the others at {place}").format(
        key=part.key, place=first.place
    )
    problems.warn("survey in parts", part.place, message)


def _report_versions(one: Survey, other: Survey, problems: Problems) -> None:
    message = Message(
        "the survey of {key} differs from the one at {place}; expected one version in a year."
        " Remove the outdated one; if they are parts of one survey, give each its own block, or"
        " each member its own member_id"
    ).format(key=other.key, place=one.place)
    problems.error("two versions", other.place, message)


def _order(survey: Survey) -> tuple[str, str, int]:
    return survey.place.file, survey.place.sheet, survey.place.row or 0


def is_exact(survey: Survey) -> bool:
    """Whether the shares are whole numbers of members, and so were not rounded for print."""
    counts = [share * (survey.members or 0) for share in survey.shares]
    return survey.members is not None and all(abs(n - round(n)) < 1e-6 for n in counts)


def _same(one: Survey, other: Survey) -> bool:
    """Whether two surveys have the same figures, allowing for one having been rounded."""
    if one.scale != other.scale or len({one.members, other.members} - {None}) > 1:
        return False
    return gap(one, other) <= (1e-9 if is_exact(one) == is_exact(other) else ROUNDING)


def gap(one: Survey, other: Survey) -> float:
    """The largest difference between two surveys' shares of a grade."""
    return max(abs(a - b) for a, b in zip(one.shares, other.shares, strict=True))


def summed(parts: list[Survey]) -> Survey:
    """The parts as one survey, weighed by their members if all of them give a number."""
    known = all(part.members for part in parts)
    weights = [(part.members or 1) if known else 1 for part in parts]
    shares = tuple(
        fsum(w * s for w, s in zip(weights, column, strict=True)) / sum(weights)
        for column in zip(*(part.shares for part in parts), strict=True)
    )
    first = min(parts, key=_order)
    return replace(
        first,
        key=min(part.key for part in parts),
        shares=shares,
        listed=tuple({m.name: m for part in parts for m in part.listed}.values()),
        members=sum(weights) if known else None,
        last_row=max(part.last_row for part in parts if _order(part)[:2] == _order(first)[:2]),
    )
