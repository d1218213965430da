"""Each scenario is a job of its own, and its name stays text wherever it is shown."""

import html

import openpyxl
import pandas as pd
import pytest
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


def test_an_error_that_only_a_scenarios_queue_raises_bears_its_name(tmp_path):
    """The committed method has no price for piles in grade b, which only the scenario treats."""
    files = {
        "config.yaml": "as_of: 2026\nrepair: {methods: {wrap: {grades: {a: d}}}}\n"
        "scenarios: {deeper: {repair: {methods: {wrap: {grades: {a: d, b: d}}}}}}",
        "data/facilities.csv": "facility,built,area_m2\nA,2000,100\n",
        "data/surveys/s.csv": "facility,surveyed,member,d,c,b,a\nA,2025,slab,9,1,0,0\n"
        "A,2025,pile,6,2,1,1\n",
        "data/prices.csv": "method,member,grade,per,price (yen)\ncrack_repair,,,m2,9\n"
        "section_repair,,,m2,90\nwrap,,,m2,50\nwrap,pile,a,member,100\n",
        "data/commitments.csv": "facility,year,method,member\nA,2027,wrap,pile\n",
    }
    settings = api.load_settings(write(tmp_path, files))
    assessed = api.assess_decks(api.read_project(tmp_path, settings), settings)
    with pytest.raises(api.BadInputError, match="scenario 'deeper': is empty, and the surveys"):
        api.plan_maintenance(assessed, settings)
    done = wharfcast("run", tmp_path)
    assert done.returncode and "failed: scenario 'deeper':" in " ".join(done.stderr.split())
