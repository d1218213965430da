"""A national portfolio in many survey files, beside the same surveys in one."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.portfolio import write_portfolio
from benchmarks.runs import CHECKOUT, Version

_FACILITIES, _FILES = 15_000, 1_500
_NEW_SURVEY = "facility,surveyed,member,0,I,II,III,IV,V\nsynthetic-00000,2019,haunch,9,5,3,1,0,0\n"


def measure() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        ours, folder = Version(CHECKOUT, root), write_portfolio(root / "many", _FACILITIES, _FILES)
        one_file = ours.run(write_portfolio(root / "one", _FACILITIES)).seconds
        ratio = ours.run(folder).seconds / one_file
        yield f"in {_FILES:,} files: {ratio:.2f} times as long as in one"
        (folder / "data/surveys/new.csv").write_text(_NEW_SURVEY)
        warm = ours.run(folder, "--", "--dry-run").seconds
        shutil.rmtree(folder / ".snakemake")
        afresh = ours.run(folder, "--", "--dry-run").seconds
        yield f"validating after one new file: {warm:.1f} s, against {afresh:.1f} s for all of them"
