from wharfcast.maintenance.programme.repair_forecast import forecast_repairs
from wharfcast.pipeline.job import Job

with Job() as job:
    job.run(forecast_repairs)
