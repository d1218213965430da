load_tests = stages.subject("load_tests", present=project.files.load_tests)


stage = load_tests("analyse_load_tests", "load_tests", "capacity", "language")


rule analyse_load_tests:
    """Fit the capacity ratios of tested specimens."""
    input:
        **validated("load_tests"),
        request=stage.request,
    output:
        load_test_ratios=stage.table("load_test_ratios"),
        load_test_fit=stage.table("load_test_fit"),
        load_test_extremes=stage.table("load_test_extremes"),
        figure=report("results/figures/load_tests.png", category="Figures"),
        messages=stage.messages,
        receipt=stage.receipt,
    log:
        stage.log,
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)
