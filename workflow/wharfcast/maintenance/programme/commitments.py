"""Work that is already decided: where it falls, and what it costs.

An *item* is the members of one type, other than the deck's, in one block.
"""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from wharfcast.core.members import DECK_MEMBERS, plural
from wharfcast.core.messages import Message
from wharfcast.core.problems import Problems
from wharfcast.core.scales import Scale
from wharfcast.core.tables.frames import floats, ints, place_of, records
from wharfcast.decks.treatments.catalogue import treatment_number
from wharfcast.maintenance.money import Accounts
from wharfcast.maintenance.other_members import offers
from wharfcast.maintenance.other_members.stock import ITEM, OtherMembers
from wharfcast.maintenance.programme import works
from wharfcast.maintenance.programme.equations.member_jobs import NO_OFFER, MemberStock, choice_of
from wharfcast.maintenance.programme.equations.planning import commitments_only
from wharfcast.maintenance.programme.equations.queue import Rules
from wharfcast.maintenance.programme.equations.site import BOTH_TYPES, Site
from wharfcast.maintenance.repairs.stock import PricedStock
from wharfcast.maintenance.repairs.tariffs import check_prices
from wharfcast.maintenance.settings import MaintenanceSettings
from wharfcast.sheets.vocabulary import fold

_TYPES = {"": BOTH_TYPES} | {member: number for number, member in enumerate(DECK_MEMBERS)}


def with_commitments(
    site: Site,
    rules: Rules,
    priced: PricedStock,
    others: OtherMembers,
    accounts: Accounts,
    as_of: int,
    settings: MaintenanceSettings,
    problems: Problems,
) -> tuple[Site, pd.DataFrame, pd.DataFrame]:
    """The site with its commitments, their rows of works, and the items that they treat.

    Their `job` numbers are negative, to keep them apart from the queue's. A stated cost includes
    access and overheads. An empty one is worked out by running the queue with nothing but the
    commitments.
    """
    due = _within_plan(accounts.commitments, as_of, site.years, problems)
    due = due.assign(member=due.get("member", ""), part=1.0, paid_share=1.0)
    on_decks = due[due["member"].isin(list(_TYPES))]
    blocks = priced.blocks[["facility", "block"]].reset_index(names="number")
    # A row for each commitment and each block that it reaches. One that names no block reaches all.
    pairs = on_decks.reset_index(names="row").merge(blocks, on="facility", suffixes=("_named", ""))
    pairs = pairs[(pairs["block_named"] == "") | (pairs["block_named"] == pairs["block"])]
    pairs = pairs.reset_index(drop=True).assign(
        after=ints(pairs["year"]) - as_of,
        treatment=[settings.repair.names.index(method) for method in pairs["method"]],
        type=[_TYPES[member] for member in pairs["member"]],
    )
    commitments = pairs[["number", "after", "treatment", "type"]].to_numpy(dtype=np.int64)
    site = replace(site, commitments=commitments, closure_cost=site.closure_cost.copy())
    # A facility whose deck has committed work is never closed.
    site.closure_cost[site.facility[ints(pairs["number"])]] = np.inf
    # The numbers from -1 down are kept for the rows of `pairs`.
    due = due.assign(job=-1 - len(pairs) - np.arange(len(due)))
    on_others = due.drop(index=on_decks.index)
    stock, treated = _on_other_members(on_others, others, accounts, as_of, settings)
    site = replace(site, others=stock)

    effective = set[int]()
    for members, tariff in zip(site.stock.members, priced.tariffs, strict=True):
        is_of_type = pairs["number"].isin(members.block) & pairs["type"].isin(
            [BOTH_TYPES, members.type]
        )
        of_type = pairs[is_of_type]
        has_effect = members.chain.treats.any(axis=1) | (members.chain.protections.life > 0)
        effective.update(of_type["row"][has_effect[ints(of_type["treatment"])]])
        for treatment in of_type["treatment"][of_type["cost"].isna()].unique():
            scales: set[Scale] = {tariff.scale}
            check_prices(accounts.prices, settings, scales, problems, treatment)
    for row in records(on_decks[~on_decks.index.isin(effective)]):
        message = Message(
            "{method} changes no forecast of {facility}: the deck or block has none, or the method"
            " treats no grade on its scale. Only a stated cost is counted"
        ).format(method=row.method, facility=row.facility)
        problems.warn("commitment without effect", place_of(row), message, row.facility)

    _warn_of_late_barriers(site, pairs, as_of, problems)

    columns = ["job", "year", "facility", "block", "member", "part", "paid_share"]
    costed = [works.lump_sums(due.dropna(subset="cost")[[*columns, "method", "cost"]])]
    if len(uncosted := on_others[on_others["cost"].isna()]):
        lines = works.member_lines(others, commitments_only(site, rules).paid)
        lines = lines[~lines["job"].isin(treated["job"][treated["choice"] == NO_OFFER])]
        is_known = lines["quantity"].notna().groupby(lines["job"]).transform("all")
        for row in records(uncosted[~uncosted["job"].isin(lines["job"][is_known])]):
            message = Message(
                "is empty, and the surveys do not show how many {members} there are to treat;"
                " give the cost"
            ).format(members=plural(row.member))
            problems.error("missing price", place_of(row, "cost"), message)
        costed.append(
            works.marked_up(works.itemised(lines[is_known], uncosted[columns]), rules, as_of)
        )
    if len(uncosted := pairs[pairs["cost"].isna()]):
        # A block's commitments of one year are one job, which pays for access once. The queue
        # prices row n of `pairs` as job -1 - n, so its lines are moved to that one job.
        pair_jobs = pd.Series(-1 - uncosted.index, uncosted.index)
        visits = uncosted.assign(job=pair_jobs).groupby(["number", "year"])
        job = visits["job"].transform("max")
        member = uncosted["member"].where(visits["member"].transform("nunique") == 1, "")
        lines = works.priced_lines(priced, commitments_only(site, rules).priced)
        lines = lines[lines["job"].isin(pair_jobs)]
        lines = lines.assign(job=ints(job.reindex(-1 - ints(lines["job"]))))
        payments = uncosted.assign(job=job, member=member).drop_duplicates("job")
        lines = pd.concat([lines, works.access_lines(priced, payments)])
        costed.append(works.marked_up(works.itemised(lines, payments[columns]), rules, as_of))
    rows = pd.concat(costed, ignore_index=True).assign(committed=True)
    committed = np.bincount(ints(rows["year"]) - as_of, floats(rows["cost"]), site.years)
    _check_budget(due, committed, settings.plan.yearly_budget(as_of), as_of, problems)
    return replace(site, committed=committed.astype(float)), rows, treated


