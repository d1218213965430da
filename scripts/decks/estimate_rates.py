from wharfcast.decks.rates.stage import estimate_rates
from wharfcast.pipeline.job import Job

with Job() as job:
    job.run(estimate_rates)
