from wharfcast.pipeline.job import Job
from wharfcast.stages.inspections import plan_inspections

with Job(globals()["snakemake"]) as job:
    inspections, costs = plan_inspections(
        job.read_all(), job.as_of, job.settings.inspection, job.settings.plan.discount_rate
    )
    job.write(inspections=inspections, inspection_costs=costs)
