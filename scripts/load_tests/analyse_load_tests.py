from wharfcast.core.figures import save
from wharfcast.load_tests.figure import load_test_figure
from wharfcast.load_tests.stage import analyse_load_tests
from wharfcast.pipeline.job import Job

with Job() as job:
    tables = job.run(analyse_load_tests)
    save(load_test_figure(tables, job.translator), job.path("figure"))
