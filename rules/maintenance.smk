# The inputs that say what work costs.
PRICED_TABLES = {name: project.validated(name) for name in ("blocks", "prices", "commitments")}


rule compare_options:
    """Cost doing nothing, repairing, renewing and closing, for each facility."""
    input:
        **STARTING_TABLES,
        **PRICED_TABLES,
        lifetime="results/lifetime.csv",
    output:
        repair_options=project.piece("repair_options"),
        lifecycle=project.piece("lifecycle"),
        receipt=project.receipt("compare_options", sharded=True),
    log:
        project.log("compare_options", sharded=True),
    priority: 1
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request(
            "compare_options",
            *STARTING_SETTINGS,
            "limits",
            "plan.currency",
            "plan.target_year",
            "plan.discount_rate",
        ),
    script:
        "../scripts/maintenance/compare_options.py"


rule choose_works:
    """Run the queue, within the budget if there is one, and compare budgets."""
    input:
        **STARTING_TABLES,
        **PRICED_TABLES,
        ranking="results/ranking.csv",
    output:
        works="results/works.csv",
        work_parts="results/work_parts.csv",
        queue="results/queue.csv",
        spending="results/spending.csv",
        unfunded="results/unfunded.csv",
        plan_summary="results/plan_summary.csv",
        budgets="results/budgets.csv",
        messages=project.messages("choose_works"),
        receipt=project.receipt("choose_works"),
    log:
        project.log("choose_works"),
    priority: 2
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request("choose_works", *STARTING_SETTINGS, "limits", "plan"),
    script:
        "../scripts/maintenance/choose_works.py"


rule make_plan:
    """Sum the works by facility and year."""
    input:
        works="results/works.csv",
        repair_options="results/repair_options.csv",
    output:
        plan="results/plan.csv",
        receipt=project.receipt("make_plan"),
    log:
        project.log("make_plan"),
    priority: 1
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request("make_plan", "repair"),
    script:
        "../scripts/maintenance/make_plan.py"


rule forecast_repairs:
    """Forecast with a repair now, and with the plan's works."""
    input:
        **STARTING_TABLES,
        blocks=project.validated("blocks"),
        forecast="results/forecast.csv",
        work_parts="results/work_parts.csv",
        plan_summary="results/plan_summary.csv",
    output:
        repair_forecast=project.piece("repair_forecast"),
        limit_states=project.piece("limit_states"),
        receipt=project.receipt("forecast_repairs", sharded=True),
    log:
        project.log("forecast_repairs", sharded=True),
    priority: 2
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request(
            "forecast_repairs", *STARTING_SETTINGS, "limits", "members", "forecast.horizon"
        ),
    script:
        "../scripts/maintenance/forecast_repairs.py"


rule plan_inspections:
    """Cost inspection schedules, and date the next inspections."""
    input:
        assessment=project.validated("assessment"),
        facilities="results/facilities.csv",
        repairs="results/repairs.csv",
        evidence="results/evidence.csv",
        condition="results/condition.csv",
        lifetime="results/lifetime.csv",
    output:
        inspections=project.piece("inspections"),
        inspection_costs=project.piece("inspection_costs"),
        receipt=project.receipt("plan_inspections", sharded=True),
    log:
        project.log("plan_inspections", sharded=True),
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request("plan_inspections", "inspection", "plan.discount_rate"),
    script:
        "../scripts/maintenance/plan_inspections.py"
