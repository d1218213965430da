from wharfcast.pipeline.job import Job
from wharfcast.stages.backtest import backtest

with Job(globals()["snakemake"]) as job:
    job.write(backtest=backtest(job.read("evidence"), job.read("facilities"), job.settings))
