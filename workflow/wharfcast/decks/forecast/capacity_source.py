"""Chooses between the published Weibull parameters and those of the project's own load tests."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import pandas as pd

from wharfcast.core.locations import SETTINGS_FILE
from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problems
from wharfcast.core.tables.frames import records
from wharfcast.decks.forecast.equations.capacity import lower_bound_ratio
from wharfcast.decks.settings import FITTED_GRADES, Capacity, Weibull


def weibulls_from_tests(
    fit: pd.DataFrame, published: Capacity, notes: Mapping[str, Message]
) -> tuple[Capacity, Problems]:
    """The capacity settings under `capacity.source: load_tests`.

    A grade without a usable fit keeps its published parameters. One that would then be stronger
    than the grade before it takes that grade's, so that no ratio rises with damage. `notes`
    say, for the warnings, why a grade has no usable fit.
    """
    problems, chosen = Problems(), {grade: getattr(published, grade) for grade in FITTED_GRADES}

    def ratio_of(grade: str) -> float:
        return weibull_lower_bound(chosen[grade].shape, chosen[grade].scale, published.probability)

    for row in records(fit):
        if row.usable:
            chosen[row.grade] = Weibull(shape=row.shape, scale=row.scale)
            continue
        message = Message(
            "grade {grade} {note}, so it falls back on the published parameters"
        ).format(grade=row.grade, note=notes.get(row.grade, ""))
        if row.minimum < ratio_of(row.grade):
            message += Message(
                "; their ratio of {ratio:.2f} is above the weakest specimen's {minimum:.2f}"
            ).format(ratio=ratio_of(row.grade), minimum=row.minimum)
        problems.warn("load tests not used", Place(SETTINGS_FILE), message)
    for milder, worse in pairwise(FITTED_GRADES):
        if ratio_of(worse) > ratio_of(milder):
            message = Message(
                "grade {worse} comes out stronger ({ratio:.3f}) than the milder grade {milder}"
                " ({cap:.3f}), so it is capped at grade {milder}'s ratio"
            ).format(worse=worse, ratio=ratio_of(worse), milder=milder, cap=ratio_of(milder))
            problems.warn("load tests capped", Place(SETTINGS_FILE), message)
            chosen[worse] = chosen[milder]
    return published.model_copy(update=chosen), problems


def weibull_lower_bound(shape: float, scale: float, probability: float) -> float:
    return float(lower_bound_ratio(np.array(shape), np.array(scale), probability))
