from wharfcast.maintenance.programme.stage import choose_works
from wharfcast.pipeline.job import Job

with Job() as job:
    job.run(choose_works)
