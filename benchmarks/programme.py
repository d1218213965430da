"""A national programme by block, beside the same run by the latest release."""

import shutil
import tempfile
from pathlib import Path

from benchmarks.portfolio import write_portfolio
from benchmarks.runs import CHECKOUT, RELEASE, Version, latest_release, report_cost
from wharfcast.project.tables import read_table

_FACILITIES, _BLOCKS = 15_000, 4
# In yen a year for each facility: about half of what the portfolio needs on average.
_BUDGET_EACH = 6_000_000


def measure(facilities: int = _FACILITIES) -> list[str]:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        folder = write_portfolio(scratch / "project", facilities, blocks=_BLOCKS)
        (folder / "config.yaml").write_text(f"plan: {{budget: {_BUDGET_EACH * facilities}}}")
        baseline = latest_release(scratch).run(shutil.copytree(folder, scratch / "old"))
        whole = Version(CHECKOUT, scratch).run(folder)
        plan = read_table(folder / "results/plan_summary.csv").iloc[0]
        share = plan["budget"] / read_table(folder / "results/spending.csv")["need"].mean()
        return [
            f"{facilities:,} facilities of {_BLOCKS} blocks, on {share:.0%} of the mean need:",
            f"  {whole.seconds:.0f} s: {whole.seconds / baseline.seconds:.2f} times the"
            f" {baseline.seconds:.0f} s of {RELEASE} (target 0.7)",
            f"  {whole.gib:.2f} GiB, against {baseline.gib:.2f} (target under 2)",
            f"  worst-first is {plan['worst_first_harm'] / plan['harm']:.2f} times as harmful",
            report_cost(folder),
        ]
