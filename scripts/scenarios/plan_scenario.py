from wharfcast.maintenance.scenarios.stage import plan_scenario
from wharfcast.pipeline.job import Job

with Job() as job:
    job.run(plan_scenario)
