from wharfcast.decks.surveys.stage import ingest
from wharfcast.pipeline.job import Job

with Job() as job:
    job.run(ingest)
