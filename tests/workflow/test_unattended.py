import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys

import pytest

from helpers.portfolios import ROOT
from helpers.projects import (
    HEADER,
    contents,
    differing,
    run,
    small_project,
    snakemake,
    start,
    tables,
    wait_for,
    wharfcast,
    write,
)
from wharfcast.pipeline.runs import lock_project

posix_only = pytest.mark.skipif(
    os.name != "posix", reason="needs process groups and file size limits"
)


def test_bad_input_lists_everything_changes_nothing_and_leaves_results_stale(project):
    before = contents(project, "[rh]*/**/*")
    bad = (
        HEADER + "A,2015,slab,-1,8,20,35,25,10\nZ,2015,slab,1,1,1,1,1,1\nC,1985,slab,1,1,1,1,1,1\n"
    )
    write(project, {"data/surveys/bad.csv": bad, "config.yaml": "ranking: {by: risk}"})
    plain = subprocess.run(
        [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--cores", "1"],
        cwd=project,
        capture_output=True,
        check=False,
    )
    assert (plain.returncode, b"Traceback" in plain.stderr) == (2, False)

    write(project, {"config.yaml": "rankng: {by: risk}"})
    done = wharfcast("run", project, "--json")
    places = {(error["file"], error["row"]) for error in json.loads(done.stdout)["errors"]}
    assert places == {("config.yaml", 1), *(("data/surveys/bad.csv", row) for row in (2, 3, 4))}
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert contents(project, "[rh]*/**/*") == before
    assert "out of date" in wharfcast("verify", project).stdout


@posix_only
def test_the_next_run_recovers_from_kills_and_a_second_run_is_refused(small, tmp_path):
    folder = small_project(tmp_path)
    moments = [
        (lambda: (folder / ".wharfcast/run").exists(), os.killpg),
        # Only the main process: its jobs outlive it, and race with the next run.
        (lambda: (folder / "results/fits.csv").exists(), os.kill),
        (lambda: any(folder.glob("results/.*.partial")), os.killpg),
        (lambda: (folder / "results/report.html").exists(), os.killpg),
    ]
    runs = []
    try:
        for number, (moment, kill) in enumerate(moments):
            runs.append(start(folder))
            wait_for(moment, runs[-1])
            if number == 0:
                second = wharfcast("run", folder, "--json")
                assert (second.returncode, json.loads(second.stdout)["status"]) == (1, "busy")
            kill(runs[-1].pid, signal.SIGKILL)
            runs[-1].wait()
            if number == 2:
                shutil.rmtree(folder / ".snakemake")
        run(folder, "--cores", "1")
    finally:
        for process, (_, kill) in zip(runs, moments, strict=False):
            # A group that was killed whole is gone, and its number may be someone else's by now.
            if process.poll() is None or kill is os.kill:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
    assert differing(tables(folder), tables(small)) == []
    assert wharfcast("verify", folder).returncode == 0
    assert not list(folder.rglob("*.partial"))


def test_plain_snakemake_is_refused_while_another_run_holds_the_project(project):
    write(project, {"config.yaml": "ranking: {by: risk}"})
    before = contents(project, "[rh]*/**/*")
    lock = lock_project(project)
    done = snakemake(project)
    lock.release()
    assert (done.returncode, "another run is in progress" in done.stdout) == (1, True)
    assert contents(project, "[rh]*/**/*") == before


@posix_only
def test_an_account_with_no_writable_home_can_run(project, tmp_path):
    # Not even root can make a folder within a file.
    home = write(tmp_path, {"file": ""}) / "file/home"
    bare = {name: os.environ[name] for name in ("PATH", "PYTHONPATH")} | {"HOME": str(home)}
    (project / "results/figures/ranking.png").unlink()
    assert "draw_figures" in run(project, env=bare, cwd="/")["stages_run"]
    assert "Matplotlib" not in (project / ".wharfcast/logs/draw_figures.log").read_text("utf-8")


@posix_only
def test_the_next_run_recovers_from_a_write_that_fails_part_way(project, small):
    import resource

    def nearly_full():
        resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000))

    (project / "results/report.html").unlink()
    failed = wharfcast("run", project, preexec_fn=nearly_full)
    assert (failed.returncode, "File too large" in failed.stderr) == (1, True)
    assert "write_report failed" in failed.stderr
    assert "Traceback" in (project / ".wharfcast/logs/write_report.log").read_text("utf-8")
    assert not (project / "results/report.html").exists()
    run(project)
    assert differing(contents(project / "results"), contents(small / "results")) == []
