whole_project = stages.subject("project")


stage = whole_project("list_actions", "members", "repair")


rule list_actions:
    """List all that falls due."""
    input:
        **validated("assessment"),
        **outputs_of("ingest", "facilities"),
        **outputs_of("rank_portfolio", "ranking", "ratings"),
        **outputs_of("plan_inspections", "inspections"),
        **outputs_of("choose_works", "works", "queue", "unfunded", "plan_summary"),
        **outputs_of("assess_corrosion", "measured_limits"),
        **outputs_of("forecast_grades", "lifetime", "block_forecast"),
        **outputs_of("assess_girders", "girder_limits"),
        **outputs_of("assess_steel", "steel_schedule"),
        request=stage.request,
    output:
        actions=stage.table("actions"),
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 1
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = whole_project("account_for_inputs")


rule account_for_inputs:
    """Say how each input was understood, and what validation warned of."""
    input:
        **validated("reading", "messages"),
        request=stage.request,
    output:
        reading=stage.table("reading"),
        messages=".wharfcast/validated/messages.csv",
        receipt=stage.receipt,
    log:
        stage.log,
    # Copying a file takes less time than waiting in a cluster's queue.
    localrule: True
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = whole_project("collect_warnings")


rule collect_warnings:
    """List every stage's warnings in one table."""
    input:
        messages=stages.every("messages", but="compare_assessments"),
        request=stage.request,
    output:
        problems=stage.table("problems"),
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 1
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)
