rule compare_options:
    """Cost doing nothing, repairing, renewing and closing, for each facility."""
    input:
        assessment=project.validated("assessment"),
        condition="results/condition.csv",
        facilities="results/facilities.csv",
        repairs="results/repairs.csv",
        forecast_rates="results/forecast_rates.csv",
        portfolio_model="results/portfolio_model.csv",
    output:
        repair_options=project.piece("repair_options"),
        lifecycle=project.piece("lifecycle"),
        receipt=project.receipt("compare_options", sharded=True),
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request(
            "compare_options",
            "scales",
            "repair",
            "forecast.start",
            "limits",
            "plan.target_year",
            "plan.discount_rate",
        ),
    script:
        "../scripts/compare_options.py"


rule make_plan:
    """Choose each facility's option, within the budget if there is one."""
    input:
        assessment=project.validated("assessment"),
        repair_options="results/repair_options.csv",
        facilities="results/facilities.csv",
        ranking="results/ranking.csv",
    output:
        plan="results/plan.csv",
        spending="results/spending.csv",
        unfunded="results/unfunded.csv",
        plan_summary="results/plan_summary.csv",
        receipt=project.receipt("make_plan"),
    priority: 1
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request("make_plan", "plan"),
    script:
        "../scripts/make_plan.py"


rule forecast_repairs:
    """Forecast with a repair now, and with the plan's works."""
    input:
        assessment=project.validated("assessment"),
        condition="results/condition.csv",
        facilities="results/facilities.csv",
        repairs="results/repairs.csv",
        forecast_rates="results/forecast_rates.csv",
        portfolio_model="results/portfolio_model.csv",
        plan="results/plan.csv",
    output:
        repair_forecast=project.piece("repair_forecast"),
        receipt=project.receipt("forecast_repairs", sharded=True),
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request(
            "forecast_repairs", "scales", "repair", "forecast.start", "forecast.horizon"
        ),
    script:
        "../scripts/forecast_repairs.py"
