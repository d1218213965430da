from wharfcast.pipeline.deck_inputs import decks_of
from wharfcast.pipeline.job import Job
from wharfcast.stages.forecast import forecast_blocks, forecast_shares
from wharfcast.stages.lifetime import forecast_lifetime

with Job(globals()["snakemake"]) as job:
    decks = decks_of(job)
    job.write(forecast=forecast_shares(decks, job.settings))
    job.write(block_forecast=forecast_blocks(decks, job.settings))
    job.write(lifetime=forecast_lifetime(decks, job.settings))
