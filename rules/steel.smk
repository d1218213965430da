steel = stages.subject("steel", present=project.files.steel)


stage = steel("assess_steel", "steel", "language")


rule assess_steel:
    """Date the inspections and repairs of steel jackets."""
    input:
        **validated(
            "assessment",
            "steel_structures",
            "steel_pits",
            "steel_defects",
            "steel_coatings",
            "steel_thicknesses",
            "steel_coupons",
            "steel_damage",
            "steel_repairs",
        ),
        request=stage.request,
    output:
        steel_schedule=stage.table("steel_schedule"),
        steel_pit_sample=stage.table("steel_pit_sample"),
        steel_pit_fits=stage.table("steel_pit_fits"),
        steel_probability=stage.table("steel_probability"),
        figure=report("results/figures/steel.png", category="Figures"),
        messages=stage.messages,
        receipt=stage.receipt,
    log:
        stage.log,
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)
