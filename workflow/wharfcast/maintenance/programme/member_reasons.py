"""Says why a job has its class, for member types other than the deck and for the other works.

An *item* is the members of one type in one block.
"""

from typing import Any

import pandas as pd

from wharfcast.core.measured_words import measured_reason
from wharfcast.core.members import plural
from wharfcast.core.messages import Message, sentences
from wharfcast.core.tables.frames import records
from wharfcast.maintenance.other_members.offers import ALL_GRADES
from wharfcast.maintenance.programme.equations.planning import MEMBERS, OTHER_WORKS
from wharfcast.maintenance.programme.equations.queue import OVERDUE, Cause
from wharfcast.maintenance.programme.portfolio import Portfolio
from wharfcast.maintenance.programme.reasons import Sentence


def of_class(jobs: pd.DataFrame, portfolio: Portfolio) -> list[Sentence]:
    """The sentences for `with_sentences`: each job's cause, and the effect that is assumed."""
    items = records(portfolio.others.items)

    def of_item(row: Any) -> Message:
        item = items[int(row.item_number)]
        if row.cause == Cause.SURVEYED_GRADE:
            return _surveyed(row, item)
        return _measured(row, item, portfolio.as_of)

    of_members, facts = jobs["source"] == MEMBERS, ["job_class", "due"]
    is_forecast = jobs["cause"] == Cause.FORECAST_GRADE
    return [
        (of_members & is_forecast, [*facts, "member", "grade", "shown"], _forecast),
        (of_members & ~is_forecast, [*facts, "cause", "item_number"], of_item),
        (of_members & (jobs["grades"] != ""), ["grades"], _assumed_effect),
        (jobs["source"] == OTHER_WORKS, ["due"], _other_work),
    ]


def _forecast(row: Any) -> Message:
    return Message(
        "Class {number}: {share:.0%} of the {members} are forecast to be in grade {grade} in"
        " {year}."
    ).format(
        number=int(row.job_class),
        share=row.shown,
        members=plural(row.member),
        grade=row.grade,
        year=int(row.due),
    )


def _surveyed(row: Any, item: Any) -> Message:
    text = Message("Class {number}: {share:.1%} of the {members} were in grade a in {year}.")
    return text.format(
        number=int(row.job_class),
        share=item.share_in_a,
        members=plural(item.member),
        year=int(row.due),
    )


def _measured(row: Any, item: Any, as_of: int) -> Message:
    """For a wall, anode or potential: the reading, or after a renewal the next due year."""
    is_past = row.job_class <= OVERDUE
    if row.cause == Cause.WALL:
        state = Message("a wall too thin") if is_past else Message("a wall nearly too thin")
    else:
        state = Message("protection lost") if is_past else Message("anodes nearly spent")
    heading = Message("Class {number}, {state}.").format(number=int(row.job_class), state=state)
    if row.due == item.limit_year:
        return sentences([heading, measured_reason(item, as_of)])
    again = Message("If the new {members} last as long as the old, they are due again in {year}.")
    return sentences([heading, again.format(members=plural(item.member), year=int(row.due))])


def _assumed_effect(row: Any) -> Message:
    if row.grades == ALL_GRADES:
        return Message("All in the block are treated, and are assumed to become as new.")
    return Message("Those that are treated are assumed to become sound.")


def _other_work(row: Any) -> Message:
    return Message("Class 2: listed among the other works, and due in {year}.").format(
        year=int(row.due)
    )
