"""Checks a project against its manifest. It writes nothing."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from wharfcast.audit.history import History
from wharfcast.audit.manifest import Manifest, RecordError, differing_settings
from wharfcast.audit.provenance import input_hashes, product_digest, versions
from wharfcast.audit.stored import damage
from wharfcast.core.locations import HISTORY, MANIFEST, SETTINGS_FILE, WORKBOOK
from wharfcast.core.messages import Message, joined
from wharfcast.core.problems import Problems
from wharfcast.core.storage import sha256
from wharfcast.settings.loading import read_settings
from wharfcast.sheets.discovery import find_inputs, shown


def result_faults(folder: Path) -> list[Message]:
    """Each way in which results/ is not what the present inputs, settings and code would give."""
    try:
        manifest = Manifest.read(folder / MANIFEST)
    except RecordError as error:
        return [Message("no completed run: {error}").format(error=error)]
    faults = list(_changed_sources(folder, manifest))
    is_stale, intact = bool(faults), []
    for name, recorded in manifest.results.items():
        if sha256(folder / name) == recorded:
            intact.append(name)
        else:
            faults.append(damage(folder / name, shown(name)))
            if name == WORKBOOK and (folder / name).exists():
                faults[-1] += Message(" (or Excel held it open during the last run)")
    if not manifest.is_exactly(folder / MANIFEST):
        faults.append(Message("edited: {name}").format(name=MANIFEST))
    if is_stale and intact:
        faults.append(
            Message("stale (out of date, or may be): {names}").format(names=joined(intact))
        )
    return faults


def _changed_sources(folder: Path, manifest: Manifest) -> Iterator[Message]:
    """Each input, setting or piece of software that is not as the `manifest` records."""
    files = find_inputs(folder)
    present = input_hashes(folder, files)
    for name in sorted(present.keys() | manifest.inputs.keys()):
        if name not in manifest.inputs:
            yield Message("new input: {name}").format(name=shown(name))
        elif present.get(name) != manifest.inputs[name]:
            yield (
                Message("edited input: {name}").format(name=shown(name))
                if present.get(name)
                else Message("missing input: {name}").format(name=shown(name))
            )
    for name in sorted(set(files.unread) ^ set(manifest.unread)):
        yield (
            Message("new file that is not read: {name}").format(name=shown(name))
            if name in files.unread
            else Message("removed file that is not read: {name}").format(name=shown(name))
        )
    problems = Problems()
    settings = read_settings(folder, problems).model_dump(mode="json")
    if problems.errors:
        yield Message("edited: {settings_file}, which now has errors").format(
            settings_file=SETTINGS_FILE
        )
    elif keys := differing_settings(manifest.settings, settings):
        yield Message("settings differ from {settings_file}: {keys}").format(
            settings_file=SETTINGS_FILE, keys=", ".join(keys)
        )
    if (manifest.code, manifest.versions) != (product_digest(), versions()):
        yield Message("wharfcast or its libraries changed since the run")


def history_faults(folder: Path) -> list[Message]:
    """Each part of history/ that is missing or altered."""
    history = History(folder)
    faults = history.faults()
    # If the newest assessment and its log entry were both deleted, only results/ can show it.
    with suppress(RecordError):
        manifest = Manifest.read(folder / MANIFEST)
        if manifest.is_exactly(folder / MANIFEST) and not history.knows(manifest.identity):
            faults.append(Message("missing: {name}").format(name=f"{HISTORY}/*-{manifest.label}"))
    return faults
