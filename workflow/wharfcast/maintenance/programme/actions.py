"""The works and shortfalls of the programme, as actions."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import pandas as pd

from wharfcast.core.members import DECK_MEMBERS, listed, plural
from wharfcast.core.messages import Message, sentences, stock, term
from wharfcast.core.tables.common import assessment_year, with_reasons
from wharfcast.core.tables.frames import floats
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.surveys.blocks import in_order, named_blocks
from wharfcast.decks.treatments.settings import CLOSURE, Repair
from wharfcast.maintenance.programme.equations.queue import OVERDUE, Hold
from wharfcast.maintenance.programme.reasons import SENTENCE_GAPS, price
from wharfcast.maintenance.programme.results import TOO_DEAR
from wharfcast.maintenance.programme.works import summed
from wharfcast.maintenance.tables import COMMITTED, FIND_FUNDING, OTHER, OTHER_WORK, WAITS

PLAN_REPAIR, LIMIT_LOADS = stock("plan_repair"), stock("consider_limiting_loads")
_ITEM = ["facility", "block", "member"]
_COLUMNS = [*_ITEM, "action", "year", "reason", "reason_ja"]


def work_actions(tables: Tables, repair: Repair) -> list[pd.DataFrame]:
    """Tables of actions: the programme's works, later works, and decks that lack money.

    Each has a `facility`, `block`, `member`, `action`, `year`, and the reasons. Within the
    programme there is a row for each line of the queue that is funded, and after it one for each
    facility, member type and year, with its blocks joined by semicolons.
    """
    works, queue = tables["works"], tables["queue"]
    funded = queue[queue["funded"]]
    funded = funded.assign(cost=funded["paid"], committed=funded["status"] == COMMITTED)
    after_programme, by = works[~works["in_programme"]], ["facility", "year", "member"]
    labels = dict.fromkeys(["cost_unit", "basis", "currency"], "first") | {"committed": "all"}
    later = summed(after_programme, by, repair).join(after_programme.groupby(by).agg(labels), on=by)
    blocks: dict[tuple[object, ...], list[str]] = defaultdict(list)
    for *key, block in zip(
        *(after_programme[name].tolist() for name in (*by, "block")), strict=True
    ):
        blocks[tuple(key)].append(block)
    keys = zip(*(later[name].tolist() for name in by), strict=True)
    later["block"] = [";".join(in_order(blocks[key])) for key in keys]
    unfunded = tables["unfunded"].assign(action=FIND_FUNDING, block="", member="")
    decks = tables["inspections"][tables["inspections"]["member"].isin(DECK_MEMBERS)]
    unsurveyed = set(decks["facility"][decks["surveyed"].isna()])

    def early_work(row: Any) -> Message:
        if row.committed or row.member or row.facility not in unsurveyed:
            return _work(row)
        caveat = Message("Survey first: some of its slabs or beams have never been seen.")
        return sentences([_work(row), caveat])

    early = with_reasons(funded, early_work)
    for name, gap in SENTENCE_GAPS.items():
        early[name] = early[name].astype("str") + (gap + funded[name]).mask(funded["committed"], "")
    actions = [early, with_reasons(later, _work), with_reasons(unfunded, _shortfall)]
    return [rows[_COLUMNS] for rows in actions]


def overdue_members(tables: Tables) -> pd.DataFrame:
    """The queue's lines for other member types that are past a limit in the assessment year."""
    queue = tables["queue"]
    is_now = (floats(queue["year"]) == assessment_year(tables)) & (
        floats(queue["class"]) <= OVERDUE
    )
    is_member = (queue["member"] != "") & (queue["cause"] != OTHER_WORK)
    return queue[is_member & pd.Series(is_now, queue.index)]


