"""What moved since the previous assessment, and why."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from wharfcast.audit import causes
from wharfcast.audit.history import History
from wharfcast.audit.manifest import Manifest
from wharfcast.core.locations import RESULTS
from wharfcast.core.members import DECK_MEMBERS
from wharfcast.core.messages import Message, joined
from wharfcast.core.tables.common import MESSAGES, message_table
from wharfcast.core.tables.plain import TextRow, text_rows
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.ranking.tables import CHANGES
from wharfcast.maintenance.settings import Plan

# Pooling lets any new survey nudge every score. A nudge below this is not worth a row.
_NOTICEABLE_SCORE = 0.001
_COMPARED = ("rank", "urgency", "score", "priority", "life_year")
_LIMITS = ("", "caution", "end of life")
_Rows = Callable[[str], Iterable[TextRow]]


@dataclass(frozen=True)
class _Assessment:
    """One side of a comparison. `rows` gives a table's rows by the table's name.

    Tables are read as text, so that those stored by any version of wharfcast can be compared.
    """

    rows: _Rows
    manifest: Manifest

    def by_facility(self, table: str) -> dict[str, list[TextRow]]:
        rows = defaultdict(list)
        for row in self.rows(table):
            rows[row["facility"]].append(
                {k: v for k, v in row.items() if not k.startswith("source_")}
            )
        return rows

    def limits_passed(self) -> dict[str, int]:
        """By facility, the index in `_LIMITS` of the worst limit passed in the assessment year."""
        others = self.manifest.settings.get("members", {})
        governing = [*DECK_MEMBERS, *(name for name in others if others[name]["governs"])]

        def count_passed(row: TextRow) -> int:
            years = (int(row["caution_year"]), int(row["life_year"]))
            return sum(year <= self.manifest.as_of for year in years)

        return {
            facility: max(
                (count_passed(row) for row in rows if row["member"] in governing), default=0
            )
            for facility, rows in self.by_facility("lifetime").items()
        }

    def work_years(self) -> dict[str, str]:
        """By facility, the years in which the programme that was handed over has work on it."""
        # The first release's programme had no length of its own.
        end = self.manifest.as_of + self.manifest.settings["plan"].get("years", Plan().years)
        years = defaultdict(list)
        for row in self.rows("plan"):
            if int(row["year"]) < end:
                years[row["facility"]].append(row["year"])
        return {facility: ";".join(sorted(set(its_years))) for facility, its_years in years.items()}


def changes_since_previous(project: Path, manifest: Manifest) -> Tables:
    """The changes table for the tables now in results/. It is empty for a first assessment."""
    previous = History(project).previous(manifest.identity)
    if previous is None:
        return {"changes": CHANGES.empty(), "messages": MESSAGES.empty()}
    # A damaged copy of these costs only its own part of the comparison, and hides no crossed limit.
    lost = {table for table in ("forecast_rates", "plan") if previous.faults((table,))}

    def unless_lost(rows: _Rows) -> _Rows:
        return lambda table: () if table in lost else rows(table)

    def present_rows(table: str) -> Iterable[TextRow]:
        name = f"{RESULTS}/{table}.csv"
        return text_rows(project / name) if name in manifest.results else ()

    # This, and each list made from it, has the previous assessment and then the present one.
    pair = (
        _Assessment(unless_lost(previous.rows), previous.manifest),
        _Assessment(unless_lost(present_rows), manifest),
    )
    rankings, registers, surveys, repairs, rates = (
        [side.by_facility(name) for side in pair]
        for name in ("ranking", "facilities", "surveys", "repairs", "forecast_rates")
    )
    measured = [[side.by_facility(name) for name in causes.MEASURED_COLUMNS] for side in pair]
    passed = [side.limits_passed() for side in pair]
    works = [side.work_years() for side in pair]
    shared = causes.shared_causes(previous.manifest, manifest)
    planning = causes.planning_causes(previous.manifest, manifest)
    surveys_changed = surveys[0] != surveys[1]
    rows = []
    for facility in dict.fromkeys([*rankings[1], *rankings[0]]):
        before, after = (next(iter(ranking[facility]), {}) for ranking in rankings)
        own_causes = causes.register_causes(*(side[facility] for side in registers))
        if after:
            own_causes += causes.survey_causes(*(side[facility] for side in surveys))
        own_causes += causes.repair_causes(*(side[facility] for side in repairs))
        own_causes += causes.measurement_causes(*([t[facility] for t in side] for side in measured))
        passed_before, passed_after = (side.get(facility, 0) for side in passed)
        works_before, works_after = (side.get(facility, "") for side in works)
        figures_moved = (
            passed_after != passed_before
            or works_before != works_after
            or _figures_moved(before, after)
        )
        if not (own_causes or figures_moved or before.get("rank") != after.get("rank")):
            continue
        # A ranking setting can reorder facilities without moving any figure.
        general = [cause for cause, reorders in shared.items() if figures_moved or reorders]
        if figures_moved and surveys_changed and surveys[0][facility] == surveys[1][facility]:
            general += causes.pooling_causes(*(side[facility] for side in rates))
        if works_before != works_after:
            general += planning
        why = [*own_causes, *general] or [Message("other facilities moved")]
        why += causes.model_causes(*(side[facility] for side in rates))
        row: dict[str, Any] = {
            "facility": facility,
            "newly_crossed": _LIMITS[passed_after] if passed_after > passed_before else "",
            "cause": joined(why, Message("; ")),
            "work_years_before": works_before,
            "work_years_after": works_after,
        }
        for name in _COMPARED:
            for when, side in (("before", before), ("after", after)):
                row[f"{name}_{when}"] = float(side[name]) if side.get(name) else None
        rows.append(row)
    rows.sort(key=_importance, reverse=True)
    messages = message_table([], [row["cause"] for row in rows])
    return {"changes": CHANGES.conform(pd.DataFrame(rows)), "messages": messages}


def _importance(row: dict[str, Any]) -> tuple[float, ...]:
    """The sort key of a change: a limit newly crossed, and then the size of each move.

    Joining or leaving the ranking is the largest move of rank.
    """

    def move(name: str) -> float:
        before, after = row[f"{name}_before"], row[f"{name}_after"]
        if before is None or after is None:
            return math.inf if name == "rank" and before != after else 0.0
        return float(abs(after - before))

    return _LIMITS.index(row["newly_crossed"]), *map(move, ("urgency", "rank", "priority", "score"))


def _figures_moved(before: TextRow, after: TextRow) -> bool:
    """Whether a facility's two rows of ranking.csv differ noticeably, apart from the rank."""
    if any(
        before.get(name) != after.get(name) for name in ("urgency", "remaining_years", "life_year")
    ):
        return True
    # The first release stored no priority.
    return any(
        abs(float(before[name] or 0) - float(after[name] or 0)) >= _NOTICEABLE_SCORE
        for name in ("score", "priority")
        if name in before and name in after
    )
