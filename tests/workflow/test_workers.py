"""The processes that run the jobs, and what a person sees of them."""

import os
import re
import subprocess
import sys

import psutil
import pytest

from helpers.portfolios import ROOT
from helpers.projects import NEW_SURVEY, wharfcast, write
from wharfcast.pipeline.scripts import LEAN_MEMORY
from wharfcast.pipeline.workers import Workers

PID = "import os; print(os.getpid())"


@pytest.fixture
def job(tmp_path):
    workers = Workers(lambda: dict(os.environ) | LEAN_MEMORY)

    def run(source):
        return workers.run(str(write(tmp_path, {"港 job.py": source}) / "港 job.py"))

    return run


def test_the_next_job_gets_the_same_process_but_not_its_variables_or_its_log(job, tmp_path):
    log = f"os.dup2(os.open({str(tmp_path / 'log')!r}, os.O_WRONLY | os.O_CREAT), 2)"
    first = job(f"{PID}; left = 1; {log}")
    second = job(f"{PID}; import sys; print('left' in globals(), file=sys.stderr)")
    assert set(second.stdout.split()) == {first.stdout.strip(), "False"}


@pytest.mark.parametrize(
    ("source", "fails", "said"),
    [
        ("1 / 0", True, "ZeroDivisionError"),
        ("raise SystemExit('no')", True, "no"),
        ("import os; print('last words', flush=True); os._exit(0)", True, "last words"),
        ("import sys; sys.held = b'x' * 400 * 2**20; print('big', end='')", False, "big"),
    ],
)
def test_a_process_that_failed_or_grew_is_not_used_again(job, source, fails, said):
    before = int(job(PID).stdout)
    done = job(source)
    assert (bool(done.returncode), said in done.stdout) == (fails, True)
    assert int(job(PID).stdout) != before
    assert not psutil.pid_exists(before)


@pytest.mark.skipif(sys.platform != "linux", reason="glibc is what keeps freed memory")
def test_a_process_is_used_again_if_its_large_tables_are_gone(job):
    # The last small piece pins the heap, so that freeing the others returns nothing by itself.
    pieces = "pieces = [b'x' * (2**16 + n % 2) for n in range(7000)]; sys.pin = pieces[-1]"
    first = job(f"{PID}; import sys, pyarrow; {pieces}; del pieces")
    assert job(PID).stdout == first.stdout


def test_a_run_counts_down_its_stages(project):
    done = wharfcast("run", write(project, {"data/surveys/new.csv": NEW_SURVEY}))
    told = re.findall(r"running: (.*) \((\d+) to follow\)", done.stdout)
    assert [int(left) for _, left in told] == list(range(len(told)))[::-1]
    assert told[-1][0] == "record assessment"


def test_plain_snakemake_refuses_bad_input_in_the_projects_language(project):
    bad = NEW_SURVEY.replace("B,", "Z,")
    write(project, {"config.yaml": "language: ja", "data/surveys/new.csv": bad})
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "-c1"]
    done = subprocess.run(command, cwd=project, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode
    assert "エラー" in done.stderr
    assert "expected" not in done.stderr
