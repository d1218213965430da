"""File names for facilities that are safe on Windows, macOS and Linux, whatever the names hold."""

import re
import unicodedata
from collections.abc import Mapping

_UNSAFE = re.compile(r'[<>:"/\\|?*\[\]]')
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\..*)?", re.IGNORECASE)
# Well within the 255 bytes of a name, and the 218 characters of a path that Excel opens.
_MOST_BYTES = 120


def file_names(names: Mapping[str, str]) -> dict[str, str]:
    """From each facility's name by its identifier. No two differ only in case."""
    files, taken = {}, set[str]()
    for facility, name in sorted(names.items()):
        stem = first = _safe(f"{facility}_{name}" if name and name != facility else facility)
        number = 1
        while stem.casefold() in taken:
            number += 1
            stem = f"{first} ({number})"
        taken.add(stem.casefold())
        files[facility] = f"{stem}.xlsx"
    return files


def _safe(text: str) -> str:
    text = "".join(c if c.isprintable() else " " for c in unicodedata.normalize("NFC", text))
    text = _UNSAFE.sub("_", text).encode()[:_MOST_BYTES].decode(errors="ignore").strip(" .")
    # A command would take a leading hyphen for an option, and ~$ marks Excel's lock files.
    return f"_{text}" if not text or text[0] in "-~" or _DEVICE.fullmatch(text) else text
