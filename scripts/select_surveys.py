from wharfcast.pipeline.job import Job
from wharfcast.stages.condition import latest_condition
from wharfcast.stages.selection import select_surveys
from wharfcast.stages.series import comparable

with Job(globals()["snakemake"]) as job:
    facilities = job.read("facilities")
    known = select_surveys(job.read("surveys"), job.settings.as_of)
    condition, warnings = latest_condition(
        comparable(known.surveys, facilities, job.settings.scales)
    )
    job.write(
        assessment=known.assessment,
        facilities=facilities,
        surveys=known.surveys,
        condition=condition,
    )
    job.warn([*known.warnings, *warnings])
