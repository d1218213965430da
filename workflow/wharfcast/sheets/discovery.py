"""Finds a project's input files, without opening them."""

import os
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import Path, PurePosixPath

DATA = "data"
SURVEY_FOLDER = "data/surveys"
# Kept beside the inputs for people to read, so passed over without a warning.
REFERENCE = "data/reference"
TABLE_SUFFIXES: tuple[str, ...] = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")

_SINGLE_TABLES = dict.fromkeys(
    ["facilities", "repairs", "blocks", "prices", "commitments", "other_works", "load_tests"],
    TABLE_SUFFIXES,
)
_FOLDERS = dict.fromkeys(["surveys", "measurements", "steel"], TABLE_SUFFIXES)
_FOLDERS["girders"] = (".yaml", ".yml")
_SYSTEM_NAMES = {"thumbs.db", "ehthumbs.db", "desktop.ini", "__macosx", "icon\r", "readme.md"}


@dataclass(frozen=True)
class InputFiles:
    """Paths from the project folder, with forward slashes, in a fixed order."""

    facilities: tuple[str, ...]
    surveys: tuple[str, ...]
    measurements: tuple[str, ...]
    repairs: tuple[str, ...]
    blocks: tuple[str, ...]
    prices: tuple[str, ...]
    commitments: tuple[str, ...]
    other_works: tuple[str, ...]
    load_tests: tuple[str, ...]
    girders: tuple[str, ...]
    steel: tuple[str, ...]
    unread: tuple[str, ...]

    @property
    def read(self) -> tuple[str, ...]:
        return (
            *self.facilities,
            *self.surveys,
            *self.measurements,
            *self.repairs,
            *self.blocks,
            *self.prices,
            *self.commitments,
            *self.other_works,
            *self.load_tests,
            *self.girders,
            *self.steel,
        )

    @property
    def has_decks(self) -> bool:
        """Also true of a project with nothing in it, which is then told to add a register."""
        planning = self.blocks or self.prices or self.commitments or self.other_works
        planning = planning or self.measurements
        return bool(self.facilities or self.surveys or self.repairs or planning) or not self.read


def find_inputs(folder: Path) -> InputFiles:
    return sort_inputs(_walk(folder))


def sort_inputs(names: Iterable[str]) -> InputFiles:
    """The files by kind of input. `names` are paths from the project folder."""
    by_kind: dict[str, list[str]] = {field.name: [] for field in fields(InputFiles)}
    for name in names:
        path = PurePosixPath(unicodedata.normalize("NFKC", name).lower().strip())
        # Either the folder within data/ that holds the file, or the file's own stem.
        kind = path.parts[1] if len(path.parts) > 2 else path.stem.strip()
        suffixes = _FOLDERS if len(path.parts) > 2 else _SINGLE_TABLES
        if path.suffix in suffixes.get(kind, ()):
            by_kind[kind].append(name)
        elif not path.is_relative_to(REFERENCE):
            by_kind["unread"].append(name)
    return InputFiles(**{kind: tuple(names) for kind, names in by_kind.items()})


def shown(name: str) -> str:
    """A file's name as text that can be printed, even if an old archive left it in Shift-JIS."""
    raw = os.fsencode(name)
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("cp932", "backslashreplace")


def _walk(folder: Path) -> list[str]:
    """The paths of the files under data/, sorted. Links are followed, but each folder only once."""
    names, visited = [], set()

    def raise_unless_missing(error: OSError) -> None:
        if not isinstance(error, FileNotFoundError):
            raise error

    for parent, folders, files in os.walk(
        folder / DATA, onerror=raise_unless_missing, followlinks=True
    ):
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
