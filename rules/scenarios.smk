from wharfcast.maintenance.scenarios.settings import SECTIONS
from wharfcast.pipeline.scenarios import ScenarioJobs

what_ifs = ScenarioJobs.of(project.settings)
scenarios = stages.subject("scenarios", present=project.files.has_decks and what_ifs.settings)


stage = scenarios("plan_scenario", *QUEUE_SETTINGS, scenarios=what_ifs.settings)


rule plan_scenario:
    """Run the queue with one scenario's settings."""
    input:
        **QUEUE_TABLES,
        request=stage.request,
    output:
        works=stage.table("works"),
        spending=stage.table("spending"),
        plan_summary=stage.table("plan_summary"),
        messages=stage.messages,
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 2
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)


stage = scenarios("compare_scenarios", "scenarios", *SECTIONS, findings=what_ifs.places)


rule compare_scenarios:
    """Set the scenarios beside the project's own programme."""
    input:
        **outputs_of("choose_works", "works", "spending", "plan_summary", "messages"),
        **stages.each_of("plan_scenario", "works", "spending", "plan_summary", "messages"),
        request=stage.request,
    output:
        scenarios=stage.table("scenarios"),
        scenario_costs=stage.table("scenario_costs"),
        scenario_works=stage.table("scenario_works"),
        scenario_moves=stage.table("scenario_moves"),
        messages=stage.messages,
        receipt=stage.receipt,
    log:
        stage.log,
    priority: 2
    resources:
        **JOB_RESOURCES,
    run:
        project.run(input, output, log)
