"""The words that engineers use in any table, for columns, member types, units and totals."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache

from wharfcast.core.members import COPING, MEMBER_TYPES, SUPERSTRUCTURE
from wharfcast.core.messages import Message, either, joined
from wharfcast.core.scales import SCALE_OF_GRADE
from wharfcast.sheets.cells import CACHED_CELLS, CellError, is_blank, quoted, sound_text, text_of
from wharfcast.sheets.grid import Cell, Row
from wharfcast.sheets.settings import Inputs
from wharfcast.sheets.units import changes_amount, is_unit, stated_unit

IGNORED = "ignore"
# The user's own alias outranks every built-in header, whose ranks start at 0.
ALIAS_RANK = -1
TICKS = frozenset("○◯〇●◎✓✔☑レ√")

MEMBER_OF_WORD = {
    word: name for name, member in MEMBER_TYPES.items() for word in (name, *member.words.split())
}
GRADE_FILLER = re.compile(r"劣化度|判定|ランク|deterioration|grade|部材数|個数|counts?|の")
SHARE_WORD = re.compile(r"割合|比率|構成比|percentage|percent|shares?|ratio|pct|%")
_BRACKETS = re.compile(r"[(\[【〔<]([^)\]】〕>]*)[)\]】〕>]")
# A word that ends in 計 (sum) is a total, except for 設計 (design) and the like.
_TOTAL = re.compile(r"(grand ?|sub-? ?)?totals?|sum|.*(?<![設時会統])計|.*[ _-](sub-?)?totals?")
# A note is skipped with no warning, so this must not match names that begin like one: #3, 注入桟橋.
_NOTE = re.compile(
    r"[※†]|[*#・●■◆]+ |\*\D|[(\[【]?(注|注記|備考|出典|凡例)\d*([ :.)\]】]|$)|以上$"
    r"|(notes?|sources?|remarks?) ?\d*[:.)]"
)


@lru_cache(CACHED_CELLS, typed=True)
def fold(cell: Cell) -> str:
    """A word without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", text_of(cell).casefold().replace("%", "pct"))


@lru_cache(CACHED_CELLS, typed=True)
def is_total(cell: Cell) -> bool:
    text = text_of(cell).lower()
    return len(text) < 100 and bool(
        _TOTAL.fullmatch(_BRACKETS.sub("", text).strip(" :") or fold(cell))
    )


def is_average(cell: Cell) -> bool:
    return fold(cell) in ("平均", "平均値", "average", "mean")


@lru_cache(CACHED_CELLS, typed=True)
def is_total_or_average(cell: Cell) -> bool:
    return is_total(cell) or is_average(cell)


@lru_cache(CACHED_CELLS, typed=True)
def is_share_label(cell: Cell) -> bool:
    """Whether a cell says only "share" or "%", in any of its spellings."""
    return isinstance(cell, str) and bool(fold(cell)) and not SHARE_WORD.sub("", fold(cell))


def is_note(cell: Cell) -> bool:
    return bool(_NOTE.match(text_of(cell).lower()))


@dataclass(frozen=True)
class Heading:
    """What a header means: a field or a grade. Of two headers for a field, the lower `rank` wins.

    `grade_alias` is the user's own word for the grade, since several may mean the same grade.
    `member` is a member type that the header names beside its grade.
    """

    field: str = ""
    rank: int = 0
    unit: str = ""
    grade: str = ""
    member: str = ""
    is_share: bool = False
    grade_alias: str = ""

    @property
    def is_alias(self) -> bool:
        """Whether the user gave this header its field in the settings."""
        return self.rank == ALIAS_RANK


