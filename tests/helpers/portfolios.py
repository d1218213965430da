"""Small portfolios as validated tables, for tests of the stages."""

from pathlib import Path

import numpy as np
import pandas as pd

from wharfcast.settings.schema import Settings
from wharfcast.stages.assessment import assess_decks
from wharfcast.tables.schemas import conform, dtypes

ROOT = Path(__file__).parents[2]
SIX = ["grade_0", "grade_I", "grade_II", "grade_III", "grade_IV", "grade_V"]
FOUR = ["grade_d", "grade_c", "grade_b", "grade_a"]
PAPER_RATES = {"rates": "facility"}


def table(name, rows, file):
    """Rows as the table `name`, with whatever they leave out empty."""
    empty = {column: "" if kind == "str" else None for column, kind in dtypes(name).items()}
    source = {"source_file": file, "importance": 1.0}
    full = [
        empty | source | {"source_row": n, "source_last_row": n} | row
        for n, row in enumerate(rows, 2)
    ]
    return conform(name, pd.DataFrame(full))


def tables(register, surveys):
    """`surveys` are (facility, year, member, block, amounts); amounts adding up to 1 are shares."""
    rows = []
    for facility, year, member, block, amounts in surveys:
        total, six = np.sum(amounts), len(amounts) == 6
        rows.append(
            {
                "facility": facility,
                "surveyed": year,
                "member": member,
                "block": block,
                "scale": "six" if six else "four",
                "members": None if np.isclose(total, 1) else round(total),
                **dict(zip(SIX if six else FOUR, np.divide(amounts, total), strict=True)),
            }
        )
    return table("facilities", register, "data/facilities.csv"), table(
        "surveys", rows, "data/surveys/s.csv"
    )


def assess(register, surveys, **settings):
    return assess_decks(*tables(register, surveys), Settings(**settings))


def one(frame, **equal):
    """The only row with these values."""
    rows = frame[(frame[list(equal)] == pd.Series(equal)).all(axis=1)]
    assert len(rows) == 1, f"{len(rows)} rows have {equal}"
    return rows.iloc[0]
