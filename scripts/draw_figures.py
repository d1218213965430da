from wharfcast.figures import decks
from wharfcast.figures.style import save
from wharfcast.language import translator
from wharfcast.pipeline.job import Job

with Job(globals()["snakemake"]) as job:
    t, fits, ranking = translator(job.settings.language), job.read("fits"), job.read("ranking")
    save(
        decks.survey_against_model(job.read("evidence"), fits, ranking, t),
        job.path("survey_against_model"),
    )
    save(
        decks.rate_against_clearance(fits, job.read("facilities"), job.read("regression"), t),
        job.path("rate_against_clearance"),
    )
    save(
        decks.ranking_chart(ranking, job.as_of, job.settings.forecast.horizon, t),
        job.path("ranking"),
    )
