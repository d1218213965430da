"""Makes the surveys of all files agree with the register and with each other."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from wharfcast.core.garbage_collection import garbage_collection_paused
from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problems
from wharfcast.decks.surveys.blocks import canonical_block
from wharfcast.decks.surveys.facility_names import FacilityFinder, same_port
from wharfcast.decks.surveys.keys import Survey
from wharfcast.decks.surveys.register import Facility, Register
from wharfcast.decks.surveys.versions import ROUNDING, gap, is_exact, one_version, summed
from wharfcast.decks.surveys.visits import join_over_new_year
from wharfcast.sheets.cells import CellError, quoted


def facility_finder(register: Mapping[str, Facility]) -> FacilityFinder:
    """A function from an identifier or a name, and optionally a port, to the identifier.

    For anything else it raises `CellError`, whose message suggests the nearest facility.
    """
    return FacilityFinder(
        {
            identifier: (
                str(facility.values.get("name") or ""),
                str(facility.values.get("port") or ""),
            )
            for identifier, facility in register.items()
        }
    )


def report_unmatched(
    name: str,
    error: CellError,
    register: dict[str, Facility],
    place: Place,
    problems: Problems,
    last_row: int | None = None,
) -> None:
    """Report a facility that the register lacks: an error, or a warning if it was struck out."""
    is_struck = isinstance(register, Register) and name in register.struck
    unused = Message("is not used, since {name} is struck out in the register")
    message = unused.format(name=quoted(name)) if is_struck else error.message
    if last_row and last_row != place.row:
        message += Message(" [this name is used down to row {last}]").format(last=last_row)
    if is_struck:
        problems.warn("struck out", place, message)
    else:
        problems.error(error.kind, place, message)


def match_register(
    surveys: list[Survey], register: dict[str, Facility], problems: Problems
) -> list[Survey]:
    """Tie each survey to a facility, by its identifier or else by a name that only it has."""
    find, matched = facility_finder(register), []
    first_with_port: dict[str, Survey] = {}
    unmatched: dict[tuple[str, ...], tuple[CellError, list[Survey]]] = {}
    for survey in surveys:
        try:
            name = find(survey.key.facility, survey.port)
        except CellError as error:
            name_in_sheet = (
                survey.key.facility,
                survey.port,
                survey.place.file,
                survey.place.sheet,
            )
            unmatched.setdefault(name_in_sheet, (error, []))[1].append(survey)
            continue
        if survey.port and not register[name].values.get("port"):
            _check_one_port(survey, first_with_port.setdefault(name, survey), problems)
        built = register[name].values["built"]
        if isinstance(built, int) and survey.key.surveyed < built:
            message = Message(
                "found {surveyed}, before {name} was built; expected {built} or later (the year"
                " of completion at {place})"
            ).format(
                surveyed=survey.key.surveyed,
                name=name,
                built=built,
                place=replace(register[name].place, column=""),
            )
            problems.error("survey before completion", survey.place_of("surveyed"), message)
        is_renamed = name != survey.key.facility
        matched.append(
            replace(survey, key=survey.key._replace(facility=name)) if is_renamed else survey
        )
    for fault, named in unmatched.values():
        _report_name(fault, named, register, problems)
    return matched


def _report_name(
    error: CellError, surveys: list[Survey], register: dict[str, Facility], problems: Problems
) -> None:
    """Report an unknown name once for its sheet, so that it cannot crowd out other faults."""
    field = "port" if error.kind == "another port" else "facility"
    place = min((survey.place_of(field) for survey in surveys), key=lambda cell: cell.row or 0)
    last_row = max(survey.last_row for survey in surveys) if len(surveys) > 1 else None
    report_unmatched(surveys[0].key.facility, error, register, place, problems, last_row)


def _check_one_port(survey: Survey, first: Survey, problems: Problems) -> None:
    if not same_port(survey.port, first.port):
        message = Message(
            "names {name} in {port}, but {place} names it in {other}. If these are two facilities,"
            " give each a row in the register with its port; if not, correct the port"
        ).format(name=survey.key.facility, port=survey.port, place=first.place, other=first.port)
        problems.error("another port", survey.place_of("port"), message)


def _first_hand(surveys: list[Survey], problems: Problems) -> list[Survey]:
    """The surveys, less those recalled in a later table whose own table is also at hand."""
    if not any(survey.is_recalled for survey in surveys):
        return surveys
    originals = {
        survey.key.without_block: survey for survey in reversed(surveys) if not survey.is_recalled
    }
    for survey in (s for s in surveys if s.is_recalled and s.key.without_block in originals):
        message = Message(
            "the earlier grades of {key} are not used, since that survey itself is at {place}"
        ).format(key=survey.key, place=originals[survey.key.without_block].place)
        problems.warn("repeated survey", survey.place, message)
    return [s for s in surveys if not (s.is_recalled and s.key.without_block in originals)]


@garbage_collection_paused()
def count_once(surveys: list[Survey], problems: Problems) -> list[Survey]:
    """One survey for each facility, year, member type and block, sorted by those."""
    by_survey: dict[tuple[str, int, str], dict[str, list[Survey]]] = defaultdict(dict)
    for survey in join_over_new_year(_first_hand(surveys, problems), problems):
        by_survey[survey.key.without_block].setdefault(
            canonical_block(survey.key.block), []
        ).append(survey)
    kept = []
    for by_block in by_survey.values():
        if len(by_block) == 1 and len(only := next(iter(by_block.values()))) == 1:
            kept += only
            continue
        single = {block: one_version(copies, problems) for block, copies in by_block.items()}
        whole = single.pop("", None)
        parts = sorted(single.values(), key=lambda part: part.key)
        kept += parts
        if parts and _is_on_one_scale(whole, parts, problems):
            _check_hidden_total(parts, problems)
            whole = whole if whole and _adds_to_blocks(whole, parts, problems) else None
        if whole:
            kept.append(whole)
    kept.sort(key=lambda survey: survey.key)
    _check_next_years(kept, problems)
    return kept


def _check_next_years(surveys: list[Survey], problems: Problems) -> None:
    """Warn of the same figures in two files a year apart, which may be one survey.

    February 2020 lies in the fiscal year 2019, so a survey can be saved under both years.
    """
    by_key = {(*s.key.without_block, canonical_block(s.key.block)): s for s in surveys}
    for (facility, year, member, block), survey in by_key.items():
        earlier = by_key.get((facility, year - 1, member, block))
        if (
            earlier
            and earlier.place.file != survey.place.file
            and (earlier.members, earlier.shares) == (survey.members, survey.shares)
        ):
            message = Message(
                "the survey of {key} has the same figures as that of {year} at {place}, and"
                " both are used; if it is one survey, remove one of them"
            ).format(key=survey.key, year=year - 1, place=earlier.place)
            problems.warn("same a year later", survey.place, message, facility)


def _is_on_one_scale(whole: Survey | None, parts: list[Survey], problems: Problems) -> bool:
    """Whether the blocks and the whole-facility row share a scale. If not, it is reported."""
    other = next((s for s in (*parts, whole) if s and s.scale != parts[0].scale), None)
    if other:
        message = Message(
            "{key} is graded on another scale at {place}; expected one scale in a year"
        ).format(key=other.key._replace(block=""), place=parts[0].place)
        problems.error("two scales", other.place, message)
    return other is None


def _check_hidden_total(parts: list[Survey], problems: Problems) -> None:
    """Warn of a block that equals the others added up: as a total, it would count all twice."""
    largest = max(parts, key=lambda part: part.members or 0)
    if len(parts) < 3 or 2 * (largest.members or 0) != sum(p.members or 1 for p in parts):
        return
    if gap(largest, summed(parts)) < 1e-9:
        message = Message(
            "block {block} equals the other blocks added up, and is counted as a block of its"
            " own; if it is their total, label it 合計 or total"
        ).format(block=quoted(largest.key.block))
        problems.warn("block like a total", largest.place, message, largest.key.facility)


def _adds_to_blocks(whole: Survey, parts: list[Survey], problems: Problems) -> bool:
    """Whether a whole-facility row says more than its blocks, and should stand for the facility."""
    total = summed(parts)
    what = Message("the whole-facility row of {key}").format(key=whole.key)
    blocks = Message("its blocks (from {place})").format(place=parts[0].place)
    slack = 1e-9 if is_exact(whole) and is_exact(total) else ROUNDING
    if gap(whole, total) <= slack and whole.members in (None, total.members):
        message, is_kept = (
            Message("{what} repeats {blocks}; it is not counted again").format(
                what=what, blocks=blocks
            ),
            False,
        )
    elif total.members is None:
        message = Message(
            "{what} stands for the facility, since {blocks} give no member counts to weigh them by"
        ).format(what=what, blocks=blocks)
        is_kept = True
    elif _could_contain(whole, total, slack):
        message = Message(
            "{what} has {members} members and {blocks} have {in_blocks}; it stands for the"
            " facility, and the block rows only for their blocks"
        ).format(what=what, members=whole.members, blocks=blocks, in_blocks=total.members)
        is_kept = True
    elif any(part.place.file == whole.place.file for part in parts):
        message, is_kept = (
            Message("{what} disagrees with {blocks}; the blocks are used").format(
                what=what, blocks=blocks
            ),
            False,
        )
    else:
        message = Message(
            "{what} differs from {blocks}; expected one version. Remove the outdated one"
        ).format(what=what, blocks=blocks)
        problems.error("two versions", whole.place, message)
        return False
    problems.warn("whole beside blocks", whole.place, message, whole.key.facility)
    return is_kept


def _could_contain(whole: Survey, blocks: Survey, slack: float) -> bool:
    """Whether the blocks could be a part of the whole, which has as many in every grade."""
    if whole.members is None or blocks.members is None or whole.members <= blocks.members:
        return False
    part = blocks.members / whole.members
    return all(w + slack >= part * b for w, b in zip(whole.shares, blocks.shares, strict=True))
