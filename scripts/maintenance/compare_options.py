from wharfcast.maintenance.repairs.stage import compare_options
from wharfcast.pipeline.job import Job

with Job() as job:
    job.run(compare_options)
