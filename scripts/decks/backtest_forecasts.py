from wharfcast.decks.forecast.stage import backtest_forecasts
from wharfcast.pipeline.job import Job

with Job() as job:
    job.run(backtest_forecasts)
