"""The processes that run the jobs, and what a person sees of them."""

import re
import subprocess
import sys

import psutil
import pytest

from helpers.portfolios import ROOT
from helpers.projects import NEW_SURVEY, wharfcast, write
from wharfcast.pipeline.workers import Workers

PID = "import os; print(os.getpid())"


@pytest.fixture
def job(tmp_path):
    workers = Workers()

    def run(source):
        return workers.run(str(write(tmp_path, {"港 job.py": source}) / "港 job.py"))

    return run


def test_the_next_job_gets_the_same_process_but_not_its_variables(job):
    first = job(f"{PID}; left = 1")
    second = job(f"{PID}; import sys; print('left' in globals(), file=sys.stderr)")
    assert set(second.printed.split()) == {first.printed.strip(), "False"}


@pytest.mark.parametrize(
    ("source", "cause", "said"),
    [
        ("1 / 0", "ZeroDivisionError: division by zero", "Traceback"),
        ("raise SystemExit('no')", "SystemExit: no", "no"),
        (
            "import os; print('last words', flush=True); os._exit(0)",
            "its process ended with status 0",
            "last words",
        ),
        pytest.param(
            "import os; print('last words', flush=True); os.kill(os.getpid(), 9)",
            "its process was ended by signal 9 (Killed)",
            "last words",
            marks=pytest.mark.skipif(sys.platform != "linux", reason="the system names signals"),
        ),
        ("import sys; sys.held = b'x' * 400 * 2**20; print('big', end='')", "", "big"),
    ],
)
def test_a_process_that_failed_or_grew_is_not_used_again(job, source, cause, said):
    before = int(job(PID).printed)
    done = job(source)
    assert (done.cause, said in done.printed) == (cause, True)
    assert int(job(PID).printed) != before
    assert not psutil.pid_exists(before)


@pytest.mark.skipif(sys.platform != "linux", reason="glibc is what keeps freed memory")
def test_a_process_is_used_again_if_its_large_tables_are_gone(job):
    # The last small piece pins the heap, so that freeing the others returns nothing by itself.
    pieces = "pieces = [b'x' * (2**16 + n % 2) for n in range(7000)]; sys.pin = pieces[-1]"
    first = job(f"{PID}; import sys, pyarrow; {pieces}; del pieces")
    assert job(PID).printed == first.printed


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
