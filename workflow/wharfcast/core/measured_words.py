"""Puts a row of measured_limits.csv into words."""

from typing import Any

import pandas as pd

from wharfcast.core.distant_years import in_or_after
from wharfcast.core.members import plural
from wharfcast.core.messages import Message
from wharfcast.core.tables.measured import ANODE, WALL


def measured_reason(row: Any, as_of: int) -> Message:
    """A sentence on what was measured (a wall, an anode or a potential), and its limit."""
    is_repaired, was_found = pd.notna(row.repaired), row.limit_year <= row.surveyed
    if row.measurement == WALL and is_repaired:
        text = Message(
            "The {members}{where} were repaired in {repaired}. If they were made as new, they reach"
            " the required {limit:g} mm {when}."
        )
    elif row.measurement == WALL and was_found and row.reading <= row.limit:
        text = Message(
            "The {members}{where} measured {reading:g} mm in {surveyed}, where {limit:g} mm is"
            " required."
        )
    elif row.measurement == WALL:
        text = Message(
            "The {members}{where} measured {reading:g} mm in {surveyed}, and are forecast to reach"
            " the required {limit:g} mm {when}."
        )
    elif row.measurement == ANODE and is_repaired:
        text = Message(
            "The anodes{where} were renewed in {repaired}. If they last as long as the old ones,"
            " they are spent {when}."
        )
    elif row.measurement == ANODE:
        text = Message(
            "An anode{where} had {reading:g} kg left in {surveyed}, and is forecast to be spent"
            " {when}."
        )
    else:
        text = Message(
            "The potential{where} was {reading:g} mV in {surveyed}, where protection needs"
            " {limit:g} mV or lower."
        )
    return text.format(
        members=plural(row.member),
        where=of_block(row.block),
        reading=row.reading,
        limit=row.limit,
        surveyed=int(row.surveyed),
        repaired=int(row.repaired) if is_repaired else 0,
        when=in_or_after(int(row.limit_year), as_of),
    )


def of_block(block: str) -> Message | str:
    """As in "the piles of block 3"; nothing for the whole facility."""
    return Message(" of block {block}").format(block=block) if block else ""
