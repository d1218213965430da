"""The deck stages in one call, in memory, for notebooks."""

import pandas as pd

from wharfcast.problems import Problems
from wharfcast.settings.schema import Settings
from wharfcast.stages.capacity import assess_capacity
from wharfcast.stages.condition import latest_condition
from wharfcast.stages.fitting import fit_rates
from wharfcast.stages.forecast import forecast_blocks, forecast_shares
from wharfcast.stages.lifetime import forecast_lifetime
from wharfcast.stages.projection import Decks
from wharfcast.stages.ranking import Findings, rank_blocks, rank_facilities
from wharfcast.stages.rates import estimate_rates
from wharfcast.stages.regression import regress
from wharfcast.stages.selection import select_surveys
from wharfcast.stages.series import comparable
from wharfcast.tables.schemas import problem_table


def assess_decks(
    facilities: pd.DataFrame, surveys: pd.DataFrame, settings: Settings
) -> dict[str, pd.DataFrame]:
    """The tables from surveys.csv to ranking.csv, by name, as the workflow would write them."""
    selection = select_surveys(surveys, settings.as_of)
    as_of, mode = int(selection.assessment["as_of"].item()), settings.forecast.rates
    rows = comparable(selection.surveys, facilities, settings.scales)
    condition, partial = latest_condition(rows)
    fits, misfits = fit_rates(rows, settings.fit)
    regression, correlations, refits = regress(fits, facilities, settings.environment)
    rates = estimate_rates(
        rows, fits, facilities, regression, settings, with_pooled=mode == "pooled"
    )
    decks = Decks(condition, facilities, rates.by_mode[mode], as_of)
    block_forecast = forecast_blocks(decks, settings)
    findings = {
        "facilities": facilities,
        "surveys": selection.surveys,
        "rates": rates.own,
        "forecast_rates": decks.rates.series,
        "forecast": forecast_shares(decks, settings),
        "block_forecast": block_forecast,
        "lifetime": forecast_lifetime(decks, settings),
        "capacity": assess_capacity(rows, decks, block_forecast, settings),
    }
    blocks = rank_blocks(findings["capacity"])
    warnings = Problems([*selection.warnings, *partial, *misfits, *refits, *rates.warnings])
    return findings | {
        "assessment": selection.assessment,
        "condition": condition,
        "fits": fits,
        "regression": regression,
        "correlations": correlations,
        "portfolio_model": decks.rates.portfolio,
        "block_ranking": blocks,
        "ranking": rank_facilities(Findings(**findings, as_of=as_of), blocks, settings),
        "problems": problem_table(warnings),
    }
