"""One assessment's folder in history/. Nothing is read from it unless it matches its hash."""

import csv
import hashlib
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import yaml

from wharfcast.audit.manifest import Manifest, RecordError
from wharfcast.core.locations import HISTORY, RESULTS, SETTINGS_FILE
from wharfcast.core.messages import Message, template
from wharfcast.core.tables.plain import GUARD, TextRow

FOLDER_NAME = re.compile(r"\d{4,}-\d{4}-[0-9a-f]{12}", re.ASCII)


def original_bytes(path: Path, content: str) -> bytes | None:
    """The bytes whose SHA-256 is `content`, if the file has them or only its line ends differ."""
    try:
        raw = path.read_bytes()
    except OSError:
        return None
    return next((b for b in _before_git(raw) if hashlib.sha256(b).hexdigest() == content), None)


def _before_git(raw: bytes) -> Iterator[bytes]:
    """The bytes as they are, then as they may have been before Git changed their line ends."""
    yield raw
    plain = raw.replace(b"\r\n", b"\n")
    yield plain
    yield plain.replace(b"\n", b"\r\n")
    # Excel ends rows with CR LF, but breaks lines within a quoted cell with LF alone.
    parts = enumerate(plain.split(b'"'))
    yield b'"'.join(part if n % 2 else part.replace(b"\n", b"\r\n") for n, part in parts)


def damage(path: Path, name: str) -> Message:
    """What to say of a file that is not as it was recorded."""
    fault = template("edited: {name}") if path.exists() else template("missing: {name}")
    return Message(fault).format(name=name)


@dataclass(frozen=True)
class StoredAssessment:
    """`folder` need not exist: the log may name one that was deleted."""

    folder: Path

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def number(self) -> int:
        return int(self.name.split("-")[0])

    @property
    def identity(self) -> str:
        return self.name.split("-")[2]

    @cached_property
    def manifest(self) -> Manifest:
        """The manifest. Raises `RecordError` if it is damaged, or belongs to another folder."""
        if not self.folder.is_dir():
            raise RecordError(damage(self.folder, f"{HISTORY}/{self.name}"))
        path = self.folder / "manifest.json"
        manifest = Manifest.read(path, f"{HISTORY}/{self.name}/{path.name}")
        if not manifest.is_exactly(path) or not self.name.endswith(manifest.label):
            raise RecordError(self._damage(path.name))
        return manifest

    def rows(self, table: str) -> Iterator[TextRow]:
        """A stored table's rows; none if it was not kept. Raises `RecordError` if it is damaged."""
        if f"{table}.csv" in self.manifest.kept_files:
            text = self._content(f"{table}.csv").decode("utf-8-sig")
            for row in csv.DictReader(io.StringIO(text, newline="")):
                yield {column: cell.removeprefix(GUARD) for column, cell in row.items()}

    def faults(self, only: tuple[str, ...] = ()) -> list[Message]:
        """Each missing or altered file. `only` limits the check to the manifest and some tables."""
        try:
            names = self.manifest.kept_files
        except RecordError as error:
            return [error.message]
        faults = [] if only or self._settings_are_intact() else [self._damage(SETTINGS_FILE)]
        for name in names:
            try:
                if not only or name.removesuffix(".csv") in only:
                    self._content(name)
            except RecordError as error:
                faults.append(error.message)
        return faults

    def _content(self, name: str) -> bytes:
        content = original_bytes(self.folder / name, self.manifest.results[f"{RESULTS}/{name}"])
        if content is None:
            raise RecordError(self._damage(name))
        return content

    def _settings_are_intact(self) -> bool:
        try:
            stored = yaml.safe_load((self.folder / SETTINGS_FILE).read_bytes())
        except (OSError, ValueError, yaml.YAMLError):
            return False
        return bool(stored == self.manifest.settings)

    def _damage(self, name: str) -> Message:
        return damage(self.folder / name, f"{HISTORY}/{self.name}/{name}")
