"""What a real run does before its first job. A dry run does none of it."""

import os
from contextlib import suppress
from pathlib import Path

from wharfcast.core.locations import CACHE, HISTORY, MANIFEST, RESULTS, WORKBOOK
from wharfcast.core.messages import Message, joined
from wharfcast.core.storage import is_held, read_json, remove_partials, sha256, write_json
from wharfcast.pipeline.receipts import PlannedJob
from wharfcast.pipeline.refusal import refuse
from wharfcast.pipeline.runs import PLAN, publishing

_STARTED = f"{CACHE}/run"
_RESULT_LIST = f"{CACHE}/results.json"


def started_run(folder: Path) -> str:
    """The id of the last run that got as far as its jobs, or "" if none has."""
    path = folder / _STARTED
    return path.read_text("ascii", "replace") if path.exists() else ""


def rewritten(stale: list[PlannedJob], jobs: list[PlannedJob]) -> list[str]:
    """The outputs of the stale jobs, and of every job that follows from them."""
    names = {name for job in stale for name in job.outputs}
    while more := {
        name for job in jobs if not names.isdisjoint(job.inputs) for name in job.outputs
    }.difference(names):
        names |= more
    return sorted(names)


def require_closed(folder: Path, to_write: list[str], results: list[str]) -> None:
    """Refuse the run if another program holds open a file that it must write or delete.

    The workbook is excepted so long as Snakemake can read it, since no figure is worked out from
    it.
    """
    held_open = [
        name
        for name in [*to_write, *_orphans(folder, results)]
        if is_held(folder / name) and (name != WORKBOOK or sha256(folder / name) is None)
    ]
    if held_open:
        message = Message(
            "Another program, perhaps Excel, holds what must be written again: {names}."
            " Close it and run again. No result was changed."
        )
        refuse(folder, message.format(names=joined(held_open)))


def tidy_once(folder: Path, run: str, results: list[str]) -> None:
    """Once in each `run`: delete half-written files and orphans, and mend future dates."""
    with publishing(folder, run):
        if started_run(folder) == run:
            return
        for name in (CACHE, RESULTS, HISTORY):
            remove_partials(folder / name)
        for name in _orphans(folder, results):
            (folder / name).unlink(missing_ok=True)
        write_json(folder / _RESULT_LIST, results)
        # Snakemake fails a job whose input is dated after its output. The list has the disk's time.
        _redate_after(folder, (folder / _RESULT_LIST).stat().st_mtime)
        (folder / _STARTED).write_text(run, encoding="ascii")


def _redate_after(folder: Path, now: float) -> None:
    """Bring future dates, such as a zip from another time zone leaves, back to now, in order."""
    dated = []
    for path in (path for name in (PLAN, CACHE, RESULTS) for path in (folder / name).rglob("*")):
        with suppress(OSError):
            dated.append((path.stat().st_mtime, path))
    for _, path in sorted(entry for entry in dated if entry[0] > now):
        with suppress(OSError):  # Excel may hold it. If that matters, Snakemake will say so.
            os.utime(path)


def _orphans(folder: Path, results: list[str]) -> list[str]:
    """Earlier runs' results that are not among this run's, because their inputs are gone.

    Users' own files in results/ are never included.
    """
    # The manifest knows the last finished run's results; the list also knows a killed run's.
    manifest = read_json(folder / MANIFEST)
    earlier = [
        *(read_json(folder / _RESULT_LIST) or []),
        *(manifest.get("results", []) if isinstance(manifest, dict) else []),
    ]
    return [
        name
        for name in sorted(set(earlier) - set(results))
        if (folder / RESULTS).resolve() in (folder / name).resolve().parents
    ]
