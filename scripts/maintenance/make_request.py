from wharfcast.maintenance.request.stage import UNUSED_COLUMNS, make_request
from wharfcast.pipeline.job import Job

with Job() as job:
    job.write(**make_request(job.read_all(UNUSED_COLUMNS), job.settings))
