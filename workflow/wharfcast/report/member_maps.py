"""Lays out the maps of members by grade, for the page and the maintenance plans alike."""

import numpy as np
import pandas as pd

from wharfcast.core.scales import Scale
from wharfcast.core.tables.frames import records
from wharfcast.decks.surveys.blocks import in_order
from wharfcast.decks.surveys.shapes.member_places import PLACED_ID

_GROUP = ["facility", "block", "member"]
_MEMBER = [*_GROUP, "member_id"]
# Members with no place are laid out in order, so many to a line.
_IN_A_LINE = 10
_SEVERITY = {grade: place for scale in Scale for place, grade in enumerate(scale.grades)}
_SCALE = {grade: str(scale) for scale in Scale for grade in scale.grades}


def laid_out(members: pd.DataFrame) -> pd.DataFrame:
    """The rows of members.csv, in the order of their ids, with a cell of a grid for each.

    A block has one grid for each member type and `series`, and one more for the members that are
    not `placed`. A member has the same `row` and `column` in every survey, and shares them with no
    other. `is_worst` and `worsened` are true only in the block's latest survey of that type.
    """
    order = {name: place for place, name in enumerate(in_order(members["member_id"].unique()))}
    members = members.assign(order=members["member_id"].map(order))
    members = members.sort_values(["order", "surveyed"], kind="stable")
    places = members.groupby(_MEMBER, sort=False, as_index=False)[["row", "column"]].last()
    table = members.drop(columns=["row", "column", "order"]).merge(_in_grids(places), how="left")
    is_latest = table["surveyed"] == table.groupby(_GROUP)["surveyed"].transform("max")
    grade, previous = table["grade"], table["previous_grade"]
    is_worse = (grade.map(_SCALE) == previous.map(_SCALE)) & (
        grade.map(_SEVERITY) > previous.map(_SEVERITY)
    )
    return table.assign(
        is_worst=(is_latest & grade.isin([scale.worst for scale in Scale])).astype(bool),
        worsened=(is_latest & is_worse).astype(bool),
    )


def _in_grids(places: pd.DataFrame) -> pd.DataFrame:
    ids = places["member_id"]
    letters = ids.str.extract(r"^((?:.*/)?\D*)")[0].str.strip(" -_")
    # In G2-3 and B2-3 the letters name two series. In A1 and B1 they may be the rows of one.
    places = places.assign(series=letters.where(ids.str.fullmatch(PLACED_ID.pattern), ""))
    cell, has_place = [*_GROUP, "series", "row", "column"], places["row"].notna()
    clashes = places.assign(clash=places.duplicated(cell) & has_place).groupby(_GROUP)["clash"]
    places["series"] = places["series"].mask(clashes.transform("any"), letters)
    places["placed"] = placed = has_place & ~places.duplicated(cell, keep=False)
    number = places.groupby([*_GROUP, "placed"]).cumcount()
    return places.assign(
        series=places["series"].where(placed, ""),
        row=np.where(placed, places["row"].fillna(0), number // _IN_A_LINE + 1).astype(int),
        column=np.where(placed, places["column"].fillna(0), number % _IN_A_LINE + 1).astype(int),
    )


def notable(members: pd.DataFrame) -> pd.DataFrame:
    """From rows that are `laid_out`: by block and member type, the `worst` and `worsened` ids."""
    found: dict[tuple[str, str, str, int], dict[tuple[str, str], list[str]]] = {}
    for row in records(members[members["is_worst"] | members["worsened"]]):
        own = found.setdefault((row.facility, row.block, row.member, row.surveyed), {})
        if row.is_worst:
            own.setdefault(("", ""), []).append(row.member_id)
        if row.worsened:
            own.setdefault((row.previous_grade, row.grade), []).append(row.member_id)
    rows = []
    for key, lists in found.items():
        worst = ", ".join(lists.pop(("", ""), []))
        moves = sorted(lists, key=lambda move: (-_SEVERITY[move[1]], _SEVERITY[move[0]]))
        worsened = "; ".join(f"{old}→{new}: {', '.join(lists[old, new])}" for old, new in moves)
        rows.append((*key, worst, worsened))
    return pd.DataFrame(rows, columns=[*_GROUP, "surveyed", "worst", "worsened"])
