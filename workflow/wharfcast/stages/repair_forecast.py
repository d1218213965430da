"""Forecasts with the paper's repair done now, and with the plan's works."""

import pandas as pd

from wharfcast.settings.maintenance import CLOSURE, STANDARD
from wharfcast.settings.schema import Settings
from wharfcast.stages.forecast import forecast_rows
from wharfcast.stages.option_table import cost_basis
from wharfcast.stages.starting_parts import Decks
from wharfcast.tables.schemas import stack


def forecast_repairs(decks: Decks, plan: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """The repair_forecast table. A year's row shows the deck after that year's works."""
    works = {
        "repair_now": decks.facilities[["facility"]].assign(year=decks.as_of, method=STANDARD),
        "planned": plan[plan["action"] != CLOSURE].rename(columns={"action": "method"}),
    }
    tables = (
        rows.assign(option=option, basis=cost_basis(settings.repair))
        for option, added in works.items()
        for rows in forecast_rows(decks.with_works(added), settings)
    )
    return stack("repair_forecast", tables)
