rule draw_figures:
    """Draw the figures."""
    input:
        assessment="results/assessment.csv",
        facilities="results/facilities.csv",
        surveys="results/surveys.csv",
        fits="results/fits.csv",
        regression="results/regression.csv",
        ranking="results/ranking.csv",
    output:
        survey_against_model="results/figures/survey_against_model.png",
        rate_against_clearance="results/figures/rate_against_clearance.png",
        ranking="results/figures/ranking.png",
        receipt=project.receipt("draw_figures"),
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request("draw_figures", "scales", "language", "forecast.horizon"),
    script:
        "../scripts/draw_figures.py"
