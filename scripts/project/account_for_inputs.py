from shutil import copyfile

from wharfcast.pipeline.job import Job

with Job() as job:
    # Validation has checked the tables already, so this job need not load pandas.
    for name in job.input_names:
        copyfile(job.paths(name)[0], job.path(name))
