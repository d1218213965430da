"""The tables that every subject reads or adds to."""

import json
from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from wharfcast.core.messages import Message, reason_columns
from wharfcast.core.problems import Place, Problem
from wharfcast.core.tables.columns import YEAR, added_text, flag, text, whole
from wharfcast.core.tables.frames import records
from wharfcast.core.tables.schema import Schema, Tables

ASSESSMENT = Schema("assessment", [], as_of=whole())
PROBLEMS = Schema(
    "problems",
    [],
    file=text(),
    sheet=text(),
    row=whole(1, optional=True),
    column=text(),
    facility=text(),
    kind=text(),
    message=text(),
)


ACTIONS = Schema(
    "actions",
    [],
    asset=text(),
    kind=text(["deck", "girder", "steel"]),
    action=text(),
    year=YEAR,
    limit_passed=flag(),
    reason=text(),
    reason_ja=text(),
    name=added_text(),
    block=added_text(),
    member=added_text(),
)


# What a stage has to say, with each message's code and values as JSON. A row with a `kind` is a
# warning. One without is a text in the stage's other tables, for the report to translate.
MESSAGES = Schema("messages", [], **PROBLEMS.columns, coded=text())


def assessment_year(tables: Tables) -> int:
    return int(tables["assessment"]["as_of"].item())


def message_table(warnings: Iterable[Problem], texts: Iterable[Message] = ()) -> pd.DataFrame:
    """A stage's messages table: its `warnings`, and the `texts` that its other tables hold."""
    entries = [*warnings, *(Problem("warning", "", Place(), text) for text in dict.fromkeys(texts))]
    rows = [
        vars(problem.place)
        | {"facility": problem.facility, "kind": problem.kind, "message": problem.message}
        | {"coded": json.dumps(problem.text.as_plain())}
        for problem in entries
    ]
    return MESSAGES.conform(pd.DataFrame(rows))


def warnings_in(messages: pd.DataFrame) -> pd.DataFrame:
    return PROBLEMS.conform(messages[messages["kind"] != ""])


def with_reasons(table: pd.DataFrame, reason_of: Callable[[Any], Message]) -> pd.DataFrame:
    """`table` with each row's reason in English (`reason`) and Japanese (`reason_ja`)."""
    reasons = [reason_columns(reason_of(row)) for row in records(table)]
    worded = pd.DataFrame(reasons, table.index, ["reason", "reason_ja"])
    return table.assign(reason=worded["reason"], reason_ja=worded["reason_ja"])
