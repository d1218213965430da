"""One run at a time in a project, and what that run began with."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Self

from filelock import BaseFileLock, FileLock, Timeout

from wharfcast.core.messages import Message, MessageError
from wharfcast.core.storage import read_json, write_json

# The folder for all that is written as the Snakefile is read. A dry run reads it too, and may
# change nothing outside .snakemake/.
PLAN = ".snakemake/wharfcast"
_RUN = f"{PLAN}/run.json"


class BusyError(MessageError):
    """Another run holds the project."""


@dataclass(frozen=True)
class Run:
    """What a run began with.

    A cluster's job reads the Snakefile again, and takes these in place of config.yaml and data/.
    `fingerprints` has, by the name of each receipt, what the receipt must say.
    """

    id: str
    settings: dict[str, Any]
    files: dict[str, list[str]]
    history_warnings: list[dict[str, Any]]
    fingerprints: dict[str, str]

    def write(self, folder: Path) -> None:
        write_json(folder / _RUN, asdict(self))

    @classmethod
    def read(cls, folder: Path) -> Self | None:
        stored = read_json(folder / _RUN)
        return cls(**stored) if stored else None


def lock_project(folder: Path) -> BaseFileLock:
    """Take the lock, which one process may do twice. The system frees it when the process ends."""
    (folder / PLAN).mkdir(parents=True, exist_ok=True)
    lock = FileLock((folder / PLAN / "run.lock").resolve(), is_singleton=True, thread_local=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise BusyError(
            Message(
                "another run is in progress in {folder}; wait for it to end. Nothing was changed"
            ).format(folder=folder.resolve())
        ) from None
    # From here on, jobs left over from a killed run can publish nothing.
    with FileLock(folder / PLAN / "publish.lock"):
        (folder / _RUN).unlink(missing_ok=True)
    return lock


@contextmanager
def publishing(folder: Path, run_id: str) -> Iterator[Run]:
    """Hold off any new run while a job puts its files in place, unless one has already begun."""
    with FileLock(folder / PLAN / "publish.lock"):
        run = Run.read(folder)
        if run is None or run.id != run_id:
            raise RuntimeError("this job's run was replaced by a newer one")
        yield run
