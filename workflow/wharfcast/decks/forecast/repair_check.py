"""Warns where a survey shows that a recorded repair has not done what the forecast assumes."""

import pandas as pd

from wharfcast.core.messages import Message
from wharfcast.core.problems import Problems
from wharfcast.core.tables.frames import floats, place_of, records
from wharfcast.decks.rates.equations.scatter import clear_fall
from wharfcast.decks.shares import SERIES, by_scale, members_of, shares_of
from wharfcast.decks.surveys.evidence import SURVEY, whole_surveys


def worse_than_repaired(course: pd.DataFrame, evidence: pd.DataFrame, least: float) -> Problems:
    """A warning for each member type whose latest survey is clearly worse than expected.

    `course` is the table repaired_course, of the shares expected at each survey after a repair.
    `least` is the smallest gap that counts, in grades.
    """
    surveys = whole_surveys(evidence.merge(course[SERIES].drop_duplicates()))
    latest = surveys.drop_duplicates(SERIES, keep="last").merge(course[SURVEY])
    warnings = Problems()
    for scale, table in by_scale(latest):
        surveyed, expected = shares_of(table, scale), shares_of(table[SURVEY].merge(course), scale)
        gap = clear_fall(surveyed, expected, floats(table["members"]), least)
        for row in records(table.assign(gap=gap)[gap > 0]):
            message = Message(
                "{members} are {gap:.1f} grades worse in {surveyed} than expected after their"
                " repairs. The forecast starts from this survey, but its rate may be too slow."
                " Check the method and blocks in data/repairs.csv, and whether the repair has"
                " failed"
            ).format(members=members_of(row), gap=row.gap, surveyed=row.surveyed)
            warnings.warn("worse than repaired", place_of(row), message, row.facility)
    return warnings
