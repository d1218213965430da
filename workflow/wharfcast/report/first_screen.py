"""What the page opens on: the state of the port, and what to do this year."""

from collections import defaultdict
from typing import Any

import pandas as pd

from wharfcast.core.tables.frames import records
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.surveys.blocks import in_order
from wharfcast.maintenance.tables import STATES
from wharfcast.report.wording import Wording

_FACILITIES, _CHANGES = 5, 2


def first_screen(tables: Tables, wording: Wording, as_of: int) -> dict[str, Any]:
    ranking, changes = tables["ranking"], tables["changes"]
    ranked = ranking.dropna(subset="rank")
    states = tables["limit_states"].set_index("facility")
    names = ranking[["facility", "name"]]
    return {
        "count": len(ranking),
        "unranked": len(ranking) - len(ranked),
        "urgency": {level: int((ranked["urgency"] == level).sum()) for level in (1, 2)},
        "states": {
            when: [int((states[when] == state).sum()) for state in STATES] for when in states
        },
        "this_year": _this_year(tables, wording, as_of),
        "changes": records(
            wording.table(changes.head(_CHANGES).merge(names, how="left").fillna({"name": ""}))
        ),
        "crossed": int((changes["newly_crossed"] != "").sum()),
        "both_scales": ranked["scale"].nunique() > 1,
    }


def _this_year(tables: Tables, wording: Wording, as_of: int) -> list[tuple[Any, list[str]]]:
    """The facilities with works this year, and then the most urgent, with their actions."""
    actions, plan = tables["actions"], tables["plan"]
    due = actions[(actions["kind"] == "deck") & (actions["year"] <= as_of)]
    ranking = tables["ranking"].reset_index(names="at")
    ranking = ranking.assign(
        trust=ranking["basis"],
        waits=~ranking["facility"].isin(plan["facility"][plan["year"] == as_of]),
    )
    top = ranking[ranking["facility"].isin(due["asset"])]
    top = top.sort_values(["waits", "urgency", "rank"]).head(_FACILITIES).sort_values("at")
    return [
        (row, _steps(due[due["asset"] == row.facility], wording))
        for row in records(wording.table(top))
    ]


def _steps(actions: pd.DataFrame, wording: Wording) -> list[str]:
    blocks = defaultdict[str, list[str]](list)
    for row in records(wording.table(actions)):
        blocks[row.action] += row.block.split(";") if row.block else []
    return [
        wording.t("{action} (block {blocks})", action=action, blocks=", ".join(in_order(own)))
        if own
        else action
        for action, own in blocks.items()
    ]
