"""Reads a survey with one row per member, and adds the members up by block."""

from collections import Counter
from dataclasses import dataclass, field

from wharfcast.grades import SCALE_OF_GRADE, SCALES
from wharfcast.reading.cells import identifier, is_blank, quoted
from wharfcast.reading.layout import Table
from wharfcast.reading.survey_keys import Key, Survey, is_summary, is_text_only, read_key
from wharfcast.reading.vocabulary import IGNORED, Vocabulary, is_not_surveyed, parse_grade


@dataclass
class _Tally:
    first: int
    last: int
    grades: Counter[str] = field(default_factory=Counter)
    named: dict[str, tuple[int, str]] = field(default_factory=dict)


def read_member_rows(table: Table, member: str, words: Vocabulary) -> list[Survey]:
    fields, tallies = table.header.fields, dict[Key, _Tally]()
    for index, row in table.rows():
        if is_summary(table, row):
            continue
        if is_text_only(table, row):
            table.pass_over_text(index)
            continue
        if table.is_shifted(index):
            continue
        cell = table.cell(row, "grade")
        if is_blank(cell) or is_not_surveyed(cell):
            message = "has no grade; the member counts as not surveyed"
            table.problems.warn("not surveyed", table.place(index, fields["grade"]), message)
            continue
        if words.member(table.cell(row, "member")) == IGNORED:
            continue
        key, grade = (
            read_key(table, index, member, words),
            table.parse(index, fields["grade"], parse_grade),
        )
        if key and grade:
            tally = tallies.get(key) or tallies.setdefault(key, _Tally(index, index))
            _count(table, index, key, grade, tally)
    _check_blocks(table, tallies)
    return [survey for key, tally in tallies.items() if (survey := _survey(table, key, tally))]


def _count(table: Table, index: int, key: Key, grade: str, tally: _Tally) -> None:
    column = table.header.fields.get("member_id")
    name = table.parse(index, column, identifier)
    if name and name in tally.named:
        earlier, earlier_grade = tally.named[name]
        place = table.place(index, column)
        message = f"member {quoted(name)} of {key} is also on row {earlier + 1}"
        if grade == earlier_grade:
            table.problems.warn("repeated member", place, f"{message}; it counts once")
        else:
            message += f", graded {earlier_grade} there and {grade} here; expected one grade"
            table.problems.error("repeated member", place, message)
        return
    if name:
        tally.named[name] = (index, grade)
    # A sheet may list one member's several defects under a merged grade.
    elif (index, table.header.fields["grade"].index) in table.sheet.merged:
        message = "is merged with the row above, so the number of members is unclear; unmerge it"
        table.problems.error(
            "merged grade", table.place(index, table.header.fields["grade"]), message
        )
    tally.grades[grade] += 1
    tally.last = index


def _check_blocks(table: Table, tallies: dict[Key, _Tally]) -> None:
    """Members without a block would be taken for a whole-facility row, and lost as a duplicate."""
    divided = {key._replace(block="") for key in tallies if key.block}
    for key, tally in tallies.items():
        if key in divided:
            message = f"is empty, but other members of {key} have a block; expected one here too"
            table.problems.error(
                "no block", table.place(tally.first, table.header.fields["block"]), message
            )


def _survey(table: Table, key: Key, tally: _Tally) -> Survey | None:
    scales = {SCALE_OF_GRADE[grade] for grade in tally.grades}
    if len(scales) > 1:
        message = (
            f"{key} mixes grades {', '.join(sorted(tally.grades))}; expected one scale, 0-V or d-a"
        )
        table.problems.error(
            "two scales", table.place(tally.first, table.header.fields["grade"]), message
        )
        return None
    scale, members = scales.pop(), tally.grades.total()
    shares = tuple(tally.grades[grade] / members for grade in SCALES[scale])
    names = frozenset(tally.named if len(tally.named) == members else ())
    return Survey(
        key, table.place(tally.first), scale, shares, members, tally.last + 1, table.labels, names
    )
