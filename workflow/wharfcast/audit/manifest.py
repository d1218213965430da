"""manifest.json: what an assessment was made from, and what it produced."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

from wharfcast.core.locations import RESULTS
from wharfcast.core.members import MEMBER_TYPES
from wharfcast.core.messages import Message, MessageError
from wharfcast.core.storage import digest, read_json, write_json

FORMAT_VERSION = 1
# What history/ keeps. The long tables are left out: a restored assessment makes them again.
KEPT_TABLES = (
    *("facilities", "surveys", "repairs", "rates", "forecast_rates", "lifetime"),
    *("ranking", "block_ranking", "ratings", "backtest", "changes", "problems"),
    *("lifecycle", "plan", "works", "plan_summary", "budgets", "inspections", "actions"),
    *("strategies", "request", "scenarios", "scenario_costs"),
    *("load_test_fit", "girder_limits", "steel_schedule"),
    *("thickness", "anodes", "cores", "measured_limits"),
)
# These alter how results are made or shown, and no figure.
PRESENTATION_SETTINGS = ("language", "shards")
# Settings whose keys the user chooses.
_USER_MAPPINGS = (
    *("column_aliases", "grade_aliases", "member_aliases", "members"),
    *("methods", "standard", "decks", "budget", "not_before"),
    *("overheads", "strategies", "scenarios"),
)
# A manifest that does not list its kept tables is of the first release, which kept these.
_FIRST_KEPT_TABLES = (
    *("actions", "backtest", "block_ranking", "changes", "facilities", "forecast_rates"),
    *("girder_limits", "inspections", "lifecycle", "lifetime", "load_test_fit", "plan"),
    *("plan_summary", "problems", "ranking", "rates", "repairs", "steel_schedule", "surveys"),
)
_STORED_TYPES = {
    "as_of": int,
    "settings": dict,
    "versions": dict,
    "code": str,
    "inputs": dict,
    "unread": list,
    "results": dict,
}


class RecordError(MessageError):
    """A manifest or the history cannot be used. The message says why."""


def identity_of(inputs: Mapping[str, str | None], settings: dict[str, Any], made_by: object) -> str:
    """The short hash that tells one assessment from another. `made_by` is the code's digest.

    No computed figure is hashed, so another computer's rounding does not change the identity.
    """
    decisive = {key: value for key, value in settings.items() if key not in PRESENTATION_SETTINGS}
    return digest([inputs, decisive, made_by])[:12]


@dataclass(frozen=True)
class Manifest:
    """`inputs` and `results` map paths from the project folder to their SHA-256.

    `kept` names the tables that history/ keeps. It is None in the first release's manifests.
    """

    as_of: int
    settings: dict[str, Any]
    versions: dict[str, str]
    code: str
    inputs: dict[str, str]
    unread: list[str]
    results: dict[str, str]
    kept: list[str] | None = field(default_factory=lambda: list(KEPT_TABLES))

    @property
    def kept_files(self) -> list[str]:
        names = _FIRST_KEPT_TABLES if self.kept is None else self.kept
        return [f"{name}.csv" for name in names if f"{RESULTS}/{name}.csv" in self.results]

    @property
    def identity(self) -> str:
        """The same for assessments with the same inputs, settings and code, on any computer."""
        if self.kept is not None:
            return identity_of(self.inputs, self.settings, self.code)
        # The first release went by the tables' bytes, and its folders keep their names.
        names = (name for name in self.kept_files if name != "changes.csv")
        tables = {name: self.results[f"{RESULTS}/{name}"] for name in names}
        return identity_of(self.inputs, self.settings, tables)

    @property
    def label(self) -> str:
        """How its folder's name in history/ ends."""
        return f"{self.as_of}-{self.identity}"

    def _as_stored(self) -> dict[str, Any]:
        plain = {"format_version": FORMAT_VERSION, "identity": self.identity, **asdict(self)}
        if self.kept is None:
            del plain["kept"]
            return plain
        return plain | {"checksum": digest(plain)}

    def write(self, path: Path) -> None:
        write_json(path, self._as_stored())

    def is_exactly(self, path: Path) -> bool:
        """False if the file that it was read from has been edited."""
        return bool(read_json(path) == self._as_stored())

    @classmethod
    def read(cls, path: Path, name: str = "") -> Self:
        """Raises `RecordError`, which calls the file `name` or else gives its path, if unusable."""
        stored, shown = read_json(path), name or path
        if (
            isinstance(stored, dict)
            and stored.get("format_version", FORMAT_VERSION) != FORMAT_VERSION
        ):
            raise RecordError(
                Message("{path} has format {format_version}; it needs a newer wharfcast").format(
                    path=shown, format_version=stored["format_version"]
                )
            )
        if not (
            isinstance(stored, dict)
            and all(isinstance(stored.get(key), kind) for key, kind in _STORED_TYPES.items())
            and isinstance(stored.get("kept"), list | None)
        ):
            raise RecordError(
                Message("{path} is damaged").format(path=shown)
                if path.exists()
                else Message("{path} is missing").format(path=shown)
            )
        return cls(**{key: stored[key] for key in _STORED_TYPES}, kept=stored.get("kept"))


def differing_settings(before: dict[str, Any], after: dict[str, Any]) -> list[str]:
    """Dotted keys whose values differ. A setting that only one version knows is no difference."""
    keys = []
    for key in sorted(before.keys() & after.keys()):
        old, new = before[key], after[key]
        if key == "members":  # A type that has since been built in is no change of the user's.
            new = {name: new[name] for name in new if name in old or name not in MEMBER_TYPES}
        if key == "methods" and old.keys() == new.keys():  # Methods have gained settings since.
            new = {name: {k: v for k, v in new[name].items() if k in old[name]} for name in new}
        is_section = isinstance(old, dict) and isinstance(new, dict) and key not in _USER_MAPPINGS
        if is_section:
            keys += [f"{key}.{inner}" for inner in differing_settings(old, new)]
        elif old != new:
            keys.append(key)
    return keys


class NotFoundError(MessageError):
    """The user named an assessment or a facility that is not there."""
