from wharfcast.pipeline.job import Job
from wharfcast.stages.ranking import Findings, rank_blocks, rank_facilities

with Job(globals()["snakemake"]) as job:
    findings = Findings(**job.read_all(), as_of=job.as_of)
    blocks = rank_blocks(findings.capacity)
    job.write(block_ranking=blocks, ranking=rank_facilities(findings, blocks, job.settings))
