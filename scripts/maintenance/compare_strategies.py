from wharfcast.maintenance.strategies.stage import compare_strategies
from wharfcast.pipeline.job import Job

with Job() as job:
    job.run(compare_strategies)
