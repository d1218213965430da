"""One survey, and the key that it is filed under."""

from dataclasses import dataclass, field
from typing import NamedTuple

from wharfcast.core.messages import Message, joined, term
from wharfcast.core.problems import Place
from wharfcast.core.scales import Scale
from wharfcast.sheets.years import Day


class Key(NamedTuple):
    """What a survey is of. `surveyed` is its year, and an empty `block` the whole facility."""

    facility: str
    surveyed: int
    member: str
    block: str

    @property
    def without_block(self) -> tuple[str, int, str]:
        """What the blocks of one survey have in common."""
        return self[:3]

    def as_message(self) -> Message:
        block = [Message("block {block}").format(block=self.block)] if self.block else []
        return joined([self.facility, str(self.surveyed), term(self.member), *block])


class ListedMember(NamedTuple):
    """One member with an id. `name` is the same for every spelling of `member_id`."""

    name: str
    member_id: str
    grade: str
    row: int | None
    column: int | None


@dataclass(slots=True)
class Survey:
    """Shares by grade, sound first. `members` is None where the input gave shares alone.

    `sources` gives the user's own label for each field, for messages. `member_ids` is empty
    unless every member has one; it gives each one's grade, or "" for a group of members. A survey
    `is_recalled` if it stands in a later survey's table, for comparison. `listed` are the members
    that have an id, even where others have none.
    """

    key: Key
    place: Place
    scale: Scale
    shares: tuple[float, ...]
    members: int | None
    last_row: int
    sources: dict[str, tuple[str, int | None]]
    member_ids: dict[str, str] = field(default_factory=dict)
    port: str = ""
    days: tuple[Day, ...] = ()
    is_recalled: bool = False
    listed: tuple[ListedMember, ...] = ()

    def place_of(self, name: str) -> Place:
        """The cell or title that gave one of its fields."""
        label, row = self.sources.get(name, ("", None))
        return Place(self.place.file, self.place.sheet, row or self.place.row, label)
