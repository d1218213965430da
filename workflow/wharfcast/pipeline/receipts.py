"""A request tells a job what to do. A receipt proves that it was done, and from which files.

The request is one of a job's inputs, and the receipt one of its outputs. Snakemake reruns a job
whose input is newer than its outputs, so a request is dated after them when its receipt no longer
holds. That needs none of Snakemake's own records, which may have been deleted.
"""

import json
import os
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

from wharfcast.core.storage import digest, read_json, write_json

# The year 2001: before any result, and late enough for a zip file or a FAT disk to hold.
LONG_AGO = 10**9
# The coarsest clock of any file system, in seconds.
_TICK = 2
# The input `request` is a job's own request, so the budget's request.csv has this name in a rule.
REQUEST_TABLE = "request_table"

ContentOf = Callable[[str], str | None]


def name_within(folder: Path, path: str | Path) -> str:
    """What receipts call a file, wherever the workflow was started from."""
    file = Path(str(path))
    return (file.relative_to(folder) if file.is_relative_to(folder) else file).as_posix()


@dataclass(frozen=True)
class Receipt:
    """What one job of a `rule` did in a `run`, for the `PlannedJob` with this `fingerprint`.

    `files` has the hash of each input and output. `held` names outputs that could not be replaced,
    because another program held them open; `files` has the hash that they should have.
    """

    rule: str
    run: str
    fingerprint: str
    files: dict[str, str | None]
    held: list[str] = field(default_factory=list)

    def write(self, path: Path) -> None:
        write_json(path, asdict(self))

    @classmethod
    def read(cls, path: Path) -> Self | None:
        """None if the file is missing or damaged."""
        try:
            return cls(**read_json(path))
        except TypeError:
            return None

    def altered(self, content_of: ContentOf) -> list[str]:
        """The files whose present hash, as `content_of` gives it, is not the recorded one."""
        return [name for name, content in self.files.items() if content_of(name) != content]


@dataclass(frozen=True)
class PlannedJob:
    """One job of a stage. Its files go by `name_within`.

    `asked` is all that it depends on besides files: its settings, wildcards, code and library
    versions.
    """

    asked: dict[str, Any]
    request: str
    receipt: str
    inputs: list[str]
    outputs: list[str]

    @property
    def fingerprint(self) -> str:
        # A digest sorts the keys of a mapping, but the order of overheads or scenarios matters.
        in_order = json.dumps(self.asked.get("settings"))
        return digest([self.asked, in_order, sorted([*self.inputs, *self.outputs])])

    def is_done(self, folder: Path, content_of: ContentOf) -> bool:
        """Whether the job's receipt is for this very job, and none of its files has changed."""
        receipt = Receipt.read(folder / self.receipt)
        if receipt is None or receipt.fingerprint != self.fingerprint:
            return False
        return not receipt.altered(content_of)

    def write_request(self, folder: Path, run: str, is_stale: bool) -> None:
        """Write the request, dated after the outputs if the job `is_stale`, or else long ago."""
        path, date = folder / self.request, float(LONG_AGO)
        path.parent.mkdir(exist_ok=True)
        path.unlink(missing_ok=True)  # Only a file's owner may set its date.
        request = self.asked | {"run": run, "fingerprint": self.fingerprint}
        path.write_text(json.dumps(request, indent=2), "ascii")
        if is_stale:
            outputs = [folder / name for name in self.outputs if (folder / name).exists()]
            date = max([time.time(), *(file.stat().st_mtime + _TICK for file in outputs)])
        os.utime(path, (date, date))
