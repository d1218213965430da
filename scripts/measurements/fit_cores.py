from wharfcast.core.figures import save
from wharfcast.measurements.figure import core_figure
from wharfcast.measurements.stage import fit_cores
from wharfcast.pipeline.job import Job

with Job() as job:
    tables = job.read_all() | job.run(fit_cores)
    threshold = job.settings.inspection.threshold_chloride_kg_m3
    save(core_figure(tables, threshold, job.translator), job.path("core_figure"))
