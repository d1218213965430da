from wharfcast.pipeline.job import Job
from wharfcast.stages.regression import regress

with Job(globals()["snakemake"]) as job:
    regression, correlations, warnings = regress(
        job.read("fits"), job.read("facilities"), job.settings.environment
    )
    job.write(regression=regression, correlations=correlations)
    job.warn(warnings)
