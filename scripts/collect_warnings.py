from wharfcast.pipeline.job import Job

with Job(globals()["snakemake"]) as job:
    job.gather("stages", into="problems")
