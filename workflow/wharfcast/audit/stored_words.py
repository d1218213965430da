"""Puts the English that result tables hold into the reader's language, without loading pandas."""

import json
from collections.abc import Mapping
from pathlib import Path

from wharfcast.core.locations import CACHE
from wharfcast.core.messages import Message, term
from wharfcast.core.tables.plain import text_rows


def coded_messages(folder: Path) -> dict[str, str]:
    """The JSON form of each message of the last run, keyed by its English text."""
    files = [*(folder / CACHE).glob("messages/*.csv"), *(folder / CACHE).glob("*/messages.csv")]
    return {row["message"]: row["coded"] for path in files for row in text_rows(path)}


def as_message(text: str, coded: Mapping[str, str]) -> Message:
    """The translatable message behind a cell's English `text`. `coded` is from `coded_messages`."""
    return Message.from_plain(json.loads(coded[text])) if coded.get(text) else term(text)
