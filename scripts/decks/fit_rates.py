from wharfcast.decks.rates.stage import fit_rates
from wharfcast.pipeline.job import Job

with Job() as job:
    job.run(fit_rates)
