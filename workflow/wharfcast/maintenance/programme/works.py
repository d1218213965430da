"""Itemises the programme: a row for each job, year and method, with its arithmetic.

A *line* is one quantity at one unit price, as in a bill of quantities. Its `label` names the member
type and grades that the price is for. *Access* is scaffolding and the like.
"""

import numpy as np
import pandas as pd

from wharfcast.core.messages import stock
from wharfcast.core.tables.frames import floats, ints
from wharfcast.decks.treatments.settings import CLOSURE, STANDARD, Repair
from wharfcast.maintenance.other_members import offers
from wharfcast.maintenance.other_members.stock import OtherMembers
from wharfcast.maintenance.programme.equations.deck_jobs import Priced
from wharfcast.maintenance.programme.equations.member_jobs import Paid
from wharfcast.maintenance.programme.equations.planning import DECKS, OTHER_WORKS, Outcome
from wharfcast.maintenance.programme.equations.queue import Rules
from wharfcast.maintenance.repairs.equations import NO_MEMBERS
from wharfcast.maintenance.repairs.stock import PricedStock
from wharfcast.maintenance.repairs.tariffs import ACCESS, BLOCK, DECK, UNITS

LUMP_SUM, SEVERAL = stock("lump sum"), stock("several_methods")
_ROW = ["job", "year", "method"]
_TYPES = {"job": int, "method": str, "label": str, "unit": str, "quantity": float, "price": float}


def priced_lines(priced: PricedStock, treated: list[Priced]) -> pd.DataFrame:
    """A line for each price that each job on a deck pays, apart from access."""
    tables = [pd.DataFrame(columns=list(_TYPES)).astype(_TYPES)]
    construction_cost = floats(priced.blocks["construction_cost"])
    for number, tariff in enumerate(priced.tariffs):
        row, job, treatment, shares = (
            np.concatenate([getattr(work, name) for work in treated if work.members == number])
            for name in ("row", "job", "treatment", "shares")
        )
        for line in tariff.lines:
            share = shares[:, list(line.grades)].sum(axis=1)
            paying = np.flatnonzero((treatment == line.treatment) & (share > NO_MEMBERS))
            if not len(paying):
                continue
            block, unit = priced.stock.members[number].block[row[paying]], UNITS[line.measure]
            # A cost ratio is shown as a share of the deck, at a price in the unit of cost.
            scale = construction_cost[block] if unit == DECK else 1.0
            quantity = share[paying] * priced.measures[number][row[paying], line.measure] / scale
            columns = {"job": job[paying], "quantity": quantity, "price": line.price * scale}
            words = {"method": line.method, "label": line.label, "unit": unit}
            tables.append(pd.DataFrame(columns | words))
    return pd.concat(tables, ignore_index=True)


def access_lines(priced: PricedStock, jobs: pd.DataFrame) -> pd.DataFrame:
    """A line of access for each deck job, if access is priced.

    `jobs` have their block's `number` and their `part` of that block. A price per block is paid in
    full, however small the part.
    """
    jobs = jobs.drop_duplicates("job").reset_index(drop=True)
    blocks = priced.blocks.iloc[ints(jobs["number"])].reset_index(drop=True)
    unit, price = blocks["access_unit"], blocks["access_price"]
    quantity = blocks["access_quantity"] * jobs["part"].mask(unit == BLOCK, 1.0)
    access = jobs[["job"]].assign(
        method=ACCESS, label="", unit=unit, quantity=quantity, price=price
    )
    return access[unit != ""]


def member_lines(others: OtherMembers, paid: list[Paid]) -> pd.DataFrame:
    """A line for each price that each job on another member type pays."""
    methods = others.methods["method"].tolist()
    rows = [
        (job, methods[offer], line.label, offers.UNITS[line.measure], quantity, line.price)
        for offer, line, jobs, quantities in paid
        for job, quantity in zip(jobs.tolist(), quantities.tolist(), strict=True)
        if quantity != 0
    ]
    return pd.DataFrame(rows, columns=list(_TYPES)).astype(_TYPES)


