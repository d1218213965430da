from wharfcast.pipeline.job import Job
from wharfcast.stages.plan import make_plan

with Job(globals()["snakemake"]) as job:
    options, facilities, ranking = job.read_all().values()
    job.write(**make_plan(options, facilities, ranking, job.as_of, job.settings.plan))
