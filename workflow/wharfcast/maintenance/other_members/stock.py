"""Gathers the grades, measurements and prices of each member type but the deck, block by block."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from wharfcast.core.members import DECK_CONCRETE, DECK_MEMBERS
from wharfcast.core.scales import ALL_SHARE_COLUMNS, SCALES, Scale
from wharfcast.core.tables.frames import floats, ints, records
from wharfcast.core.tables.measured import ANODE, CATHODIC_PROTECTION
from wharfcast.decks.forecast.limits import limits_of
from wharfcast.decks.forecast.projection import groups_of
from wharfcast.decks.forecast.starting_state import Decks
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.shares import SERIES
from wharfcast.decks.treatments.catalogue import catalogue_of, treatment_number
from wharfcast.decks.treatments.past_repairs import years_repaired
from wharfcast.maintenance.money import Accounts
from wharfcast.maintenance.other_members import offers
from wharfcast.maintenance.programme.equations.member_jobs import MemberStock
from wharfcast.maintenance.repairs.equations import Chain, Members
from wharfcast.maintenance.repairs.stock import present_states
from wharfcast.maintenance.settings import MaintenanceSettings
from wharfcast.maintenance.tables import CAUSES

ITEM = ["facility", "block", "member"]
_READING = ["measurement", "surveyed", "reading", "limit", "limit_year", "repaired"]


@dataclass(frozen=True)
class OtherMembers:
    """`items` has a row for each item of `stock`, and `methods` one for each of its offers.

    The `restored` lists of grades number the stock's treatments, as in `catalogue_of`.
    """

    stock: MemberStock
    items: pd.DataFrame
    methods: pd.DataFrame
    restored: list[str]


def _standing(condition: pd.DataFrame) -> pd.DataFrame:
    """Rows that count each member once, by block wherever the latest survey allows it."""
    rows = condition[~condition["member"].isin(DECK_MEMBERS)]
    series, is_block = [rows[key] for key in SERIES], rows["block"] != ""
    is_latest = floats(rows["surveyed"]) == floats(
        rows["surveyed"].groupby(series).transform("max")
    )
    whole, in_blocks = (
        (rows["members"] * (is_latest & own)).groupby(series).transform("sum")
        for own in (~is_block, is_block)
    )
    is_told_twice = (whole > 0) & (in_blocks >= whole)
    return rows[np.where(is_told_twice, is_block & is_latest, rows["weight"] > 0)]


def member_parts(decks: Decks) -> pd.DataFrame:
    """The forecast's parts for the other member types: one for each surveyed item."""
    return decks.parts_of(_standing(decks.condition))


def member_items(
    decks: Decks, limits: pd.DataFrame, accounts: Accounts, settings: DeckSettings
) -> pd.DataFrame:
    """A row for each member type in each block that is graded or measured.

    Haunches are mended with their deck, unless they have prices of their own.
    """
    with_deck = set(DECK_CONCRETE) - set(accounts.member_prices["member"])
    graded = _standing(decks.condition)
    graded = graded[~graded["member"].isin(with_deck)].reset_index(drop=True)
    in_a = [f"grade_{grade}" for grade in offers.grades_in_a(settings)]
    share = graded[ALL_SHARE_COLUMNS][in_a].sum(axis=1)
    is_found = (share > 0) & np.isnan(years_repaired(graded, decks.repairs))
    total = graded.groupby(SERIES)["members"].transform("sum")
    graded = graded[[*ITEM, "scale", "members"]].assign(
        found=graded["surveyed"].where(is_found),
        found_share=share,
        part=graded["members"] / total,
    )

    limits = limits[~limits["member"].isin(with_deck)]
    # A reading that names no block holds for every block.
    unplaced = limits[limits["block"] == ""].drop(columns="block").merge(graded[ITEM], how="left")
    limits = pd.concat([limits[limits["block"] != ""], unplaced.fillna({"block": ""})])
    first = limits.sort_values(["limit_year", "measurement"]).drop_duplicates(ITEM)
    items = graded.merge(first[[*ITEM, *_READING]], on=ITEM, how="outer")
    items = items.join(limits.groupby(ITEM)["life_years"].min(), on=ITEM)

    named = pd.concat(
        [t[["facility", "block"]] for t in (decks.condition, accounts.blocks, limits)]
    )
    blocks = named[named["block"] != ""].groupby("facility")["block"].nunique()
    blocks_there = items["facility"].map(blocks).astype(float).fillna(1.0)
    # Members that were graded as a whole are taken to be spread evenly over the blocks.
    wholes = graded[graded["block"] == ""].set_index(SERIES)["members"].rename("of_whole")
    spread = items.join(wholes, on=SERIES)["of_whole"] / blocks_there
    listed = items[["facility", "block"]].merge(accounts.blocks, how="left")["area_m2"]
    area = items["facility"].map(accounts.register["area_m2"]).astype(float) * items["part"]
    weighed = limits["facility"][limits["measurement"] == ANODE]
    is_anodes = items["member"] == CATHODIC_PROTECTION
    return items.assign(
        is_forecast=items["scale"].notna() & ~(is_anodes & items["facility"].isin(weighed)),
        scale=items["scale"].fillna(str(Scale.FOUR)),
        members=items["members"].fillna(spread),
        area_m2=listed.fillna(area),
        blocks=blocks_there.where(items["block"] == "", 1.0),
    )


