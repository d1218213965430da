rule record_assessment:
    """Write the manifest, and add the assessment to history/."""
    input:
        assessment=project.validated("assessment"),
        results=project.results(),
    output:
        manifest="results/manifest.json",
        receipt=project.receipt("record_assessment"),
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request("record_assessment", is_record=True),
    script:
        "../scripts/record_assessment.py"
