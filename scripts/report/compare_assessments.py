from wharfcast.audit.changes import changes_since_previous
from wharfcast.pipeline.job import Job

with Job() as job:
    job.write(**changes_since_previous(job.folder, job.manifest()))
