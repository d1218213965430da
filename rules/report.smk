from wharfcast.report.contents import REPORT_TABLES, SHEETS


rule write_report:
    """Write the self-contained page."""
    input:
        **project.tables(*REPORT_TABLES),
        assessment=project.validated("assessment"),
        figures=project.figures("load_tests", "girder_safety", "steel"),
    output:
        report="results/report.html",
        receipt=project.receipt("write_report"),
    priority: 1
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request("write_report", is_record=True),
    script:
        "../scripts/write_report.py"


rule write_workbook:
    """Write the main tables as one workbook."""
    input:
        **project.tables(*SHEETS),
        assessment=project.validated("assessment"),
    output:
        workbook="results/assessment.xlsx",
        receipt=project.receipt("write_workbook"),
    priority: 1
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request("write_workbook", "language", "forecast.horizon"),
    script:
        "../scripts/write_workbook.py"
