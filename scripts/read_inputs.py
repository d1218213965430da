from wharfcast.pipeline.job import Job
from wharfcast.reading.project import read_inputs

with Job(globals()["snakemake"]) as job:
    valid = read_inputs(job.folder, job.settings, job.input_files)
    job.write(facilities=valid.facilities, surveys=valid.surveys)
    job.warn(valid.warnings)
