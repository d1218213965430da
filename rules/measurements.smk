measurements = stages.subject("measurements", present=project.files.measurements)


stage = measurements("assess_corrosion", "measurements", "plan.years", "language")


rule assess_corrosion:
    """Find when anodes are spent, and when steel walls reach their required thickness."""
    input:
        **validated("assessment", "thickness_readings", "anode_readings"),
        **outputs_of("ingest", "facilities", "repairs", "condition"),
        request=stage.request,
    output:
        thickness=stage.table("thickness"),
        anodes=stage.table("anodes"),
        measured_limits=stage.table("measured_limits"),
        thickness_figure=report("results/figures/thickness.png", category="Figures"),
        anode_figure=report("results/figures/anodes.png", category="Figures"),
        messages=stage.messages,
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 2
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = measurements("fit_cores", "measurements", "inspection.threshold_chloride_kg_m3", "language")


rule fit_cores:
    """Fit each core's chloride profile, and find when corrosion begins."""
    input:
        **validated("assessment", "core_readings"),
        **outputs_of("ingest", "facilities", "repairs"),
        request=stage.request,
    output:
        cores=stage.table("cores"),
        core_figure=report("results/figures/cores.png", category="Figures"),
        messages=stage.messages,
        receipt=stage.receipt,
    log:
        stage.log,
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)
