"""A run sees one set of settings and inputs, or it records nothing."""

import json

import pytest

from helpers.projects import SURVEYS, contents, run, snakemake, wharfcast, write
from wharfcast.project.tables import read_table

SURVEY = "data/surveys/2010.csv"


def on_a_cluster(project, while_waiting):
    """`while_waiting` is a shell command, which is run as each job waits in the queue."""
    pytest.importorskip("snakemake_executor_plugin_cluster_generic")
    write(project, {"submit.sh": f'{while_waiting}\nbash "$1" >&2\necho $$\n'})
    options = ["--executor=cluster-generic", "--jobs=2", "--seconds-between-status-checks=1"]
    return snakemake(project, *options, "--cluster-generic-submit-cmd", "bash submit.sh")


def test_jobs_use_the_settings_and_files_that_the_run_began_with(project):
    write(project, {"config.yaml": "plan: {budget: 0.1}"})
    edits = "echo 'plan: {budget: 5}' > config.yaml; echo nonsense > data/load_tests.csv"
    done = on_a_cluster(project, edits)
    assert done.returncode == 0, done.stdout
    (stored,) = project.glob("history/0002-*")
    manifest = json.loads((stored / "manifest.json").read_text("utf-8"))
    assert manifest["settings"]["plan"]["budget"] == 0.1
    assert list(manifest["inputs"]) == ["data/facilities.csv", SURVEY]
    assert set(read_table(project / "results/spending.csv")["budget"]) == {0.1}
    checked = wharfcast("verify", project)
    assert (checked.returncode, "plan.budget" in checked.stdout) == (1, True)


def test_an_input_that_changes_before_it_is_stored_fails_the_run_and_records_nothing(project):
    register = (project / "data/facilities.csv").read_text("utf-8")
    write(project, {SURVEY: SURVEYS + "\n", "data/facilities.csv": register + "\n"})
    history = contents(project / "history")
    done = on_a_cluster(project, f"echo >> {SURVEY}")
    assert (done.returncode, f"{SURVEY} changed during the run" in done.stdout) == (1, True)
    assert contents(project / "history") == history
    assert not (project / "results/manifest.json").exists()


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        ({"config.yaml": "ranking: {by: risk}"}, "was not run with the present settings"),
        ({"results/ranking.csv": "edited"}, "results/ranking.csv changed during the run"),
    ],
)
def test_a_stale_result_is_not_recorded_whatever_snakemake_is_told(project, edit, cause):
    history = contents(write(project, edit) / "history")
    done = wharfcast(
        "run", project, "--", "--force", "record_assessment", "--allowed-rules", "record_assessment"
    )
    assert (done.returncode, "record_assessment failed" in done.stderr) == (1, True)
    assert cause in done.stderr.splitlines()[-1]
    assert contents(project / "history") == history


def test_touching_does_not_pass_a_stale_result_off_as_new(project):
    write(project, {"config.yaml": "ranking: {by: risk}"})
    assert run(project, "--", "--touch")["stages_run"] == []
    assert "rule rank_portfolio" in snakemake(project, "-n").stdout
