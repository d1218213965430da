from wharfcast.audit.manifest import KEPT_TABLES
from wharfcast.report.contents import REPORT_TABLES, SHEETS


rule compare_assessments:
    """Say what moved since the previous assessment, and why."""
    input:
        **project.tables(*KEPT_TABLES),
        assessment=project.validated("assessment"),
    output:
        changes="results/changes.csv",
        messages=project.messages("compare_assessments"),
        receipt=project.receipt("compare_assessments"),
    log:
        project.log("compare_assessments"),
    priority: 1
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request("compare_assessments", is_record=True),
    script:
        "../scripts/report/compare_assessments.py"


rule write_report:
    """Write the self-contained page."""
    input:
        **project.tables(*REPORT_TABLES),
        assessment=project.validated("assessment"),
        messages=project.all_messages(),
        figures=project.figures("load_tests", "girder_safety", "steel"),
    output:
        report="results/report.html",
        receipt=project.receipt("write_report"),
    log:
        project.log("write_report"),
    priority: 2
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request("write_report", is_record=True),
    script:
        "../scripts/report/write_report.py"


rule write_workbook:
    """Write the main tables as one workbook."""
    input:
        **project.tables(*SHEETS, "plan_summary"),
        assessment=project.validated("assessment"),
        messages=project.all_messages(),
    output:
        # Snakemake would otherwise delete it first, which fails while Excel has it open.
        workbook=update("results/assessment.xlsx"),
        receipt=project.receipt("write_workbook"),
    log:
        project.log("write_workbook"),
    priority: 1
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request(
            "write_workbook", "language", "fiscal_year_starts", "forecast.horizon"
        ),
    script:
        "../scripts/report/write_workbook.py"


rule record_assessment:
    """Write the manifest, and add the assessment to history/."""
    input:
        assessment=project.validated("assessment"),
        results=project.results(),
        receipts=[project.receipt("write_workbook")],
    output:
        manifest="results/manifest.json",
        receipt=project.receipt("record_assessment"),
    log:
        project.log("record_assessment"),
    resources:
        **JOB_RESOURCES,
    params:
        request=project.request("record_assessment", is_record=True),
    script:
        "../scripts/report/record_assessment.py"
