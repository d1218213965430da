"""Says why a job has its class and place, how it is paid for, and what keeps it waiting.

A job's reason is a paragraph of sentences. Each function that takes a `row` words one sentence.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from wharfcast.core.members import plural
from wharfcast.core.messages import Message, facility_label, term
from wharfcast.core.tables.common import with_reasons
from wharfcast.maintenance.programme.equations.planning import DECKS
from wharfcast.maintenance.programme.equations.queue import PROTECTION_CLASS, Hold
from wharfcast.maintenance.repairs.stock import CURRENCY
from wharfcast.maintenance.tables import OTHER

_CLASSES = {
    1: Message("past the end-of-life limit"),
    2: Message("past the repair limit"),
    3: Message("near the repair limit"),
}
_HOLDS = {
    Hold.TOO_DEAR: Message("The budget cannot pay for the job, even in sections."),
    Hold.ONE_YEAR: Message("The job does not fit in what is left, and may not span two years."),
    Hold.LEAD_YEARS: Message("Survey and design come first."),
    Hold.NOT_BEFORE: Message("The owner does not allow work on this facility yet."),
    Hold.REVISIT_YEARS: Message("The block was repaired too recently to be scaffolded again."),
    Hold.COMMITMENT: Message("The block's committed work comes first."),
    Hold.NO_METHOD: Message("No method on offer mends the worst grade."),
    Hold.NO_PRICE: Message(
        "It has no cost, for want of a price or a quantity, so the budget needed leaves it out."
    ),
}
# The columns of reasons, in English and in Japanese, with what each puts between sentences.
SENTENCE_GAPS = {"reason": " ", "reason_ja": ""}
# Rows whose sentences are joined at one time, to bound the memory.
_JOINED_AT_ONCE = 5000
# A sentence: the rows that get it, the columns that it reads, and the function that words it.
Sentence = tuple["pd.Series[bool]", list[str], Callable[[Any], Message]]


def with_sentences(table: pd.DataFrame, *sentences: Sentence) -> pd.DataFrame:
    """`table` with the columns `reason` and `reason_ja`: each row's `sentences`, in their order.

    Wording is slow, so a sentence is worded once for each distinct set of the facts that it reads.
    """
    # For each sentence: its distinct wordings, and by row of `table` the number of the one to use.
    wordings, numbers = [], []
    for applies, columns, word in sentences:
        if not applies.any():
            continue
        facts = table.loc[applies, columns]
        distinct = with_reasons(facts.drop_duplicates(), word)
        # A row without the sentence points past the wordings, where an empty text is added below.
        number = np.full(len(table), len(distinct))
        # Unsorted groups are numbered by first appearance, which is the order of `distinct`.
        number[applies] = facts.groupby(columns, sort=False, dropna=False).ngroup()
        wordings.append(distinct)
        numbers.append(number)

    def paragraphs(column: str, gap: str) -> Iterator["pd.Series[str]"]:
        texts = [pd.Series([*(distinct[column] + gap), ""], dtype="str") for distinct in wordings]
        for rows in np.array_split(np.arange(len(table)), 1 + len(table) // _JOINED_AT_ONCE):
            joined = pd.Series("", range(len(rows)), dtype="str")
            for text, number in zip(texts, numbers, strict=True):
                joined += text.take(number[rows]).reset_index(drop=True)
            yield joined.str.rstrip()

    return table.assign(
        **{name: pd.concat(paragraphs(name, gap)).array for name, gap in SENTENCE_GAPS.items()}
    )


def of_class(jobs: pd.DataFrame) -> Sentence:
    """The sentence that gives a deck repair's class. `shown` is its rounded share."""
    is_repair = (jobs["source"] == DECKS) & (jobs["job_class"] != PROTECTION_CLASS)
    return is_repair, ["job_class", "members", "grade", "shown", "year"], _class


def _class(row: Any) -> Message:
    return Message(
        "Class {number}, {state}: without repair, {share:.1%} of the {members} are in grade {grade}"
        " by the end of {year}."
    ).format(
        number=int(row.job_class),
        state=_CLASSES[row.job_class],
        share=row.shown,
        members=plural(row.members),
        grade=row.grade,
        year=row.year,
    )


def protection(row: Any) -> Message:
    return Message(
        "Class 4, protection that pays: it puts off the repair due in about {year} by {delay}"
        " year(s), and so saves about {saving}, discounted."
    ).format(year=int(row.due), delay=int(row.delay), saving=price(row, float(f"{row.saving:.3g}")))


def added(_: Any) -> Message:
    return Message("It shares the scaffold of the block's repair.")


def with_added(row: Any) -> Message:
    text = Message("The sum includes protection by {method}, while the scaffold stands.")
    return text.format(method=term(row.added))


def place(row: Any) -> Message:
    return Message("Place {place} in that year's queue.").format(place=row.place)


def committed(row: Any) -> Message:
    return Message("Already decided, and so paid first, at place {place}.").format(place=row.place)


def continued(row: Any) -> Message:
    return Message("Already begun, and so paid first, at place {place}.").format(place=row.place)


def closure(_: Any) -> Message:
    return Message("Closing costs less than the repairs.")


def section(row: Any) -> Message:
    return Message("Too large for one job, so it is done in sections of {part:.0%}.").format(
        part=row.part
    )


def instalments(row: Any) -> Message:
    text = (
        Message("Paid for from {first} to {last}, {price} in all, and takes effect in {last}.")
        if pd.notna(row.finished)
        else Message("Paid for from {first}, {price} in all, and finished after the plan ends.")
    )
    last = int(row.finished) if pd.notna(row.finished) else 0
    return text.format(first=int(row.begun), last=last, price=price(row, row.job_cost))


def held(row: Any) -> Message:
    return _HOLDS[Hold(row.hold)]


def behind(row: Any) -> Message:
    """For a job that waits for money, with the last job that was funded ahead of it."""
    if pd.isna(row.behind):
        return Message("The year's budget is too small to start the job.")
    name = facility_label(row.ahead_facility, row.ahead_name)
    block = Message("{facility}, block {block}").format(facility=name, block=row.ahead_block)
    job: Message | str = block if row.ahead_block else name
    if row.ahead_member not in ("", OTHER):
        job = Message("{place}, {members}").format(place=job, members=plural(row.ahead_member))
    return Message("It waits behind place {place}: {job}.").format(place=int(row.behind), job=job)


def until(row: Any) -> Message:
    if pd.isna(row.waits_until):
        return Message("It does not start before the plan ends.")
    return Message("It waits until {year}.").format(year=int(row.waits_until))


def next_section(row: Any) -> Message:
    if pd.isna(row.waits_until):
        return Message("Other work on the block does not start before the plan ends.")
    return Message("Other work on the block waits until {year}.").format(year=int(row.waits_until))


def price(row: Any, cost: float) -> Message:
    """`cost` in words: as money or as a share, by the row's `cost_unit` and `currency`."""
    if row.cost_unit != CURRENCY:
        return Message("{cost:.1%} of the construction cost").format(cost=cost)
    amount = format(cost, ",.0f" if cost >= 100 else ".3g")
    currency = row.currency or Message("in the inputs' unit of money")
    return Message("{amount} {currency}").format(amount=amount, currency=currency)
