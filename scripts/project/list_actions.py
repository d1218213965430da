from wharfcast.pipeline.job import Job
from wharfcast.project.actions import list_actions

with Job() as job:
    job.run(list_actions)
