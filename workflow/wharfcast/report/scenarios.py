"""The scenarios side by side, for the page."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from wharfcast.core.messages import Translate
from wharfcast.core.tables.frames import records
from wharfcast.core.tables.schema import Tables
from wharfcast.maintenance.scenarios.settings import described
from wharfcast.report.programme import unit_of
from wharfcast.report.wording import Wording
from wharfcast.settings.schema import Settings


class Scenario(NamedTuple):
    """`summary` is its row of scenarios.csv. `costs` are by year, and `moves` the first few."""

    label: str
    changes: list[str]
    summary: Any
    costs: dict[int, Any]
    moves: list[Any]
    moved: str


@dataclass(frozen=True)
class SideBySide:
    """The project's own settings come first. `years` is empty where units of cost are mixed."""

    years: list[int]
    scenarios: list[Scenario]
    ends_together: bool


def side_by_side(
    tables: Tables, settings: Settings, wording: Wording, label_of: Callable[[str], str], most: int
) -> SideBySide | None:
    """`label_of` gives the reader's name for a setting."""
    if "scenarios" not in tables or tables["scenarios"].empty:
        return None
    summaries, costs, t = tables["scenarios"], tables["scenario_costs"], wording.t
    costs = costs.iloc[:0] if summaries["programme_cost"].hasnans else costs
    names = tables["ranking"][["facility", "name"]].reset_index(names="at")
    scenarios = []
    for summary in records(summaries):
        own_costs, moves = (
            table[table["scenario"] == summary.scenario]
            for table in (costs, tables["scenario_moves"])
        )
        shown = moves.head(most).merge(names, how="left")
        shown = shown.assign(money=[unit_of(row, t) for row in records(shown)])
        scenarios.append(
            Scenario(
                summary.scenario or t("The project's own settings"),
                described(settings.scenarios.get(summary.scenario), label_of),
                summary,
                {row.year: row for row in records(own_costs)},
                records(wording.table(shown)),
                _how_jobs_moved(moves, t),
            )
        )
    return SideBySide(
        sorted(set(costs["year"].tolist())), scenarios, summaries["last_year"].nunique() == 1
    )


def _how_jobs_moved(moves: pd.DataFrame, t: Translate) -> str:
    shifts = moves["years_later"].dropna()
    later, earlier = shifts[shifts > 0], -shifts[shifts < 0]
    ends = (moves["scenario_end_year"] - moves["end_year"])[shifts.index[shifts == 0]]
    slower, faster = int((ends > 0).sum()), int((ends < 0).sum())
    dropped, added = (int(moves[column].isna().sum()) for column in ("scenario_year", "year"))
    parts = [
        len(later) and t("{n:,} later, by up to {most} yr", n=len(later), most=later.max()),
        len(earlier) and t("{n:,} earlier, by up to {most} yr", n=len(earlier), most=earlier.max()),
        slower and t("{n:,} begun in the same year but finished later", n=slower),
        faster and t("{n:,} begun in the same year but finished sooner", n=faster),
        dropped and t("{n:,} no longer planned", n=dropped),
        added and t("{n:,} newly planned", n=added),
    ]
    return t("; ").join(part for part in parts if isinstance(part, str)) or t("No job moves")
