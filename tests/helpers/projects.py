"""Project folders, and the command line as a user runs it."""

import json
import os
import shutil
import subprocess
import sys
import time

from filelock import FileLock

from helpers.portfolios import ROOT

WHARFCAST = [sys.executable, "-m", "wharfcast"]
REGISTER = (
    "facility,built,clearance_slab_m,port\nA,1970,0.5,North\nB,1980,1.0,North\nC,1990,1.5,South\n"
)
HEADER = "facility,surveyed,member,0,I,II,III,IV,V\n"
SURVEYS = (
    HEADER
    + "A,2010,slab,2,8,20,35,25,10\nB,2010,slab,20,35,28,12,5,0\nC,2010,slab,60,30,10,0,0,0\n"
)
NEW_SURVEY = HEADER + "B,2015,slab,0,2,8,25,35,30\n"


def wharfcast(*arguments, **options):
    return subprocess.run(
        [*WHARFCAST, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        check=False,
        **options,
    )


def snakemake(folder, *arguments, snakefile=ROOT / "Snakefile", **options):
    """Plain Snakemake, with both of its streams in `stdout`."""
    return subprocess.run(
        [sys.executable, "-m", "snakemake", "-s", snakefile, "--cores", "1", *arguments],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        check=False,
        **options,
    )


def copy_of_checkout(folder):
    for name in ("rules", "scripts", "po", "profiles", "workflow"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "Snakefile", folder)
    return folder


def run(folder, *arguments, **options):
    """Run to the end, and return the JSON summary."""
    done = wharfcast("run", folder, "--json", *arguments, **options)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def small_project(folder):
    return write(folder, {"data/facilities.csv": REGISTER, "data/surveys/2010.csv": SURVEYS})


def contents(folder, pattern="**/*"):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in folder.glob(pattern)
        if path.is_file()
    }


def tables(folder):
    """The result tables that depend on nothing but the inputs and settings."""
    found = contents(folder / "results", "*.csv")
    del found["changes.csv"]
    return found


def differing(one, other):
    return sorted(name for name in one.keys() | other.keys() if one.get(name) != other.get(name))


def finished_once(tmp_path_factory, name, prepare):
    """A finished project that all test processes share. It must not be changed."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if os.getenv("PYTEST_XDIST_WORKER") else base) / name
    with FileLock(f"{folder}.lock"):
        if not (folder / "results/manifest.json").exists():
            shutil.rmtree(folder, ignore_errors=True)
            prepare(folder)
            run(folder)
    return folder


def start(folder):
    """A run in its own process group, which the caller must end or wait for."""
    quiet = subprocess.DEVNULL
    return subprocess.Popen(
        [*WHARFCAST, "run", str(folder)], stdout=quiet, stderr=quiet, start_new_session=True
    )


def wait_for(condition, process):
    while not condition():
        assert process.poll() is None, "the run ended first"
        time.sleep(0.005)
