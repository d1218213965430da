rule read_inputs:
    """Validate every input. It writes outside results/, so that bad input changes nothing there."""
    output:
        facilities=project.validated("facilities"),
        surveys=project.validated("surveys"),
        warnings=project.warnings("read_inputs"),
        receipt=project.receipt("read_inputs"),
    params:
        request=project.request("read_inputs", "inputs", "as_of", reads_files=True),
    threads: 1
    resources:
        mem_mb=2000,
    script:
        "../scripts/read_inputs.py"


rule select_surveys:
    """Keep what was known in the assessment year."""
    input:
        facilities=project.validated("facilities"),
        surveys=project.validated("surveys"),
    output:
        assessment="results/assessment.csv",
        facilities="results/facilities.csv",
        surveys="results/surveys.csv",
        condition="results/condition.csv",
        warnings=project.warnings("select_surveys"),
        receipt=project.receipt("select_surveys"),
    params:
        request=project.request("select_surveys", "as_of", "scales"),
    threads: 1
    resources:
        mem_mb=2000,
    script:
        "../scripts/select_surveys.py"
