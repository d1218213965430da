"""Whole runs of the two examples on two cores, beside the latest release."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.runs import CHECKOUT, Version, latest_release

# The port example's settings end in its scenarios.
_NEW_SCENARIO = "  Two years of design: {plan: {lead_years: 2}}\n"
_COMPARED = ("the published wharves", "the release's port", "its budget changed")


def measure(repeats: int = 3) -> Iterator[str]:
    """The versions take turns, and the median counts, so that both meet the same noise."""
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        ours, release = Version(CHECKOUT, root), latest_release(root)
        for version in (ours, release):  # Compiles their modules.
            version.run(version.init(Path(tempfile.mkdtemp(dir=root))))
        rounds = [
            [
                *_on_released_inputs(ours, release, root),
                *_on_released_inputs(release, release, root),
                *_with_a_new_scenario(ours, root),
            ]
            for _ in range(repeats)
        ]
        *seconds, cold, scenario = np.median(rounds, axis=0)
        for work, own, released in zip(_COMPARED, *np.reshape(seconds, (2, -1)), strict=True):
            yield f"{work}: {own:.1f} s, {own / released:.2f} times the release's {released:.1f} s"
        yield f"a new scenario: {scenario:.1f} s, {scenario / cold:.2f} times a cold {cold:.1f} s"


def _on_released_inputs(version: Version, release: Version, root: Path) -> list[float]:
    """The seconds of each of `_COMPARED`, on projects that the release writes."""
    wharves = release.init(Path(tempfile.mkdtemp(dir=root)))
    port = release.init(Path(tempfile.mkdtemp(dir=root)), "--example", "port")
    seconds = [version.run(wharves).seconds, version.run(port).seconds]
    settings = port / "config.yaml"
    settings.write_text(settings.read_text("utf-8").replace("30000", "36000"), "utf-8")
    return [*seconds, version.run(port).seconds]


def _with_a_new_scenario(version: Version, root: Path) -> list[float]:
    port = version.init(Path(tempfile.mkdtemp(dir=root)), "--example", "port")
    cold = version.run(port).seconds
    with (port / "config.yaml").open("a", encoding="utf-8") as settings:
        settings.write(_NEW_SCENARIO)
    return [cold, version.run(port).seconds]
