"""Gathers the grades, measurements and prices of each member type but the deck, block by block.

An *item* is the members of one type in one block. An *offer* is one method's prices for one *kind*
of item, which is a member type on one scale. A *series* is one member type in one facility.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from wharfcast.core.members import DECK_CONCRETE, DECK_MEMBERS
from wharfcast.core.scales import ALL_SHARE_COLUMNS, SCALES, Scale
from wharfcast.core.tables.frames import among, floats, ints, records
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


def _counted_once(condition: pd.DataFrame) -> pd.DataFrame:
    """Rows of `condition` that count each member off the deck once.

    Where a series' latest survey gives the same members both as a whole and by block, the blocks
    are taken. Elsewhere the rows with a `weight` are.
    """
    rows = condition[~condition["member"].isin(DECK_MEMBERS)]
    series, is_block = [rows[key] for key in SERIES], rows["block"] != ""
    is_latest = floats(rows["surveyed"]) == floats(
        rows["surveyed"].groupby(series).transform("max")
    )
    whole, in_blocks = (
        (rows["members"] * (is_latest & is_chosen)).groupby(series).transform("sum")
        for is_chosen in (~is_block, is_block)
    )
    is_told_twice = (whole > 0) & (in_blocks >= whole)
    return rows[np.where(is_told_twice, is_block & is_latest, rows["weight"] > 0)]


def member_parts(decks: Decks) -> pd.DataFrame:
    """The forecast's parts for the other member types: one for each surveyed item."""
    return decks.parts_of(_counted_once(decks.condition))


def member_items(
    decks: Decks, limits: pd.DataFrame, accounts: Accounts, settings: DeckSettings
) -> pd.DataFrame:
    """A row for each member type in each block that is graded or measured.

    Haunches are mended with their deck, unless they have prices of their own.

    `limits` is the table measured_limits. An item keeps the reading whose limit comes first.
    """
    with_deck = set(DECK_CONCRETE) - set(accounts.member_prices["member"])
    graded = _counted_once(decks.condition)
    graded = graded[~graded["member"].isin(with_deck)].reset_index(drop=True)
    in_a = [f"grade_{grade}" for grade in offers.grades_in_a(settings)]
    share = graded[ALL_SHARE_COLUMNS][in_a].sum(axis=1)
    is_in_a = (share > 0) & np.isnan(years_repaired(graded, decks.repairs))
    total = graded.groupby(SERIES)["members"].transform("sum")
    graded = graded[[*ITEM, "scale", "members"]].assign(
        grade_a_year=graded["surveyed"].where(is_in_a),
        share_in_a=share,
        part=graded["members"] / total,
    )

    limits = limits[~limits["member"].isin(with_deck)]
    # A reading that names no block holds for every block.
    unplaced = limits[limits["block"] == ""].drop(columns="block").merge(graded[ITEM], how="left")
    limits = pd.concat([limits[limits["block"] != ""], unplaced.fillna({"block": ""})])
    first_limit = limits.sort_values(["limit_year", "measurement"]).drop_duplicates(ITEM)
    items = graded.merge(first_limit[[*ITEM, *_READING]], on=ITEM, how="outer")
    items = items.join(limits.groupby(ITEM)["life_years"].min(), on=ITEM)

    all_blocks = pd.concat(
        [t[["facility", "block"]] for t in (decks.condition, accounts.blocks, limits)]
    )
    blocks = all_blocks[all_blocks["block"] != ""].groupby("facility")["block"].nunique()
    blocks_there = items["facility"].map(blocks).astype(float).fillna(1.0)
    # Members that were graded as a whole are taken to be spread evenly over the blocks.
    wholes = graded[graded["block"] == ""].set_index(SERIES)["members"].rename("of_whole")
    spread = items.join(wholes, on=SERIES)["of_whole"] / blocks_there
    listed_area = items[["facility", "block"]].merge(accounts.blocks, how="left")["area_m2"]
    area = items["facility"].map(accounts.register["area_m2"]).astype(float) * items["part"]
    weighed = limits["facility"][limits["measurement"] == ANODE]
    is_anodes = items["member"] == CATHODIC_PROTECTION
    return items.assign(
        is_forecast=items["scale"].notna() & ~(is_anodes & among(items["facility"], weighed)),
        scale=items["scale"].fillna(str(Scale.FOUR)),
        members=items["members"].fillna(spread),
        area_m2=listed_area.fillna(area),
        blocks=blocks_there.where(items["block"] == "", 1.0),
    )


