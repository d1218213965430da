"""What a repair, a commitment or a price applies to, and the other columns that may say so."""

import re
from collections.abc import Collection

from wharfcast.core.members import DECK_CONCRETE, DECK_MEMBERS, SUPERSTRUCTURE
from wharfcast.core.messages import Message
from wharfcast.decks.surveys.blocks import canonical_block, find_block, is_block_name
from wharfcast.decks.surveys.vocabulary import CODE, SurveyVocabulary, is_whole_facility
from wharfcast.sheets.cells import sound_text, text_of
from wharfcast.sheets.grid import Cell
from wharfcast.sheets.headers import Column
from wharfcast.sheets.ignored import NUMBERING, REMARKS, Sign, Verdict
from wharfcast.sheets.vocabulary import fold

_DECK = re.compile(
    r"(桟橋)?(rc|コンクリート)?上部工(全体|一式)?|全部材|(whole|entire)?deck|superstructure"
)
_LIST = re.compile(r" ?(?:[,;、・/+&]|及び|および|と|\band\b) ?")
_PLACE = re.compile(
    r"工区|[箇個]所$|範囲|位置|区間|区域|区画|場所|部位|対象|zone|section|location|scope|part$"
)
_ONLY = re.compile("のみ|だけ|only|(更新|取替え?|交換)$")
_FIGURES = re.compile("[数量期回年月日順]|qty|quantity")
# Parts of a wharf that are no deck, whether or not they are among the member types.
_OTHER_PARTS = re.compile(
    r"係船[柱環]|車止|矢板|ケーソン|防食|陽極|舗装|照明|渡り?[橋版]|はしご|梯子|[土護]留|下部工|附帯|付帯"
    r"|bollard|sheet ?pile|caisson|anode|cathodic|pavement|ladder|lighting"
)


def member_of_work(cell: Cell, words: SurveyVocabulary) -> str:
    """The member type, IGNORED, or "" for the deck, as in 床版・はり (slabs and beams).

    SUPERSTRUCTURE stands for a wharf's deck or a quay's coping, until the facility is known.
    """
    listed = {words.member(part) for part in _LIST.split(sound_text(cell))}
    is_deck = set(DECK_MEMBERS) <= listed <= set(DECK_CONCRETE)
    if not words.member(cell) and (
        is_deck or is_whole_facility(cell) or _DECK.fullmatch(fold(cell))
    ):
        return SUPERSTRUCTURE if re.search("上部工|superstructure", fold(cell)) else ""
    return words.parse_member(cell)


def member_signs(words: SurveyVocabulary) -> list[Sign]:
    """Two signs of a member type in an unread column: by itself, and within a longer text.

    An example of the second is 防舷材更新工事 (fender renewal works).
    """

    def by_itself(_column: Column, cell: Cell, member: Cell) -> Verdict:
        return "error" if words.member(cell) and not member else ""

    def within(column: Column, cell: Cell, member: Cell) -> Verdict:
        """An error if the text names only parts off the deck; a warning if it is in doubt."""
        # A type of structure (…式, …型) or a pile head (杭頭) names no member that is worked on.
        text = re.sub(r"\S*[式型]|杭頭", "", text_of(cell).lower()[:200])
        named, is_remark = words.members_within(text), REMARKS.search(fold(column.label))
        if member or (is_remark and not _ONLY.search(text)):
            return ""
        if named - set(DECK_CONCRETE) or _OTHER_PARTS.search(text):
            return (
                "warning"
                if is_remark or named & set(DECK_CONCRETE) or "上部工" in text
                else "error"
            )
        return "warning" if named and not named >= set(DECK_MEMBERS) else ""

    remedy = Message("Give each row's member type in a column headed member (部材)")
    holds = Message("member types")
    return [Sign(holds, "member", by_itself), Sign(holds, "member", within, remedy=remedy)]


def block_signs(surveyed_blocks: Collection[str]) -> list[Sign]:
    """Two signs of a block in an unread column: by itself, and within a longer text.

    `surveyed_blocks` are the canonical names that the surveys use.
    """

    def by_itself(column: Column, cell: Cell, block: Cell) -> Verdict:
        """An error for a block's name; a warning for a bare number that may be one."""
        header, name = fold(column.label), canonical_block(text_of(cell))
        if block or is_whole_facility(cell):
            return ""
        is_surveyed = name in surveyed_blocks
        if is_block_name(cell) or (
            _PLACE.search(header) and (is_surveyed or CODE.fullmatch(name.lower()))
        ):
            return "error"
        if not is_surveyed or NUMBERING.search(header) or _FIGURES.search(header):
            return ""
        return "warning" if name.isdigit() else "error"

    def within(column: Column, cell: Cell, block: Cell) -> Verdict:
        header, text = fold(column.label), text_of(cell).lower()[:200]
        if block or REMARKS.search(header):
            return ""
        is_part = find_block(text) or re.search(r"\w工区|一部|[海陸北南東西]側|half|partial", text)
        return ("error" if _PLACE.search(header) else "warning") if is_part else ""

    remedy = Message("Give each block a row of its own, in a column headed block (ブロック)")
    holds = Message("blocks or parts of a facility")
    return [Sign(holds, "block", by_itself), Sign(holds, "block", within, remedy=remedy)]
