history = stages.subject("report", present=project.history_warnings)


stage = history("warn_of_history", findings=project.history_warnings)


rule warn_of_history:
    """Put the damage and conflicts found in history/ among the warnings."""
    input:
        **validated("assessment"),
        request=stage.request,
    output:
        messages=stage.messages,
        receipt=stage.receipt,
    log:
        stage.log,
    localrule: True
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)
