"""Each scenario is a job of its own, and its name stays text wherever it is shown."""

import html

import openpyxl
import pandas as pd
import yaml

from helpers.projects import run, snakemake, tables, wharfcast, write
from wharfcast import api

NAME = "=1+1 <b>{scenario}/../予算"
SUMMARIES = {
    *("compare_scenarios", "collect_warnings", "compare_assessments"),
    *("write_report", "write_workbook", "record_assessment", "all"),
}


def set_scenarios(folder, **budgets):
    scenarios = {name: {"plan": {"budget": budget}} for name, budget in budgets.items()}
    write(folder, {"config.yaml": yaml.safe_dump({"scenarios": scenarios}, sort_keys=False)})


def planned_jobs(folder):
    lines = snakemake(folder, "--dry-run").stdout.splitlines()
    return [line.split()[1][:-1] for line in lines if line.startswith(("rule ", "localrule "))]


def test_a_scenario_runs_only_its_own_job_and_the_summaries(project, tmp_path):
    before = tables(project)
    set_scenarios(project, **{"tight": 0.02, NAME: 0.05})
    assert set(run(project)["stages_run"]) - SUMMARIES == {"plan_scenario"}
    after = tables(project)
    assert [name for name in before if before[name] != after[name]] == []

    alone = api.load_settings(project, {"plan": {"budget": 0.05}, "scenarios": None})
    expected = api.plan_maintenance(
        api.assess_decks(api.read_project(project, alone), alone), alone
    )
    works = api.read_table(project / "results/scenario_works.csv")
    pd.testing.assert_frame_equal(
        works[works["scenario"] == NAME].drop(columns="scenario").reset_index(drop=True),
        expected["works"].query("in_programme").reset_index(drop=True),
    )

    page = (project / "results/report.html").read_text("utf-8")
    assert (html.escape(NAME) in page, NAME in page) == (True, False)
    cells = openpyxl.load_workbook(project / "results/assessment.xlsx")["scenarios"]["A"]
    assert [(cell.value, cell.data_type) for cell in cells[2:]] == [("tight", "s"), (NAME, "s")]
    assert not [path for path in project.rglob("*") if "予算" in path.name]

    wharfcast("restore", 2, tmp_path / "again", project)
    assert list(api.load_settings(tmp_path / "again").scenarios) == ["tight", NAME]

    for budgets, planned in [
        ({"renamed": 0.02, NAME: 0.05}, []),
        ({NAME: 0.05, "tight": 0.02}, []),
        ({"tight": 0.03, NAME: 0.05}, ["plan_scenario"]),
    ]:
        set_scenarios(project, **budgets)
        jobs = planned_jobs(project)
        assert ([job for job in jobs if job not in SUMMARIES], "compare_scenarios" in jobs) == (
            planned,
            True,
        )

    set_scenarios(project)
    run(project)
    assert tables(project) == before
