"""Checks a project against its manifest. It writes nothing."""

from collections.abc import Iterator
from pathlib import Path

from wharfcast.audit.history import History
from wharfcast.audit.manifest import Manifest, RecordError, differing_settings
from wharfcast.audit.provenance import input_hashes, product_digest, versions
from wharfcast.locations import HISTORY, MANIFEST, RESULTS
from wharfcast.problems import Problems
from wharfcast.reading.discovery import find_inputs, shown
from wharfcast.settings.loading import SETTINGS_FILE, read_settings
from wharfcast.storage import read_json, sha256


def result_faults(folder: Path) -> list[str]:
    """Each way in which results/ is not what the present inputs, settings and code would give."""
    try:
        manifest = Manifest.read(folder / MANIFEST)
    except RecordError as error:
        return [f"no completed run: {error}"]
    faults = list(_changed_sources(folder, manifest))
    is_stale, intact = bool(faults), []
    for name, recorded in manifest.results.items():
        if fault := _file_fault(folder, name, recorded):
            faults.append(fault)
        else:
            intact.append(name)
    if read_json(folder / MANIFEST).get("identity") != manifest.identity:
        faults.append(f"edited: {MANIFEST}")
    if is_stale and intact:
        faults.append(f"stale (out of date, or may be): {', '.join(intact)}")
    return faults


def _file_fault(folder: Path, name: str, recorded: str) -> str | None:
    found = sha256(folder / name)
    return None if found == recorded else f"{'edited' if found else 'missing'}: {shown(name)}"


def _changed_sources(folder: Path, manifest: Manifest) -> Iterator[str]:
    files = find_inputs(folder)
    present = input_hashes(folder, files)
    for name in sorted(present.keys() | manifest.inputs.keys()):
        if name not in manifest.inputs:
            yield f"new input: {shown(name)}"
        elif present.get(name) != manifest.inputs[name]:
            yield f"{'edited' if present.get(name) else 'missing'} input: {shown(name)}"
    for name in sorted(set(files.unread) ^ set(manifest.unread)):
        yield f"{'new' if name in files.unread else 'removed'} file that is not read: {shown(name)}"
    problems = Problems()
    settings = read_settings(folder, problems).model_dump(mode="json")
    if problems.errors:
        yield f"edited: {SETTINGS_FILE}, which now has errors"
    elif keys := differing_settings(manifest.settings, settings):
        yield f"settings differ from {SETTINGS_FILE}: {', '.join(keys)}"
    if (manifest.code, manifest.versions) != (product_digest(), versions()):
        yield "wharfcast or its libraries changed since the run"


def history_faults(folder: Path) -> list[str]:
    """Each stored table or input that differs from the manifest of its assessment."""
    faults, expected = [], {}
    for assessment in History(folder).assessments():
        try:
            manifest = Manifest.read(assessment / "manifest.json")
        except RecordError as error:
            faults.append(str(error))
            continue
        for name in manifest.kept_files:
            expected[f"{HISTORY}/{assessment.name}/{name}"] = manifest.results[f"{RESULTS}/{name}"]
        expected.update(
            {f"{HISTORY}/inputs/{content}": content for content in manifest.inputs.values()}
        )
    return faults + [
        fault for name, content in expected.items() if (fault := _file_fault(folder, name, content))
    ]
