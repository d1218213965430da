from wharfcast.pipeline.deck_inputs import comparable_surveys
from wharfcast.pipeline.job import Job
from wharfcast.stages.backtest import backtest

with Job(globals()["snakemake"]) as job:
    job.write(backtest=backtest(comparable_surveys(job), job.read("facilities"), job.settings))
