"""What a whole run costs, with this checkout or with the latest release."""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

RELEASE = "322aa8f"
CHECKOUT = Path(__file__).parents[1]


@dataclass(frozen=True)
class Cost:
    """`gib` is the peak memory of all of a run's processes together."""

    seconds: float
    gib: float


class Version:
    """The command of the source tree at `tree`, with this environment's libraries."""

    def __init__(self, tree: Path, scratch: Path) -> None:
        # pandera imports Hypothesis wherever it is installed, which a user's environment is not.
        (hidden := scratch / "hidden").mkdir(exist_ok=True)
        (hidden / "hypothesis.py").write_text("raise ImportError\n")
        paths = os.pathsep.join(map(str, [tree / "workflow", hidden]))
        self._environment = os.environ | {"PYTHONPATH": paths}
        self._environment.pop("PYTHONDONTWRITEBYTECODE", None)

    def init(self, folder: Path, *options: str) -> Path:
        self.python(folder.parent, "wharfcast", "init", folder.name, *options)
        return folder

    def run(self, folder: Path, *options: str) -> Cost:
        return self.python(folder, "wharfcast", "run", "--cores", "2", *options)

    def python(self, folder: Path, module: str, *arguments: str) -> Cost:
        with tempfile.TemporaryFile("w+") as printed:
            began, peak = time.perf_counter(), 0
            process = psutil.Popen(
                [sys.executable, "-m", module, *arguments],
                cwd=folder,
                env=self._environment,
                stdout=printed,
                stderr=printed,
            )
            while process.poll() is None:
                with suppress(psutil.Error):
                    family = [process, *process.children(recursive=True)]
                    peak = max(peak, sum(member.memory_info().rss for member in family))
                    process.wait(0.2)
            if process.returncode:
                printed.seek(0)
                raise RuntimeError(f"{module} failed in {folder}:\n{printed.read()}")
            return Cost(time.perf_counter() - began, peak / 2**30)


def latest_release(scratch: Path) -> Version:
    archive = subprocess.run(
        ["git", "archive", RELEASE], cwd=CHECKOUT, capture_output=True, check=True
    )
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(scratch / "release", filter="data")
    return Version(scratch / "release", scratch)


def report_cost(folder: Path, facility: str) -> str:
    """The size of a portfolio's page, and how soon a search for `facility` shows it."""
    page = folder / "results/report.html"
    size = f"  report.html: {page.stat().st_size / 1e6:.1f} MB"
    if not (chromium := shutil.which("chromium")):
        return f"{size}; not opened, Chromium is not installed"
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        tab = browser.new_context(offline=True).new_page()
        began = time.perf_counter()
        tab.goto(page.as_uri())
        tab.fill("#search", facility)
        tab.click("#ranking-list a")
        tab.wait_for_selector("#facility figure")
        return (
            f"{size}; opened, searched and a facility shown in {time.perf_counter() - began:.1f} s"
        )
