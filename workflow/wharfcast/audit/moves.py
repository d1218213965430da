"""Puts a row of changes.csv into words."""

from collections.abc import Mapping
from typing import Any

from wharfcast.core.distant_years import year_or_after
from wharfcast.core.messages import Message, joined, template

_FIGURES = {
    "rank": template("rank {before} -> {after}"),
    "urgency": template("urgency {before} -> {after}"),
    "life_year": template("end of life {before} -> {after}"),
    "work_years": template("years of work {before} -> {after}"),
    "priority": template("priority {before} -> {after}"),
}


def moves(row: Mapping[str, Any], as_of: int) -> Message:
    """The figures that changed, as in "rank 3 -> 1". The priority is given only if no other did."""
    changes: list[Message] = []
    for name, wording in _FIGURES.items():
        before, after = (_shown(row[f"{name}_{when}"], name, as_of) for when in ("before", "after"))
        # For a facility that joined or left the register, only the rank and the works are given.
        is_known = name in ("rank", "work_years") or bool(before and after)
        if before != after and is_known and not (changes and name == "priority"):
            none = Message("none")
            changes.append(Message(wording).format(before=before or none, after=after or none))
    return joined(changes, Message(", ")) if changes else Message("rank and end of life as before")


def _shown(value: float | str | None, name: str, as_of: int) -> Message | str:
    if name == "life_year" and value is not None:
        return year_or_after(int(value), as_of)
    if isinstance(value, str):
        return value.replace(";", ", ")
    return "" if value is None else format(value, ".3f" if name == "priority" else ".0f")
