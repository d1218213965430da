"""A national programme by block, beside the rest of its run."""

import tempfile
from collections.abc import Iterable
from pathlib import Path

from benchmarks.portfolio import write_portfolio
from benchmarks.runs import CHECKOUT, Version, report_cost
from wharfcast.core.locations import LOGS, RECEIPTS
from wharfcast.project.tables import read_table

_FACILITIES, _BLOCKS = 15_000, 4
# In yen a year for each facility: about half of what the portfolio needs on average.
_BUDGET_EACH = 6_000_000

Span = tuple[float, float]


def _job_spans(folder: Path) -> dict[str, Span]:
    """A job that prints nothing writes its log first, and its receipt last."""
    return {
        log.stem: (log.stat().st_mtime, (folder / RECEIPTS / f"{log.stem}.json").stat().st_mtime)
        for log in (folder / LOGS).glob("*.log")
    }


def _busy_seconds(spans: Iterable[Span]) -> float:
    """The time in which at least one of the jobs is running."""
    busy, reached = 0.0, 0.0
    for began, ended in sorted(spans):
        busy += max(ended, reached) - max(began, reached)
        reached = max(ended, reached)
    return busy


def measure() -> list[str]:
    with tempfile.TemporaryDirectory() as name:
        folder = write_portfolio(Path(name, "project"), _FACILITIES, blocks=_BLOCKS)
        (folder / "config.yaml").write_text(f"plan: {{budget: {_BUDGET_EACH * _FACILITIES}}}")
        whole, jobs = Version(CHECKOUT, Path(name)).run(folder), _job_spans(folder)
        plan = read_table(folder / "results/plan_summary.csv").iloc[0]
        share = plan["budget"] / read_table(folder / "results/spending.csv")["need"].mean()
        outside_jobs = whole.seconds - _busy_seconds(jobs.values())
        planning = _busy_seconds([jobs.pop("choose_works"), jobs.pop("make_plan")])
        rest = outside_jobs + _busy_seconds(jobs.values())
        return [
            f"{_FACILITIES:,} facilities of {_BLOCKS} blocks, on {share:.0%} of the mean need:",
            f"  {plan['gap']:.2%} from the bound (target 2%); worst-first is"
            f" {plan['worst_first_harm'] / plan['harm']:.2f} times as harmful",
            f"  planned, with the budgets compared, in {planning:.0f} s: {planning / rest:.2f}"
            f" times the {rest:.0f} s of the rest of the run (target 1)",
            f"  {whole.seconds:.0f} s in all, with {planning + rest - whole.seconds:.0f} s"
            " in which both are running",
            f"  {whole.gib:.2f} GiB (target under 2)",
            report_cost(folder),
        ]
