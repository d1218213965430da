"""history/: every distinct completed assessment. Files are added, and never changed.

history/0001-2008-<identity>/   config.yaml, manifest.json and the main tables
history/inputs/<sha256>         each input's content, once
history/log/000001.json         the order in which assessments were current
"""

import shutil
from collections import defaultdict
from contextlib import suppress
from pathlib import Path, PurePosixPath

import yaml

from wharfcast.audit.log import Entry, append_to_log, read_log
from wharfcast.audit.manifest import Manifest, NotFoundError, RecordError
from wharfcast.audit.stored import FOLDER_NAME, StoredAssessment, damage, original_bytes
from wharfcast.core.locations import HISTORY, RESULTS, SETTINGS_FILE
from wharfcast.core.messages import AND, Message, joined
from wharfcast.core.problems import Place, Problems
from wharfcast.core.storage import finish, flush, partial_path, put_in_place, sha256

# What changes.csv is worked out from. Damage to another table does not prevent a comparison.
COMPARED_TABLES = ("facilities", "surveys", "repairs", "lifetime", "ranking")
_GIT_ATTRIBUTES = (
    b"# These files are checked by their hashes, so Git must not alter them.\n* -text\n"
)


class History:
    def __init__(self, project: Path) -> None:
        self._project, self._root = project, project / HISTORY

    def _stored(self) -> list[StoredAssessment]:
        folders = (path for path in self._root.glob("*") if FOLDER_NAME.fullmatch(path.name))
        return sorted(map(StoredAssessment, folders), key=lambda one: (one.number, one.name))

    def _known(self) -> list[StoredAssessment]:
        """The stored assessments, and those that the log names although their folders are gone."""
        logged = (entry.assessment for entry in read_log(self._root) if entry.assessment)
        return list(dict.fromkeys([*self._stored(), *logged]))

    def current_identity(self) -> str | None:
        named = [entry.assessment for entry in read_log(self._root) if entry.assessment]
        return named[-1].identity if named else None

    def previous(self, identity: str) -> StoredAssessment | None:
        """The last undamaged assessment that was current before the assessment `identity`."""
        return self._look_back(identity)[0]

    def _look_back(self, identity: str) -> tuple[StoredAssessment | None, list[Entry]]:
        """The assessment to compare with, and the log from its newest entry back to that one."""
        seen = []
        for entry in reversed(read_log(self._root)):
            seen.append(entry)
            stored = entry.assessment
            if stored and stored.identity != identity and not stored.faults(COMPARED_TABLES):
                return stored, seen
        return None, seen

    def warnings(self, identity: str) -> Problems:
        """Damage and conflicts in the history, from the newest entry back to `previous`."""
        previous, entries = self._look_back(identity)
        looked_at = list(dict.fromkeys(entry.assessment for entry in entries if entry.assessment))
        faults = [entry.fault for entry in entries if not entry.assessment]
        faults += [fault for stored in looked_at for fault in stored.faults()]
        logged = {entry.assessment for entry in read_log(self._root)}
        faults += [
            Message("not in the log: {name}").format(name=f"{HISTORY}/{stored.name}")
            for stored in self._stored()
            if stored not in logged
            and stored.identity != identity
            and stored.number > (previous.number if previous else 0)
        ]
        basis = (
            Message("Changes are measured from assessment {name}.").format(name=previous.name)
            if previous
            else Message("There is no sound earlier assessment, so no changes are listed.")
        )
        problems = Problems()
        for fault in faults:
            message = Message(
                "the history is damaged ({fault}). That part was not used; put it back from a"
                " backup. {basis}"
            ).format(fault=fault, basis=basis)
            problems.warn("damaged history", Place(HISTORY), message)
        for rivals in self._rivals():
            if any(stored in looked_at for stored in rivals):
                message = joined([_conflict(rivals), basis], " ")
                problems.warn("conflict in history", Place(HISTORY), message)
        return problems

    def _rivals(self) -> list[tuple[StoredAssessment, ...]]:
        """Each group of different assessments that got one number, as folders or in the log."""
        groups = defaultdict(set)
        for stored in self._stored():
            groups["folder", stored.number].add(stored)
        for entry in read_log(self._root):
            if entry.assessment:
                groups["log", entry.number].add(entry.assessment)
        rivals = (
            tuple(sorted(group, key=lambda stored: stored.name))
            for group in groups.values()
            if len({stored.identity for stored in group}) > 1
        )
        return list(dict.fromkeys(rivals))

    def conflicts(self) -> list[Message]:
        """Different assessments that share a number. Nothing is lost, so these are not faults."""
        return [_conflict(rivals) for rivals in self._rivals()]

    def faults(self) -> list[Message]:
        """Each log entry, folder, table or input that is missing or altered."""
        faults = [entry.fault for entry in read_log(self._root) if not entry.assessment]
        inputs: dict[str, Path] = {}
        for stored in self._known():
            faults += stored.faults()
            try:
                inputs |= {key: self._input(key) for key in stored.manifest.inputs.values()}
            except RecordError:
                continue
        return faults + [
            damage(path, f"{HISTORY}/inputs/{content}")
            for content, path in inputs.items()
            if original_bytes(path, content) is None
        ]

    def knows(self, identity: str) -> bool:
        return any(stored.identity == identity for stored in self._known())

    def protect_from_git(self) -> None:
        path = self._root / ".gitattributes"
        if self._root.is_dir() and not path.exists():
            partial = partial_path(path)
            partial.write_bytes(_GIT_ATTRIBUTES)
            finish(partial, path)

    def add(self, manifest: Manifest) -> list[Path]:
        """Record the project's present results, and return the paths of the records.

        If this assessment is already stored but damaged, it is stored again under a new number.
        """
        inputs = self._store_inputs(manifest.inputs)
        known = self._known()
        same = (one for one in reversed(known) if one.identity == manifest.identity)
        stored = next((one for one in same if not one.faults()), None)
        if stored is None:
            number = max((one.number for one in known), default=0) + 1
            stored = StoredAssessment(self._root / f"{number:04}-{manifest.label}")
            self._write_assessment(stored.folder, manifest)
        self.protect_from_git()
        return [stored.folder / "manifest.json", append_to_log(self._root, stored), *inputs]

    def _input(self, content: str) -> Path:
        """Where the input whose SHA-256 is `content` is stored."""
        return self._root / "inputs" / content

    def _store_inputs(self, inputs: dict[str, str]) -> list[Path]:
        """Copy the inputs, given as name and hash. If one changed during the run, store none."""
        copies: dict[Path, Path] = {}
        try:
            for name, content in inputs.items():
                stored = self._input(content)
                if stored not in copies and original_bytes(stored, content) is None:
                    copies[stored] = partial_path(stored)
                    _copy_unchanged(self._project, name, content, copies[stored])
            for stored, partial in copies.items():
                finish(partial, stored)
        finally:
            for partial in copies.values():
                partial.unlink(missing_ok=True)
        return [self._input(content) for content in inputs.values()]

    def _write_assessment(self, folder: Path, manifest: Manifest) -> None:
        """Write the folder aside and then rename it, so that it is whole or absent."""
        partial = partial_path(folder)
        partial.mkdir()
        for name in manifest.kept_files:
            result = f"{RESULTS}/{name}"
            _copy_unchanged(self._project, result, manifest.results[result], partial / name)
        (partial / SETTINGS_FILE).write_bytes(_settings_text(manifest))
        manifest.write(partial / "manifest.json")
        for path in partial.iterdir():
            flush(path)
        put_in_place(partial, folder)

    def find(self, wanted: str) -> Path:
        """An assessment by its folder's name or path, or by the number that begins it."""
        known, name = self._stored(), Path(wanted).name
        matches = [
            one
            for one in known
            if name == one.name or (name.isdecimal() and int(name) == one.number)
        ]
        if len(matches) == 1:
            return matches[0].folder
        if matches:
            raise NotFoundError(
                Message("{names} share the number {wanted}; give the whole name of one").format(
                    names=joined((one.name for one in matches), AND), wanted=wanted
                )
            )
        listed = ", ".join(one.name for one in known) or Message("none yet")
        raise NotFoundError(
            Message("there is no assessment '{wanted}' in {folder}; it has: {listed}").format(
                wanted=wanted, folder=self._root, listed=listed
            )
        )

    def restore(self, assessment: Path, destination: Path) -> Manifest:
        """Write an assessment's inputs and settings into an empty or new folder."""
        manifest, files = StoredAssessment(assessment).manifest, {}
        for name, content in manifest.inputs.items():
            parts, raw = PurePosixPath(name).parts, original_bytes(self._input(content), content)
            if parts[0] != "data" or ".." in parts or raw is None:
                raise RecordError(
                    Message(
                        "the stored copy of {name} is missing or altered"
                        " ({history}/inputs/{content})"
                    ).format(name=name, history=HISTORY, content=content)
                )
            files[name] = raw
        for name, raw in (files | {SETTINGS_FILE: _settings_text(manifest)}).items():
            (destination / name).parent.mkdir(parents=True, exist_ok=True)
            (destination / name).write_bytes(raw)
        return manifest


def _copy_unchanged(project: Path, name: str, content: str, copy: Path) -> None:
    """Copy the project's file `name`. Raises `RecordError` unless its hash is `content`."""
    with suppress(FileNotFoundError):
        shutil.copyfile(project / name, copy)
    if sha256(copy) != content:
        raise RecordError(Message("{name} changed during the run; run again").format(name=name))


def _conflict(rivals: tuple[StoredAssessment, ...]) -> Message:
    return Message(
        "assessments {names} were recorded under one number, as happens when two computers run a"
        " synced project. Each is kept; check that data/ has the edits made on both."
    ).format(names=joined((stored.name for stored in rivals), AND))


def _settings_text(manifest: Manifest) -> bytes:
    """Every setting is written out, so that a later change of defaults cannot alter a repeat."""
    return yaml.safe_dump(manifest.settings, allow_unicode=True, encoding="utf-8", sort_keys=False)
