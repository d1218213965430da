"""Tells two surveys in one year from one survey that took some days.

A *visit* is a run of survey days with no pause longer than LONGEST_PAUSE_DAYS.
"""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise

from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problems
from wharfcast.decks.surveys.blocks import canonical_block
from wharfcast.decks.surveys.keys import Survey
from wharfcast.sheets.years import Day

# Longer than a survey waits for tides or weather, and shorter than two months.
LONGEST_PAUSE_DAYS = 45


def visit_numbers(days: Collection[Day], place: Place, problems: Problems) -> dict[Day, int]:
    """Each day's visit, numbered from 0 in order of time.

    Where 03/10 may be March or October, the reading that gives fewer visits is taken.
    """
    readings = []
    for order in (0, 1):  # A `Day` holds the date read day first, and then month first.
        ordered = sorted(days, key=lambda day: day[order])
        numbers = dict.fromkeys(ordered[:1], 0)
        for before, day in pairwise(ordered):
            is_new_visit = day[order] - before[order] > LONGEST_PAUSE_DAYS
            numbers[day] = numbers[before] + 1 if is_new_visit else numbers[before]
        readings.append(numbers)
    if readings[0] != readings[1]:
        message = Message(
            "has dates that can be read day first or month first, so it is unclear whether"
            " they are one survey, or which is later; write them as 2023-10-03"
        )
        problems.warn("ambiguous date", place, message)
    return min(readings, key=lambda numbers: max(numbers.values(), default=0))


def join_over_new_year(surveys: list[Survey], problems: Problems) -> list[Survey]:
    """The surveys, with any visit that runs on into the next year dated by the year it began."""
    dated: dict[tuple[str, int, str], list[Survey]] = {}
    for survey in (survey for survey in surveys if survey.days and not survey.is_recalled):
        dated.setdefault(survey.key.without_block, []).append(survey)
    # What replaces a survey, by its `id`. None drops it.
    moved: dict[int, Survey | None] = {}
    for (facility, year, member), later in dated.items():
        earlier = dated.get((facility, year - 1, member), [])
        days = {day for survey in (*earlier, *later) for day in survey.days} if earlier else ()
        numbers = visit_numbers(days, later[0].place, Problems())
        last_visit = max((numbers[survey.days[-1]] for survey in earlier), default=None)
        begun = [survey for survey in earlier if numbers[survey.days[-1]] == last_visit]
        ended = [survey for survey in later if begun and numbers[survey.days[0]] == last_visit]
        if ended and _is_continued(begun, ended, problems):
            message = Message(
                "{key} continues the survey at {place}, and counts with it in {year}"
            ).format(key=ended[0].key, place=begun[0].place, year=year - 1)
            problems.warn("survey in parts", ended[0].place, message, facility)
            moved |= {id(s): replace(s, key=s.key._replace(surveyed=year - 1)) for s in ended}
            for survey in (survey for survey in begun if survey.member_ids):
                graded_later = {
                    n: s for s in ended if _share_a_block(s, survey) for n in s.member_ids
                }
                moved[id(survey)] = _not_regraded(survey, graded_later, problems)
    return [kept for survey in surveys if (kept := moved.get(id(survey), survey))]


def _share_a_block(one: Survey, other: Survey) -> bool:
    return len({canonical_block(one.key.block), canonical_block(other.key.block)} - {""}) < 2


def _is_continued(begun: list[Survey], ended: list[Survey], problems: Problems) -> bool:
    """Whether the surveys `ended` in the new year are further parts of those `begun` in the old.

    False if the later days graded the same members again, as after a storm, or may have.
    """
    pairs = [(one, other) for one in begun for other in ended if _share_a_block(one, other)]
    for one, other in pairs:
        if not ((one.member_ids and other.member_ids) or are_daily_parts([one, other])):
            message = Message(
                "{key} is dated soon after the survey at {place}, and replaces it. If they are"
                " parts of one survey, give both the same year, and each member its own member_id"
            ).format(key=other.key, place=one.place)
            problems.warn("surveyed twice", other.place, message, other.key.facility)
            return False
    regraded = [
        one
        for one, other in pairs
        if one.member_ids and one.member_ids.keys() <= other.member_ids.keys()
    ]
    return len(regraded) < len(begun)


def latest_visit(surveys: list[Survey], problems: Problems) -> list[Survey]:
    """Of one block's surveys in a year, leave out whatever a later visit graded again."""
    numbers = visit_numbers({day for s in surveys for day in s.days}, surveys[0].place, problems)
    if not any(numbers.values()):
        return surveys
    visits: dict[int, list[Survey]] = {}
    for survey in surveys:
        visit = max((numbers[day] for day in survey.days), default=max(numbers.values()))
        visits.setdefault(visit, []).append(survey)
    kept: list[Survey] = []
    for visit in sorted(visits, reverse=True):
        graded_later = {name: survey for survey in kept for name in survey.member_ids or [""]}
        standing = [_not_regraded(survey, graded_later, problems) for survey in visits[visit]]
        kept += filter(None, standing)
    return kept


def _not_regraded(survey: Survey, later: dict[str, Survey], problems: Problems) -> Survey | None:
    """The part of `survey` that no later one graded again, or None if no part can be told.

    `later` holds the later survey of each member, under "" if that survey names no members.
    """
    is_named = survey.member_ids and "" not in later
    regraded = [name for name in survey.member_ids if name in later] if is_named else list(later)
    if not regraded:
        return survey
    rest = {name: grade for name, grade in survey.member_ids.items() if name not in later}
    if not (is_named and rest and all(rest.values())):
        message = Message(
            "{key} was surveyed again months later, at {place}; the later survey stands, and"
            " this one is not used. If they are parts of one survey, give each member its own"
            " member_id"
        ).format(key=survey.key, place=later[regraded[0]].place)
        problems.warn("surveyed twice", survey.place, message, survey.key.facility)
        return None
    message = Message(
        "{count} of these members of {key} were surveyed again, at {place}; their"
        " later grades stand"
    ).format(count=len(regraded), key=survey.key, place=later[regraded[0]].place)
    problems.warn("surveyed twice", survey.place, message, survey.key.facility)
    counts = Counter(rest.values())
    shares = tuple(counts[grade] / len(rest) for grade in survey.scale.grades)
    listed = tuple(member for member in survey.listed if member.name in rest)
    return replace(survey, shares=shares, members=len(rest), member_ids=rest, listed=listed)


def are_daily_parts(surveys: list[Survey]) -> bool:
    """Whether counts of one block are each another day's share of the work, and so add up.

    The caller must pass surveys of one visit, since the days' nearness is not tested here.
    """
    if len(surveys) < 2:
        return False
    days = [day for survey in surveys for day in survey.days]
    have_days_and_counts = all(survey.days and survey.members for survey in surveys)
    are_on_different_days = len(set(days)) == len(days)
    # Another file is more likely another version, and equal figures are more likely a copy.
    share_file_and_scale = len({(survey.place.file, survey.scale) for survey in surveys}) == 1
    figures_differ = len({(survey.members, survey.shares) for survey in surveys}) > 1
    return (
        have_days_and_counts and are_on_different_days and share_file_and_scale and figures_differ
    )
