"""history/log/: the order in which assessments were current. Sync tools may add copies to it."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from wharfcast.audit.manifest import FORMAT_VERSION
from wharfcast.audit.stored import FOLDER_NAME, StoredAssessment, damage
from wharfcast.core.locations import HISTORY
from wharfcast.core.messages import Message
from wharfcast.core.storage import read_json, write_json

# An entry, or a sync tool's copy of one, such as `000002 (conflicted copy).json`.
_ENTRY_NAME = re.compile(r"(\d{6})(\D.*)?\.json", re.ASCII)


@dataclass(frozen=True)
class Entry:
    """`assessment` is None if the entry is missing or cannot be read."""

    number: int
    path: Path
    assessment: StoredAssessment | None = None
    completed: str = ""

    @property
    def fault(self) -> Message:
        return damage(self.path, f"{HISTORY}/log/{self.path.name}")


def read_log(root: Path) -> list[Entry]:
    """The entries, oldest first. A sync tool's copy counts only if it names another assessment."""
    readable: dict[tuple[int, StoredAssessment], Entry] = {}
    # The shortest name is the original's.
    for path in sorted(root.glob("log/*.json"), key=lambda path: (len(path.name), path.name)):
        named = _ENTRY_NAME.fullmatch(path.name)
        stored = read_json(path) if named else None
        if named and isinstance(stored, dict):
            number, name = int(named[1]), str(stored.get("assessment"))
            if FOLDER_NAME.fullmatch(name):
                assessment = StoredAssessment(root / name)
                entry = Entry(number, path, assessment, str(stored.get("completed")))
                readable.setdefault((number, assessment), entry)
    entries = list(readable.values())
    numbers, paths = {entry.number for entry in entries}, {entry.path for entry in entries}
    # A number that is missing, or whose file cannot be read, gets an entry with no assessment.
    number, last = 1, max(numbers, default=0)
    while (path := _path(root, number)).exists() or number <= last:
        if number not in numbers or (path.exists() and path not in paths):
            entries.append(Entry(number, path))
        number += 1
    return sorted(entries, key=lambda entry: (entry.number, entry.completed))


def append_to_log(root: Path, assessment: StoredAssessment) -> Path:
    """Make `assessment` the current one, unless it already is, and return the entry's path."""
    log = read_log(root)
    if log and log[-1].assessment == assessment:
        return log[-1].path
    path = _path(root, log[-1].number + 1 if log else 1)
    completed = datetime.now(UTC).isoformat(timespec="seconds")
    write_json(
        path,
        {"format_version": FORMAT_VERSION, "assessment": assessment.name, "completed": completed},
    )
    return path


def _path(root: Path, number: int) -> Path:
    return root / "log" / f"{number:06}.json"
