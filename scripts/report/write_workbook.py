from wharfcast.pipeline.job import Job
from wharfcast.report.workbook import write_workbook

with Job() as job:
    write_workbook(job.read_all(), job.settings, job.path("workbook"))
