from wharfcast.pipeline.job import Job
from wharfcast.stages.actions import list_actions

with Job(globals()["snakemake"]) as job:
    job.write(actions=list_actions(job.read_all(), job.as_of))
