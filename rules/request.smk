requesting = stages.subject("maintenance", present=project.files.has_decks)


stage = requesting("make_request")


rule make_request:
    """Sum the programme by facility and year, with the subsidy and the owner's share."""
    input:
        **outputs_of("ingest", "facilities"),
        **outputs_of("choose_works", "works"),
        request=stage.request,
    output:
        request=stage.table("request"),
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 1
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)
