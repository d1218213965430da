girders = stages.subject("girders", present=project.files.girders)


stage = girders("assess_girders", "girders", "seed", "language")


rule assess_girders:
    """Simulate each bridge's girders, and find their safety by age."""
    input:
        **validated("bridges"),
        request=stage.request,
    output:
        girder_stages=stage.table("girder_stages"),
        girder_safety=stage.table("girder_safety"),
        girder_limits=stage.table("girder_limits"),
        figure=report("results/figures/girder_safety.png", category="Figures"),
        messages=stage.messages,
        receipt=stage.receipt,
    log:
        stage.log,
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)
