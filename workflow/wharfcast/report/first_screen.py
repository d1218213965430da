"""What the page opens on: the state of the port, and what to do this year."""

import re
from collections import defaultdict
from typing import Any

import pandas as pd

from wharfcast.audit.moves import moves
from wharfcast.core.messages import Translate, catalogue
from wharfcast.core.tables.frames import among, records
from wharfcast.core.tables.schema import Tables
from wharfcast.core.urgency import urgency_names
from wharfcast.decks.surveys.blocks import in_order
from wharfcast.decks.treatments.settings import Repair
from wharfcast.maintenance.repairs.tariffs import cost_basis
from wharfcast.maintenance.tables import FIND_FUNDING, MOMENTS, STATES
from wharfcast.report.due import INSPECTIONS, is_failed_block
from wharfcast.report.headline import urgent, with_works
from wharfcast.report.register import COLUMN_NAMES
from wharfcast.report.wording import SETTING, Wording

_FACILITIES, _CHANGES = 5, 2


def has_only_placeholders(tables: Tables) -> bool:
    """With no prices and no budget, the programme says little, and the ranking comes first."""
    is_placeholder = tables["plan_summary"]["basis"] == cost_basis(Repair())
    return bool(is_placeholder.all() and tables["spending"]["budget"].isna().all())


def first_screen(tables: Tables, wording: Wording, as_of: int, horizon_year: int) -> dict[str, Any]:
    ranking, changes = tables["ranking"], tables["changes"]
    ranked = ranking.dropna(subset="rank")
    states = tables["limit_states"].set_index("facility")
    names, actions = ranking[["facility", "name"]], tables["actions"]
    failed = actions[is_failed_block(actions)].drop_duplicates(["asset", "block"])
    this_year, busy = _this_year(tables, wording, as_of)
    spending, plan = tables["spending"], tables["plan"]
    now, soon = (int((ranked["urgency"] == level).sum()) for level in (1, 2))
    in_programme = plan["year"] <= max(tables["plan_summary"]["last_year"], default=as_of)
    return {
        "headline": urgent(len(ranking), now, soon, horizon_year, wording.t),
        "with_works": with_works(plan["facility"][in_programme].nunique(), wording.t),
        "unranked": len(ranking) - len(ranked),
        "states": {when: _counts(states, when) for when in MOMENTS},
        "moments": _moments(tables["plan_summary"], wording.t, as_of, horizon_year),
        "failed_blocks": len(failed),
        "with_failed_blocks": failed["asset"].nunique(),
        "need_now": spending["need"][spending["year"] == as_of].sum(),
        "this_year": this_year,
        "more_this_year": busy - len(this_year),
        "changes": _changes(changes.head(_CHANGES), names, wording, as_of, horizon_year),
        "crossed": int((changes["newly_crossed"] != "").sum()),
        "both_scales": ranked["scale"].nunique() > 1,
    }


def _counts(states: pd.DataFrame, when: str) -> list[int]:
    """Facilities by the worst limit that they have passed: end of life, repair, caution or none."""
    life, caution, within = (states[when] == state for state in STATES)
    repair = states[f"{when}_past_repair"]
    return [int(own.sum()) for own in (life, repair & ~life, caution & ~repair, within & ~repair)]


def _moments(
    summary: pd.DataFrame, t: Translate, as_of: int, horizon_year: int
) -> list[tuple[str, str]]:
    """The forecast with repairs counts all work up to the horizon, within the programme or not."""
    planned = (
        t("{year}, with the programme and the work after it", year=horizon_year)
        if (summary["last_year"] < horizon_year).any()
        else t("{year}, with the programme", year=horizon_year)
    )
    labels = t("Now, {year}", year=as_of), t("{year}, with no repairs", year=horizon_year), planned
    return list(zip(MOMENTS, labels, strict=True))


def _changes(
    changes: pd.DataFrame, names: pd.DataFrame, wording: Wording, as_of: int, horizon_year: int
) -> list[tuple[Any, str]]:
    """Each row with what moved, in words and not in the tables' codes."""
    table = changes.merge(names, how="left").fillna({"name": ""})
    table["is_listed"] = among(table["facility"], names["facility"])
    urgencies = dict(enumerate(map(wording.t, urgency_names(horizon_year))))
    figures = table.assign(
        **{name: table[name].map(urgencies) for name in ("urgency_before", "urgency_after")}
    )
    plain: list[Any] = figures.astype(object).where(figures.notna(), None).to_dict("records")
    worded = wording.table(table)
    worded["cause"] = [_with_labels(cause, wording) for cause in worded["cause"]]
    return [
        (row, wording.t(moves(own, as_of)).replace("->", "→"))
        for row, own in zip(records(worded), plain, strict=True)
    ]


def _with_labels(cause: str, wording: Wording) -> str:
    """A cause may name settings and the register's columns, by their keys."""
    labels = catalogue(wording.language)

    def label(found: re.Match[str]) -> str:
        if found[0] in COLUMN_NAMES and ("_" in found[0] or wording.language != "en"):
            return wording.t(COLUMN_NAMES[found[0]])
        return labels.get((SETTING, found[0]), found[0])

    return re.sub(r"[a-z][a-z\d_]*(\.[a-z\d_]+)*", label, cause)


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
        waits=~among(ranking["facility"], plan["facility"][plan["year"] == as_of]),
    )
    top = ranking[among(ranking["facility"], due["asset"])]
    top = top.sort_values(["waits", "urgency", "rank"]).head(_FACILITIES).sort_values("at")
    listed = [
        (row, _steps(due[due["asset"] == row.facility], wording))
        for row in records(wording.table(top))
    ]
    return listed, due["asset"].nunique()


def _steps(actions: pd.DataFrame, wording: Wording) -> list[str]:
    blocks = defaultdict[str, list[str]](list)
    is_visit = actions["action"].isin(INSPECTIONS)
    for row, visits in zip(records(wording.table(actions)), is_visit, strict=True):
        members = "" if visits else row.member
        step = f"{row.action} [{members}]" if members else row.action
        blocks[step] += row.block.split(";") if row.block else []
    return [
        wording.t("{action} (block {blocks})", action=action, blocks=", ".join(in_order(own)))
        if own
        else action
        for action, own in blocks.items()
    ]
