rule draw_figures:
    """Draw the figures."""
    input:
        assessment=project.validated("assessment"),
        facilities="results/facilities.csv",
        evidence="results/evidence.csv",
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
        request=project.request("draw_figures", "language", "forecast.horizon"),
    script:
        "../scripts/draw_figures.py"
