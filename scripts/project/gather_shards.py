from wharfcast.pipeline.job import Job

with Job() as job:
    for name in job.input_names:
        job.write(**{name: job.read(name)})
