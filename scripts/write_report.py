from wharfcast.pipeline.job import Job
from wharfcast.report.contents import REPORT_TABLES, UNSHOWN_COLUMNS
from wharfcast.report.page import render_report

with Job(globals()["snakemake"]) as job:
    names = [name for name in REPORT_TABLES if name in job.input_names]
    tables = {name: job.read(name, without=UNSHOWN_COLUMNS.get(name, ())) for name in names}
    page = render_report(tables, job.manifest(), job.settings, job.paths("figures"))
    job.path("report").write_bytes(page.encode("utf-8", "backslashreplace"))
