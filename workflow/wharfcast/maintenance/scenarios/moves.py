"""Which jobs start or end in another year under a scenario.

Two runs of the queue number their jobs differently, so jobs are paired by what they are: the first
repair of a block's deck with the first, the second with the second, and likewise for protection,
for commitments, and for each method on another member type.
"""

import numpy as np
import pandas as pd

from wharfcast.core.tables.frames import floats
from wharfcast.decks.treatments.settings import Repair
from wharfcast.maintenance.programme.works import one_action
from wharfcast.maintenance.repairs.tariffs import ACCESS
from wharfcast.maintenance.tables import COSTED

_PROTECTION_CLASS = 4
_LINE = ["facility", "block", "member", "kind"]
_PAIR = [*_LINE, "turn"]
_ROUNDING = 1e-6


def jobs_in_turn(works: pd.DataFrame, repair: Repair) -> pd.DataFrame:
    """Each job's first `year`, its `end_year` one, its whole `cost`, and its `turn` in its line.

    The sections into which a small budget divides a job count as that one job.
    """
    first = dict.fromkeys(["facility", "block", "member", "part", "committed", "class"], "first")
    jobs = works.groupby("job").agg(
        first | dict.fromkeys(COSTED, "first") | {"year": "min", "cost": "sum"}
    )
    jobs["end_year"] = works.groupby("job")["year"].max()
    jobs["action"] = one_action(works, ["job"], repair).reindex(jobs.index).fillna(ACCESS)
    jobs["kind"] = np.select(
        [
            jobs["committed"].to_numpy(bool),
            floats(jobs["class"]) == _PROTECTION_CLASS,
            (jobs["member"] != "").to_numpy(bool),
        ],
        ["committed", "protection", ("by " + jobs["action"]).to_numpy(object)],
        "repair",
    )
    jobs = jobs.sort_values(["year", "job"]).reset_index()
    jobs["turn"] = _turns(jobs)
    kept = dict.fromkeys(["year", "action", *COSTED], "first")
    return jobs.groupby(_PAIR, as_index=False).agg(kept | {"cost": "sum", "end_year": "max"})


def _turns(jobs: pd.DataFrame) -> list[int]:
    """A section joins the job before it on its line, until the sections make up the block."""
    turns, so_far = [], dict[int, tuple[int, float]]()
    lines = jobs.groupby(_LINE).ngroup().tolist()
    for line, part in zip(lines, floats(jobs["part"]).tolist(), strict=True):
        turn, covered = so_far.get(line, (0, 1.0))
        begins = covered + part > 1 + _ROUNDING
        so_far[line] = (turn + 1, part) if begins else (turn, covered + part)
        turns.append(so_far[line][0])
    return turns


def moved_jobs(own: pd.DataFrame, other: pd.DataFrame, last_year: int) -> pd.DataFrame:
    """The jobs of either run that start by `last_year`, and do not start and end alike in both.

    Both tables are from `jobs_in_turn`. A year is empty where that run never starts the job.
    """
    pairs = own.merge(other, on=_PAIR, how="outer", suffixes=("", "_other"))
    pairs = pairs.rename(
        columns={f"{c}_other": f"scenario_{c}" for c in ("year", "cost", "end_year")}
    )
    for column in ("action", *COSTED):
        pairs[column] = pairs[column].fillna(pairs[f"{column}_other"])
    year, scenario_year = floats(pairs["year"]), floats(pairs["scenario_year"])
    pairs = pairs.assign(years_later=scenario_year - year, earlier=np.fmin(year, scenario_year))
    ends_apart = floats(pairs["end_year"]) != floats(pairs["scenario_end_year"])
    moved: pd.DataFrame = pairs[
        ((year != scenario_year) | ends_apart) & (pairs["earlier"] <= last_year)
    ]
    return moved.sort_values(["earlier", *_PAIR])
