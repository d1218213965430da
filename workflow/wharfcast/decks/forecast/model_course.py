"""The shares that the model expects of each survey, to draw beside it."""

import numpy as np
import pandas as pd

from wharfcast.core.tables.frames import floats, ints
from wharfcast.decks import markov
from wharfcast.decks.shares import SERIES, by_scale, with_shares
from wharfcast.decks.surveys.evidence import SURVEY


def expected_shares(
    surveys: pd.DataFrame, fits: pd.DataFrame, course: pd.DataFrame
) -> pd.DataFrame:
    """The expected shares for each survey of a whole member type among `surveys`.

    After a repair they come from `course`, the table repaired_course, and the row is marked
    `repaired`. Otherwise they are the facility's own fit, from `fits`, at the survey's age.
    """
    fits = fits.drop(columns="scale")
    repaired = course.merge(surveys[SURVEY]).merge(fits, on=SERIES).assign(repaired=True)
    rows = surveys.merge(course[SURVEY], how="left", indicator=True)
    is_unrepaired = (rows.pop("_merge") == "left_only") & (rows["history"] == "")
    rows = (
        rows[is_unrepaired & (floats(rows["age"]) > 0)]
        .merge(fits, on=SERIES)
        .assign(repaired=False)
    )
    parts = [repaired]
    for scale, table in by_scale(rows):
        for model in np.unique(ints(table["model"])):
            of_model = table[table["model"] == model]
            rate, age = floats(of_model["rate"]), ints(of_model["age"])
            shares = markov.grade_shares(rate, age, int(model), len(scale.grades))
            parts.append(with_shares(of_model, scale, shares))
    return pd.concat(parts, ignore_index=True)
