from wharfcast.pipeline.job import Job
from wharfcast.report.contents import UNSHOWN_COLUMNS, page_rows
from wharfcast.report.page import render_report

with Job() as job:
    tables = job.read_all(UNSHOWN_COLUMNS, page_rows(job.as_of + job.settings.forecast.horizon))
    page = render_report(tables, job.manifest(), job.settings, job.paths("figures"))
    job.path("report").write_bytes(page.encode("utf-8", "backslashreplace"))
