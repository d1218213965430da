from wharfcast.core.figures import save
from wharfcast.measurements.figure import anode_figure, thickness_figure
from wharfcast.measurements.stage import assess_corrosion
from wharfcast.pipeline.job import Job

with Job() as job:
    tables, t = job.read_all() | job.run(assess_corrosion), job.translator
    protective = job.settings.measurements.protective_potential_mv
    save(thickness_figure(tables, t), job.path("thickness_figure"))
    save(anode_figure(tables, protective, t), job.path("anode_figure"))
