"""The values of the `scenario` wildcard.

A value is a digest of the scenario's changes. Its name is the user's text, which a path or a
wildcard could not hold, and renaming a scenario therefore plans nothing again.
"""

import json
from dataclasses import dataclass
from typing import Self

from wharfcast.core.storage import digest
from wharfcast.settings.schema import Settings

_LENGTH = 12


@dataclass(frozen=True)
class ScenarioJobs:
    """`settings` are by wildcard value. `places` pairs each name with an index into them.

    Scenarios that make the same changes share one job.
    """

    settings: dict[str, Settings]
    places: list[tuple[str, int]]

    @classmethod
    def of(cls, project: Settings) -> Self:
        values = {
            name: digest(json.dumps(changes))[:_LENGTH]
            for name, changes in project.scenarios.items()
        }
        settings = {value: project.of_scenario(name) for name, value in values.items()}
        return cls(settings, [(name, list(settings).index(v)) for name, v in values.items()])

    def name_of(self, value: str) -> str:
        """Scenarios with the same changes share a job, which goes by the first."""
        return next(name for name, at in self.places if at == list(self.settings).index(value))
