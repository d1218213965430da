"""Tells the quays that have no deck of slabs and beams from the piled wharves that have one."""

import re
from collections import defaultdict

from wharfcast.core.members import COPING, DECK_CONCRETE, QUAY_WALLS
from wharfcast.core.messages import Message
from wharfcast.core.problems import Problems
from wharfcast.core.settings import GeneralSettings
from wharfcast.decks.surveys.keys import Survey
from wharfcast.decks.surveys.register import Facility
from wharfcast.sheets.vocabulary import fold

_QUAY = re.compile("矢板|重力|ケーソン|セル|方塊|ブロック|l型|sheetpil|gravity|caisson|cellular")
# A piled wharf may stand in front of a wall, as in 矢板式土留め付き横桟橋 (sheet piles behind).
_DECK = re.compile("桟橋|ドルフィン|deck|pier|jetty|openpile")


def find_quays(register: dict[str, Facility], surveys: list[Survey]) -> set[str]:
    """The identifiers of the quays, by the register's `structure`.

    Where that is empty, a quay has surveys of a wall, and none of a deck or of piles.
    """
    surveyed = defaultdict(set)
    for survey in surveys:
        surveyed[survey.key.facility].add(survey.key.member)

    def is_quay(name: str) -> bool:
        if structure := fold(register[name].values["structure"]):
            return bool(_QUAY.search(structure)) and not _DECK.search(structure)
        has_deck = surveyed[name] & {*DECK_CONCRETE, "pile"}
        return bool(surveyed[name] & set(QUAY_WALLS)) and not has_deck

    return set(filter(is_quay, register))


def check_copings(
    surveys: list[Survey], wharves: set[str], settings: GeneralSettings, problems: Problems
) -> None:
    """Refuse a piled wharf's grades of 上部工 (superstructure), which are read as a coping's.

    Its deck would otherwise be left out of the ranking, with no word.
    """
    is_redefined = settings.members[COPING] != GeneralSettings().members[COPING]
    if is_redefined:
        return
    for survey in surveys:
        if survey.key.member == COPING and survey.key.facility in wharves:
            message = Message(
                "found a coping (上部工), which is for a quay with no slabs; expected slab (床版)"
                " or beam (はり). If this is a sheet-pile or gravity quay, say so under structure"
                " (構造形式) in the register"
            )
            problems.error("unknown member", survey.place_of("member"), message)
