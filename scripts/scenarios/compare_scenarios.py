from wharfcast.maintenance.scenarios.stage import KEPT, compare_scenarios
from wharfcast.pipeline.job import Job
from wharfcast.project.tables import read_table

with Job() as job:
    own = {table: job.read(table) for table in KEPT}
    # One scenario at a time, so that a national portfolio's are never all in memory.
    planned = (
        (name, {table: read_table(job.paths(f"each_{table}")[at], table) for table in KEPT})
        for name, at in job.findings
    )
    job.write(**compare_scenarios(own, planned, set(own["messages"]["message"]), job.settings))
