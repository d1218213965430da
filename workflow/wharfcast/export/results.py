"""The results of a finished run, and each facility's part of them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from wharfcast.audit.manifest import Manifest
from wharfcast.audit.stored_words import coded_messages
from wharfcast.core.distant_years import year_or_after
from wharfcast.core.locations import MANIFEST, RESULTS
from wharfcast.core.tables.frames import records
from wharfcast.core.tables.schema import Tables
from wharfcast.project.tables import read_table
from wharfcast.report.measured import MEASUREMENTS, lives
from wharfcast.report.wording import Wording
from wharfcast.settings.schema import Settings
from wharfcast.sheets.years import fiscal_year

_TABLES = (
    *("facilities", "ranking", "ratings", "members", "condition", "lifetime", "forecast"),
    *("repair_forecast", "measured_limits", *MEASUREMENTS, "inspections", "actions", "repairs"),
    *("works", "plan_summary", "strategies", "problems", "surveys", "evidence"),
)


@dataclass(frozen=True)
class Facility:
    """`tables` hold this facility's rows alone, and the port's `plan_summary`."""

    tables: Tables
    results: "Results"

    def rows(self, name: str) -> list[Any]:
        """In the project's language. None from a table that the project lacks."""
        return records(self.results.wording.table(self.tables[name])) if name in self.tables else []

    def life(self, year: Any) -> int | str:
        """A number where the year is near enough to be named."""
        if pd.isna(year):
            return ""
        text = self.results.wording.t(year_or_after(int(year), self.results.as_of))
        return int(text) if text.isdigit() else text

    def fiscal_year(self, year: int) -> str:
        settings = self.results.settings
        return fiscal_year(int(year), settings.language, settings.fiscal_year_starts)


class Results:
    def __init__(self, folder: Path, settings: Settings) -> None:
        self.manifest, self.settings = Manifest.read(folder / MANIFEST), settings
        self.as_of = self.manifest.as_of
        self.horizon_year = self.as_of + settings.forecast.horizon
        said = pd.DataFrame(coded_messages(folder).items(), columns=["message", "coded"])
        self.wording = Wording(settings.language, said)
        paths = {name: f"{RESULTS}/{name}.csv" for name in _TABLES}
        tables = {n: read_table(folder / p) for n, p in paths.items() if p in self.manifest.results}
        self._plan = tables.pop("plan_summary")
        self.ranked = int(tables["ranking"]["rank"].count())
        actions = tables["actions"][tables["actions"]["kind"] == "deck"]
        tables |= {"actions": actions.assign(facility=actions["asset"]), "lifetime": lives(tables)}
        self._tables = tables
        self._rows = {name: table.groupby("facility").indices for name, table in tables.items()}

    def of(self, facility: str) -> Facility:
        tables = {
            name: table.iloc[self._rows[name].get(facility, [])]
            for name, table in self._tables.items()
        }
        return Facility(tables | {"plan_summary": self._plan}, self)