def _warn_of_late_barriers(site: Site, pairs: pd.DataFrame, as_of: int, problems: Problems) -> None:
    """`pairs` has a commitment and a block for each row of `site.commitments`."""
    block, year, treatment, _ = site.commitments.T
    onset = site.onset[site.facility[block]]
    is_late = site.is_barrier[treatment] & (onset <= year)
    for row in records(pairs.assign(onset=as_of + onset)[is_late].drop_duplicates("row")):
        message = Message(
            "{method} only keeps chloride out, but cores show that corrosion in {facility} began"
            " by {year:.0f}. The forecast gives it its full effect, which it is unlikely to have"
        ).format(method=row.method, facility=row.facility, year=row.onset)
        problems.warn("barrier too late", place_of(row), message, row.facility)


def _on_other_members(
    decided: pd.DataFrame,
    others: OtherMembers,
    accounts: Accounts,
    as_of: int,
    settings: MaintenanceSettings,
) -> tuple[MemberStock, pd.DataFrame]:
    """The stock with these commitments, and a row for each item that one of them treats.

    Work on members that are neither graded nor measured is only paid for.
    """
    items = others.items[[*ITEM, "kind", "limit_year"]].reset_index(names="item")
    pairs = decided.merge(items, on=["facility", "member"], suffixes=("_named", ""))
    pairs = pairs[(pairs["block_named"] == "") | (pairs["block_named"] == pairs["block"])]
    offered = {(row.kind, fold(row.method)): n for n, row in enumerate(records(others.methods))}

    @cache
    def restored(method: str, member: str) -> str:
        prices = offers.prices_of(accounts.member_prices, method, member)
        return offers.restored_grades(prices, method, member, settings)

    commitments, treated, choices = [], [], []
    for row in records(pairs):
        # A stated cost does not say how many members are treated, so it renews a wall only where
        # the queue would. With no cost, the work is priced for the whole of a measured item.
        renews_wall = pd.notna(row.limit_year) and (
            pd.isna(row.cost) or row.limit_year <= row.year + others.stock.notice_years
        )
        is_whole = bool(others.stock.is_anodes[row.item] or renews_wall)
        grades = restored(row.method, row.member)
        if grades and is_whole:
            grades = offers.ALL_GRADES
        offer = offered.get((row.kind, fold(row.method)))
        choice = NO_OFFER if offer is None else choice_of(offer, is_whole)
        treatment = treatment_number(settings.repair, others.restored, row.method, grades)
        commitments.append((row.item, row.year - as_of, treatment, choice, row.job, is_whole))
        treated.append(grades)
        choices.append(choice)
    stock = replace(others.stock, commitments=np.array(commitments, np.int64).reshape(-1, 6))
    pairs = pairs.assign(action=pairs["method"], grades=treated, choice=np.array(choices, np.int64))
    return stock, pairs


def _within_plan(table: pd.DataFrame, as_of: int, years: int, problems: Problems) -> pd.DataFrame:
    """The commitments that fall within the plan's `years`. The rest get a warning."""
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
    """Warn of each year whose `committed` spending is over its `budget`. Both are by year."""
    for row in records(due.drop_duplicates("year")):
        at = row.year - as_of
        if budget is not None and committed[at] > budget[at]:
            message = Message(
                "the commitments of {year} come to {cost:,.10g}, which is over its budget of"
                " {budget:,.10g}; they are kept, and nothing else is planned for that year"
            ).format(year=row.year, cost=committed[at], budget=budget[at])
            problems.warn("commitment over the budget", place_of(row), message, row.facility)
