"""Other scales that are written as ours are: the facility rating A-D, and a road bridge's I-IV."""

import re
from collections.abc import Iterator

from wharfcast.core.messages import Message
from wharfcast.core.problems import Problems
from wharfcast.core.scales import Scale
from wharfcast.decks.surveys.keys import Survey
from wharfcast.decks.surveys.vocabulary import RATING, SurveyVocabulary
from wharfcast.sheets.cells import quoted, text_of
from wharfcast.sheets.headers import COUNTS, GRADES, cell_at
from wharfcast.sheets.table import Table

RATING_ADVICE = Message(
    ". {label} is the rating A-D of a whole facility (性能低下度), and not the grade a-d of a"
    " member (劣化度). Give the members' grades in a column headed 劣化度 or grade, or take this"
    " table out of the surveys; the rating belongs in the register's column rating"
)
_OUR_GRADES = re.compile("劣化度|deterioration")
_RATINGS = frozenset("ABCD")
_CAPTION_ROWS = 10


def holds_ratings(table: Table, words: SurveyVocabulary) -> bool:
    """Whether a table holds facility ratings A-D and not grades, which is reported as an error.

    That takes a caption that names the rating. Without one, a table that has only capitals and no
    member ids is read as grades, with a warning.
    """
    header = table.header
    columns = header.values
    if any(_OUR_GRADES.search(column.label.lower()) for column in columns):
        return False
    has_grades = False
    for text in _grades_as_typed(table, words):
        if text not in _RATINGS or words.is_own_grade(text):
            return False
        has_grades = True
    above = table.sheet.rows[max(header.row - _CAPTION_ROWS, 0) : header.end]
    lines = [
        table.sheet.name,
        *(" ".join(dict.fromkeys(map(text_of, row))).strip() for row in above),
    ]
    if not has_grades or any(_OUR_GRADES.search(line.lower()) for line in lines):
        return False
    place = table.place(header.row, columns[0])
    # "性能低下度: B" (rating: B) is a title of its own, and says nothing of the table.
    captions = lines[: len(lines) - (header.end - header.row)]
    for line in (line for line in captions if not re.search(r"[ :][A-D]( |$)", line)):
        if RATING.search(line.lower()):
            message = Message("was not read") + RATING_ADVICE.format(label=quoted(line))
            table.problems.error("facility rating", place, message)
            return True
    if header.having(GRADES) and "member_id" not in header.fields:
        message = Message(
            "has only the capitals A-D, which are read as the grades a-d of members. If they are"
            " facility ratings (性能低下度), take this table out of the surveys; if not, write"
            " 劣化度 or 'deterioration grade' over them"
        )
        table.problems.warn("capital grades", place, message)
    return False


def _grades_as_typed(table: Table, words: SurveyVocabulary) -> Iterator[str]:
    yield from (column.label for column in table.header.having(COUNTS))
    for column in table.header.having(GRADES):
        cells = (cell_at(row, column.index) for _, row in table.rows())
        yield from map(text_of, filter(words.is_grade, cells))


def check_road_classes(surveys: list[Survey], words: SurveyVocabulary, problems: Problems) -> None:
    """Warn of surveys that use only I-IV. On a road bridge I is sound, but on 0-V it is damage."""
    six = [survey for survey in surveys if survey.scale == Scale.SIX]
    if six and not words.is_own_grade("I") and not any(s.shares[0] or s.shares[-1] for s in six):
        message = Message(
            "has only the grades I-IV, which are read on the scale 0-V, where I is already"
            " damaged. If they are a road bridge's classes (健全性), where I is sound, set"
            " inputs.grade_aliases to {road}; if they are on 0-V, set it to {ours}"
        ).format(road="{I: d, II: c, III: b, IV: a}", ours="{I: I}")
        problems.warn("only I-IV", six[0].place, message)
