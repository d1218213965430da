"""The stages from surveys to the rates that forecasts use."""

from wharfcast.core.tables.common import message_table
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.rates.fitting import fit_surveys
from wharfcast.decks.rates.forecast_rates import settle_rates
from wharfcast.decks.rates.regression import regress
from wharfcast.decks.settings import DeckSettings


def fit_rates(tables: Tables, settings: DeckSettings) -> Tables:
    fits, warnings = fit_surveys(tables["evidence"], settings.fit)
    return {"fits": fits, "messages": message_table(warnings)}


def regress_environment(tables: Tables, settings: DeckSettings) -> Tables:
    curves, screened, warnings = regress(tables["fits"], tables["facilities"], settings.environment)
    return {"regression": curves, "correlations": screened, "messages": message_table(warnings)}


def estimate_rates(tables: Tables, settings: DeckSettings) -> Tables:
    mode = settings.forecast.rates
    rates = settle_rates(
        tables["evidence"],
        tables["fits"],
        tables["facilities"],
        tables["regression"],
        settings,
        with_pooled=mode == "pooled",
    )
    return {"rates": rates.own, **rates.by_mode[mode], "messages": message_table(rates.warnings)}
