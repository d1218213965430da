"""What all kinds of reading share: their years, their ages and their warnings."""

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Floats
from wharfcast.core.messages import Message, joined, term
from wharfcast.core.problems import Problems
from wharfcast.core.tables.common import assessment_year
from wharfcast.core.tables.frames import floats, place_of, records
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.treatments.past_repairs import origins

# Rounding down is the safe side, but a year that is whole must not lose one to binary fractions.
_WHOLE_YEAR = 1e-9
_LAST_YEAR = 9999


def readings_so_far(tables: Tables, name: str, problems: Problems) -> pd.DataFrame:
    """The readings up to the assessment year. Later ones get a warning."""
    table, as_of = tables[name], assessment_year(tables)
    for row in records(table[table["surveyed"] > as_of].drop_duplicates(["facility", "surveyed"])):
        message = Message(
            "the measurements of {facility} in {year} are after the assessment year {as_of}, and"
            " are left out"
        ).format(facility=row.facility, year=row.surveyed, as_of=as_of)
        problems.warn("later survey", place_of(row), message, row.facility)
    return table[table["surveyed"] <= as_of].reset_index(drop=True)


def years_built(readings: pd.DataFrame, tables: Tables) -> Floats:
    """By reading, the year in which its member was built or last renewed; NaN if unknown."""
    rows = readings.join(tables["facilities"].set_index("facility")["built"], on="facility")
    return floats(origins(rows, tables["repairs"], rows["surveyed"]))


def whole_years(years: Floats) -> Floats:
    """Calendar years rounded down, and at most 9999."""
    return np.minimum(np.floor(years + _WHOLE_YEAR), _LAST_YEAR)


def warn_of_notes(table: pd.DataFrame, kind: str, problems: Problems) -> None:
    """A warning at each row whose `note` says why it has no figure, or a doubtful one."""
    for row in records(table[table["note"] != ""]):
        problems.warn(
            kind, place_of(row), joined([row.facility, term(row.note)], ": "), row.facility
        )
