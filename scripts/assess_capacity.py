from wharfcast.pipeline.job import Job
from wharfcast.stages.capacity import assess_capacity
from wharfcast.stages.capacity_source import capacity_in_use
from wharfcast.stages.starting_parts import Decks

with Job(globals()["snakemake"]) as job:
    decks = Decks(**job.read_all(*Decks.TABLES), as_of=job.as_of)
    tested = job.read_all("load_test_fit") if "load_test_fit" in job.input_names else {}
    weibulls, _ = capacity_in_use(job.settings.capacity, tested)
    job.write(capacity=assess_capacity(job.read("evidence"), decks, weibulls, job.settings))