class Vocabulary:
    """The headers and member types that one kind of table knows, with the user's aliases.

    `words` gives each field's headers as `fold` leaves them, separated by spaces, the best first.
    The methods on titles, grids and grades find nothing here; the surveys' subclass fills them in.
    """

    has_grades = False
    # Fields for which a second column is worth only a warning.
    lenient: tuple[str, ...] = ()

    def __init__(self, words: dict[str, str], inputs: Inputs) -> None:
        self.fields = {
            word: (field, rank)
            for field, listed in words.items()
            for rank, word in enumerate(listed.split())
        }
        self._aliases = {fold(header): to for header, to in inputs.column_aliases.items()}
        self.names = set(words)
        self._members = MEMBER_OF_WORD | {fold(a): to for a, to in inputs.member_aliases.items()}
        for word in map(fold, inputs.ignore_members):
            alike = [
                other for other, kind in self._members.items() if kind == self._members.get(word)
            ]
            self._members.update(dict.fromkeys([word, *alike], IGNORED))
        self.heading = lru_cache(CACHED_CELLS, typed=True)(self._heading)
        self.member = lru_cache(CACHED_CELLS, typed=True)(self._member)

    def is_header(self, cell: Cell) -> bool:
        return self.heading(cell) is not None

    def title_field(self, cell: Cell) -> str:
        """The field that a label above a table gives for all its rows, if any."""
        return ""

    def fits_title(self, field: str, value: Cell) -> bool:
        return False

    def bare_title(self, cell: Cell) -> tuple[str, Cell] | None:
        """The field and value of a title that needs no label, such as スパン2."""
        return None

    def subheader(self, cell: Cell) -> str:
        """The field whose value heads a grid's column, such as span for スパン2; or ""."""
        return ""

    def heads_a_grid(self, row: Row) -> bool:
        """Whether a row has two values of one field, such as two spans, that could head columns."""
        kinds = [kind for kind in map(self.subheader, dict.fromkeys(row)) if kind]
        return len(set(kinds)) < len(kinds)

    def is_grade(self, cell: Cell) -> bool:
        return False

    def _member(self, cell: Cell) -> str | None:
        """The member type that a cell names, IGNORED, or None."""
        word = fold(cell)
        bare = SHARE_WORD.sub("", GRADE_FILLER.sub("", word))
        bare = re.sub(r"^(上部工)?(rc)?|(部材|部)$", "", bare)
        return self._members.get(word) or self._members.get(bare)

    def members_within(self, text: str) -> set[str]:
        """The member types that a longer text in lower case names."""
        latin = set(re.findall("[a-z]+", text))
        return {
            member
            for word, member in self._members.items()
            if (word in latin if word.isascii() else word in text)
        }

    def parse_member(self, cell: Cell) -> str:
        """The member type in a cell, or IGNORED. Raises `CellError` for anything else."""
        sound_text(cell)
        if member := self.member(cell) or (fold(cell) == SUPERSTRUCTURE and self.member(COPING)):
            return member
        found = (
            Message("no member type")
            if is_blank(cell)
            else Message("the unknown member type {found}").format(found=quoted(cell))
        )
        *others, last = (f"{name} ({kind.words.split()[0]})" for name, kind in MEMBER_TYPES.items())
        known = either([joined(others), last])
        raise CellError(
            "unknown member",
            Message(
                "found {found}; expected {known}. Other names can go under"
                " members, inputs.member_aliases or inputs.ignore_members in config.yaml"
            ).format(found=found, known=known),
        )

    def _heading(self, cell: Cell) -> Heading | None:
        """What a header cell means, or None. An alias comes first, then a grade, then a field."""
        text = text_of(cell).lower()
        if not text or len(text) > 100:
            return None
        whole, (name, unit) = fold(text), self._name_and_unit(text)
        bare = fold(_BRACKETS.sub("", text))
        alias = self._aliases.get(whole) or self._aliases.get(bare)
        if alias == IGNORED or alias in self.names:
            return Heading(alias, ALIAS_RANK, unit)
        is_share = bool(SHARE_WORD.search(whole))
        if self.has_grades and alias in SCALE_OF_GRADE:
            return Heading(grade=alias, is_share=is_share, grade_alias=bare or whole)
        for word in (whole, bare):
            if graded := self._grade_heading(word, is_share):
                return graded
            if word in self.fields:
                return Heading(*self.fields[word], unit, is_share=is_share)
        if name in self.fields:
            return Heading(*self.fields[name], unit, is_share=is_share)
        return self._unlisted_heading(whole, bare, unit)

    def _grade_heading(self, word: str, is_share: bool) -> Heading | None:
        """The heading of a column of counts, if the folded `word` names a grade."""
        return None

    def _unlisted_heading(self, whole: str, bare: str, unit: str) -> Heading | None:
        """The heading of a header in no list of words. `bare` is `whole` without its brackets."""
        return None

    def near_miss(self, header: str, absent: set[str]) -> Message | str | None:
        """The field among `absent` that an unknown header may be a misspelling of."""
        spellings = {word: name for word, (name, _) in self.fields.items() if name in absent}
        spellings |= {fold(name): name for name in absent}
        close = get_close_matches(fold(header), sorted(spellings), 1, 0.75)
        return spellings[close[0]] if close else None

    def _name_and_unit(self, text: str) -> tuple[str, str]:
        """A header's folded name, and the unit in its brackets or at its end."""
        remarks = [part.strip() for part in _BRACKETS.findall(text) if not self.member(part)]
        name = _BRACKETS.sub("", text).strip()
        # The columns' own names end in their units, some of them spelt with underscores.
        for start in range(1, len(name)) if fold(name) not in self.fields else ():
            is_break = name[start - 1] in " _," or not name[start - 1].isascii()
            if is_break and fold(name[:start]) and is_unit(name[start:]):
                name, remarks = name[:start], [*remarks, name[start:]]
                break
        # Any other remark may be a unit that is not known here.
        others = (part for part in reversed(remarks) if not changes_amount(part))
        return fold(name), stated_unit(remarks) or next(others, "")
