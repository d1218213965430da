from wharfcast.figures.girders import girder_safety_figure
from wharfcast.figures.style import save
from wharfcast.language import translator
from wharfcast.pipeline.job import Job
from wharfcast.reading.bridges import Bridge
from wharfcast.stages.girders import assess_bridges

with Job(globals()["snakemake"]) as job:
    bridges = list(map(Bridge.model_validate_json, job.read("bridges")["definition"]))
    tables, warnings = assess_bridges(bridges, job.settings.girders, job.settings.seed)
    job.write(**tables)
    job.warn(warnings)
    save(
        girder_safety_figure(tables, job.settings.girders, translator(job.settings.language)),
        job.path("figure"),
    )
