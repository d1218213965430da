"""Puts the tables' coded values into the reader's language."""

import pandas as pd

from wharfcast.audit.stored_words import as_message
from wharfcast.core.members import plural
from wharfcast.core.messages import translator

# The catalogue's context for the labels of the settings.
SETTING = "setting"
_MEMBERS = ("member", "governing_member", "urgent_member")
# Columns that hold stock values, or the English of a stage's message.
WORDED_COLUMNS = (
    *("action", "later_action", "cheapest_action", "best_value_action", "method", "message"),
    *("status", "caution_status", "basis", "rates", "source", "note", "cause", "kind", "scale"),
    *("newly_crossed", "calibration", "onset_source", "cost_unit", "limit", "unit"),
)


class Wording:
    """`messages` is the table of all that the stages said."""

    def __init__(self, language: str, messages: pd.DataFrame) -> None:
        self.language, self.t = language, translator(language)
        self._coded = dict(zip(messages["message"], messages["coded"], strict=True))

    def value(self, text: str) -> str:
        return self.t(as_message(text, self._coded))

    def table(self, table: pd.DataFrame) -> pd.DataFrame:
        """A copy for readers, with one `reason`. Users' own text is left as it is."""
        table = table.copy()
        if "reason_ja" in table:
            japanese = table.pop("reason_ja")
            table["reason"] = japanese if self.language == "ja" else table["reason"]
        texts = table.select_dtypes(exclude="number").columns
        for column in texts.intersection([*_MEMBERS, *WORDED_COLUMNS]):
            word = self._members if column in _MEMBERS else self.value
            table[column] = table[column].map({code: word(code) for code in table[column].unique()})
        return table

    def _members(self, member: str) -> str:
        return member and self.t(plural(member))
