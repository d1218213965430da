"""Makes the surveys of all files agree with the register and with each other."""

from collections import defaultdict
from dataclasses import replace
from difflib import get_close_matches

from wharfcast.problems import LISTED_PER_KIND, Place, Problems
from wharfcast.reading.cells import quoted, text_of
from wharfcast.reading.register import Facility
from wharfcast.reading.survey_keys import Key, Survey
from wharfcast.reading.vocabulary import fold

# Shares printed to whole percents, then normalised, differ from their counts by up to this.
_ROUNDING = 0.0075


def match_register(
    surveys: list[Survey], register: dict[str, Facility], problems: Problems
) -> list[Survey]:
    """Tie each survey to a facility, by its identifier or else by a name that only it has."""
    by_name = defaultdict(list)
    for name, facility in register.items():
        by_name[text_of(facility.values["name"])].append(name)
    hints: dict[str, str] = {}
    matched = []
    for survey in surveys:
        given = survey.key.facility
        names = [given] if given in register else by_name.get(given, [])
        if len(names) != 1:
            if given not in hints:
                # Searching a large register is slow, and only the first few faults are listed.
                hints[given] = _hint(given, names, register) if len(hints) < LISTED_PER_KIND else ""
            message = f"found {quoted(given)}; expected a facility in the register{hints[given]}"
            problems.error("unknown facility", _at(survey, "facility"), message)
            continue
        facility = register[names[0]]
        built = facility.values["built"]
        if isinstance(built, int) and survey.key.surveyed < built:
            message = (
                f"found {survey.key.surveyed}, before {names[0]} was built; expected {built} or "
                f"later (the year of completion at {replace(facility.place, column='')})"
            )
            problems.error("survey before completion", _at(survey, "surveyed"), message)
        survey.key = survey.key._replace(facility=names[0])
        matched.append(survey)
    return matched


def _at(survey: Survey, field: str) -> Place:
    return replace(survey.place, column=survey.headers.get(field, field))


def _hint(given: str, namesakes: list[str], register: dict[str, Facility]) -> str:
    if namesakes:
        return f". That is the name of {' and '.join(namesakes)}: use the identifier"
    folded = {fold(name).lstrip("0"): name for name in sorted(register, reverse=True)}
    close = get_close_matches(fold(given).lstrip("0"), folded, 1, 0.6)
    return f". Did you mean '{folded[close[0]]}'?" if close else ""


def count_once(surveys: list[Survey], problems: Problems) -> list[Survey]:
    """One survey for each facility, year, member type and block, sorted by those."""
    versions: dict[Key, list[Survey]] = defaultdict(list)
    for survey in surveys:
        versions[survey.key].append(survey)
    single = {key: _one_version(found, problems) for key, found in versions.items()}
    blocks: dict[Key, list[Survey]] = defaultdict(list)
    for key, survey in single.items():
        if key.block:
            blocks[key._replace(block="")].append(survey)
    for key, parts in blocks.items():
        whole = single.get(key)
        other = next((s for s in (*parts, whole) if s and s.scale != parts[0].scale), None)
        if other:
            message = (
                f"{key} is graded on another scale at {parts[0].place}; expected one scale in a"
                " year"
            )
            problems.error("two scales", other.place, message)
        elif whole and not _adds_to_blocks(whole, parts, problems):
            del single[key]
    return [single[key] for key in sorted(single)]


def _one_version(found: list[Survey], problems: Problems) -> Survey:
    if len(found) == 1:
        return found[0]
    # Which copy is kept must not depend on the files' names, as far as the figures go.
    found = sorted(found, key=lambda s: (s.members is None, not _is_exact(s), s.shares))
    distinct: list[Survey] = []
    named: set[str] = set()
    for survey in found:
        is_new_members = bool(survey.member_ids) and named.isdisjoint(survey.member_ids)
        if not distinct or (is_new_members and named and survey.scale == distinct[0].scale):
            distinct.append(survey)
            named |= survey.member_ids
            continue
        twin = next((s for s in distinct if s.member_ids & survey.member_ids), distinct[0])
        if _same(twin, survey):
            message = f"the survey of {survey.key} is the same as at {twin.place}; it counts once"
            problems.warn("repeated survey", survey.place, message)
        else:
            message = (
                f"the survey of {survey.key} differs from the one at {twin.place}; expected one "
                "version in a year. Remove the outdated one, or give each its own block"
            )
            problems.error("two versions", survey.place, message)
    return distinct[0] if len(distinct) == 1 else _summed(distinct)


def _is_exact(survey: Survey) -> bool:
    """Whether the shares are whole numbers of members, and so were not rounded for print."""
    counts = [share * (survey.members or 0) for share in survey.shares]
    return survey.members is not None and all(abs(n - round(n)) < 1e-6 for n in counts)


def _same(one: Survey, other: Survey) -> bool:
    if one.scale != other.scale or len({one.members, other.members} - {None}) > 1:
        return False
    slack = 1e-9 if _is_exact(one) == _is_exact(other) else _ROUNDING
    return _gap(one, other) <= slack


def _gap(one: Survey, other: Survey) -> float:
    return max(abs(a - b) for a, b in zip(one.shares, other.shares, strict=True))


def _summed(parts: list[Survey]) -> Survey:
    known = all(part.members for part in parts)
    weights = [(part.members or 1) if known else 1 for part in parts]
    columns = zip(*(part.shares for part in parts), strict=True)
    shares = tuple(
        sum(w * s for w, s in zip(weights, column, strict=True)) / sum(weights)
        for column in columns
    )
    first = min(parts, key=lambda part: (part.place.file, part.place.sheet, part.place.row))
    beside = (
        p.last_row
        for p in parts
        if (p.place.file, p.place.sheet) == (first.place.file, first.place.sheet)
    )
    return replace(
        first, shares=shares, members=sum(weights) if known else None, last_row=max(beside)
    )


def _adds_to_blocks(whole: Survey, parts: list[Survey], problems: Problems) -> bool:
    """Whether a whole-facility row says more than its blocks, and should stand for the facility."""
    summed = _summed(parts)
    what = f"the whole-facility row of {whole.key}"
    blocks = f"its blocks (from {parts[0].place})"
    counted = whole.members is not None and summed.members is not None
    slack = 1e-9 if _is_exact(whole) and _is_exact(summed) else _ROUNDING
    if _gap(whole, summed) <= slack and whole.members in (None, summed.members):
        message, kept = f"{what} repeats {blocks}; it is not counted again", False
    elif counted and (whole.members or 0) > (summed.members or 0):
        message = (
            f"{what} has {whole.members} members and {blocks} have {summed.members}; it stands "
            "for the facility, and the block rows only for their blocks"
        )
        kept = True
    elif summed.members is None:
        message = (
            f"{what} stands for the facility, since {blocks} give no member counts to weigh them by"
        )
        kept = True
    else:
        message, kept = f"{what} disagrees with {blocks}; the blocks are used", False
    problems.warn("whole beside blocks", whole.place, message, whole.key.facility)
    return kept
