"""What the page opens on: the state of the port, and what to do this year."""

from collections import defaultdict
from typing import Any

import pandas as pd

from wharfcast.audit.moves import moves
from wharfcast.core.tables.frames import records
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.surveys.blocks import in_order
from wharfcast.maintenance.tables import DETAILED_INSPECTION, FIND_FUNDING, MOMENTS, STATES
from wharfcast.report.wording import Wording

_FACILITIES, _CHANGES = 5, 2


def first_screen(tables: Tables, wording: Wording, as_of: int) -> dict[str, Any]:
    ranking, changes = tables["ranking"], tables["changes"]
    ranked = ranking.dropna(subset="rank")
    states = tables["limit_states"].set_index("facility")
    names, failed = ranking[["facility", "name"]], _failed_blocks(tables["actions"])
    this_year, busy = _this_year(tables, wording, as_of)
    spending = tables["spending"]
    largest = changes.head(_CHANGES).merge(names, how="left").fillna({"name": ""})
    return {
        "count": len(ranking),
        "unranked": len(ranking) - len(ranked),
        "urgency": {level: int((ranked["urgency"] == level).sum()) for level in (1, 2)},
        "states": {when: _counts(states, when) for when in MOMENTS},
        "failed_blocks": len(failed),
        "with_failed_blocks": failed["asset"].nunique(),
        "need_now": spending["need"][spending["year"] == as_of].sum(),
        "this_year": this_year,
        "more_this_year": busy - len(this_year),
        "changes": [
            (row, moves(plain, as_of))
            for row, plain in zip(records(wording.table(largest)), _plain(largest), strict=True)
        ],
        "crossed": int((changes["newly_crossed"] != "").sum()),
        "both_scales": ranked["scale"].nunique() > 1,
    }


def _counts(states: pd.DataFrame, when: str) -> list[int]:
    """Facilities by the worst limit that they have passed: end of life, repair, caution or none."""
    life, caution, within = (states[when] == state for state in STATES)
    repair = states[f"{when}_past_repair"]
    return [int(own.sum()) for own in (life, repair & ~life, caution & ~repair, within & ~repair)]


def _plain(table: pd.DataFrame) -> list[Any]:
    return table.astype(object).where(table.notna(), None).to_dict("records")


def _failed_blocks(actions: pd.DataFrame) -> pd.DataFrame:
    """Each has a detailed inspection of its own."""
    is_detailed = actions["limit_passed"] & (actions["action"] == DETAILED_INSPECTION)
    return actions[is_detailed & (actions["block"] != "")]


def _this_year(
    tables: Tables, wording: Wording, as_of: int
) -> tuple[list[tuple[Any, list[str]]], int]:
    """Some facilities with their actions, and how many have any.

    Those with works this year are chosen, and then the most urgent.
    """
    actions, plan = tables["actions"], tables["plan"]
    due = actions[(actions["kind"] == "deck") & (actions["year"] <= as_of)]
    if not tables["plan_summary"]["blocks_past"].any():
        # The budget is enough by the programme's end. What waits until then is said beside it.
        due = due[due["action"] != FIND_FUNDING]
    ranking = tables["ranking"].reset_index(names="at")
    ranking = ranking.assign(
        trust=ranking["basis"],
        waits=~ranking["facility"].isin(plan["facility"][plan["year"] == as_of]),
    )
    top = ranking[ranking["facility"].isin(due["asset"])]
    top = top.sort_values(["waits", "urgency", "rank"]).head(_FACILITIES).sort_values("at")
    listed = [
        (row, _steps(due[due["asset"] == row.facility], wording))
        for row in records(wording.table(top))
    ]
    return listed, due["asset"].nunique()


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
