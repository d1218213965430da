from wharfcast.maintenance.actions import UNUSED_COLUMNS, used_rows
from wharfcast.pipeline.job import Job
from wharfcast.project.actions import list_actions

with Job() as job:
    job.write(**list_actions(job.read_all(UNUSED_COLUMNS, used_rows(job.as_of)), job.settings))
