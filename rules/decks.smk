decks = stages.subject("decks", present=project.files.has_decks)


stage = decks("ingest", "scales", "repair.renewal_rate_ratio")


rule ingest:
    """Publish the validated inputs, as they were known in the assessment year."""
    input:
        **validated("assessment", "facilities", "surveys", "members", "repairs"),
        request=stage.request,
    output:
        facilities=stage.table("facilities"),
        surveys=stage.table("surveys"),
        members=stage.table("members"),
        repairs=stage.table("repairs"),
        evidence=stage.table("evidence"),
        condition=stage.table("condition"),
        messages=stage.messages,
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 2
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = decks("fit_rates", "fit", sharded=True)


rule fit_rates:
    """Fit each facility's own rate."""
    input:
        **outputs_of("ingest", "facilities", "evidence"),
        request=stage.request,
    output:
        fits=stage.table("fits"),
        messages=stage.messages,
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 2
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = decks("regress_environment", "environment")


rule regress_environment:
    """Relate the fitted rates to the environment."""
    input:
        **outputs_of("ingest", "facilities"),
        **outputs_of("fit_rates", "fits"),
        request=stage.request,
    output:
        regression=stage.table("regression"),
        correlations=stage.table("correlations"),
        messages=stage.messages,
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 2
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = decks("estimate_rates", "scales", "fit", "environment", "pooling", "forecast.rates")


rule estimate_rates:
    """Give every member type a rate and an interval, drawing on the whole portfolio."""
    input:
        **outputs_of("ingest", "evidence", "facilities"),
        **outputs_of("fit_rates", "fits"),
        **outputs_of("regress_environment", "regression"),
        request=stage.request,
    output:
        rates=stage.table("rates"),
        forecast_rates=stage.table("forecast_rates"),
        portfolio_model=stage.table("portfolio_model"),
        messages=stage.messages,
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 2
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = decks(
    "forecast_grades",
    *STARTING_SETTINGS,
    "limits",
    "forecast.horizon",
    "pooling.repair_drop",
    sharded=True,
)


rule forecast_grades:
    """Carry the grades forward, and find when they pass the limits."""
    input:
        **STARTING_TABLES,
        **outputs_of("ingest", "evidence"),
        **outputs_of("assess_corrosion", "measured_limits"),
        request=stage.request,
    output:
        forecast=stage.table("forecast"),
        block_forecast=stage.table("block_forecast"),
        repaired_course=stage.table("repaired_course"),
        lifetime=stage.table("lifetime"),
        messages=stage.messages,
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 2
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = decks(
    "assess_capacity", *STARTING_SETTINGS, "limits", "capacity", "forecast.horizon", sharded=True
)


rule assess_capacity:
    """Turn surveyed and forecast grades into capacity ratios."""
    input:
        **STARTING_TABLES,
        **outputs_of("ingest", "evidence"),
        **outputs_of(
            "analyse_load_tests",
            "load_test_fit",
            when=project.settings.capacity.source == "load_tests",
        ),
        request=stage.request,
    output:
        capacity=stage.table("capacity"),
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 1
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = decks("backtest_forecasts", "scales", "fit", "environment", "pooling", "forecast.rates")


rule backtest_forecasts:
    """Score the forecasting methods on the portfolio's own repeat surveys."""
    input:
        **outputs_of("ingest", "facilities", "evidence"),
        request=stage.request,
    output:
        backtest=stage.table("backtest"),
        messages=stage.messages,
        receipt=stage.receipt,
    log:
        stage.log,
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = decks(
    "rank_portfolio",
    "ranking",
    "rating",
    "members",
    "scales",
    "limits",
    "capacity",
    "seed",
    "forecast.horizon",
)


rule rank_portfolio:
    """Rank facilities and blocks."""
    input:
        **validated("assessment"),
        **outputs_of("ingest", "facilities", "surveys", "repairs", "evidence", "condition"),
        **outputs_of("estimate_rates", "rates", "forecast_rates"),
        **outputs_of("forecast_grades", "forecast", "block_forecast", "lifetime"),
        **outputs_of("assess_capacity", "capacity"),
        **outputs_of("assess_corrosion", "measured_limits"),
        request=stage.request,
    output:
        ranking=stage.table("ranking"),
        ratings=stage.table("ratings"),
        block_ranking=stage.table("block_ranking"),
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 2
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = decks("draw_figures", "language", "forecast.horizon")


rule draw_figures:
    """Draw the figures."""
    input:
        **validated("assessment"),
        **outputs_of("ingest", "facilities", "evidence"),
        **outputs_of("fit_rates", "fits"),
        **outputs_of("forecast_grades", "repaired_course"),
        **outputs_of("regress_environment", "regression"),
        **outputs_of("rank_portfolio", "ranking"),
        request=stage.request,
    output:
        survey_against_model=report("results/figures/survey_against_model.png", category="Figures"),
        rate_against_clearance=report(
            "results/figures/rate_against_clearance.png", category="Figures"
        ),
        ranking=report("results/figures/ranking.png", category="Figures"),
        receipt=stage.receipt,
    log:
        stage.log,
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)
