"""A column for each survey: `H30`, `劣化度(2023)`, or 前回 beside 今回."""

import re

from wharfcast.core.messages import Message
from wharfcast.decks.surveys.vocabulary import CURRENT, PREVIOUS, SurveyVocabulary
from wharfcast.sheets.headers import Header
from wharfcast.sheets.years import YEAR_IN_TEXT

UNDATED = Message(
    "holds the grades of an earlier survey, which are not used. To use them, write their year in"
    " the header."
)


def is_dated(header: Header, says: dict[str, str]) -> bool:
    """False for the grades of a previous survey whose year is given nowhere."""
    has_year = "surveyed" in says or "surveyed_before" in {*header.fields, *header.titles}
    return has_year or says.get("when") != "previous"


def take(text: str, says: dict[str, str], words: SurveyVocabulary) -> str:
    for when, pattern in (("previous", PREVIOUS), ("current", CURRENT)):
        if pattern.search(text):
            says["when"], text = when, pattern.sub(" ", text)
    # ハンチH1 is a haunch, and no survey of 1989.
    if re.fullmatch(r"h\d", words.numbered_member(text)[1]):
        return text
    found = YEAR_IN_TEXT.search(text)
    for year in (text.strip(), found[0] if found else ""):
        if words.subheader(year) == "surveyed":
            says["surveyed"] = year
            return text.replace(year, " ", 1)
    return text
