"""Reads config.yaml into `Settings`, and names the line of everything that is wrong in it."""

from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from wharfcast.problems import Place, Problems
from wharfcast.settings.fields import Section
from wharfcast.settings.schema import Settings
from wharfcast.yaml_files import YamlFile

SETTINGS_FILE = "config.yaml"


def load_settings(folder: Path, overrides: Mapping[str, Any] | None = None) -> Settings:
    """A project's settings, or `BadInputError`.

    `as_of: today` is turned into a year, and so is `latest` where nothing has been surveyed.
    """
    problems = Problems()
    settings = read_settings(folder, problems, overrides)
    problems.raise_errors()
    return settings


def read_settings(
    folder: Path, problems: Problems, overrides: Mapping[str, Any] | None = None
) -> Settings:
    """As `load_settings`, but a faulty section takes its defaults so that checking can go on."""
    file = _read_file(folder, problems)
    given = _merged(file.given, overrides or {})
    try:
        settings = Settings.model_validate(given)
    except ValidationError as failure:
        file.report(failure, (key for key, _, _ in leaves(Settings())))
        faulty = {error["loc"][0] for error in failure.errors()}
        settings = Settings.model_validate(
            {key: given[key] for key in given if key in Settings.model_fields and key not in faulty}
        )
    surveyed = any(any((folder / "data").glob(f"{name}/*")) for name in ("surveys", "steel"))
    if settings.as_of == "today" or (settings.as_of == "latest" and not surveyed):
        return settings.model_copy(update={"as_of": date.today().year})
    return settings


def leaves(section: Section, prefix: str = "") -> Iterator[tuple[str, Any, str]]:
    """Each single setting: its dotted key, its value as plain data, and its description."""
    plain = section.model_dump(mode="json")
    for name, field in type(section).model_fields.items():
        value = getattr(section, name)
        if isinstance(value, Section):
            yield from leaves(value, f"{prefix}{name}.")
        else:
            yield prefix + name, plain[name], field.description or ""


def _merged(base: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in overrides.items():
        nested = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _merged(base[key], value) if nested else value
    return merged


def _read_file(folder: Path, problems: Problems) -> YamlFile:
    file = YamlFile(SETTINGS_FILE, problems)
    if (folder / SETTINGS_FILE).exists():
        file.read(folder / SETTINGS_FILE)
    else:
        for stray in sorted(folder.glob("[cC]onfig.y*ml*")):
            message = f"settings are read only from {SETTINGS_FILE}; rename this file"
            problems.error("misnamed settings", Place(stray.name), message)
    return file
