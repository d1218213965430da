"""Puts the tables' coded values into the reader's language."""

import pandas as pd

from wharfcast.grades import PLURALS
from wharfcast.language import Translate

_MEMBERS = ("member", "governing_member")
_ACTIONS = ("action", "later_action", "cheapest_action", "best_value_action", "method")
_PHRASES = (
    *("status", "caution_status", "basis", "rates", "source", "note", "cause", "kind", "scale"),
    *("newly_crossed", "calibration", "onset_source", "cost_unit", "limit"),
)


def spoken(code: str, t: Translate) -> str:
    """A snake_case name as words."""
    return t(code.replace("_", " "))


def phrase(text: str, t: Translate) -> str:
    """Translate a list of stock phrases, each of which may end in details after ": " or " ("."""
    if t(text) != text:
        return t(text)
    parts = []
    for part in text.split("; "):
        cut = min((at for mark in (": ", " (") if (at := part.find(mark)) > 0), default=len(part))
        parts.append(t(part) if t(part) != part else t(part[:cut]) + part[cut:])
    return t("; ").join(parts)


def worded(table: pd.DataFrame, language: str, t: Translate) -> pd.DataFrame:
    """A copy for readers, with one `reason`. Users' own text is left as it is."""
    table = table.copy()
    if "reason_ja" in table:
        japanese = table.pop("reason_ja")
        table["reason"] = japanese if language == "ja" else table["reason"]
    texts = table.select_dtypes(exclude="number").columns
    for column in texts.intersection([*_MEMBERS, *_ACTIONS, *_PHRASES]):
        codes = table[column].unique()
        if column in _MEMBERS:
            words = {code: t(PLURALS.get(code, code)) for code in codes}
        else:
            words = {
                code: spoken(code, t) if column in (*_ACTIONS, "kind") else phrase(code, t)
                for code in codes
            }
        table[column] = table[column].map(words)
    return table
