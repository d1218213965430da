"""Which language a command speaks."""

import locale
import os
from pathlib import Path

from wharfcast.core.locations import SETTINGS_FILE
from wharfcast.core.messages import LANGUAGES
from wharfcast.core.problems import Problems


def is_project(folder: Path) -> bool:
    return any((folder / name).exists() for name in ("data", SETTINGS_FILE, "results"))


def language_for(folder: Path, asked: str | None) -> str:
    """The one asked for, or else the project's, or else the system's."""
    return asked or (is_project(folder) and _of_project(folder)) or _of_system()


def _of_project(folder: Path) -> str | None:
    """The language in config.yaml, or None if it is unclear.

    Only this one key is read, so that a fault in another setting is told in that language.
    """
    from wharfcast.sheets.yaml_files import YamlFile

    file = YamlFile(SETTINGS_FILE, Problems())
    if (folder / SETTINGS_FILE).exists():
        file.read(folder / SETTINGS_FILE)
    language = file.given.get("language", None if file.problems.errors else "en")
    return language if language in LANGUAGES else None


def _of_system() -> str:
    variables = map(os.getenv, ("LC_ALL", "LC_MESSAGES", "LANG"))
    # Windows sets none of these, and calls its locale Japanese_Japan.
    name = next(filter(None, variables), None) or locale.setlocale(locale.LC_CTYPE)
    return "ja" if name.lower().startswith("ja") else "en"
