from wharfcast.pipeline.job import Job
from wharfcast.stages.repair_options import compare_options
from wharfcast.stages.starting_parts import Decks

with Job(globals()["snakemake"]) as job:
    decks = Decks(**job.read_all(*Decks.TABLES), as_of=job.as_of)
    options, lifecycle = compare_options(decks, job.settings)
    job.write(repair_options=options, lifecycle=lifecycle)
