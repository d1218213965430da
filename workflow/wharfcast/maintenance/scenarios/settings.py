"""The `scenarios:` setting, and the settings that each scenario stands for."""

import json
from collections.abc import Callable
from typing import Any, Self

from pydantic import Field, TypeAdapter, ValidationInfo, field_validator, model_validator

from wharfcast.core.messages import Message
from wharfcast.core.settings import Section, Text
from wharfcast.decks.treatments.settings import Repair
from wharfcast.maintenance.settings import MaintenanceSettings, Plan

# Each scenario is a simulation of the whole plan, with a search for the budget needed.
MOST_SCENARIOS = 20
SECTIONS = ("plan", "repair")
# Each of these is one statement, whose entries mean nothing apart from each other.
_REPLACED_WHOLE = ("budget", "standard", "grades")


class _Changed(Section):
    """The project's two sections, with a scenario's changes made."""

    plan: Plan
    repair: Repair

    @model_validator(mode="before")
    @classmethod
    def _shares_the_forecasts(cls, given: Any) -> Any:
        if isinstance(given, dict) and (others := [key for key in given if key not in SECTIONS]):
            message = Message(
                "has the key '{key}'; expected only plan and repair, with their settings under"
                " them. Scenarios share the project's forecasts, so any other change needs a run"
                " of its own"
            )
            raise ValueError(message.format(key=others[0]))
        return given


class ScenarioSettings(MaintenanceSettings):
    scenarios: dict[Text, Any] = Field(default={})
    """Up to 20 named changes to `plan` and `repair`, each planned beside the project's own
    programme: `{cut: {plan: {budget: 24000}}}`. See [scenarios](money.md#scenarios)."""

    @field_validator("scenarios", mode="before")
    @classmethod
    def _may_be_left_empty(cls, given: Any) -> Any:
        return {} if given is None else given

    @field_validator("scenarios")
    @classmethod
    def _are_sound(cls, scenarios: dict[str, Any], info: ValidationInfo) -> Any:
        if len(scenarios) > MOST_SCENARIOS:
            message = Message("lists {count} scenarios; expected at most {most}")
            raise ValueError(message.format(count=len(scenarios), most=MOST_SCENARIOS))
        if not all(name.strip() for name in scenarios):
            raise ValueError(Message("has a scenario with no name; expected a name for each"))
        # A section with a fault of its own has been reported, and has nothing to be changed.
        if not all(section in info.data for section in SECTIONS):
            return {}
        _changed(info.data["plan"], info.data["repair"], scenarios)
        # As plain data, so that the manifest and history/ hold what was validated.
        return json.loads(json.dumps(_with_text_keys(scenarios), default=str))

    @property
    def methods_of_scenarios(self) -> set[str]:
        """A method that only a scenario defines still needs its rows in the price list."""
        return {
            method for name in self.scenarios for method in self.of_scenario(name).repair.methods
        }

    def of_scenario(self, name: str) -> Self:
        """The settings of the separate run that the scenario equals."""
        changed = _changed(self.plan, self.repair, {name: self.scenarios[name]})[name]
        return self.model_copy(update=dict(changed) | {"scenarios": {}})


def _changed(plan: Plan, repair: Repair, scenarios: dict[str, Any]) -> dict[str, _Changed]:
    """Raises pydantic's `ValidationError`, whose places begin with the scenario's name."""
    own = {"plan": plan.model_dump(mode="json"), "repair": repair.model_dump(mode="json")}
    merged = {}
    for name, changes in _with_text_keys(scenarios).items():
        if isinstance(changes, dict):
            changes = own | {
                key: _merged(own.get(key), value)
                for key, value in changes.items()
                if key not in SECTIONS or value not in (None, {})
            }
        merged[name] = changes
    return _BY_NAME.validate_python(merged)


_BY_NAME = TypeAdapter(dict[str, _Changed], config={"defer_build": True})


def _merged(own: Any, change: Any) -> Any:
    """Mappings change key by key, and `{}` empties one."""
    if not (isinstance(own, dict) and isinstance(change, dict) and change):
        return change
    grades = change.get("grades")
    if isinstance(grades, dict) and set(grades) != set(own.get("cost", grades)):
        # A method's costs go with the grades that it treats.
        own = {key: value for key, value in own.items() if key != "cost"}
    return own | {
        key: value if key in _REPLACED_WHOLE else _merged(own.get(key), value)
        for key, value in change.items()
    }


def _with_text_keys(given: Any) -> Any:
    """YAML reads a year or the grade 0 as a number, where JSON has only text for keys."""
    if not isinstance(given, dict):
        return given
    return {str(key): _with_text_keys(value) for key, value in given.items()}


def described(changes: Any, label_of: Callable[[str], str] = str) -> list[str]:
    """Each change as `plan.budget: 24000`. `label_of` may put a setting's key into other words."""
    return [
        line
        for section, settings in (changes or {}).items()
        for key, value in (settings or {}).items()
        for line in _entries(label_of(f"{section}.{key}"), value)
    ]


def _entries(label: str, value: Any) -> list[str]:
    if not (isinstance(value, dict) and value):
        return [f"{label}: {json.dumps(value, ensure_ascii=False)}"]
    return [line for key in value for line in _entries(f"{label} / {key}", value[key])]
