"""Reads config.yaml into `Settings`, and names the line of everything that is wrong in it."""

from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from wharfcast.core.locations import SETTINGS_FILE
from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problems, fold_repeats
from wharfcast.core.settings import Section
from wharfcast.maintenance.scenarios.settings import MOST_SCENARIOS, SECTIONS
from wharfcast.settings.schema import Settings
from wharfcast.sheets.yaml_files import YamlFile
from wharfcast.sheets.years import APRIL


def load_settings(folder: Path | str, overrides: Mapping[str, Any] | None = None) -> Settings:
    """A project's settings, or `BadInputError`.

    `as_of: today` is turned into a year, and so is `latest` where nothing has been surveyed.
    """
    problems = Problems()
    settings = read_settings(Path(folder), problems, overrides)
    problems.raise_errors()
    return settings


def read_settings(
    folder: Path, problems: Problems, overrides: Mapping[str, Any] | None = None
) -> Settings:
    """As `load_settings`, but a faulty setting takes its default so that checking can go on."""
    file = _read_file(folder, file_problems := Problems())
    given, faulty = _merged(file.given, overrides or {}), set[str]()
    if file_problems.errors and not file.given:
        faulty.add("")  # The whole file.
    try:
        settings = Settings.model_validate(given)
    except ValidationError as failure:
        file.report(failure, _known_keys(given))
        faulty |= {str(error["loc"][0]) if error["loc"] else "" for error in failure.errors()}
        settings = _sound_part(given)
    problems += fold_repeats(file_problems)
    settings._faulty_keys = frozenset(faulty)
    surveyed = any(any((folder / "data").glob(f"{name}/*")) for name in ("surveys", "steel"))
    if settings.as_of == "today" or (settings.as_of == "latest" and not surveyed):
        if settings.first_month is None and date.today().month < APRIL:
            message = Message(
                "today counts in its calendar year, so the commitments of the running fiscal year"
                " are left out. Set fiscal_year_starts: 4 for fiscal years, or 1 to keep calendar"
                " years"
            )
            problems.warn("fiscal year", Place(SETTINGS_FILE), message)
        return settings.model_copy(update={"as_of": settings.this_year})
    return settings


def _known_keys(given: dict[str, Any]) -> list[str]:
    """The dotted keys from which one is suggested in place of an unknown key."""
    keys, scenarios = [key for key, _ in leaves(Settings())], given.get("scenarios")
    changeable = [key for key in keys if key.partition(".")[0] in SECTIONS]
    names = list(scenarios)[:MOST_SCENARIOS] if isinstance(scenarios, dict) else []
    return [*keys, *(f"scenarios.{name}.{key}" for name in names for key in changeable)]


def _sound_part(given: dict[str, Any]) -> Settings:
    """The settings without the faulty keys, or without their sections if those stay faulty."""
    # A depth is how much of a fault's path is kept: 3 drops a nested key, and 1 its whole section.
    # Dropping a section can fault another that refers to it, so 1 is tried twice.
    for depth in (3, 2, 1, 1):
        try:
            return Settings.model_validate(given)
        except ValidationError as failure:
            for path in {error["loc"][:depth] for error in failure.errors()}:
                given = _without(given, path)
    try:
        return Settings.model_validate(given)
    except ValidationError:
        return Settings()


def _without(given: dict[Any, Any], path: tuple[object, ...]) -> dict[Any, Any]:
    """A copy of the nested mapping `given`, without the key at `path`."""
    kept = {key: value for key, value in given.items() if (key,) != path[:1]}
    if path[1:] and isinstance(given.get(path[0]), dict):
        kept[path[0]] = _without(given[path[0]], path[1:])
    return kept


def leaves(section: Section, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each single setting: its dotted key, and its value as plain data."""
    for name, plain in section.model_dump(mode="json").items():
        if isinstance(value := getattr(section, name), Section):
            yield from leaves(value, f"{prefix}{name}.")
        else:
            yield prefix + name, plain


def _merged(base: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in overrides.items():
        nested = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _merged(base[key], value) if nested else value
    return merged


def _read_file(folder: Path, problems: Problems) -> YamlFile:
    """config.yaml, or an empty file if there is none. A near miss such as config.yml is refused."""
    file = YamlFile(SETTINGS_FILE, problems)
    if (folder / SETTINGS_FILE).exists():
        file.read(folder / SETTINGS_FILE)
    else:
        for stray in sorted(folder.glob("[cC][oO][nN][fF][iI][gG].[yY]*")):
            message = Message(
                "settings are read only from {settings_file}; rename this file"
            ).format(settings_file=SETTINGS_FILE)
            problems.error("misnamed settings", Place(stray.name), message)
    return file
