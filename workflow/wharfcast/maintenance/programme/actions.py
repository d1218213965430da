"""The works and shortfalls of the programme, as actions."""

from typing import Any

import pandas as pd

from wharfcast.core.members import DECK_MEMBERS
from wharfcast.core.messages import Message, sentences, term
from wharfcast.core.tables.common import with_reasons
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.surveys.blocks import named_blocks
from wharfcast.decks.treatments.settings import CLOSURE
from wharfcast.maintenance.programme.results import TOO_DEAR
from wharfcast.maintenance.programme.works import SEVERAL
from wharfcast.maintenance.repairs.stock import CURRENCY
from wharfcast.maintenance.repairs.tariffs import ACCESS
from wharfcast.maintenance.tables import FIND_FUNDING

_KEY = ["facility", "block", "year"]
_COLUMNS = ["facility", "block", "action", "year", "reason", "reason_ja"]


def work_actions(tables: Tables) -> list[pd.DataFrame]:
    """Rows with a `facility`, `block`, `action`, `year`, and the reasons.

    Within the programme there is one for each block and year, and after it for each facility.
    """
    works, plan = tables["works"], tables["plan"]
    early = works[works["in_programme"]]
    labels = dict.fromkeys(["cost_unit", "basis", "currency"], "first")
    blocks = early.groupby(_KEY).agg({"cost": "sum", "part": "max", "committed": "all"} | labels)
    treatments = tables["work_parts"].groupby(_KEY)["action"]
    methods = early[early["method"] != ACCESS].groupby(_KEY)["method"]
    # A closure, or a contract for a whole facility, has no treatment of the same block.
    of_parts, of_works = (
        own.first().mask(own.nunique() > 1, SEVERAL) for own in (treatments, methods)
    )
    of_works = of_works.reindex(blocks.index)
    blocks["action"] = of_works.mask(of_works == SEVERAL, of_parts.reindex(blocks.index)).fillna(
        SEVERAL
    )
    settled = works.groupby(["facility", "year"])["committed"].all()
    later = plan[~plan["year"].isin(early["year"].unique())].join(settled, on=["facility", "year"])
    unfunded = tables["unfunded"].assign(action=FIND_FUNDING, block="")
    decks = tables["inspections"][tables["inspections"]["member"].isin(DECK_MEMBERS)]
    unseen = set(decks["facility"][decks["surveyed"].isna()])

    def early_work(row: Any) -> Message:
        if row.committed or row.facility not in unseen:
            return _work(row)
        caveat = Message("Survey first: some of its slabs or beams have never been seen.")
        return sentences([_work(row), caveat])

    found = [
        with_reasons(blocks.reset_index(), early_work),
        with_reasons(later.assign(block="", part=1.0), _work),
        with_reasons(unfunded, _shortfall),
    ]
    return [rows[_COLUMNS] for rows in found]


def _price(row: Any, cost: float) -> Message:
    if row.cost_unit != CURRENCY:
        return Message("{cost:.1%} of the construction cost").format(cost=cost)
    amount = format(cost, ",.0f" if cost >= 100 else ".3g")
    currency = row.currency or Message("in the inputs' unit of money")
    return Message("{amount} {currency}").format(amount=amount, currency=currency)


def _work(row: Any) -> Message:
    price = _price(row, row.cost)
    if row.committed:
        return Message("Already decided: {price}.").format(price=price)
    if row.action == CLOSURE:
        return Message("Closing is the plan's choice: {price}.").format(price=price)
    if row.part < 1 - 1e-9:
        return Message(
            "Planned against the limit for blocks, on {part:.0%} of it: {price} ({basis})."
        ).format(part=row.part, price=price, basis=term(row.basis))
    return Message("Planned against the limit for blocks: {price} ({basis}).").format(
        price=price, basis=term(row.basis)
    )


def _shortfall(row: Any) -> Message:
    price = _price(row, row.cost)
    if row.cause == TOO_DEAR:
        return Message(
            "This budget cannot fund it at all. Its smallest part would take {part} in one year,"
            " and the work that is due costs {price}."
        ).format(part=_price(row, row.smallest_part_cost), price=price)
    waiting = named_blocks(row.blocks.split(";")) if row.blocks else Message("part or all of it")
    wait = Message(
        "The budget leaves {waiting} past the limit for blocks longer than need be, by up to"
        " {years} year(s)."
    ).format(waiting=waiting, years=row.longest_wait)
    outlook = (
        Message("The plan never clears all of it.")
        if pd.isna(row.clear_year)
        else Message("The plan clears it by {year}.").format(year=row.clear_year)
    )
    remedy = Message("To avoid the wait, work costing {price} would have to be done in {year}.")
    return sentences([wait, outlook, remedy.format(price=price, year=row.year)])
