rule collect_warnings:
    """List every stage's warnings in one table."""
    input:
        stages=project.all_warnings(),
    output:
        problems="results/problems.csv",
        receipt=project.receipt("collect_warnings"),
    params:
        request=project.request("collect_warnings"),
    threads: 1
    resources:
        mem_mb=2000,
    script:
        "../scripts/collect_warnings.py"


rule compare_assessments:
    """Say what moved since the previous assessment, and why."""
    input:
        tables=project.result_tables(),
    output:
        changes="results/changes.csv",
        receipt=project.receipt("compare_assessments"),
    params:
        request=project.request("compare_assessments", is_record=True),
    threads: 1
    resources:
        mem_mb=2000,
    script:
        "../scripts/compare_assessments.py"


rule record_assessment:
    """Write the manifest, and add the assessment to history/."""
    input:
        results=project.results(),
    output:
        manifest="results/manifest.json",
        receipt=project.receipt("record_assessment"),
    params:
        request=project.request("record_assessment", is_record=True),
    threads: 1
    resources:
        mem_mb=2000,
    script:
        "../scripts/record_assessment.py"