def other_members(
    decks: Decks,
    items: pd.DataFrame,
    facilities: pd.Index,
    accounts: Accounts,
    settings: MaintenanceSettings,
) -> OtherMembers:
    """The `items` and their offers as the queue's arrays, with no commitments yet.

    `facilities` gives each facility its number.
    """
    prices, repair, as_of = accounts.member_prices, settings.repair, decks.as_of
    kinds = items[["member", "scale"]].drop_duplicates(ignore_index=True).reset_index(names="kind")
    items = items.merge(kinds, how="left")
    all_offers, rows = [], []
    for priced in records(kinds.merge(prices[["member", "method"]].drop_duplicates())):
        price_rows = offers.prices_of(prices, priced.method, priced.member)
        if offer := offers.offer_of(
            price_rows, priced.method, priced.member, SCALES[priced.scale], settings
        ):
            grades = offers.restored_grades(price_rows, priced.method, priced.member, settings)
            all_offers.append(offer)
            rows.append((priced.kind, priced.method, grades))
    methods = pd.DataFrame(rows, columns=["kind", "method", "grades"])
    decided = accounts.commitments.drop_duplicates(["method", "member"])
    restored = {offers.ALL_GRADES, *methods["grades"]} | {
        offers.restored_grades(offers.prices_of(prices, *pair), *pair, settings)
        for pair in zip(decided["method"], decided["member"], strict=True)
    }
    grade_lists = sorted(restored - {""})
    treatments = []
    for _, method, grades in rows:
        # A described method restores no grades, and has the same effect on a whole item.
        of_whole = offers.ALL_GRADES if grades else ""
        treatments.append(
            [treatment_number(repair, grade_lists, method, each) for each in (grades, of_whole)]
        )

    def by_scale(values: dict[Scale, object]) -> np.ndarray:
        """For each item, the value of its scale."""
        return np.array([values[scale] for scale in Scale])[
            pd.Index(list(SCALES)).get_indexer(pd.Index(items["scale"]))
        ]

    in_a, limits = offers.grades_in_a(settings), settings.limits.of_blocks()
    stock = MemberStock(
        members=_members(decks, items, grade_lists, settings),
        offers=all_offers,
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
        grade_a_year=np.nan_to_num(floats(items["grade_a_year"]) - as_of, nan=np.inf),
        limit_year=np.nan_to_num(floats(items["limit_year"]) - as_of, nan=np.inf),
        measurement=pd.Index(CAUSES).get_indexer(pd.Index(items["measurement"])),
        life=np.maximum(np.floor(np.nan_to_num(floats(items["life_years"]), nan=np.inf)), 1),
        last_work=np.nan_to_num(floats(items["repaired"]) - as_of, nan=-np.inf),
        commitments=np.zeros((0, 6), dtype=np.int64),
        notice_years=settings.plan.years,
    )
    return OtherMembers(stock, items, methods, grade_lists)


def _members(
    decks: Decks, items: pd.DataFrame, restored: list[str], settings: DeckSettings
) -> list[Members]:
    """The graded items by scale and model. Their prices are the offers', so they have none here."""
    if items.empty:
        return []
    index, by_chain = pd.MultiIndex.from_frame(items[ITEM]), defaultdict(list)

    @cache
    def chain_of(scale: Scale, model: int) -> Chain:
        return Chain.of(catalogue_of(settings.repair, scale, model, restored))

    for group in groups_of(decks, member_parts(decks).merge(items[ITEM]), settings.repair):
        item = index.get_indexer(pd.MultiIndex.from_frame(group.units[ITEM]))
        present = present_states(group, chain_of(group.scale, group.model), decks.as_of)
        by_chain[group.scale, group.model].append((item, *present))
    members = []
    for key, batches in by_chain.items():
        item, states, steps, protection = map(np.concatenate, zip(*batches, strict=True))
        members.append(
            Members(
                chain=chain_of(*key),
                type=0,
                limit=1,
                block=item,
                weight=np.ones(len(item)),
                states=states,
                steps=steps,
                in_force=protection,
                prices=np.zeros((len(item), 0, 0)),
            )
        )
    return members
