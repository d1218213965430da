"""The stages from rates to grades, lifetimes and capacity ratios."""

from wharfcast.core.members import DECK_CONCRETE
from wharfcast.core.problems import Place, Problems
from wharfcast.core.tables.common import message_table
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.forecast.backtest import backtest
from wharfcast.decks.forecast.backtest_verdict import shortcomings
from wharfcast.decks.forecast.capacity import capacity_table
from wharfcast.decks.forecast.capacity_source import weibulls_from_tests
from wharfcast.decks.forecast.grades import forecast_blocks, forecast_shares, repaired_course
from wharfcast.decks.forecast.lifetime import forecast_lifetime, with_measured_anodes
from wharfcast.decks.forecast.repair_check import worse_than_repaired
from wharfcast.decks.forecast.starting_state import Decks
from wharfcast.decks.settings import DeckSettings


def forecast_grades(tables: Tables, settings: DeckSettings) -> Tables:
    """The forecasts of shares, for whole member types and for blocks, and the lifetimes."""
    decks, evidence = Decks.of(tables), tables["evidence"]
    course = repaired_course(decks, evidence, settings)
    warnings = worse_than_repaired(course, evidence, settings.pooling.repair_drop)
    lifetime = forecast_lifetime(decks, evidence, settings)
    if "measured_limits" in tables:
        horizon = settings.forecast.horizon
        lifetime = with_measured_anodes(lifetime, tables["measured_limits"], decks.as_of, horizon)
    return {
        "forecast": forecast_shares(decks, settings),
        "block_forecast": forecast_blocks(decks, settings),
        "repaired_course": course,
        "lifetime": lifetime,
        "messages": message_table(warnings),
    }


def assess_capacity(tables: Tables, settings: DeckSettings) -> Tables:
    weibulls = settings.capacity
    if weibulls.source == "load_tests":  # Their own stage gives the warnings.
        weibulls, _ = weibulls_from_tests(tables["load_test_fit"], weibulls, notes={})
    return {"capacity": capacity_table(tables["evidence"], Decks.of(tables), weibulls, settings)}


def backtest_forecasts(tables: Tables, settings: DeckSettings) -> Tables:
    concrete = tables["evidence"][tables["evidence"]["member"].isin(DECK_CONCRETE)]
    scores, warnings = backtest(concrete, tables["facilities"], settings), Problems()
    for message in shortcomings(scores, settings.forecast.rates):
        warnings.warn("back-test", Place(), message)
    return {"backtest": scores, "messages": message_table(warnings)}
