from wharfcast.core.figures import save
from wharfcast.decks.figure import deck_figures
from wharfcast.pipeline.job import Job

with Job() as job:
    for name, figure in deck_figures(job.read_all(), job.settings, job.translator):
        save(figure, job.path(name))
