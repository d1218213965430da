from wharfcast.maintenance.programme.facility_plan import UNUSED_COLUMNS, make_plan
from wharfcast.pipeline.job import Job

with Job() as job:
    job.write(**make_plan(job.read_all(UNUSED_COLUMNS), job.settings))
