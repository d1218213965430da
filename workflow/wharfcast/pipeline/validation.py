"""Validates the inputs before any job starts, and keeps the result for the rules to read.

As a job it could not do both things that matter: stop every other job when the input is bad, and
trigger none of them when an edit leaves their tables the same.
"""

import os
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from wharfcast.audit import provenance
from wharfcast.audit.manifest import RecordError
from wharfcast.core.garbage_collection import release_free_memory
from wharfcast.core.messages import Message
from wharfcast.core.storage import digest, sha256
from wharfcast.pipeline.receipts import LONG_AGO, Receipt
from wharfcast.pipeline.runs import PLAN
from wharfcast.settings.schema import Settings
from wharfcast.settings.slices import from_slice, take_slice
from wharfcast.sheets.discovery import InputFiles

VALIDATED = f"{PLAN}/validated"
_SETTINGS = (
    *("as_of", "language", "inputs", "members"),
    *("repair", "plan", "strategies", "scenarios", "scales", "capacity.source"),
)
_RECEIPT = f"{VALIDATED}/receipt.json"
_SURVEYS = f"{PLAN}/surveys.json"


def validate(
    folder: Path,
    settings: Settings,
    files: InputFiles,
    hashes: dict[str, str | None],
    before_reading: Callable[[], None],
) -> None:
    """Write the validated tables. Raises `BadInputError`.

    With nothing changed it reads no input, and does not load pandas.
    """
    code = [provenance.code_digest(Path(__file__)), provenance.versions()]
    # An unset month and 1 must hash differently: only the unset one warns in a Japanese project.
    values = take_slice(settings, _SETTINGS) | {"fiscal_year_starts": settings.first_month}
    stamp = digest([values, vars(files), hashes, code])
    receipt = Receipt.read(folder / _RECEIPT)
    if (
        receipt
        and receipt.fingerprint == stamp
        and not receipt.altered(lambda name: sha256(folder / name))
    ):
        return
    before_reading()
    reading = [values["inputs"], values["members"], values["fiscal_year_starts"], code]
    written = _validate(folder, from_slice(values), files, hashes, reading)
    release_free_memory()
    Receipt("validation", "", stamp, written).write(folder / _RECEIPT)


def _validate(
    folder: Path,
    settings: Settings,
    files: InputFiles,
    hashes: dict[str, str | None],
    reading: Any,
) -> dict[str, str | None]:
    from wharfcast.core.tables.common import message_table
    from wharfcast.decks.surveys.cache import CachingReader
    from wharfcast.project.reading import read_inputs
    from wharfcast.project.tables import write_table

    stamps = {name: digest([name, hashes[name], reading]) for name in files.surveys}
    reader = CachingReader(settings.survey_inputs, folder / _SURVEYS, stamps)
    valid = read_inputs(folder, settings, files, reader)
    if moving := [name for name, content in hashes.items() if sha256(folder / name) != content]:
        raise RecordError(
            Message("{moving} changed while it was being read; run again").format(moving=moving[0])
        )
    reader.save()
    shutil.rmtree(folder / VALIDATED, ignore_errors=True)
    (folder / VALIDATED).mkdir(exist_ok=True)
    written = {}
    for name, table in (valid.tables | {"messages": message_table(valid.warnings)}).items():
        relative = f"{VALIDATED}/{name}.csv"
        write_table(name, table, folder / relative)
        # The receipts of a table's readers tell whether it changed, so its date must not.
        os.utime(folder / relative, (LONG_AGO, LONG_AGO))
        written[relative] = sha256(folder / relative)
    return written
