"""Reads result tables as text, for commands that should not wait for pandas to load."""

import csv
from collections.abc import Iterator
from pathlib import Path

# A spreadsheet takes text that begins with one of these for a formula, so an apostrophe is put
# before the text. A leading apostrophe is guarded too, so that reading undoes writing exactly.
GUARDED = ("=", "+", "-", "@", "\t", "\r", "'")
GUARD = "'"

TextRow = dict[str, str]


def text_rows(path: Path, facility: str | None = None) -> Iterator[TextRow]:
    """A table's rows, or those of one facility. A table that was not written has none."""
    if not path.exists():
        return
    with path.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            if facility is None or row["facility"].removeprefix(GUARD) == facility:
                yield {column: (cell or "").removeprefix(GUARD) for column, cell in row.items()}
