"""The member types, each with its own facts. A new type needs only a line in MEMBER_TYPES."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from wharfcast.core.messages import AND, Message, joined, term

RatingClass = Literal["I", "II", "III"]


@dataclass(frozen=True)
class MemberType:
    """A built-in member type.

    Attributes:
        name: Its name in the result tables.
        plural: Its name in messages.
        words: Its other names in users' files, separated by spaces, the usual Japanese one first.
        governs: Whether it can decide a facility's urgency.
        rating_class: Its class in the rating A-D.
        is_deck_concrete: Whether the papers' load tests, pooled chain and inspection costs apply.
        clearance: The register's column for its height above high water, if the settings have an
            environment equation for it.
    """

    name: str
    plural: Message
    words: str
    governs: bool = False
    rating_class: RatingClass = "II"
    is_deck_concrete: bool = False
    clearance: str = ""

    @property
    def has_capacity(self) -> bool:
        return self.is_deck_concrete


MEMBER_TYPES = {
    member.name: member
    for member in (
        MemberType(
            "slab",
            Message("slabs"),
            "床版 床板 スラブ しょうばん slabs deckslab",
            governs=True,
            is_deck_concrete=True,
            clearance="clearance_slab_m",
        ),
        MemberType(
            "beam",
            Message("beams"),
            "はり 梁 ハリ ばり beams",
            governs=True,
            is_deck_concrete=True,
            clearance="clearance_beam_m",
        ),
        # Haunches carry little load (Komure et al. 2002, section 4.2).
        MemberType("haunch", Message("haunches"), "ハンチ haunches", is_deck_concrete=True),
        MemberType(
            "pile",
            Message("piles"),
            "鋼管杭 杭 くい piles steelpile steelpiles",
            governs=True,
            rating_class="I",
        ),
        MemberType("apron", Message("aprons"), "エプロン aprons"),
        MemberType(
            "fender", Message("fenders"), "防舷材 防げん材 防衝工 fenders", rating_class="III"
        ),
        MemberType(
            "sheet_pile",
            Message("sheet piles"),
            "鋼矢板 矢板 鋼管矢板 sheetpile sheetpiles steelsheetpile steelsheetpiles",
            governs=True,
            rating_class="I",
        ),
        MemberType(
            "caisson", Message("caissons"), "ケーソン caissons", governs=True, rating_class="I"
        ),
        MemberType(
            "face_line",
            Message("face lines"),
            "岸壁法線 桟橋法線 法線 faceline facelines",
            governs=True,
            rating_class="I",
        ),
        MemberType("coping", Message("copings"), "コーピング 笠コンクリート copings"),
        MemberType("coating", Message("coatings"), "被覆防食工 被覆防食 塗覆装 coatings"),
        MemberType(
            "cathodic_protection",
            Message("anodes"),
            "電気防食工 電気防食 cathodicprotection anodes",
        ),
        MemberType("bollard", Message("bollards"), "係船柱 bollards", rating_class="III"),
    )
}
# A quay's superstructure is its coping, but a piled wharf's is its slabs and beams. So 上部工 is
# a member type only in a column of member types, and only for a quay.
COPING, SUPERSTRUCTURE = "coping", "上部工"
QUAY_WALLS = ("sheet_pile", "caisson")
DECK_CONCRETE = [name for name, member in MEMBER_TYPES.items() if member.is_deck_concrete]
MEMBERS_WITH_CAPACITY = [name for name, member in MEMBER_TYPES.items() if member.has_capacity]
# The deck proper: what ranks by capacity, and what the programme repairs.
DECK_MEMBERS = [name for name in MEMBERS_WITH_CAPACITY if MEMBER_TYPES[name].governs]
CLEARANCES = {name: member.clearance for name, member in MEMBER_TYPES.items() if member.clearance}


def plural(member: str) -> Message:
    """A type from the settings goes by the name that the user gave it."""
    return MEMBER_TYPES[member].plural if member in MEMBER_TYPES else term(member)


def in_listed_order(members: Iterable[str]) -> list[str]:
    """Each type once, in the order in which engineers list them."""
    order = [*MEMBER_TYPES, *sorted(members := set(members))]
    return sorted(members, key=order.index)


def listed(members: Iterable[str]) -> Message:
    """As in "slabs, beams and haunches"."""
    *others, last = map(plural, in_listed_order(members))
    return joined([joined(others), last], AND) if others else last
