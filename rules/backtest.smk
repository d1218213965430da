rule backtest_forecasts:
    """Score the forecasting methods on the portfolio's own repeat surveys."""
    input:
        facilities="results/facilities.csv",
        surveys="results/surveys.csv",
    output:
        backtest="results/backtest.csv",
        receipt=project.receipt("backtest_forecasts"),
    params:
        request=project.request("backtest_forecasts", "scales", "fit", "environment", "pooling"),
    threads: 1
    resources:
        mem_mb=2000,
    script:
        "../scripts/backtest_forecasts.py"
