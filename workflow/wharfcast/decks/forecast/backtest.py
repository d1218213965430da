"""Hides each facility's latest survey, forecasts it from the rest, and scores the methods.

The methods are no change, the paper's (Komure et al. 2002), and each mode of `forecast.rates`. A
score is a row for a hidden survey, with its `error` in grades, and whether the forecast's 90%
interval `covered` its mean grade.
"""

import numpy as np
import pandas as pd

from wharfcast.core.scales import Scale
from wharfcast.core.tables.frames import floats, ints
from wharfcast.decks import markov
from wharfcast.decks.forecast.projection import UNIT, project
from wharfcast.decks.forecast.starting_state import Decks
from wharfcast.decks.forecast.tables import BACKTEST
from wharfcast.decks.rates.fitting import fit_surveys
from wharfcast.decks.rates.forecast_rates import settle_rates
from wharfcast.decks.rates.regression import regress
from wharfcast.decks.rates.survey_pairs import earlier_shares, survey_pairs
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.shares import SERIES, by_scale, shares_of, with_shares
from wharfcast.decks.surveys.tables import REPAIRS
from wharfcast.decks.treatments.settings import Repair


def backtest(rows: pd.DataFrame, facilities: pd.DataFrame, settings: DeckSettings) -> pd.DataFrame:
    """The backtest table, from the evidence. It is empty without repeat surveys.

    The paper's method needs an age, so it is scored only on the series that have one.
    """
    rows = rows[rows["history"] == ""]
    years = rows.groupby("facility")["surveyed"]
    is_hidden = (rows["surveyed"] == years.transform("max")) & (
        rows["surveyed"] > years.transform("min")
    )
    targets = survey_pairs(rows).merge(rows[is_hidden][["facility", "surveyed"]].drop_duplicates())
    targets, known = targets[targets["since"] > 0], rows[~is_hidden]
    if targets.empty:
        return BACKTEST.empty()

    last_known = known[known["surveyed"] == known.groupby(SERIES)["surveyed"].transform("max")]
    paper_fits = fit_surveys(last_known, settings.fit)[0][[*SERIES, "model", "rate"]]
    fits, _ = fit_surveys(known, settings.fit)
    regression, _, _ = regress(fits, facilities, settings.environment)
    rates = settle_rates(known, fits, facilities, regression, settings, with_pooled=True)
    scores = []
    for scale, table in by_scale(targets):
        scores += [_no_change(table, scale), _paper(table.merge(paper_fits, on=SERIES), scale)]
        scores += [
            _carried(table, scale, facilities, rate_tables).assign(method=mode)
            for mode, rate_tables in rates.by_mode.items()
        ]
    summary = [
        {
            "method": method,
            "error": np.average(scored["error"], weights=scored["members"]),
            "coverage": floats(scored["covered"]).mean(),
            "surveys": len(scored),
            "years_ahead": (scored["surveyed"] - scored["since"]).mean(),
        }
        for method, scored in pd.concat(scores).groupby("method", sort=False)
    ]
    return BACKTEST.conform(pd.DataFrame(summary))


def _no_change(table: pd.DataFrame, scale: Scale) -> pd.DataFrame:
    """The scores of forecasting that the earlier survey still holds."""
    error = markov.grade_distance(earlier_shares(table, scale), shares_of(table, scale))
    return table.assign(method="no_change", error=error, covered=np.nan)


def _paper(table: pd.DataFrame, scale: Scale) -> pd.DataFrame:
    """The scores of running the chain from new, at the rate fitted to the last known survey."""
    forecast = np.empty((len(table), len(scale.grades)))
    for model in np.unique(ints(table["model"])):
        of_model = ints(table["model"]) == model
        forecast[of_model] = markov.grade_shares(
            floats(table["rate"])[of_model],
            ints(table["age"])[of_model],
            int(model),
            forecast.shape[1],
        )
    return table.assign(
        method="paper",
        error=markov.grade_distance(forecast, shares_of(table, scale)),
        covered=np.nan,
    )


def _carried(
    table: pd.DataFrame, scale: Scale, facilities: pd.DataFrame, rates: dict[str, pd.DataFrame]
) -> pd.DataFrame:
    """The scores of carrying the hidden survey's members forward from their previous survey."""
    # Members that were last seen in different years are kept apart, as if they were blocks.
    targets = table.assign(block=table["since"].astype(str))
    earlier = targets[UNIT].assign(
        surveyed=targets["since"],
        members=targets["earlier_members"],
        age=targets["age"] - targets["surveyed"] + targets["since"],
    )
    no_repairs = REPAIRS.empty()
    decks = Decks(
        with_shares(earlier, scale, earlier_shares(targets, scale)),
        facilities,
        no_repairs,
        **rates,
        as_of=0,
    )

    def hidden(units: pd.DataFrame) -> pd.DataFrame:
        return units[UNIT].merge(targets, on=UNIT)

    scored = []
    for batch in project(
        decks, decks.block_parts(), lambda units: ints(hidden(units)["surveyed"])[:, None], Repair()
    ):
        surveys = hidden(batch.units)
        shares = shares_of(surveys, scale)
        low, high = batch.outlook.surveyed_mean_grade().ends(0, shares.shape[1] - 1)
        mean = markov.mean_grade(shares)
        scored.append(
            surveys.assign(
                error=markov.grade_distance(batch.outlook.shares[:, 0], shares),
                covered=((low[:, 0] - 1e-9 <= mean) & (mean <= high[:, 0] + 1e-9)).astype(float),
            )
        )
    return pd.concat(scored)
