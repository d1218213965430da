from wharfcast.decks.forecast.stage import assess_capacity
from wharfcast.pipeline.job import Job

with Job() as job:
    job.run(assess_capacity)
