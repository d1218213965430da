from wharfcast.core.problems import Problem
from wharfcast.core.tables.common import message_table
from wharfcast.pipeline.job import Job

with Job() as job:
    job.write(messages=message_table(map(Problem.from_plain, job.findings)))
