from wharfcast.pipeline.job import Job
from wharfcast.report.contents import UNSHOWN_COLUMNS
from wharfcast.report.page import render_report

with Job() as job:
    page = render_report(
        job.read_all(UNSHOWN_COLUMNS), job.manifest(), job.settings, job.paths("figures")
    )
    job.path("report").write_bytes(page.encode("utf-8", "backslashreplace"))
