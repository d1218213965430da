from wharfcast.audit.manifest import KEPT_TABLES


rule list_actions:
    """List all that falls due."""
    input:
        **project.tables(
            "ranking", "inspections", "plan", "unfunded", "girder_limits", "steel_schedule"
        ),
        assessment=project.validated("assessment"),
    output:
        actions="results/actions.csv",
        receipt=project.receipt("list_actions"),
    priority: 1
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request("list_actions"),
    script:
        "../scripts/list_actions.py"


rule collect_warnings:
    """List every stage's warnings in one table."""
    input:
        stages=project.all_warnings(),
    output:
        problems="results/problems.csv",
        receipt=project.receipt("collect_warnings"),
    priority: 1
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request("collect_warnings"),
    script:
        "../scripts/collect_warnings.py"


rule compare_assessments:
    """Say what moved since the previous assessment, and why."""
    input:
        **project.tables(*KEPT_TABLES),
        assessment=project.validated("assessment"),
    output:
        changes="results/changes.csv",
        receipt=project.receipt("compare_assessments"),
    priority: 1
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request("compare_assessments", is_record=True),
    script:
        "../scripts/compare_assessments.py"
