from wharfcast.maintenance.actions import UNUSED_COLUMNS
from wharfcast.pipeline.job import Job
from wharfcast.project.actions import list_actions

with Job() as job:
    job.write(**list_actions(job.read_all(UNUSED_COLUMNS), job.settings))
