from wharfcast.pipeline.deck_inputs import comparable_surveys
from wharfcast.pipeline.job import Job
from wharfcast.stages.rates import estimate_rates

with Job(globals()["snakemake"]) as job:
    mode = job.settings.forecast.rates
    fits, facilities, regression = map(job.read, ("fits", "facilities", "regression"))
    rates = estimate_rates(
        comparable_surveys(job), fits, facilities, regression, job.settings, mode == "pooled"
    )
    used = rates.by_mode[mode]
    job.write(rates=rates.own, forecast_rates=used.series, portfolio_model=used.portfolio)
    job.warn(rates.warnings)
