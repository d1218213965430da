"""Whole runs on two cores, from the example to a national portfolio, beside the first release."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.portfolio import write_portfolio
from benchmarks.runs import CHECKOUT, Cost, Version, first_release, report_cost

_NATIONAL, _REGIONAL = 15_000, 1_500
# Short runs are repeated in turn, and the median counts, so that both versions meet the same noise.
_REPEATS = 3
_NEW_SURVEY = """facility,surveyed,member,block,d,c,b,a
P12,2026,slab,1,8,4,0,0
P12,2026,slab,2,9,3,0,0
P12,2026,beam,1,15,7,2,0
P12,2026,beam,2,16,7,1,0
"""
# The port example's settings end in its scenarios.
_NEW_SCENARIO = "  Two years of design: {plan: {lead_years: 2}}\n"


def measure() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        ours, release = Version(CHECKOUT, root), first_release(root)
        (root / "Snakefile").write_text("rule all:\n    input: []\n")
        rounds = [_short_runs(ours, release, root / str(number)) for number in range(_REPEATS)]
        took = {work: float(np.median([own[work].seconds for own in rounds])) for work in rounds[0]}

        def beside(work: str, baseline: str, target: float) -> str:
            return (
                f"{work}: {took[work]:.1f} s, {took[work] / took[baseline]:.2f} times the"
                f" {took[baseline]:.1f} s of {baseline} (target {target})"
            )

        yield beside("the example", "the release's example", 0.8)
        yield beside("1,500 facilities", "the release's 1,500", 1.25)
        yield beside("one new survey", "the port from cold", 0.8)
        yield beside("one new scenario", "the port from cold", 0.8)
        yield (
            f"nothing changed: {took['nothing changed']:.1f} s, against Snakemake's own"
            f" {took['Snakemake']:.1f} s (target within 1 s)"
        )
        national = ours.run(write_portfolio(root / "national", _NATIONAL))
        took["15,000 facilities"] = national.seconds
        yield beside("15,000 facilities", "the release's example", 4)
        yield f"  {national.gib:.2f} GiB (target under 2)"
        yield f"  nothing changed: {ours.run(root / 'national').seconds:.1f} s"
        yield report_cost(root / "national")
        before = release.run(write_portfolio(root / "released", _NATIONAL))
        yield f"  the release: {before.seconds:.1f} s and {before.gib:.2f} GiB"
        yield from _many_files(
            ours, write_portfolio(root / "files", _NATIONAL, _REGIONAL), national
        )


def _short_runs(ours: Version, release: Version, root: Path) -> dict[str, Cost]:
    root.mkdir()
    port = ours.init(root / "port", "--example", "port")
    costs = {
        "the example": ours.run(ours.init(root / "example")),
        "the release's example": release.run(release.init(root / "released example")),
        "nothing changed": ours.run(root / "example"),
        "Snakemake": ours.python(root.parent, "snakemake", "--cores", "2"),
        "1,500 facilities": ours.run(write_portfolio(root / "regional", _REGIONAL)),
        "the release's 1,500": release.run(write_portfolio(root / "released", _REGIONAL)),
        "the port from cold": ours.run(port),
    }
    with (port / "config.yaml").open("a", encoding="utf-8") as settings:
        settings.write(_NEW_SCENARIO)
    costs["one new scenario"] = ours.run(port)
    (port / "data/surveys/2026.csv").write_text(_NEW_SURVEY)
    return costs | {"one new survey": ours.run(port)}


def _many_files(ours: Version, folder: Path, one_file: Cost) -> Iterator[str]:
    ratio = ours.run(folder).seconds / one_file.seconds
    yield f"  in {_REGIONAL:,} files: {ratio:.2f} times as long as in one (target 2)"
    new = "facility,surveyed,member,0,I,II,III,IV,V\nsynthetic-00000,2019,haunch,9,5,3,1,0,0\n"
    (folder / "data/surveys/new.csv").write_text(new)
    warm = ours.run(folder, "--", "--dry-run")
    shutil.rmtree(folder / ".snakemake")
    afresh = ours.run(folder, "--", "--dry-run")
    yield (
        f"  validating after one new file: {warm.seconds:.1f} s, against {afresh.seconds:.1f} s"
        " for all of them"
    )
