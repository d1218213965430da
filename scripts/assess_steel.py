from wharfcast.figures.steel import steel_figure
from wharfcast.figures.style import save
from wharfcast.language import translator
from wharfcast.pipeline.job import Job
from wharfcast.stages.steel import assess_steel

with Job(globals()["snakemake"]) as job:
    tables, warnings = assess_steel(job.read_all(), job.settings.steel, job.as_of)
    job.write(**tables)
    job.warn(warnings)
    save(steel_figure(tables, translator(job.settings.language)), job.path("figure"))
