from wharfcast.core.figures import save
from wharfcast.girders.figure import girder_safety_figure
from wharfcast.girders.stage import assess_girders
from wharfcast.pipeline.job import Job

with Job() as job:
    tables = job.run(assess_girders)
    save(girder_safety_figure(tables, job.settings.girders, job.translator), job.path("figure"))
