"""Settles the assessment year, and leaves out what was not known by then."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from wharfcast.problems import Place, Problems
from wharfcast.stages.frames import records
from wharfcast.tables.schemas import conform


@dataclass(frozen=True)
class Selection:
    assessment: pd.DataFrame
    surveys: pd.DataFrame
    warnings: Problems


def select_surveys(surveys: pd.DataFrame, as_of: int | str) -> Selection:
    if as_of == "latest":
        year = int(surveys["surveyed"].max())
    else:
        year = date.today().year if as_of == "today" else int(as_of)
    known, warnings = surveys["surveyed"] <= year, Problems()
    later = surveys[~known].groupby("source_file")["source_row"].agg(["min", "size"])
    for file, first, count in records(later.reset_index()):
        message = (
            f"{count} survey rows after {year} are left out, since the assessment is as of {year}"
        )
        warnings.warn("later survey", Place(file, row=first), message)
    assessment = pd.DataFrame(
        {"as_of": [year], "latest_survey": [surveys["surveyed"][known].max()]}
    )
    return Selection(
        conform("assessment", assessment), conform("surveys", surveys[known]), warnings
    )
