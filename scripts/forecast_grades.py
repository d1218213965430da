from wharfcast.pipeline.job import Job
from wharfcast.stages.forecast import forecast_blocks, forecast_shares
from wharfcast.stages.lifetime import forecast_lifetime
from wharfcast.stages.starting_parts import Decks

with Job(globals()["snakemake"]) as job:
    decks = Decks(**job.read_all(*Decks.TABLES), as_of=job.as_of)
    job.write(forecast=forecast_shares(decks, job.settings))
    job.write(block_forecast=forecast_blocks(decks, job.settings))
    job.write(lifetime=forecast_lifetime(decks, job.settings))
