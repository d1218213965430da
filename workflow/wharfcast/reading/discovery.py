"""Finds a project's input files, without opening them."""

import os
import unicodedata
from dataclasses import dataclass
from pathlib import Path

DATA = "data"
SURVEYS = "data/surveys"
# Kept beside the inputs for people to read, so passed over without a warning.
REFERENCE = "data/reference"
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")

_SYSTEM_NAMES = {"thumbs.db", "ehthumbs.db", "desktop.ini", "__macosx", "icon\r", "readme.md"}


@dataclass(frozen=True)
class InputFiles:
    """Paths from the project folder, with forward slashes, in a fixed order."""

    registers: tuple[str, ...]
    surveys: tuple[str, ...]
    unread: tuple[str, ...]

    @property
    def tables(self) -> tuple[str, ...]:
        return (*self.registers, *self.surveys)


def find_inputs(folder: Path) -> InputFiles:
    registers, surveys, unread = [], [], []
    for name in _walk(folder):
        lower = unicodedata.normalize("NFKC", name).lower()
        stem, suffix = os.path.splitext(lower.strip())  # noqa: PTH122
        if suffix in TABLE_SUFFIXES and stem.strip() == f"{DATA}/facilities":
            registers.append(name)
        elif suffix in TABLE_SUFFIXES and lower.startswith(f"{SURVEYS}/"):
            surveys.append(name)
        elif not lower.startswith(f"{REFERENCE}/"):
            unread.append(name)
    return InputFiles(tuple(registers), tuple(surveys), tuple(unread))


def shown(name: str) -> str:
    """A file's name as text that can be printed, even if an old archive left it in Shift-JIS."""
    raw = os.fsencode(name)
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("cp932", "backslashreplace")


def _walk(folder: Path) -> list[str]:
    names, visited = [], set()

    def unlisted(error: OSError) -> None:
        if not isinstance(error, FileNotFoundError):
            raise error

    for parent, folders, files in os.walk(folder / DATA, onerror=unlisted, followlinks=True):
        real = Path(parent).resolve()
        if real in visited:
            folders.clear()
            continue
        visited.add(real)
        folders[:] = sorted(name for name in folders if not _is_system(name))
        relative = Path(parent).relative_to(folder)
        names += [(relative / name).as_posix() for name in files if not _is_system(name)]
    return sorted(names)


def _is_system(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _SYSTEM_NAMES
