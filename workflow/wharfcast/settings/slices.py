"""A stage sees only the settings that its rule declares, so its cache key cannot miss one.

Those settings are the stage's *slice*, and the rule is its Snakemake rule.
"""

from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel

from wharfcast.settings.schema import Settings


def take_slice(settings: Settings, keys: Iterable[str]) -> dict[str, Any]:
    """The values of `keys`, each a top-level name or `section.name`."""
    plain = settings.model_dump(mode="json")
    return {
        key: plain[key] if key in plain else plain[key.split(".")[0]][key.split(".")[1]]
        for key in keys
    }


def from_slice(values: dict[str, Any]) -> Settings:
    """Settings that raise AttributeError for anything outside the slice."""
    whole = {key: value for key, value in values.items() if "." not in key}
    parts: dict[str, dict[str, Any]] = {}
    for key in values.keys() - whole.keys():
        section, name = key.split(".")
        parts.setdefault(section, {})[name] = values[key]
    settings = Settings.model_validate(whole | parts)
    _keep_only(settings, whole.keys() | parts.keys())
    for section, given in parts.items():
        _keep_only(getattr(settings, section), given)
    return settings


def _keep_only(model: BaseModel, names: Iterable[str]) -> None:
    for name in vars(model).keys() - set(names):
        del vars(model)[name]
