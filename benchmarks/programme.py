"""Regional and national programmes by block, beside the same runs by the latest release."""

import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import astuple
from pathlib import Path

import numpy as np

from benchmarks.portfolio import write_portfolio
from benchmarks.runs import CHECKOUT, RELEASE, Version, latest_release, report_cost
from wharfcast.project.tables import read_table

_SIZES, _BLOCKS = (1_500, 15_000), 4
# In yen a year for each facility: about half of what the portfolio needs on average.
_BUDGET_EACH = 6_000_000


def measure(repeats: int = 3) -> Iterator[str]:
    for facilities in _SIZES:
        with tempfile.TemporaryDirectory() as name:
            yield from _compared(Path(name), facilities, repeats)


def _compared(scratch: Path, facilities: int, repeats: int) -> Iterator[str]:
    """The versions take turns, and the median counts, so that both meet the same noise."""
    inputs = write_portfolio(scratch / "inputs", facilities, blocks=_BLOCKS)
    (inputs / "config.yaml").write_text(f"plan: {{budget: {_BUDGET_EACH * facilities}}}")
    versions, folder = (latest_release(scratch), Version(CHECKOUT, scratch)), scratch / "project"

    def from_cold(version: Version) -> tuple[float, float]:
        shutil.rmtree(folder, ignore_errors=True)
        return astuple(version.run(shutil.copytree(inputs, folder)))

    rounds = np.array([[from_cold(version) for version in versions] for _ in range(repeats)])
    (released_seconds, released_gib), (seconds, gib) = np.median(rounds, axis=0)
    ratios = ", ".join(f"{ratio:.2f}" for ratio in rounds[:, 1, 0] / rounds[:, 0, 0])
    plan = read_table(folder / "results/plan_summary.csv").iloc[0]
    share = plan["budget"] / read_table(folder / "results/spending.csv")["need"].mean()
    yield f"{facilities:,} facilities of {_BLOCKS} blocks, on {share:.0%} of the mean need:"
    yield (
        f"  {seconds:.0f} s: {seconds / released_seconds:.2f} times the {released_seconds:.0f} s"
        f" of {RELEASE} (by round: {ratios})"
    )
    yield f"  {gib:.2f} GiB (at most {rounds[:, 1, 1].max():.2f}), against {released_gib:.2f}"
    yield f"  worst-first is {plan['worst_first_harm'] / plan['harm']:.2f} times as harmful"
    yield report_cost(folder, f"{facilities - 1:05}")
