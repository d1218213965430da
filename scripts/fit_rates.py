from wharfcast.pipeline.job import Job
from wharfcast.stages.fitting import fit_rates

with Job(globals()["snakemake"]) as job:
    fits, warnings = fit_rates(job.read("evidence"), job.settings.fit)
    job.write(fits=fits)
    job.warn(warnings)
