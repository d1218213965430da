rule ingest:
    """Publish the validated inputs, as they were known in the assessment year."""
    input:
        assessment=project.validated("assessment"),
        facilities=project.validated("facilities"),
        surveys=project.validated("surveys"),
        repairs=project.validated("repairs"),
    output:
        facilities="results/facilities.csv",
        surveys="results/surveys.csv",
        repairs="results/repairs.csv",
        evidence="results/evidence.csv",
        condition="results/condition.csv",
        warnings=project.warnings("ingest"),
        receipt=project.receipt("ingest"),
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request("ingest", "scales", "repair.renewal_rate_ratio"),
    script:
        "../scripts/ingest.py"
