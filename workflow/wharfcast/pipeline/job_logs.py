"""Each job's own log: its run, whatever it printed, and last why it failed."""

from pathlib import Path

from wharfcast.core.locations import LOGS
from wharfcast.core.messages import Message

_FAILED = "failed: "


def begin_log(path: Path, run: str) -> None:
    path.write_text(f"{run}\n", "ascii")


def end_log(path: Path, printed: str, cause: str) -> None:
    with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
        log.write(f"{printed}\n{_FAILED}{cause}\n" if cause else printed)


def failure(folder: Path, run: str) -> Message | None:
    """Why a job of this run failed, if its log says so."""
    for path in sorted((folder / LOGS).glob("*.log")):
        lines = path.read_text("utf-8", "replace").splitlines()
        if lines[:1] == [run] and lines[-1].startswith(_FAILED):
            return Message("{job} failed: {cause}. See {log}.").format(
                job=path.stem, cause=lines[-1].removeprefix(_FAILED), log=path
            )
    return None