def need_actions(tables: Tables) -> list[pd.DataFrame]:
    """Three tables of actions for needs off the deck.

    They are for needs that have no price, that are still short of money in the programme's last
    year, and that are of class 1 now but are not finished this year.
    """
    queue, overdue = tables["queue"], overdue_members(tables)
    lines = queue[(queue["member"] != "") & queue["class"].notna()]
    lines = lines.assign(limit_passed=lines.index.isin(overdue.index))
    key = [*_ITEM, "action"]
    unpriced = lines[lines["status"] == WAITS[Hold.NO_PRICE]].drop_duplicates(_ITEM)
    last = lines[floats(lines["year"]) == tables["plan_summary"]["last_year"].astype(float).max()]
    waits_for_money = [WAITS[hold] for hold in (Hold.NONE, Hold.TOO_DEAR, Hold.ONE_YEAR)]
    is_short = last["status"].isin(waits_for_money) & (floats(last["class"]) <= OVERDUE)
    short = (
        lines[~lines["funded"] & (floats(lines["class"]) <= OVERDUE)]
        .merge(last[is_short][key].drop_duplicates())
        .drop_duplicates(key)
    )
    is_finished = floats(lines["paid"]) >= floats(lines["cost"]) * (1 - 1e-9)
    grave = lines[lines["limit_passed"] & (floats(lines["class"]) == 1) & ~is_finished]
    return [
        _with_opening(unpriced.assign(action=PLAN_REPAIR), _unpriced),
        _with_opening(short.assign(action=FIND_FUNDING), _short_of_money),
        _with_opening(grave.assign(action=LIMIT_LOADS), _grave),
    ]


def _with_opening(lines: pd.DataFrame, say: Callable[[Any], Message]) -> pd.DataFrame:
    """`lines`, with the sentence that `say` words put before the reasons that they have."""
    rows = with_reasons(lines, say)
    return rows.assign(
        **{
            name: rows[name].astype("str") + gap + lines[name]
            for name, gap in SENTENCE_GAPS.items()
        }
    )


def _unpriced(row: Any) -> Message:
    return Message(
        "Price the work on the {members} in data/prices.csv. A price per member also needs a survey"
        " that counts them."
    ).format(members=plural(row.member))


def _short_of_money(row: Any) -> Message:
    text = Message("The budget does not reach this work within the programme: {price}.")
    return text.format(price=price(row, row.cost))


def _grave(row: Any) -> Message:
    text = Message("The {members} are not repaired in {year}; consider limiting the loads.")
    return text.format(members=plural(row.member), year=row.year)


def _work(row: Any) -> Message:
    """What a funded or committed work costs, and on which members."""
    facts = {
        "price": price(row, row.cost),
        "members": plural(row.member) if row.member else listed(DECK_MEMBERS),
        "basis": term(row.basis),
    }
    if row.committed:
        return Message("Already decided, for the {members}: {price}.").format(**facts)
    if row.action == CLOSURE:
        return Message("Closing is the plan's choice: {price}.").format(**facts)
    if row.member == OTHER:
        return Message("Planned: {price} ({basis}).").format(**facts)
    return Message("Planned for the {members}: {price} ({basis}).").format(**facts)


def _shortfall(row: Any) -> Message:
    """Why a facility's deck needs more money, from its row of the `unfunded` table."""
    cost = price(row, row.cost)
    if row.cause == TOO_DEAR:
        return Message(
            "This budget cannot fund it at all, even in sections. The work that is due on the deck"
            " costs {price}."
        ).format(price=cost)
    waiting = (
        Message("the deck in {blocks}").format(blocks=named_blocks(row.blocks.split(";")))
        if row.blocks
        else Message("part or all of the deck")
    )
    wait = Message(
        "The budget leaves {waiting} past the repair limit longer than need be, by up to"
        " {years} year(s)."
    ).format(waiting=waiting, years=row.longest_wait)
    outlook = (
        Message("The plan never clears all of it.")
        if pd.isna(row.clear_year)
        else Message("The plan clears it by {year}.").format(year=row.clear_year)
    )
    remedy = Message("To avoid the wait, work costing {price} would have to be done in {year}.")
    return sentences([wait, outlook, remedy.format(price=cost, year=row.year)])
