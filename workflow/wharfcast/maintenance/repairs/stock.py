"""Puts blocks, or whole facilities, with their states and prices into arrays.

A *stock* is those arrays (see equations.py). A *measure* is a quantity that a price is multiplied
by, as listed in `tariffs.MEASURES`.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Floats, Ints
from wharfcast.core.members import DECK_MEMBERS
from wharfcast.core.messages import Message, stock
from wharfcast.core.problems import Problems
from wharfcast.core.scales import SCALES
from wharfcast.core.tables.frames import floats, place_of, records
from wharfcast.decks import markov
from wharfcast.decks.forecast.limits import limits_of
from wharfcast.decks.forecast.projection import Group, groups_of
from wharfcast.decks.forecast.starting_state import Decks
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.treatments.catalogue import catalogue_of
from wharfcast.decks.treatments.equations import carry_repaired
from wharfcast.maintenance.money import Accounts
from wharfcast.maintenance.repairs import tariffs
from wharfcast.maintenance.repairs.blocks import BLOCK_KEY
from wharfcast.maintenance.repairs.equations import Chain, Members, Stock

CURRENCY, MULTIPLES = stock("currency"), stock("construction costs")


@dataclass(frozen=True)
class PricedStock:
    """`blocks` has a row for each block of `stock`, with its `cost_unit`, `basis` and `currency`.

    `tariffs` and `measures` ([row, measure]) go with each of `stock.members`.
    """

    stock: Stock
    blocks: pd.DataFrame
    tariffs: list[tariffs.Tariff]
    measures: list[Floats]


def stock_of(
    decks: Decks,
    parts: pd.DataFrame,
    blocks: pd.DataFrame,
    accounts: Accounts,
    settings: DeckSettings,
) -> PricedStock:
    """The stock of these `blocks`. Raises `BadInputError` if they cannot be priced.

    `parts` are the members' starting states, and `blocks` are from `block_sizes`.
    """
    prices, problems = accounts.prices, Problems()
    check_areas(prices, accounts.register, blocks["facility"][blocks["area_m2"].isna()], problems)
    tariffs.check_prices(
        prices, settings, {SCALES[name] for name in parts["scale"].unique()}, problems
    )
    problems.raise_errors()

    index = pd.MultiIndex.from_frame(blocks[BLOCK_KEY])
    type_count = floats(parts.groupby(BLOCK_KEY)["member"].nunique().reindex(index))
    replacement_cost = floats(accounts.register["replacement_cost"].reindex(blocks["facility"]))
    area, count, share = floats(blocks[["area_m2", "blocks", "share"]].fillna(0)).T
    # With no replacement cost, costs are in multiples of the cost of construction.
    deck_cost = share * np.nan_to_num(replacement_cost, nan=1.0)
    chain_of = cache(lambda scale, model: Chain.of(catalogue_of(settings.repair, scale, model)))
    by_chain = defaultdict(list)
    for member in DECK_MEMBERS:
        of_type = parts[parts["member"] == member]
        total = of_type.groupby("facility")["members"].sum()
        for group in groups_of(decks, of_type, settings.repair):
            block = index.get_indexer(pd.MultiIndex.from_frame(group.units[BLOCK_KEY]))
            weight = group.members / floats(total.reindex(group.units["facility"]))
            present = present_states(group, chain_of(group.scale, group.model), decks.as_of)
            by_chain[member, group.scale, group.model].append(
                (block, group.members, weight, *present)
            )

    members, tariff_list, measures, used = [], [], [], set[str]()
    offered = np.ones((len(blocks), len(settings.repair.names)), dtype=bool)
    follow_up = np.zeros(offered.shape, dtype=int)
    for (member, scale, model), groups in by_chain.items():
        block, member_count, weight, states, steps, in_force = map(
            np.concatenate, zip(*groups, strict=True)
        )
        tariff, type_share = (
            tariffs.tariff_of(prices, settings, scale, member),
            1 / type_count[block],
        )
        # In the order of `tariffs.MEASURES`. A block is shared equally by its member types.
        measure = np.column_stack(
            [
                area[block] * type_share,
                member_count,
                count[block] * type_share,
                count[block],
                deck_cost[block] * type_share,
            ]
        )
        members.append(
            Members(
                chain_of(scale, model),
                DECK_MEMBERS.index(member),
                limits_of(scale, settings.limits)["life"].share,
                block,
                weight,
                states,
                steps,
                in_force,
                # Row, measure, treatment, grade.
                prices=np.einsum("rm,tgm->rtg", measure, tariff.prices),
            )
        )
        tariff_list.append(tariff)
        measures.append(measure)
        offered[block] &= tariff.offered
        follow_up[block] = tariff.follow_up
        used |= {line.method for line in tariff.lines if tariff.offered[line.treatment]}

    access = np.zeros(len(blocks))
    blocks = blocks.assign(access_unit="", access_quantity=0.0, access_price=0.0)
    for row in records(prices[prices["method"] == tariffs.ACCESS]):
        column = {tariffs.M2: "area_m2", tariffs.MEMBER: "members", tariffs.BLOCK: "blocks"}
        quantity = floats(blocks[column[row.per]])
        blocks = blocks.assign(
            access_unit=row.per, access_quantity=quantity, access_price=row.price
        )
        access = quantity * row.price
    is_money = ~np.isnan(replacement_cost) | (not prices.empty)
    blocks = blocks.assign(
        construction_cost=np.nan_to_num(replacement_cost, nan=1.0),
        cost_unit=np.where(is_money, CURRENCY, MULTIPLES),
        basis=tariffs.cost_basis(settings.repair, not prices.empty, used),
        currency=np.where(is_money, accounts.currency, ""),
    )
    return PricedStock(Stock(members, access, offered, follow_up), blocks, tariff_list, measures)


def check_areas(
    prices: pd.DataFrame, register: pd.DataFrame, lacking: "pd.Series[str]", problems: Problems
) -> None:
    """An error for each facility that is `lacking` an area, if any price needs one."""
    if (prices["per"] == tariffs.M2).any():
        for row in records(register.loc[lacking.unique()].reset_index()):
            message = Message(
                "{facility} has no area, or none left for the blocks that data/blocks.csv omits,"
                " but there are prices per square metre; give its area here, or that of each block"
                " in data/blocks.csv"
            ).format(facility=row.facility)
            problems.error("no area", place_of(row, "area_m2"), message)


def present_states(group: Group, chain: Chain, as_of: int) -> tuple[Floats, Floats, Ints]:
    """For each of the group's blocks in the year `as_of`: `Members.states`, `steps`, `in_force`."""
    parts, schedule = group.parts, group.schedule
    split = markov.grade_states(parts.rates, parts.age, group.model)
    # Part, grade, state.
    start = np.einsum("ph,phs->ps", parts.weight[:, None] * parts.shares, split)[:, None]
    now = carry_repaired(start, parts.rates, parts.pace, schedule, (as_of - parts.year)[:, None])
    # Each block's first part.
    firsts = np.flatnonzero(np.diff(parts.series, prepend=-1))
    is_new = np.isin(
        np.arange(len(now)), schedule.deck[schedule.treatment == schedule.catalogue.renewal]
    )[:, None]
    states = chain.join(now[:, 0, 0] * ~is_new, now[:, 0, 0] * is_new, are_shares=True)
    old, new = (
        schedule.catalogue.steps(parts.rates, parts.pace, renewed) for renewed in (False, True)
    )
    steps = chain.join(old[firsts], new[firsts], are_shares=False)
    return (
        np.add.reduceat(states, firsts),
        steps,
        schedule.protection_at(as_of - parts.year)[firsts],
    )
