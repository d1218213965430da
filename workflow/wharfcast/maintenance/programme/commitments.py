"""Work that is already decided: where it falls, and what it costs."""

from dataclasses import replace

import numpy as np
import pandas as pd

from wharfcast.core.members import DECK_MEMBERS
from wharfcast.core.messages import Message
from wharfcast.core.problems import Problems
from wharfcast.core.scales import Scale
from wharfcast.core.tables.frames import floats, ints, place_of, records
from wharfcast.maintenance.money import Accounts
from wharfcast.maintenance.programme import works
from wharfcast.maintenance.programme.equations.planning import commitments_only
from wharfcast.maintenance.programme.equations.queue import Rules
from wharfcast.maintenance.programme.equations.site import BOTH_TYPES, Site
from wharfcast.maintenance.repairs.stock import PricedStock
from wharfcast.maintenance.repairs.tariffs import check_prices
from wharfcast.maintenance.settings import MaintenanceSettings

_TYPES = {"": BOTH_TYPES} | {member: number for number, member in enumerate(DECK_MEMBERS)}


def with_commitments(
    site: Site,
    rules: Rules,
    priced: PricedStock,
    accounts: Accounts,
    as_of: int,
    settings: MaintenanceSettings,
    problems: Problems,
) -> tuple[Site, pd.DataFrame]:
    """The site with its commitments, and their rows of works, whose `job` numbers are negative.

    A stated cost includes access. A commitment for another member type is only paid for.
    """
    due = _within_plan(accounts.commitments, as_of, site.years, problems)
    due = due.assign(member=due.get("member", ""), part=1.0, paid_share=1.0)
    on_decks = due[due["member"].isin(list(_TYPES))]
    for row in records(due[due["cost"].isna()].drop(index=on_decks.index, errors="ignore")):
        message = Message("is empty; expected a cost, since only slabs and beams have prices")
        problems.error("missing price", place_of(row, "cost"), message)
    blocks = priced.blocks[["facility", "block"]].reset_index(names="number")
    pairs = on_decks.reset_index(names="row").merge(blocks, on="facility", suffixes=("_named", ""))
    pairs = pairs[(pairs["block_named"] == "") | (pairs["block_named"] == pairs["block"])]
    pairs = pairs.reset_index(drop=True).assign(
        after=ints(pairs["year"]) - as_of,
        treatment=[settings.repair.names.index(method) for method in pairs["method"]],
        type=[_TYPES[member] for member in pairs["member"]],
    )
    commitments = pairs[["number", "after", "treatment", "type"]].to_numpy(dtype=np.int64)
    site = replace(site, commitments=commitments, closure_cost=site.closure_cost.copy())
    site.closure_cost[site.facility[commitments[:, 0]]] = np.inf

    effective = set[int]()
    for members, tariff in zip(site.stock.members, priced.tariffs, strict=True):
        is_own = pairs["number"].isin(members.block) & pairs["type"].isin(
            [BOTH_TYPES, members.type]
        )
        own = pairs[is_own]
        effective.update(own["row"][members.chain.treats[ints(own["treatment"])].sum(axis=1) > 0])
        for treatment in own["treatment"][own["cost"].isna()].unique():
            scales: set[Scale] = {tariff.scale}
            check_prices(accounts.prices, settings, scales, problems, treatment)
    for row in records(on_decks[~on_decks.index.isin(effective)]):
        message = Message(
            "{method} changes no forecast of {facility}: the deck or block has none, or the method"
            " treats no grade on its scale. Only a stated cost is counted"
        ).format(method=row.method, facility=row.facility)
        problems.warn("commitment without effect", place_of(row), message, row.facility)

    columns = ["job", "year", "facility", "block", "member", "part", "paid_share"]
    stated = due.dropna(subset="cost")
    stated = stated.assign(job=-1 - len(pairs) - np.arange(len(stated)))
    found = [works.lump_sums(stated[[*columns, "method", "cost"]])]
    if len(uncosted := pairs[pairs["cost"].isna()]):
        # A block's commitments of one year are one job, which pays for access once.
        own_numbers = pd.Series(-1 - uncosted.index, uncosted.index)
        visits = uncosted.assign(job=own_numbers).groupby(["number", "year"])
        job = visits["job"].transform("max")
        member = uncosted["member"].where(visits["member"].transform("nunique") == 1, "")
        lines = works.priced_lines(priced, commitments_only(site, rules).priced)
        lines = lines[lines["job"].isin(own_numbers)]
        lines = lines.assign(job=ints(job.reindex(-1 - ints(lines["job"]))))
        payments = uncosted.assign(job=job, member=member).drop_duplicates("job")
        estimated = works.itemised(priced, lines, payments[[*columns, "number"]])
        found.append(works.marked_up(estimated, rules, as_of))
    rows = pd.concat(found, ignore_index=True).assign(committed=True)
    committed = np.bincount(ints(rows["year"]) - as_of, floats(rows["cost"]), site.years)
    _check_budget(due, committed, settings.plan.yearly_budget(as_of), as_of, problems)
    return replace(site, committed=committed.astype(float)), rows


def _within_plan(table: pd.DataFrame, as_of: int, years: int, problems: Problems) -> pd.DataFrame:
    is_due = table["year"].between(as_of, as_of + years - 1)
    for row in records(table[~is_due]):
        message = Message(
            "{year} is outside the plan, which runs from {first} to {last}, so this is left out."
            " Work that has been done goes in data/repairs.csv"
        ).format(year=row.year, first=as_of, last=as_of + years - 1)
        problems.warn("commitment outside the plan", place_of(row, "year"), message, row.facility)
    return table[is_due]


def _check_budget(
    due: pd.DataFrame,
    committed: np.ndarray,
    budget: list[float] | None,
    as_of: int,
    problems: Problems,
) -> None:
    for row in records(due.drop_duplicates("year")):
        at = row.year - as_of
        if budget is not None and committed[at] > budget[at]:
            message = Message(
                "the commitments of {year} come to {cost:,.10g}, which is over its budget of"
                " {budget:,.10g}; they are kept, and nothing else is planned for that year"
            ).format(year=row.year, cost=committed[at], budget=budget[at])
            problems.warn("commitment over the budget", place_of(row), message, row.facility)
