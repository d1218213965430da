from wharfcast.decks.forecast.stage import forecast_grades
from wharfcast.pipeline.job import Job

with Job() as job:
    job.run(forecast_grades)
