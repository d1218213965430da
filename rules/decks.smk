# What every forecast starts from: its tables, and the settings that carry them forward.
STARTING_TABLES = {
    "assessment": project.validated("assessment"),
    "condition": "results/condition.csv",
    "facilities": "results/facilities.csv",
    "repairs": "results/repairs.csv",
    "forecast_rates": "results/forecast_rates.csv",
    "portfolio_model": "results/portfolio_model.csv",
}
STARTING_SETTINGS = ("scales", "repair", "forecast.start")


rule ingest:
    """Publish the validated inputs, as they were known in the assessment year."""
    input:
        assessment=project.validated("assessment"),
        facilities=project.validated("facilities"),
        surveys=project.validated("surveys"),
        repairs=project.validated("repairs"),
    output:
        facilities="results/facilities.csv",
        surveys="results/surveys.csv",
        repairs="results/repairs.csv",
        evidence="results/evidence.csv",
        condition="results/condition.csv",
        messages=project.messages("ingest"),
        receipt=project.receipt("ingest"),
    log:
        project.log("ingest"),
    priority: 2
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request("ingest", "scales", "repair.renewal_rate_ratio"),
    script:
        "../scripts/decks/ingest.py"


rule fit_rates:
    """Fit each facility's own rate."""
    input:
        facilities="results/facilities.csv",
        evidence="results/evidence.csv",
    output:
        fits=project.piece("fits"),
        messages=project.messages("fit_rates", sharded=True),
        receipt=project.receipt("fit_rates", sharded=True),
    log:
        project.log("fit_rates", sharded=True),
    priority: 2
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request("fit_rates", "fit"),
    script:
        "../scripts/decks/fit_rates.py"


rule regress_environment:
    """Relate the fitted rates to the environment."""
    input:
        facilities="results/facilities.csv",
        fits="results/fits.csv",
    output:
        regression="results/regression.csv",
        correlations="results/correlations.csv",
        messages=project.messages("regress_environment"),
        receipt=project.receipt("regress_environment"),
    log:
        project.log("regress_environment"),
    priority: 2
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request("regress_environment", "environment"),
    script:
        "../scripts/decks/regress_environment.py"


rule estimate_rates:
    """Give every member type a rate and an interval, drawing on the whole portfolio."""
    input:
        evidence="results/evidence.csv",
        fits="results/fits.csv",
        facilities="results/facilities.csv",
        regression="results/regression.csv",
    output:
        rates="results/rates.csv",
        forecast_rates="results/forecast_rates.csv",
        portfolio_model="results/portfolio_model.csv",
        messages=project.messages("estimate_rates"),
        receipt=project.receipt("estimate_rates"),
    log:
        project.log("estimate_rates"),
    priority: 2
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request(
            "estimate_rates", "scales", "fit", "environment", "pooling", "forecast.rates"
        ),
    script:
        "../scripts/decks/estimate_rates.py"


rule forecast_grades:
    """Carry the grades forward, and find when they pass the limits."""
    input:
        **STARTING_TABLES,
        evidence="results/evidence.csv",
    output:
        forecast=project.piece("forecast"),
        block_forecast=project.piece("block_forecast"),
        repaired_course=project.piece("repaired_course"),
        lifetime=project.piece("lifetime"),
        messages=project.messages("forecast_grades", sharded=True),
        receipt=project.receipt("forecast_grades", sharded=True),
    log:
        project.log("forecast_grades", sharded=True),
    priority: 2
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request(
            "forecast_grades",
            *STARTING_SETTINGS,
            "limits",
            "forecast.horizon",
            "pooling.repair_drop",
        ),
    script:
        "../scripts/decks/forecast_grades.py"


rule assess_capacity:
    """Turn surveyed and forecast grades into capacity ratios."""
    input:
        **STARTING_TABLES,
        **project.tables("load_test_fit", when=project.settings.capacity.source == "load_tests"),
        evidence="results/evidence.csv",
    output:
        capacity=project.piece("capacity"),
        receipt=project.receipt("assess_capacity", sharded=True),
    log:
        project.log("assess_capacity", sharded=True),
    priority: 1
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request(
            "assess_capacity", *STARTING_SETTINGS, "limits", "capacity", "forecast.horizon"
        ),
    script:
        "../scripts/decks/assess_capacity.py"


rule backtest_forecasts:
    """Score the forecasting methods on the portfolio's own repeat surveys."""
    input:
        facilities="results/facilities.csv",
        evidence="results/evidence.csv",
    output:
        backtest="results/backtest.csv",
        messages=project.messages("backtest_forecasts"),
        receipt=project.receipt("backtest_forecasts"),
    log:
        project.log("backtest_forecasts"),
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request(
            "backtest_forecasts", "scales", "fit", "environment", "pooling", "forecast.rates"
        ),
    script:
        "../scripts/decks/backtest_forecasts.py"


rule rank_portfolio:
    """Rank facilities and blocks."""
    input:
        assessment=project.validated("assessment"),
        facilities="results/facilities.csv",
        surveys="results/surveys.csv",
        repairs="results/repairs.csv",
        rates="results/rates.csv",
        forecast_rates="results/forecast_rates.csv",
        forecast="results/forecast.csv",
        block_forecast="results/block_forecast.csv",
        lifetime="results/lifetime.csv",
        capacity="results/capacity.csv",
        evidence="results/evidence.csv",
        condition="results/condition.csv",
    output:
        ranking="results/ranking.csv",
        ratings="results/ratings.csv",
        block_ranking="results/block_ranking.csv",
        receipt=project.receipt("rank_portfolio"),
    log:
        project.log("rank_portfolio"),
    priority: 2
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request(
            "rank_portfolio", "ranking", "rating", "members", "scales", "seed", "forecast.horizon"
        ),
    script:
        "../scripts/decks/rank_portfolio.py"


rule draw_figures:
    """Draw the figures."""
    input:
        assessment=project.validated("assessment"),
        facilities="results/facilities.csv",
        evidence="results/evidence.csv",
        fits="results/fits.csv",
        repaired_course="results/repaired_course.csv",
        regression="results/regression.csv",
        ranking="results/ranking.csv",
    output:
        survey_against_model="results/figures/survey_against_model.png",
        rate_against_clearance="results/figures/rate_against_clearance.png",
        ranking="results/figures/ranking.png",
        receipt=project.receipt("draw_figures"),
    log:
        project.log("draw_figures"),
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request("draw_figures", "language", "forecast.horizon"),
    script:
        "../scripts/decks/draw_figures.py"
