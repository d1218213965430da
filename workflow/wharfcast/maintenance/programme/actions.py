"""The works and shortfalls of the programme, as actions."""

from typing import Any

import pandas as pd

from wharfcast.core.members import DECK_MEMBERS, plural
from wharfcast.core.messages import Message, sentences, term
from wharfcast.core.tables.common import with_reasons
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.surveys.blocks import named_blocks
from wharfcast.decks.treatments.settings import CLOSURE
from wharfcast.maintenance.programme.reasons import SENTENCE_GAPS, price
from wharfcast.maintenance.programme.results import TOO_DEAR
from wharfcast.maintenance.tables import COMMITTED, FIND_FUNDING

_COLUMNS = ["facility", "block", "action", "year", "reason", "reason_ja"]


def work_actions(tables: Tables) -> list[pd.DataFrame]:
    """Rows with a `facility`, `block`, `action`, `year`, and the reasons.

    Within the programme there is one for each block and year, and after it for each facility.
    """
    works, plan, queue = tables["works"], tables["plan"], tables["queue"]
    funded = queue[queue["funded"]]
    funded = funded.assign(cost=funded["paid"], committed=funded["status"] == COMMITTED)
    settled = works.groupby(["facility", "year"])["committed"].all()
    later = plan[~plan["year"].isin(funded["year"].unique())].join(settled, on=["facility", "year"])
    unfunded = tables["unfunded"].assign(action=FIND_FUNDING, block="")
    decks = tables["inspections"][tables["inspections"]["member"].isin(DECK_MEMBERS)]
    unseen = set(decks["facility"][decks["surveyed"].isna()])

    def early_work(row: Any) -> Message:
        if row.committed or row.facility not in unseen:
            return _work(row)
        caveat = Message("Survey first: some of its slabs or beams have never been seen.")
        return sentences([_work(row), caveat])

    early = with_reasons(funded, early_work)
    for name, gap in SENTENCE_GAPS.items():
        early[name] = early[name].astype("str") + (gap + funded[name]).mask(funded["committed"], "")
    found = [
        early,
        with_reasons(later.assign(block="", member=""), _work),
        with_reasons(unfunded, _shortfall),
    ]
    return [rows[_COLUMNS] for rows in found]


def _work(row: Any) -> Message:
    cost = price(row, row.cost)
    if row.committed and row.member:
        text = Message("Already decided, for the {members}: {price}.")
        return text.format(members=plural(row.member), price=cost)
    if row.committed:
        return Message("Already decided: {price}.").format(price=cost)
    if row.action == CLOSURE:
        return Message("Closing is the plan's choice: {price}.").format(price=cost)
    return Message("Planned: {price} ({basis}).").format(price=cost, basis=term(row.basis))


def _shortfall(row: Any) -> Message:
    cost = price(row, row.cost)
    if row.cause == TOO_DEAR:
        return Message(
            "This budget cannot fund it at all, even in sections. The work that is due costs"
            " {price}."
        ).format(price=cost)
    waiting = named_blocks(row.blocks.split(";")) if row.blocks else Message("part or all of it")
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