def itemised(lines: pd.DataFrame, payments: pd.DataFrame) -> pd.DataFrame:
    """A row for each job, year and method, with its quantity, cost and `working` (the arithmetic).

    Each of the `payments` has a `job`, a `year`, and the `paid_share` of that job's `lines`.
    """
    table = lines.merge(payments[["job", "year", "paid_share"]])
    table["quantity"] *= table["paid_share"]
    table = table.groupby([*_ROW, "label", "unit", "price"])["quantity"].sum().reset_index()
    table["cost"] = table["quantity"] * table["price"]
    rows = table.groupby(_ROW)
    works = rows.agg({"quantity": "sum", "cost": "sum", "unit": "first"})
    # Quantities in different units cannot be added up.
    is_mixed = rows["unit"].nunique() > 1
    working = [""] * len(works)
    columns = (rows.ngroup(), *(table[name] for name in ("label", "quantity", "unit", "price")))
    for at, label, amount, per, each in zip(*(c.tolist() for c in columns), strict=True):
        term = f"{amount:.6g} {per} × {each:.12g}"
        if label:
            term = f"{label}: {term}"
        working[at] += f" + {term}" if working[at] else term
    works = works.assign(
        quantity=works["quantity"].mask(is_mixed, 1.0),
        unit=works["unit"].mask(is_mixed, LUMP_SUM),
        working=working,
    )
    return works.reset_index().merge(payments, on=["job", "year"])


def marked_up(works: pd.DataFrame, rules: Rules, as_of: int) -> pd.DataFrame:
    """Itemised `works` at the prices of each job's first year, and then with overheads."""
    index = rules.price_index(ints(works.groupby("job")["year"].transform("min")) - as_of)
    direct, working = works["cost"] * index, works["working"].astype("str")
    if rules.escalation:
        risen = (
            "("
            + working
            + ") × "
            + pd.Series(index, works.index).map("{:.6g}".format).astype("str")
        )
        working = working.where(index == 1, risen)
    return works.assign(direct_cost=direct, cost=direct * rules.overhead_factor, working=working)


def lump_sums(rows: pd.DataFrame, overhead_factor: float = 1.0) -> pd.DataFrame:
    """`rows` as works with no working. Their `cost` includes the overheads.

    By default no overheads are taken out, since a contract's sum does not show them.
    """
    direct = rows["cost"] / overhead_factor
    return rows.assign(quantity=rows["paid_share"], unit=LUMP_SUM, working="", direct_cost=direct)


def planned_works(
    priced: PricedStock,
    others: OtherMembers,
    outcome: Outcome,
    paid: pd.DataFrame,
    rules: Rules,
    as_of: int,
) -> pd.DataFrame:
    """The itemised works that the queue chose. `paid` has the queue's funded records."""
    paid = paid.assign(paid_share=(paid["paid"] / paid["cost"]).fillna(1.0))
    columns = ["job", "year", "facility", "block", "member", "part", "paid_share"]
    is_closure = (paid["source"] == DECKS) & (paid["action"] == CLOSURE)
    closures, paid = paid[is_closure], paid[~is_closure]
    other_works = paid[paid["source"] == OTHER_WORKS].drop_duplicates("job")
    lines = [
        priced_lines(priced, outcome.priced),
        access_lines(priced, paid[(paid["source"] == DECKS) & ~paid["is_added"]]),
        member_lines(others, outcome.paid),
        other_works[["job"]].assign(
            method=other_works["action"],
            label="",
            unit=LUMP_SUM,
            quantity=other_works["part"],
            price=other_works["estimate"],
        ),
    ]
    repairs = itemised(pd.concat(lines), paid[columns])
    closed = closures[columns].assign(method=CLOSURE, cost=closures["paid"])
    rows = [marked_up(repairs, rules, as_of), lump_sums(closed, rules.overhead_factor)]
    return pd.concat(rows, ignore_index=True).assign(committed=False)


def one_action(methods: pd.DataFrame, by: list[str], repair: Repair) -> "pd.Series[str]":
    """For each group of rows, its only `method` but for access, or else a name for several."""
    methods = methods[methods["method"] != ACCESS].drop_duplicates([*by, "method"])
    standard = {STANDARD, *repair.standard.values()}
    groups = methods.assign(is_standard=methods["method"].isin(standard)).groupby(by)
    several = groups["is_standard"].all().map({True: STANDARD, False: SEVERAL})
    return groups["method"].first().mask(groups.size() > 1, several)


def summed(works: pd.DataFrame, by: list[str], repair: Repair) -> pd.DataFrame:
    """The `cost` and the `action` of each group of works."""
    table = works.groupby(by)[["cost"]].sum().assign(action=one_action(works, by, repair))
    return table.fillna({"action": ACCESS}).reset_index()
