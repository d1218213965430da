"""Finds the repairs whose effect no survey has yet seen."""

import pandas as pd

from wharfcast.decks.shares import SERIES
from wharfcast.decks.treatments.past_repairs import repairs_of


def unconfirmed_repairs(
    series: pd.DataFrame, condition: pd.DataFrame, repairs: pd.DataFrame
) -> "pd.Series[float]":
    """By row of `series` (facility and member type), the year of its latest unseen repair.

    It is NaN if there is none. A repair in a survey's own year is taken to follow that survey.
    """
    standing = condition[condition["weight"] > 0][[*SERIES, "block", "surveyed"]]
    parts = series[SERIES].reset_index(names="series").merge(standing, how="left")
    pairs = repairs_of(parts.fillna({"block": "", "surveyed": 0}), repairs)
    overlaps = (pairs["repair_block"] == pairs["block"]) | (
        pairs[["block", "repair_block"]] == ""
    ).any(axis=1)
    unseen = pairs[overlaps & (pairs["repair_year"] >= pairs["surveyed"])]
    return unseen.groupby("series")["repair_year"].max().reindex(series.index).astype(float)
