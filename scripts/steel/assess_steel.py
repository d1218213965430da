from wharfcast.core.figures import save
from wharfcast.pipeline.job import Job
from wharfcast.steel.figure import steel_figure
from wharfcast.steel.stage import assess_steel

with Job() as job:
    tables = job.run(assess_steel)
    save(steel_figure(tables, job.translator), job.path("figure"))
