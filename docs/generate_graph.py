"""Puts Snakemake's rule graph into docs/architecture.md: `python docs/generate_graph.py`."""

import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from functools import cache
from pathlib import Path

from wharfcast.cli.new_project import write_project
from wharfcast.core.locations import BUNDLE

PAGE = Path(__file__).with_name("architecture.md")


def _rule_graph() -> str:
    """In the DOT language, for the example with every optional rule and input in use."""
    with tempfile.TemporaryDirectory() as folder:
        list(write_project(Path(folder), "wharves", "en"))
        settings = "capacity: {source: load_tests}\nscenarios: {late: {plan: {lead_years: 1}}}"
        Path(folder, "config.yaml").write_text(settings, encoding="utf-8")
        command = [
            sys.executable,
            "-m",
            "snakemake",
            "-s",
            str(BUNDLE / "Snakefile"),
            "--rulegraph",
        ]
        return subprocess.run(
            command, cwd=folder, capture_output=True, text=True, check=True
        ).stdout


def page() -> str:
    dot, feeds = _rule_graph(), defaultdict[str, set[str]](set)
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', dot))
    for source, target in re.findall(r"(\d+) -> (\d+)", dot):
        feeds[names[source]] |= {names[target]} - {"all"}

    @cache
    def beyond(rule: str) -> frozenset[str]:
        """The rules that `rule` reaches in two steps or more."""
        return frozenset().union(*(feeds[later] | beyond(later) for later in feeds[rule]))

    arrows = [
        f"  {rule} --> {' & '.join(sorted(feeds[rule] - beyond(rule)))}\n"
        for rule in sorted(feeds, key=lambda rule: (-len(feeds[rule] | beyond(rule)), rule))
        if feeds[rule]
    ]
    graph = f"```mermaid\nflowchart TD\n{''.join(arrows)}```"
    return re.sub(r"```mermaid\n.*?```", graph, PAGE.read_text("utf-8"), count=1, flags=re.S)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