def other_members(
    decks: Decks,
    items: pd.DataFrame,
    facilities: pd.Index,
    accounts: Accounts,
    settings: MaintenanceSettings,
) -> OtherMembers:
    """With no commitments yet. `facilities` gives each facility its number."""
    prices, repair, as_of = accounts.member_prices, settings.repair, decks.as_of
    kinds = items[["member", "scale"]].drop_duplicates(ignore_index=True).reset_index(names="kind")
    items = items.merge(kinds, how="left")
    found, rows = [], []
    for own in records(kinds.merge(prices[["member", "method"]].drop_duplicates())):
        listed = offers.prices_of(prices, own.method, own.member)
        if offer := offers.offer_of(listed, own.method, own.member, SCALES[own.scale], settings):
            grades = offers.restored_grades(listed, own.method, own.member, settings)
            found.append(offer)
            rows.append((own.kind, own.method, grades))
    methods = pd.DataFrame(rows, columns=["kind", "method", "grades"])
    decided = accounts.commitments.drop_duplicates(["method", "member"])
    restored = {offers.ALL_GRADES, *methods["grades"]} | {
        offers.restored_grades(offers.prices_of(prices, *pair), *pair, settings)
        for pair in zip(decided["method"], decided["member"], strict=True)
    }
    lists = sorted(restored - {""})
    treatments = [
        [treatment_number(repair, lists, method, g) for g in (grades, grades and offers.ALL_GRADES)]
        for _, method, grades in rows
    ]

    def by_scale(values: dict[Scale, object]) -> np.ndarray:
        return np.array([values[scale] for scale in Scale])[
            pd.Index(list(SCALES)).get_indexer(pd.Index(items["scale"]))
        ]

    in_a, limits = offers.grades_in_a(settings), settings.limits.of_blocks()
    stock = MemberStock(
        members=_members(decks, items, lists, settings),
        offers=found,
        offer_kinds=ints(methods["kind"]),
        treatments=np.array(treatments, dtype=np.int64).reshape(-1, 2),
        facility=facilities.get_indexer(pd.Index(items["facility"])),
        kind=ints(items["kind"]),
        measures=floats(items[["area_m2", "members", "blocks"]]),
        in_a=by_scale({scale: offers.grade_mask(in_a, scale) for scale in Scale}),
        in_worst=by_scale({scale: offers.grade_mask([scale.worst], scale) for scale in Scale}),
        limit_share=np.where(
            items["is_forecast"],
            by_scale({scale: limits_of(scale, limits)["life"].share for scale in Scale}),
            np.inf,
        ),
        is_class_one=(items["member"].map(settings.rating_classes) == "I").to_numpy(),
        is_anodes=(items["member"] == CATHODIC_PROTECTION).to_numpy(),
        found=np.nan_to_num(floats(items["found"]) - as_of, nan=np.inf),
        due=np.nan_to_num(floats(items["limit_year"]) - as_of, nan=np.inf),
        measurement=pd.Index(CAUSES).get_indexer(pd.Index(items["measurement"])),
        life=np.maximum(np.floor(np.nan_to_num(floats(items["life_years"]), nan=np.inf)), 1),
        last_work=np.nan_to_num(floats(items["repaired"]) - as_of, nan=-np.inf),
        commitments=np.zeros((0, 5), dtype=np.int64),
        notice_years=settings.plan.years,
    )
    return OtherMembers(stock, items, methods, lists)


def _members(
    decks: Decks, items: pd.DataFrame, restored: list[str], settings: DeckSettings
) -> list[Members]:
    """The graded items by scale and model. Their prices are the offers', so they have none here."""
    if items.empty:
        return []
    index, found = pd.MultiIndex.from_frame(items[ITEM]), defaultdict(list)

    @cache
    def chain_of(scale: Scale, model: int) -> Chain:
        return Chain.of(catalogue_of(settings.repair, scale, model, restored))

    for group in groups_of(decks, member_parts(decks).merge(items[ITEM]), settings.repair):
        item = index.get_indexer(pd.MultiIndex.from_frame(group.units[ITEM]))
        present = present_states(group, chain_of(group.scale, group.model), decks.as_of)
        found[group.scale, group.model].append((item, *present))
    members = []
    for key, pieces in found.items():
        item, states, steps, covers = map(np.concatenate, zip(*pieces, strict=True))
        weight, unpriced = np.ones(len(item)), np.zeros((len(item), 0, 0))
        members.append(Members(chain_of(*key), 0, 1, item, weight, states, steps, covers, unpriced))
    return members
