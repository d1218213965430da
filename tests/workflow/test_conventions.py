"""What a user of Snakemake expects of any workflow."""

import json
import re
import shutil
import sys

import pandas as pd
import pytest

from helpers.portfolios import ROOT
from helpers.projects import (
    contents,
    copy_of_checkout,
    differing,
    run,
    small_project,
    snakemake,
    tables,
    wharfcast,
    write,
)
from wharfcast.pipeline.launcher import launch
from wharfcast.pipeline.project_run import is_main_process
from wharfcast.project.tables import read_table

IMPORTER = """
import gc, os, sys

def state():
    path = [one for one in sys.path if one not in ({root!r}, {rules!r})]  # Added by Snakemake.
    return sys.executable, dict(os.environ), gc.get_threshold(), path, os.getcwd(), script

before = state()

rule all:
    input: "summary.txt"

rule summarise:
    input: "my port/results/ranking.csv", "my port/results/manifest.json"
    output: "summary.txt"
    shell: "echo done > {{output}}"

module wharfcast:
    snakefile: {snakefile!r}
    prefix: "my port"
    config: {{"shards": 2}}

use rule * from wharfcast exclude all as port_*

use rule compare_assessments from wharfcast as port_compare_assessments with:
    threads: 2

onsuccess:
    assert state() == before
"""


def snapshot(folder):
    """Snakemake keeps its own logs in .snakemake/, whatever it is asked."""
    return {
        name: (content, (folder / name).stat().st_mtime_ns)
        for name, content in contents(folder).items()
        if not name.startswith(".snakemake/") and not name.endswith(".lock")
    }


def test_asking_what_would_run_changes_nothing(project):
    write(project, {"results/.left.1.partial": ""})
    before = snapshot(project)
    for flag, shown in (
        ("-n", "rule forecast_grades"),
        ("--dag", "digraph"),
        ("--lint", "in a good condition"),
        ("--summary", "update pending"),
    ):
        done = wharfcast("run", project, "--", flag, "--config", "as_of=2030")
        assert shown in done.stdout + done.stderr
        assert "not up to date" not in done.stderr
        assert differing(snapshot(project), before) == [], flag
    summary = run(project)
    assert (summary["status"], summary["newly_crossed"]) == ("up_to_date", [])


def test_a_dry_run_of_a_new_project_plans_every_stage_and_writes_none(tmp_path):
    before = snapshot(small_project(tmp_path))
    assert "rule record_assessment" in wharfcast("run", tmp_path, "--", "-n").stdout
    assert (snapshot(tmp_path), (tmp_path / ".wharfcast").exists()) == (before, False)


@pytest.mark.parametrize(
    ("extra", "cause"),
    [(["--dry-rn"], "unrecognized arguments: --dry-rn"), (["--retries", "x"], "invalid int")],
)
def test_a_wrong_flag_is_named(tmp_path, extra, cause):
    outcome = launch(tmp_path, 1, extra, keep_stdout_clear=False)
    assert (outcome.status, cause in str(outcome.cause), contents(tmp_path)) == (1, True, {})


def test_snakemakes_own_error_is_passed_on(project):
    done = wharfcast("run", project, "--json", "--", "no_such_rule")
    assert "No rule to produce no_such_rule" in json.loads(done.stdout)["message"]


def test_another_workflow_uses_it_as_a_module_and_is_left_as_it_was(small, tmp_path):
    port = small_project(tmp_path / "my port")
    places = {"root": str(ROOT), "rules": str(ROOT / "rules"), "snakefile": str(ROOT / "Snakefile")}
    write(tmp_path, {"Snakefile": IMPORTER.format(**places), "config.yaml": "not: wharfcast's"})

    def importer(*extra):
        done = snakemake(tmp_path, "--cores", "2", *extra, snakefile="Snakefile")
        assert done.returncode == 0, done.stdout
        return done.stdout

    built = importer("--scheduler", "greedy", "--force-use-threads")
    assert "rule port_gather_fit_rates" in built
    assert {path.name for path in tmp_path.iterdir()} == {
        *("Snakefile", "config.yaml", ".snakemake", "my port", "summary.txt")
    }
    # Shards may differ from a whole run by rounding, within what docs/operating.md allows.
    assert tables(port).keys() == tables(small).keys()
    for name in tables(small):
        ours, whole = (read_table(folder / "results" / name) for folder in (port, small))
        pd.testing.assert_frame_equal(ours, whole, rtol=1e-6, atol=1e-6, obj=name)
    assert [path.name for path in port.glob("history/0*")] == [
        path.name for path in small.glob("history/0*")
    ]
    assert "Nothing to be done" in importer("-n")

    shutil.rmtree(tmp_path / ".snakemake")
    write(port, {"config.yaml": "ranking: {by: risk}"})
    planned = importer("-n", "my port/results/ranking.csv")
    assert "rule port_rank_portfolio" in planned
    assert "rule port_fit_rates" not in planned
    with (tmp_path / "Snakefile").open("a") as file:
        file.write("onstart:\n    wharfcast.onstart()\n")
    # With none of the profile's options, each job is another Snakemake.
    write(port, {"results/ranking.csv": "edited"})
    importer("--scheduler", "greedy", "my port/results/ranking.csv")
    assert len(read_table(port / "results/ranking.csv")) == 3


@pytest.mark.parametrize("replaced", [{"results/": "out/"}, {"results/": "north/results/"}])
def test_a_module_is_refused_a_replaced_prefix(tmp_path, replaced):
    text = f"""
module wharfcast:
    snakefile: {str(ROOT / "Snakefile")!r}
    replace_prefix: {replaced!r}

use rule * from wharfcast
"""
    done = snakemake(write(tmp_path, {"Snakefile": text}), snakefile="Snakefile")
    assert (done.returncode, "not with `replace_prefix`" in done.stdout) == (1, True)


def test_the_order_of_includes_changes_no_job(project, tmp_path):
    snakefile = copy_of_checkout(tmp_path / "checkout") / "Snakefile"
    text = snakefile.read_text("utf-8")
    includes = re.findall(r"(?m)^include: .*\n", text)
    assert "".join(includes) in text
    snakefile.write_text(text.replace("".join(includes), "".join(includes[::-1])), "utf-8")
    assert "Nothing to be done" in snakemake(project, "-n", snakefile=snakefile).stdout


@pytest.mark.parametrize(
    ("right", "wrong", "said"),
    [
        ('"assess_steel", "steel_schedule"', '"assess_steel", "schedule"', "no output 'schedule'"),
        ('outputs_of("assess_steel"', 'outputs_of("asses_steel"', "asses_steel is not defined"),
        ("*SHEETS,", '*SHEETS, "rankings",', "no rule writes the table 'rankings'"),
    ],
)
def test_a_wrong_name_fails_at_once_even_where_the_project_has_no_use_for_it(
    tmp_path, right, wrong, said
):
    checkout = copy_of_checkout(tmp_path / "checkout")
    for path in checkout.glob("rules/*.smk"):
        path.write_text(path.read_text("utf-8").replace(right, wrong), "utf-8")
    done = snakemake(small_project(tmp_path / "port"), snakefile=checkout / "Snakefile")
    assert (done.returncode, said in done.stdout) == (1, True), done.stdout
    assert not (tmp_path / "port/results").exists()


@pytest.mark.parametrize(("option", "is_main"), [("--cores", True), ("--target-jobs", False)])
def test_a_jobs_process_is_known_even_if_snakemake_stops_saying_so(monkeypatch, option, is_main):
    monkeypatch.setattr(sys, "argv", ["snakemake", option, "1"])
    assert is_main_process(object()) is is_main
