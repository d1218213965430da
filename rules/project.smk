for stage in project.sharded_stages():

    rule:
        name:
            stage.gatherer
        input:
            **stage.pieces,
        output:
            **stage.tables,
            receipt=project.receipt(stage.gatherer),
        log:
            project.log(stage.gatherer),
        # Joining files takes less time than waiting in a cluster's queue.
        localrule: True
        resources:
            **JOB_RESOURCES,
        params:
            request=project.request(stage.gatherer, script="gather_shards"),
        script:
            "../scripts/project/gather_shards.py"


rule list_actions:
    """List all that falls due."""
    input:
        **project.tables("facilities", "ranking", "inspections"),
        **project.tables("plan", "works", "queue", "unfunded"),
        **project.tables("lifetime", "block_forecast", "ratings"),
        **project.tables("girder_limits", "steel_schedule"),
        assessment=project.validated("assessment"),
    output:
        actions="results/actions.csv",
        receipt=project.receipt("list_actions"),
    log:
        project.log("list_actions"),
    priority: 1
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request("list_actions", "members"),
    script:
        "../scripts/project/list_actions.py"


rule account_for_inputs:
    """Say how each input was understood."""
    input:
        reading=project.validated("reading"),
    output:
        reading="results/reading.csv",
        receipt=project.receipt("account_for_inputs"),
    log:
        project.log("account_for_inputs"),
    # Copying a file takes less time than waiting in a cluster's queue.
    localrule: True
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request("account_for_inputs"),
    script:
        "../scripts/project/account_for_inputs.py"


rule collect_warnings:
    """List every stage's warnings in one table."""
    input:
        messages=project.all_messages(),
    output:
        problems="results/problems.csv",
        receipt=project.receipt("collect_warnings"),
    log:
        project.log("collect_warnings"),
    priority: 1
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request("collect_warnings"),
    script:
        "../scripts/project/collect_warnings.py"
