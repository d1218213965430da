from wharfcast.figures.load_tests import load_test_figure
from wharfcast.figures.style import save
from wharfcast.language import translator
from wharfcast.pipeline.job import Job
from wharfcast.stages.capacity_source import capacity_in_use
from wharfcast.stages.load_tests import analyse_load_tests

with Job(globals()["snakemake"]) as job:
    capacity = job.settings.capacity
    tables, warnings = analyse_load_tests(
        job.read("load_tests"), job.settings.load_tests, capacity.probability
    )
    _, fallbacks = capacity_in_use(capacity, tables)
    job.write(**tables)
    job.warn([*warnings, *fallbacks])
    save(load_test_figure(tables, translator(job.settings.language)), job.path("figure"))
