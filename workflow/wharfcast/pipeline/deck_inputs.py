"""The inputs that several deck scripts put together in the same way."""

from typing import TYPE_CHECKING

from wharfcast.pipeline.job import Job
from wharfcast.stages.projection import Decks, ForecastRates
from wharfcast.stages.series import comparable

if TYPE_CHECKING:
    import pandas as pd


def comparable_surveys(job: Job) -> "pd.DataFrame":
    return comparable(job.read("surveys"), job.read("facilities"), job.settings.scales)


def decks_of(job: Job) -> Decks:
    rates = ForecastRates(job.read("forecast_rates"), job.read("portfolio_model"))
    return Decks(job.read("condition"), job.read("facilities"), rates, job.as_of)
