from wharfcast.pipeline.job import Job
from wharfcast.report.contents import sheet_rows
from wharfcast.report.workbook import write_workbook

with Job() as job:
    rows = sheet_rows(job.as_of, job.as_of + job.settings.forecast.horizon)
    write_workbook(job.read_all(rows=rows), job.settings, job.path("workbook"))
