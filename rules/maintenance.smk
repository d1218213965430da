maintenance = stages.subject("maintenance", present=project.files.has_decks)

# The inputs that say what work costs.
PRICED_TABLES = validated("blocks", "prices", "commitments", "other_works")


stage = maintenance(
    "compare_options",
    *STARTING_SETTINGS,
    "limits",
    "plan.currency",
    "plan.target_year",
    "plan.discount_rate",
    sharded=True,
)


rule compare_options:
    """Cost doing nothing, repairing, renewing and closing, for each facility."""
    input:
        **STARTING_TABLES,
        **PRICED_TABLES,
        **outputs_of("forecast_grades", "lifetime"),
        request=stage.request,
    output:
        repair_options=stage.table("repair_options"),
        lifecycle=stage.table("lifecycle"),
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 1
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = maintenance("choose_works", *QUEUE_SETTINGS)


rule choose_works:
    """Run the queue, within the budget if there is one, and compare budgets."""
    input:
        **QUEUE_TABLES,
        request=stage.request,
    output:
        works=stage.table("works"),
        work_parts=stage.table("work_parts"),
        queue=stage.table("queue"),
        spending=stage.table("spending"),
        unfunded=stage.table("unfunded"),
        plan_summary=stage.table("plan_summary"),
        budgets=stage.table("budgets"),
        messages=stage.messages,
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 2
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = maintenance("compare_strategies", *QUEUE_SETTINGS, "strategies")


rule compare_strategies:
    """Cost prevention, waiting and renewal over the life cycle, beside the programme."""
    input:
        **QUEUE_TABLES,
        request=stage.request,
    output:
        strategies=stage.table("strategies"),
        strategy_costs=stage.table("strategy_costs"),
        messages=stage.messages,
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 1
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = maintenance("make_plan", "repair")


rule make_plan:
    """Sum the works by facility and year."""
    input:
        **outputs_of("choose_works", "works"),
        **outputs_of("compare_options", "repair_options"),
        request=stage.request,
    output:
        plan=stage.table("plan"),
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 1
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = maintenance(
    "forecast_repairs", *STARTING_SETTINGS, "limits", "members", "forecast.horizon", sharded=True
)


rule forecast_repairs:
    """Forecast with a repair now, and with the plan's works."""
    input:
        **STARTING_TABLES,
        **validated("blocks"),
        **outputs_of("forecast_grades", "forecast"),
        **outputs_of("choose_works", "work_parts", "plan_summary"),
        request=stage.request,
    output:
        repair_forecast=stage.table("repair_forecast"),
        limit_states=stage.table("limit_states"),
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 2
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = maintenance("plan_inspections", "inspection", "plan.discount_rate", sharded=True)


rule plan_inspections:
    """Cost inspection schedules, and date the next inspections."""
    input:
        **validated("assessment"),
        **outputs_of("ingest", "facilities", "repairs", "evidence", "condition"),
        **outputs_of("forecast_grades", "lifetime"),
        **outputs_of("fit_cores", "cores"),
        request=stage.request,
    output:
        inspections=stage.table("inspections"),
        inspection_costs=stage.table("inspection_costs"),
        receipt=stage.receipt,
    log:
        stage.log,
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)
