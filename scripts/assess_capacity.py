from wharfcast.pipeline.deck_inputs import comparable_surveys, decks_of
from wharfcast.pipeline.job import Job
from wharfcast.stages.capacity import assess_capacity

with Job(globals()["snakemake"]) as job:
    rows, blocks = comparable_surveys(job), job.read("block_forecast")
    job.write(capacity=assess_capacity(rows, decks_of(job), blocks, job.settings))
