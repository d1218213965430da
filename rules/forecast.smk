rule forecast_grades:
    """Carry the grades forward, and find when they pass the limits."""
    input:
        assessment="results/assessment.csv",
        facilities="results/facilities.csv",
        condition="results/condition.csv",
        forecast_rates="results/forecast_rates.csv",
        portfolio_model="results/portfolio_model.csv",
    output:
        forecast=project.piece("forecast"),
        block_forecast=project.piece("block_forecast"),
        lifetime=project.piece("lifetime"),
        receipt=project.receipt("forecast_grades", sharded=True),
    params:
        request=project.request("forecast_grades", "scales", "limits", "forecast.horizon", "forecast.start"),
    threads: 1
    resources:
        mem_mb=2000,
    script:
        "../scripts/forecast_grades.py"


rule assess_capacity:
    """Turn surveyed and forecast grades into capacity ratios."""
    input:
        assessment="results/assessment.csv",
        facilities="results/facilities.csv",
        condition="results/condition.csv",
        forecast_rates="results/forecast_rates.csv",
        portfolio_model="results/portfolio_model.csv",
        surveys="results/surveys.csv",
        block_forecast="results/block_forecast.csv",
    output:
        capacity=project.piece("capacity"),
        receipt=project.receipt("assess_capacity", sharded=True),
    params:
        request=project.request("assess_capacity", "scales", "limits", "capacity", "forecast.horizon", "forecast.start"),
    threads: 1
    resources:
        mem_mb=2000,
    script:
        "../scripts/assess_capacity.py"
