from wharfcast.decks.rates.stage import regress_environment
from wharfcast.pipeline.job import Job

with Job() as job:
    job.run(regress_environment)
