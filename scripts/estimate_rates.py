from wharfcast.pipeline.job import Job
from wharfcast.stages.rates import estimate_rates

with Job(globals()["snakemake"]) as job:
    mode = job.settings.forecast.rates
    evidence, fits, facilities, regression = job.read_all().values()
    rates = estimate_rates(evidence, fits, facilities, regression, job.settings, mode == "pooled")
    job.write(rates=rates.own, **rates.by_mode[mode])
    job.warn(rates.warnings)
