from wharfcast.core.tables.common import PROBLEMS, warnings_in
from wharfcast.pipeline.job import Job

with Job() as job:
    job.write(problems=PROBLEMS.stack([warnings_in(job.read("messages"))]))
