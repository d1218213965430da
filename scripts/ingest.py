from wharfcast.pipeline.job import Job
from wharfcast.stages.selection import select_known

with Job(globals()["snakemake"]) as job:
    tables, warnings = select_known(**job.read_all(), as_of=job.as_of, settings=job.settings)
    job.write(**tables)
    job.warn(warnings)
