from wharfcast.audit.manifest import KEPT_TABLES
from wharfcast.report.contents import REPORT_TABLES, SHEETS

reporting = stages.subject("report")


stage = reporting("compare_assessments", is_record=True)


rule compare_assessments:
    """Say what moved since the previous assessment, and why."""
    input:
        **validated("assessment"),
        **stages.tables(*(name for name in KEPT_TABLES if name != "changes")),
        request=stage.request,
    output:
        changes=stage.table("changes"),
        messages=stage.messages,
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 1
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = reporting("write_report", is_record=True)


rule write_report:
    """Write the self-contained page."""
    input:
        **validated("assessment"),
        **stages.tables(*REPORT_TABLES),
        messages=stages.every("messages"),
        figures=stages.every("figure"),
        request=stage.request,
    output:
        report=report("results/report.html", category="Assessment"),
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 2
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = reporting(
    "write_workbook", "language", "fiscal_year_starts", "forecast.horizon", "plan", "strategies"
)


rule write_workbook:
    """Write the main tables as one workbook."""
    input:
        **validated("assessment"),
        **stages.tables(*SHEETS, "plan_summary", "request", "strategy_costs", "measured_limits"),
        messages=stages.every("messages"),
        request=stage.request,
    output:
        # Snakemake would otherwise delete it first, which fails while Excel has it open.
        workbook=report(update("results/assessment.xlsx"), category="Assessment"),
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 1
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = reporting("record_assessment", is_record=True)


rule record_assessment:
    """Write the manifest, and add the assessment to history/."""
    input:
        **validated("assessment"),
        results=lambda wildcards: project.stages.results(but="record_assessment"),
        receipts=stages.every("receipt", but="record_assessment"),
        request=stage.request,
    output:
        manifest="results/manifest.json",
        receipt=stage.receipt,
    log:
        stage.log,
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)
