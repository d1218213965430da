"""Says why each inspection or uncosted repair of a deck falls due."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from wharfcast.core.members import DECK_MEMBERS, listed, plural
from wharfcast.core.messages import Message, sentences
from wharfcast.core.scales import SCALES
from wharfcast.decks.forecast.tables import ALREADY
from wharfcast.maintenance.inspections.stage import NEW_DECK, PAST_LIFE, UNCONFIRMED


def _past_life(row: Any) -> Message:
    """Says how sure it is that the members in a row of inspections.csv are past their life."""
    if pd.isna(row.surveyed):
        text = Message("The {members} are estimated to be past the end-of-life limit.")
        return text.format(members=plural(row.member))
    text = (
        Message("The {members} are past the end-of-life limit.")
        if row.status == ALREADY
        else Message(
            "The {members} are forecast to be past the end-of-life limit, and were last seen in"
            " {seen}."
        )
    )
    return text.format(members=plural(row.member), seen=int(row.surveyed))


def visit(row: Any, as_of: int) -> Message:
    """Why an inspection is due, and by when one is required. `row` is from inspections.csv."""
    if row.cause == NEW_DECK:
        cause = Message("First inspection of the new {members}.")
    elif row.cause == UNCONFIRMED:
        cause = Message("No survey has confirmed the repair of the {members} in {repaired}.")
    elif row.due_year < as_of:
        cause = Message("The {members} were last seen in {seen}, and were due in {due}.")
    else:
        cause = Message("The {members} were last seen in {seen}, and are due in {due}.")
    required = (
        Message("The required inspection was due by {year}.")
        if row.required_year < as_of
        else Message("An inspection is required by {year}.")
    )
    if row.required_year < row.own_required_year:
        required = Message("For other members of the facility, the required year is {year}.")
    facts = {
        "members": plural(row.member),
        "seen": row.surveyed,
        "due": row.due_year,
        "repaired": row.repaired,
    }
    state = _past_life(row) if row.cause == PAST_LIFE else cause.format(**facts)
    return sentences([state, required.format(year=row.required_year)])


def first_survey(row: Any) -> Message:
    members = listed(row.members)
    return Message("The {members} have never been surveyed.").format(members=members)


def failed_block(row: Any) -> Message:
    """Which limit a block is past, and whether work on the block is planned."""
    limit = (
        Message("past the end-of-life limit") if row.past_life else Message("past the repair limit")
    )
    state = Message(
        "The {members} of block {block} are {limit}, with about {share:.0%} in grade {grade}."
    ).format(
        members=plural(row.member),
        block=row.block,
        limit=limit,
        share=row.share,
        grade=SCALES[row.scale].worst,
    )
    return sentences([state, *_block_caveats(row)])


def _block_caveats(row: Any) -> Iterator[Message]:
    if pd.notna(row.surveyed) and row.surveyed < row.year:
        yield Message("This is a forecast from the survey of {year}.").format(
            year=int(row.surveyed)
        )
    if row.member in DECK_MEMBERS and pd.isna(row.work):
        yield Message("No work on it is planned; consider limiting its loads.")
    elif row.member in DECK_MEMBERS and row.work > row.year:
        yield Message("Its work waits until {year}; consider limiting its loads.").format(
            year=int(row.work)
        )


def rated_a(row: Any) -> Message:
    if not row.member:
        return Message("The register gives the engineer's rating as A.")
    text = (
        Message("The {members} of block {block} were rated A in {year} (indicative).")
        if row.block
        else Message("The {members} were rated A in {year} (indicative).")
    )
    return text.format(members=plural(row.member), block=row.block, year=int(row.surveyed))


def uncosted(row: Any) -> Message:
    return sentences([_past_life(row), Message("The programme has no cost for them.")])
