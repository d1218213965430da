import os
import shutil
import time
from datetime import date

import pytest

from helpers.portfolios import ROOT
from helpers.projects import (
    SURVEYS,
    contents,
    copy_of_checkout,
    run,
    snakemake,
    wharfcast,
    write,
)
from wharfcast.core import settings as general
from wharfcast.settings import loading


def planned(folder, snakefile=ROOT / "Snakefile"):
    """The rules that plain Snakemake would run."""
    done = snakemake(folder, "--dry-run", snakefile=snakefile)
    assert done.returncode == 0, done.stdout
    lines = done.stdout.splitlines()
    return {
        line.split()[1].rstrip(":") for line in lines if line.startswith(("rule ", "localrule "))
    }


def test_a_second_run_does_nothing_even_after_every_file_is_touched(project):
    before = contents(project / "history")
    for path in sorted(project.glob("[dr]*/**/*.csv"), reverse=True):
        path.touch()
    done = wharfcast("run", project)
    assert "Nothing to be done" in done.stdout
    assert "as of 2010" in done.stdout
    assert "years ago" in done.stdout
    assert "\x1b" not in done.stdout + done.stderr
    assert contents(project / "history") == before


def test_a_setting_reruns_only_the_stages_that_read_it(project):
    shutil.rmtree(project / ".snakemake")
    write(project, {"config.yaml": "ranking: {by: risk}\nplan: {budget: 0.1}"})
    rules = planned(project)
    assert {"rank_portfolio", "choose_works", "make_plan", "record_assessment"} <= rules
    assert not rules & {
        "ingest",
        "fit_rates",
        "estimate_rates",
        "forecast_grades",
        "compare_options",
    }


def test_an_input_replaced_by_an_older_file_is_noticed(project):
    write(project, {"data/surveys/2010.csv": SURVEYS.replace("60,30", "30,60")})
    os.utime(project / "data/surveys/2010.csv", (0, 0))
    assert "fit_rates" in planned(project)


def test_changing_a_module_reruns_the_stages_that_import_it(project, tmp_path):
    checkout = copy_of_checkout(tmp_path / "checkout")
    snakefile = checkout / "Snakefile"
    assert planned(project, snakefile) == set()
    with (checkout / "workflow/wharfcast/decks/ranking/equations.py").open("a") as module:
        module.write("EDITED = True\n")
    rules = planned(project, snakefile)
    assert "rank_portfolio" in rules
    assert "fit_rates" not in rules


@pytest.mark.parametrize("has_records", [True, False])
def test_a_project_unzipped_with_future_times_runs(project, has_records):
    if not has_records:
        shutil.rmtree(project / ".snakemake")
    write(project, {"config.yaml": "plan: {discount_rate: 0.01}"})
    for path in project.rglob("*"):
        os.utime(path, (time.time(), path.stat().st_mtime + 9 * 3600))
    stages = run(project)["stages_run"]
    assert ("plan_inspections" in stages, "fit_rates" in stages) == (True, False)
    assert wharfcast("verify", project).returncode == 0
    assert planned(project) == set()


def test_today_reruns_when_the_year_turns_and_not_before(tmp_path, monkeypatch):
    def settings_on(day):
        for module in (loading, general):
            clock = type("Clock", (), {"today": staticmethod(lambda: day)})
            monkeypatch.setattr(module, "date", clock)
        return loading.load_settings(write(tmp_path, {"config.yaml": "as_of: today"}))

    assert (
        settings_on(date(2030, 1, 1))
        == settings_on(date(2030, 12, 31))
        != settings_on(date(2031, 1, 1))
    )
