"""`wharfcast export`: checks that it is safe to write the maintenance plans, and writes them."""

import os
import sys
from pathlib import Path

from wharfcast.audit.explain import find_facility
from wharfcast.audit.manifest import NotFoundError
from wharfcast.audit.verify import result_faults
from wharfcast.cli.output import BAD_INPUT, FAILED, Terminal
from wharfcast.core.locations import HISTORY, RESULTS
from wharfcast.core.messages import Message
from wharfcast.core.tables.plain import text_rows
from wharfcast.export.file_names import file_names


def export_plans(
    folder: Path, destination: Path, facility: str | None, port: str, terminal: Terminal
) -> None:
    """Write a workbook for each facility, or for the one named, if the results are current."""
    if faults := result_faults(folder):
        for fault in faults:
            terminal.note(fault)
        message = Message(
            "the results are missing, out of date or edited; run `wharfcast run` first"
        )
        terminal.fail(message, FAILED)
    paths = _paths(folder, destination, facility, port, terminal)

    # These are slow to load, so they wait until the checks have passed.
    from wharfcast.export.maintenance_plan import maintenance_plan
    from wharfcast.export.results import Results
    from wharfcast.settings.loading import load_settings

    results = Results(folder, load_settings(folder))
    try:
        destination.mkdir(parents=True, exist_ok=True)
        for number, (identifier, path) in enumerate(paths.items(), 1):
            _write_new(path, maintenance_plan(results.of(identifier)))
            line = Message("[{number}/{count}] {path}")
            terminal.say(line.format(number=number, count=len(paths), path=path))
            sys.stdout.flush()
    except OSError as error:
        terminal.fail(Message("cannot write the plans: {error}").format(error=error), FAILED)
    terminal.say(Message("Maintenance plans written: {n:,}.").format(n=len(paths)))


def _paths(
    folder: Path, destination: Path, facility: str | None, port: str, terminal: Terminal
) -> dict[str, Path]:
    """Where each plan goes. Fails before anything is written if one of them cannot go there."""
    names = {row["facility"]: row["name"] for row in text_rows(folder / RESULTS / "facilities.csv")}
    if not names:
        terminal.fail(Message("this project has no register of facilities to export"), BAD_INPUT)
    for reserved in ("data", RESULTS, HISTORY):
        if destination.resolve().is_relative_to((folder / reserved).resolve()):
            message = Message("{folder} is within the project's {own}/; choose another folder")
            terminal.fail(message.format(folder=destination, own=reserved), BAD_INPUT)
    paths = {identifier: destination / name for identifier, name in file_names(names).items()}
    if facility is not None:
        try:
            chosen = find_facility(folder, facility, port)
        except NotFoundError as error:
            terminal.fail(error.message, BAD_INPUT)
        paths = {chosen: paths[chosen]}
    if taken := [path for path in paths.values() if os.path.lexists(path)]:
        message = Message(
            "{path} is already there (such files: {n:,}), so nothing was written; choose another"
            " folder"
        )
        terminal.fail(message.format(path=taken[0], n=len(taken)), BAD_INPUT)
    return paths


def _write_new(path: Path, content: bytes) -> None:
    """Never replaces a file, and leaves none half written on a full disk."""
    file = path.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink()
        raise
