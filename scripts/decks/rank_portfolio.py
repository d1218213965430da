from wharfcast.decks.ranking.stage import UNUSED_COLUMNS, rank_portfolio
from wharfcast.pipeline.job import Job

with Job() as job:
    job.write(**rank_portfolio(job.read_all(UNUSED_COLUMNS), job.settings))
