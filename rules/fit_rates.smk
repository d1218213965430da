rule fit_rates:
    """Fit each facility's own rate."""
    input:
        facilities="results/facilities.csv",
        evidence="results/evidence.csv",
    output:
        fits=project.piece("fits"),
        warnings=project.warnings("fit_rates", sharded=True),
        receipt=project.receipt("fit_rates", sharded=True),
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request("fit_rates", "fit"),
    script:
        "../scripts/fit_rates.py"
