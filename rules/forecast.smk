rule forecast_grades:
    """Carry the grades forward, and find when they pass the limits."""
    input:
        assessment=project.validated("assessment"),
        condition="results/condition.csv",
        facilities="results/facilities.csv",
        repairs="results/repairs.csv",
        forecast_rates="results/forecast_rates.csv",
        portfolio_model="results/portfolio_model.csv",
    output:
        forecast=project.piece("forecast"),
        block_forecast=project.piece("block_forecast"),
        lifetime=project.piece("lifetime"),
        receipt=project.receipt("forecast_grades", sharded=True),
    priority: 1
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request(
            "forecast_grades", "scales", "repair", "forecast.start", "limits", "forecast.horizon"
        ),
    script:
        "../scripts/forecast_grades.py"


rule assess_capacity:
    """Turn surveyed and forecast grades into capacity ratios."""
    input:
        **project.tables("load_test_fit", when=project.settings.capacity.source == "load_tests"),
        assessment=project.validated("assessment"),
        condition="results/condition.csv",
        facilities="results/facilities.csv",
        repairs="results/repairs.csv",
        forecast_rates="results/forecast_rates.csv",
        portfolio_model="results/portfolio_model.csv",
        evidence="results/evidence.csv",
    output:
        capacity=project.piece("capacity"),
        receipt=project.receipt("assess_capacity", sharded=True),
    priority: 1
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request(
            "assess_capacity",
            "scales",
            "repair",
            "forecast.start",
            "limits",
            "capacity",
            "forecast.horizon",
        ),
    script:
        "../scripts/assess_capacity.py"
