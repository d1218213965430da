"""A national programme by block, beside the rest of its run."""

import tempfile
from pathlib import Path

from benchmarks.portfolio import write_portfolio
from benchmarks.runs import CHECKOUT, Version, report_cost
from wharfcast.core.locations import LOGS, RECEIPTS
from wharfcast.project.tables import read_table

_FACILITIES, _BLOCKS = 15_000, 4
# In yen a year for each facility: about half of what the portfolio needs on average.
_BUDGET_EACH = 6_000_000


def _job_seconds(folder: Path) -> dict[str, float]:
    """A job that prints nothing writes its log first, and its receipt last."""
    return {
        log.stem: (folder / RECEIPTS / f"{log.stem}.json").stat().st_mtime - log.stat().st_mtime
        for log in (folder / LOGS).glob("*.log")
    }


def measure() -> list[str]:
    with tempfile.TemporaryDirectory() as name:
        folder = write_portfolio(Path(name, "project"), _FACILITIES, blocks=_BLOCKS)
        (folder / "config.yaml").write_text(f"plan: {{budget: {_BUDGET_EACH * _FACILITIES}}}")
        whole, jobs = Version(CHECKOUT, Path(name)).run(folder), _job_seconds(folder)
        plan = read_table(folder / "results/plan_summary.csv").iloc[0]
        share = plan["budget"] / read_table(folder / "results/spending.csv")["need"].mean()
        planning = jobs.pop("choose_works") + jobs.pop("make_plan")
        rest = whole.seconds - planning
        return [
            f"{_FACILITIES:,} facilities of {_BLOCKS} blocks, on {share:.0%} of the mean need:",
            f"  {plan['gap']:.2%} from the bound (target 2%); worst-first is"
            f" {plan['worst_first_harm'] / plan['harm']:.2f} times as harmful",
            f"  planned, with the budgets compared, in {planning:.0f} s: {planning / rest:.2f}"
            f" times the other {rest:.0f} s of the run (target 1)",
            f"  the other jobs, which share two cores, add up to {sum(jobs.values()):.0f} s",
            f"  {whole.gib:.2f} GiB (target under 2)",
            report_cost(folder),
        ]
