from wharfcast.pipeline.job import Job
from wharfcast.stages.capacity import assess_capacity
from wharfcast.stages.starting_parts import Decks

with Job(globals()["snakemake"]) as job:
    decks = Decks(**job.read_all(*Decks.TABLES), as_of=job.as_of)
    job.write(capacity=assess_capacity(job.read("evidence"), decks, job.settings))
