# wharfcast. Run `snakemake --cores all` in a project folder, or `wharfcast run`.
# docs/own-rules.md shows how to add a rule of your own.

import os
import sys

from snakemake.utils import min_version

min_version("9.27")

# A checkout runs its own library, whatever else is installed.
library = os.path.join(str(workflow.current_basedir), "workflow")
sys.path.insert(0, library)
from wharfcast.pipeline.project_run import open_project

sys.path.remove(library)


# The first rule, so the default target. Every stage leads to the manifest.
rule all:
    input:
        "results/manifest.json",


project = open_project(workflow, rules, config)
stages, validated, outputs_of = project.stages, project.validated, project.stages.outputs_of

# What every job asks of a cluster. Each uses one core.
JOB_RESOURCES = {"mem_mb": 2000}

# What every forecast starts from: its tables, and the settings that carry them forward.
STARTING_TABLES = {
    **validated("assessment"),
    **outputs_of("ingest", "condition", "facilities", "repairs"),
    **outputs_of("estimate_rates", "forecast_rates", "portfolio_model"),
}
STARTING_SETTINGS = ("scales", "repair", "forecast.start")

# All that the queue reads.
QUEUE_TABLES = {
    **STARTING_TABLES,
    **validated("blocks", "prices", "commitments", "other_works"),
    **outputs_of("rank_portfolio", "ranking"),
    **outputs_of("assess_corrosion", "measured_limits"),
    **outputs_of("fit_cores", "cores"),
}
QUEUE_SETTINGS = (*STARTING_SETTINGS, "limits", "members", "plan")


include: "rules/decks.smk"
include: "rules/girders.smk"
include: "rules/history.smk"
include: "rules/load_tests.smk"
include: "rules/maintenance.smk"
include: "rules/measurements.smk"
include: "rules/project.smk"
include: "rules/report.smk"
include: "rules/request.smk"
include: "rules/scenarios.smk"
include: "rules/steel.smk"


for stage, pieces, tables in stages.gatherers():

    rule:
        name:
            stage.name
        input:
            **pieces,
            request=stage.request,
        output:
            **tables,
            receipt=stage.receipt,
        log:
            stage.log,
        # Joining files takes less time than waiting in a cluster's queue.
        localrule: True
        resources:
            **JOB_RESOURCES,
        run:
            project.run(input, output, log)


project.plan()


onstart:
    project.start()
