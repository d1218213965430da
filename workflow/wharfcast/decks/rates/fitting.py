"""Fits each facility's own rate, by member type.

A *series* is one member type of one facility. The *chain* is the Markov chain of its grades.
"""

import numpy as np
import pandas as pd

from wharfcast.core.messages import Message
from wharfcast.core.problems import Problems
from wharfcast.core.scales import Scale
from wharfcast.core.tables.frames import floats, ints, place_of, records
from wharfcast.decks import markov
from wharfcast.decks.rates.equations import rate_fit
from wharfcast.decks.rates.tables import FITS
from wharfcast.decks.settings import Fit
from wharfcast.decks.shares import SERIES, by_scale, members_of, series_numbers, shares_of
from wharfcast.decks.surveys.evidence import whole_surveys

# An all-sound survey after a repair gives no lower bound, so its rate is all but zero.
_NO_FLOOR = 1e-6


def fit_surveys(rows: pd.DataFrame, settings: Fit) -> tuple[pd.DataFrame, Problems]:
    """The fits table, from the evidence. A series with no survey of known age has none."""
    warnings, fits = Problems(), []
    shows_decay = (rows["history"] == "") & (floats(rows["age"]) > 0)
    # Surveys after a repair are fitted only if there are no others, and then give a lower bound.
    used = (rows["history"] == "") | (
        (rows["history"] == "repaired")
        & ~shows_decay.groupby([rows[key] for key in SERIES]).transform("any")
    )
    for scale, surveys in by_scale(whole_surveys(rows[used])):
        age = floats(surveys["age"])
        _warn_impossible(surveys[(age == 0) & (shares_of(surveys, scale)[:, 0] < 1)], warnings)
        if (age > 0).any():
            fits.append(_fit_scale(surveys[age > 0], scale, settings, warnings))
    return FITS.stack(fits), warnings


def _fit_scale(
    table: pd.DataFrame, scale: Scale, settings: Fit, warnings: Problems
) -> pd.DataFrame:
    """A row of fits.csv for each series in `table`, which has its surveys of known age."""
    grades = len(scale.grades)
    surveys = rate_fit.Surveys(
        series_numbers(table), ints(table["age"]), floats(table["members"]), shares_of(table, scale)
    )
    fit = rate_fit.fit_rates(surveys, settings.models, settings.criterion)

    fitted_shares, worst_reachable = np.empty_like(surveys.shares), np.empty_like(surveys.age)
    for model in settings.models:
        of_model = fit.model[surveys.series] == model
        fitted_shares[of_model] = markov.grade_shares(
            fit.rate[surveys.series[of_model]], surveys.age[of_model], model, grades
        )
        worst_reachable[of_model] = markov.worst_reachable_grade(
            surveys.age[of_model], model, grades
        )
    folded_shares = rate_fit.fold_unreachable(surveys.shares, worst_reachable)
    impossible = np.flatnonzero(
        (surveys.shares * (np.arange(grades) > worst_reachable[:, None])).any(axis=1)
    )
    _warn_impossible(table.iloc[impossible], warnings)
    misfit, p_value = rate_fit.misfit(surveys.shares, fitted_shares, surveys.members)
    repaired = (table["history"] == "repaired").to_numpy()
    poor = ~repaired & (misfit > settings.misfit_share) & (p_value < settings.misfit_significance)

    count = surveys.total(np.ones(len(table)))
    # Each series reports its survey of greatest misfit, taking the poor fits first.
    worst = np.lexsort((-misfit, ~poor, surveys.series))[surveys.starts]
    return table.iloc[surveys.starts][[*SERIES, "scale"]].assign(
        surveys=count,
        model=fit.model,
        rate=np.where(repaired[surveys.starts] & fit.upper_bound, _NO_FLOOR, fit.rate),
        kind=np.select(
            [repaired[surveys.starts], fit.upper_bound, fit.lower_bound],
            ["after_repair", "upper_bound", "lower_bound"],
            "fit",
        ),
        misfit=misfit[worst],
        misfit_p=p_value[worst],
        poor_fit=poor[worst],
        excess_scatter=surveys.total(
            rate_fit.excess_scatter(folded_shares, fitted_shares, surveys.members)
        )
        / count,
    )


def _warn_impossible(surveys: pd.DataFrame, warnings: Problems) -> None:
    for row in records(surveys):
        message = Message(
            "{members} are in a grade that the model cannot reach by age {age}; the fit counts"
            " them in the worst grade that it can reach. Check the year of completion, and look"
            " for damage other than salt attack"
        ).format(members=members_of(row), age=row.age)
        warnings.warn("impossible grade", place_of(row), message, row.facility)
