from wharfcast.maintenance.inspections.stage import plan_inspections
from wharfcast.pipeline.job import Job

with Job() as job:
    job.run(plan_inspections)
