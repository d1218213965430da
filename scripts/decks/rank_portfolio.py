from wharfcast.decks.ranking.stage import rank_portfolio
from wharfcast.pipeline.job import Job

with Job() as job:
    job.run(rank_portfolio)
