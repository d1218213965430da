rule backtest_forecasts:
    """Score the forecasting methods on the portfolio's own repeat surveys."""
    input:
        facilities="results/facilities.csv",
        evidence="results/evidence.csv",
    output:
        backtest="results/backtest.csv",
        receipt=project.receipt("backtest_forecasts"),
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request("backtest_forecasts", "scales", "fit", "environment", "pooling"),
    script:
        "../scripts/backtest_forecasts.py"
