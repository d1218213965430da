from wharfcast.audit.history import History
from wharfcast.pipeline.job import Job

with Job() as job, job.publishing() as run:
    job.require_sound_results(run)
    manifest = job.manifest()
    manifest.write(job.path("manifest"))
    job.depend_on(History(job.folder).add(manifest))
