rule assess_girders:
    """Simulate each bridge's girders, and find their safety by age."""
    input:
        bridges=project.validated("bridges"),
    output:
        girder_stages="results/girder_stages.csv",
        girder_safety="results/girder_safety.csv",
        girder_limits="results/girder_limits.csv",
        figure="results/figures/girder_safety.png",
        warnings=project.warnings("assess_girders"),
        receipt=project.receipt("assess_girders"),
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request("assess_girders", "girders", "seed", "language"),
    script:
        "../scripts/assess_girders.py"
