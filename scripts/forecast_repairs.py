from wharfcast.pipeline.job import Job
from wharfcast.stages.repair_forecast import forecast_repairs
from wharfcast.stages.starting_parts import Decks

with Job(globals()["snakemake"]) as job:
    decks = Decks(**job.read_all(*Decks.TABLES), as_of=job.as_of)
    job.write(repair_forecast=forecast_repairs(decks, job.read("plan"), job.settings))
