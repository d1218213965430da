"""Divides each facility's slabs and beams into the blocks that are repaired.

A *part* is a row of members that are forecast together (see starting_state.py).
"""

from dataclasses import replace

import pandas as pd

from wharfcast.core.members import DECK_MEMBERS
from wharfcast.decks.forecast.starting_state import Decks
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.shares import SERIES

BLOCK_KEY = ["facility", "block"]


def deck_parts(decks: Decks, settings: DeckSettings) -> pd.DataFrame:
    """The forecast's own parts of slabs and beams, each facility as one block with no name."""
    parts = decks.whole_parts(settings)
    return parts[parts["member"].isin(DECK_MEMBERS)]


def block_parts(decks: Decks, listed: pd.DataFrame, settings: DeckSettings) -> pd.DataFrame:
    """The same members, by block. `listed` is the user's table of blocks.

    Members that no survey places in a block are spread over the blocks that have none of their
    type. If there is no such block they form one of their own, with no name.
    """
    whole = deck_parts(decks, settings)
    condition = decks.condition[decks.condition["member"].isin(DECK_MEMBERS)]
    placed = replace(decks, condition=condition[condition["weight"] > 0]).block_parts()
    counts = condition[condition["block"] != ""].groupby(BLOCK_KEY)["members"].sum()
    if settings.forecast.start == "construction":
        placed, rest = placed.iloc[:0], whole
    else:
        unplaced = replace(decks, condition=condition[condition["block"] == ""]).surveyed_parts()
        rest = pd.concat([unplaced, whole[whole["surveyed"] == 0]], ignore_index=True)

    names = pd.concat([counts, listed.set_index(BLOCK_KEY)["area_m2"]], axis=1).reset_index()
    # The best measure of size that all of a facility's blocks have.
    complete = names[["area_m2", "members"]].notna().groupby(names["facility"]).transform("all")
    size = (
        names["members"].where(complete["members"], 1.0).mask(complete["area_m2"], names["area_m2"])
    )
    receiving = (
        rest[SERIES].drop_duplicates().merge(names[BLOCK_KEY].assign(size=size), on="facility")
    )
    receiving = receiving.merge(placed[[*SERIES, "block"]], how="left", indicator=True)
    receiving = receiving[receiving.pop("_merge") == "left_only"]
    receiving = receiving.assign(
        size=receiving["size"] / receiving.groupby(SERIES)["size"].transform("sum")
    )
    spread = rest.drop(columns="block").merge(receiving, on=SERIES, how="left")
    spread = spread.assign(
        block=spread["block"].fillna(""), members=spread["members"] * spread["size"].fillna(1.0)
    )
    return pd.concat([placed, spread], ignore_index=True)[whole.columns]


def block_sizes(parts: pd.DataFrame, listed: pd.DataFrame, register: pd.DataFrame) -> pd.DataFrame:
    """Each block's `members`, `area_m2` and `share` of its facility, in the order of their names.

    Blocks that are not `listed` divide the rest of the facility's area by their members.
    """
    table = parts.groupby(BLOCK_KEY, as_index=False)[["members"]].sum()
    table = table.merge(listed[[*BLOCK_KEY, "area_m2"]], on=BLOCK_KEY, how="left")

    def total(values: "pd.Series[float]") -> "pd.Series[float]":
        return values.groupby(table["facility"]).transform("sum")

    given, members = table["area_m2"], table["members"]
    left = table["facility"].map(register["area_m2"]).astype(float) - total(given)
    area = given.fillna(left.where(left > 0) * members / total(members.where(given.isna())))
    has_all_areas = area.notna().groupby(table["facility"]).transform("all")
    share = (area / total(area)).where(has_all_areas, members / total(members))
    return table.assign(area_m2=area, share=share, blocks=1)
