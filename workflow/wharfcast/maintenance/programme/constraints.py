"""The owner's constraints on the queue, and warnings of the jobs that they keep waiting."""

import numpy as np
import pandas as pd

from wharfcast.core.locations import SETTINGS_FILE
from wharfcast.core.members import DECK_MEMBERS, plural
from wharfcast.core.messages import Message
from wharfcast.core.problems import Place, Problems
from wharfcast.core.tables.frames import records
from wharfcast.decks.surveys.blocks import named_blocks
from wharfcast.decks.surveys.facility_names import FacilityFinder
from wharfcast.maintenance.programme.equations.queue import Hold
from wharfcast.maintenance.settings import Plan
from wharfcast.sheets.cells import CellError, text_of

_CONSTRAINTS: dict[int, str | Message] = {
    Hold.ONE_YEAR: "plan.multi_year",
    Hold.LEAD_YEARS: "plan.lead_years",
    Hold.NOT_BEFORE: "plan.not_before",
    Hold.COMMITMENT: Message("a commitment on the same block"),
}


def not_before(register: pd.DataFrame, settings: Plan, problems: Problems) -> dict[str, int]:
    """The first year of work that `plan.not_before` allows, by facility identifier.

    The `register` is indexed by identifier. The setting may give a facility's name instead.
    """
    if not settings.not_before:
        return {}
    rows = records(register[["name", "port"]].reset_index())
    identifier_of, years = FacilityFinder({row.facility: (row.name, row.port) for row in rows}), {}
    for given, year in settings.not_before.items():
        try:
            facility = identifier_of(text_of(given))
        except CellError as error:
            problems.error(error.kind, Place(SETTINGS_FILE), _in_setting(error.message))
            continue
        if facility in years:
            message = Message("names {facility} twice; keep one").format(facility=facility)
            problems.error("repeated row", Place(SETTINGS_FILE), _in_setting(message))
        years[facility] = year
    return years


def _in_setting(fault: Message) -> Message:
    return Message("{setting}: {fault}").format(setting="plan.not_before", fault=fault)


def last_repairs(blocks: pd.DataFrame, repairs: pd.DataFrame) -> "pd.Series[float]":
    """The year of the last recorded repair of each block's slabs or beams, or minus infinity."""
    repairs = repairs[repairs["member"].isin(["", *DECK_MEMBERS])]
    pairs = blocks[["facility", "block"]].reset_index(names="number")
    pairs = pairs.merge(repairs, on="facility", suffixes=("", "_repaired"))
    pairs = pairs[(pairs["block_repaired"] == "") | (pairs["block_repaired"] == pairs["block"])]
    years = pairs.groupby("number")["year"].max().astype(float)
    return years.reindex(blocks.index, fill_value=-np.inf)


def warn_of_held(jobs: pd.DataFrame, problems: Problems) -> None:
    """One warning for each facility and constraint that keeps class 1 `jobs` waiting."""
    waiting = jobs[(jobs["class"] == 1) & jobs["hold"].isin(list(_CONSTRAINTS))]
    groups = waiting.groupby(["facility", "member", "hold"], as_index=False)
    spans = groups.agg(blocks=("block", set), first=("year", "min"), last=("year", "max"))
    for row in records(spans):
        message = (
            Message(
                "{constraint} keeps work on {facility} waiting in {years}, though {part} are too"
                " thin or in the worst grade; consider limiting its loads"
            )
            if row.member
            else Message(
                "{constraint} keeps work on {facility} waiting in {years}, though {part} is past"
                " the end-of-life limit; consider limiting its loads"
            )
        ).format(
            constraint=_CONSTRAINTS[row.hold],
            facility=row.facility,
            years="–".join(map(str, sorted({row.first, row.last}))),
            part=_part(row.member, row.blocks),
        )
        problems.warn("class 1 job held back", Place(SETTINGS_FILE), message, row.facility)


def _part(member: str, blocks: set[str]) -> Message:
    """The part of a facility that waits, as in "the deck in block 3". No `member` is the deck."""
    if not any(blocks):
        return plural(member) if member else Message("the deck")
    text = Message("{members} in {blocks}") if member else Message("the deck in {blocks}")
    return text.format(members=plural(member), blocks=named_blocks(blocks))
