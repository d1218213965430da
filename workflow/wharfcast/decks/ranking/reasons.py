"""Says in plain words why a facility ranks where it does, and what that rests on.

*Urgency* runs from 1 (act now) to 4 (no limit reached). A `member` is a row of `member_findings`.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pandas as pd

from wharfcast.core.distant_years import in_or_after, last_named_year
from wharfcast.core.members import DECK_MEMBERS, listed, plural
from wharfcast.core.messages import Message, joined, sentences, term
from wharfcast.core.scales import SCALES, Scale
from wharfcast.core.tables.common import assessment_year
from wharfcast.core.tables.frames import records
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.forecast.tables import ALREADY, BEYOND
from wharfcast.decks.ranking.causes import NAMED_BLOCKS
from wharfcast.decks.ranking.settings import RankingSettings
from wharfcast.decks.surveys.blocks import named_blocks
from wharfcast.decks.surveys.evidence import changed_scale
from wharfcast.decks.surveys.expected import expected_members, unassessed_members

_SOURCES = {
    "environment": Message("rate estimated from the environment"),
    "portfolio": Message("rate assumed to be the portfolio's median"),
    "assumed": Message("a typical rate is assumed"),
}
# Under this share, a whole percent would hide how near the 1% limit a deck is.
_ONE_DECIMAL_UNDER = 0.095
# The longest usual interval between inspections.
_OLD_AFTER_YEARS = 5


class Reasons:
    """Writes the reasons. `members` is from `member_findings`, and `causes` from `causes_of`."""

    def __init__(
        self,
        members: pd.DataFrame,
        causes: pd.DataFrame,
        tables: Tables,
        settings: RankingSettings,
    ) -> None:
        self._as_of = assessment_year(tables)
        self._horizon_year = self._as_of + settings.forecast.horizon
        self._members, self._unassessed = (
            _by_facility(members),
            _by_facility(unassessed_members(tables)),
        )
        self._causes = _by_facility(causes)
        self._has_deck = set(expected_members(tables["facilities"])["facility"])
        self._converted = set(tables["surveys"]["facility"][changed_scale(tables["surveys"])])
        self._both_scales = members["scale"][members["member"].isin(DECK_MEMBERS)].nunique() > 1
        rates = tables["rates"]
        self._has_rate = set(rates["facility"][rates["member"].isin(DECK_MEMBERS)])

    def of(self, row: Any) -> Message:
        """The reason for one row of the ranking."""
        if pd.isna(row.rank):
            return self._unranked(row)
        return sentences(self._ranked(row, self._members[row.facility]))

    def _ranked(self, row: Any, members: list[Any]) -> Iterator[Message]:
        """The reason's sentences, beginning with the evidence that decides the urgency."""
        causes = self._causes[row.facility]
        urgent = min(members, key=_by_urgency, default=None)
        graver_causes = [
            cause for cause in causes if urgent is None or cause.urgency < urgent.urgency
        ]
        yield from (cause.reason for cause in graver_causes)
        if urgent is None:
            yield from _caveats([], self._unassessed[row.facility], self._as_of)
            return
        yield self._urgency(urgent, is_alone=not causes)
        yield from (c.reason for c in causes[len(graver_causes) :] if not _is_implied(c, urgent))
        if urgent.urgency > 1:
            yield from (_failed_blocks(m, self._as_of) for m in members if m.failed_blocks)
        if row.governing_member:
            yield self._capacity(row, members)
        if row.importance != 1:
            yield Message("Importance {weight:g}.").format(weight=row.importance)
        yield from _caveats(members, self._unassessed[row.facility], self._as_of)
        if row.facility in self._converted:
            yield Message(
                "Changed from six grades to four by an assumed mapping; the four-grade limits"
                " tend to come sooner."
            )
        elif self._both_scales and urgent.scale == Scale.FOUR and urgent.member in DECK_MEMBERS:
            yield Message("Graded d-a, where the limits tend to come sooner than on 0-V.")

    def _urgency(self, member: Any, is_alone: bool) -> Message:
        """When the most urgent `member` type reaches its limits.

        Only if it `is_alone`, with no other cause of urgency, may the sentence say that no limit is
        passed.
        """
        share = member.worst_grade_share
        is_measured = (
            member.is_confirmed and pd.notna(member.surveyed) and member.surveyed == self._as_of
        )
        state = (
            Message("{share} in grade {grade} in {year}")
            if is_measured
            else Message("an estimated {share} in grade {grade} in {year}")
        ).format(
            share=format(share, ".1%" if share < _ONE_DECIMAL_UNDER else ".0%"),
            grade=SCALES[member.scale].worst,
            year=self._as_of,
        )
        when = in_or_after(member.life_year, self._as_of)
        if member.status == BEYOND and member.life_year <= last_named_year(self._as_of):
            when = Message("after {year}").format(year=member.life_year)
        if member.urgency == 1 and member.status == ALREADY:
            text = Message("{members} were found past the end-of-life limit by {year} ({worst}).")
        elif member.urgency == 1:
            text = Message(
                "{members} are forecast to have passed the end-of-life limit in {year} ({worst})."
            )
        elif member.urgency == 2:
            text = Message("{members} reach the end-of-life limit {when} ({worst}).")
        elif member.caution_year <= self._as_of:
            text = Message(
                "{members} are past the caution limit ({worst}) and reach the end-of-life limit"
                " {when}."
            )
        elif member.caution_year <= self._horizon_year:
            text = Message(
                "{members} reach the caution limit in {caution} and the end-of-life limit {when}."
            )
        elif member.urgency == 3 or not is_alone:
            text = Message("The {members} as a whole reach the end-of-life limit {when}.")
        else:
            text = Message("No limit is passed; {members} reach the end-of-life limit {when}.")
        return text.format(
            members=plural(member.member),
            year=member.life_year,
            caution=member.caution_year,
            worst=state,
            when=when,
        )

    def _capacity(self, row: Any, members: list[Any]) -> Message:
        """The capacity ratios now and at the horizon, which may be of different member types."""
        alike = [member.member for member in members if member.capacity_now == row.capacity_now]
        text = (
            Message(
                "Capacity ratio of the {members}: {now:.2f} in {as_of}, {later:.2f} in {year} (a"
                " lower bound for screening)."
            )
            if row.governing_member in alike
            else Message(
                "Capacity ratio: {now:.2f} in {as_of} for the {weakest}, {later:.2f} in {year} for"
                " the {members} (a lower bound for screening)."
            )
        )
        return text.format(
            members=plural(row.governing_member),
            weakest=plural(alike[0]),
            now=row.capacity_now,
            as_of=self._as_of,
            later=row.capacity_horizon,
            year=self._horizon_year,
        )

    def _unranked(self, row: Any) -> Message:
        """Why this facility has no rank."""
        if pd.notna(row.built) and row.built > self._as_of:
            return Message(
                "Not ranked: completed in {built}, after the assessment year {as_of}."
            ).format(built=row.built, as_of=self._as_of)
        if row.facility not in self._has_deck:
            return Message("Not ranked: no survey of a member type that governs its urgency.")
        if row.facility in self._has_rate:
            return Message(
                "Not ranked: no survey of slabs or beams, and no completion year to estimate their"
                " state from."
            )
        return Message(
            "Not ranked: no survey of slabs or beams, and no clearance to estimate a rate from."
        )


def _by_urgency(member: Any) -> tuple[int, int, float]:
    ratio = member.capacity_horizon
    return member.urgency, member.life_year, ratio if pd.notna(ratio) else 1.0


def _is_implied(cause: Any, urgent: Any) -> bool:
    """Whether a cause goes without saying, since its slabs or beams are past their life."""
    return bool(
        urgent.urgency == 1 and cause.member == urgent.member and cause.member in DECK_MEMBERS
    )


def _by_facility(table: pd.DataFrame) -> defaultdict[str, list[Any]]:
    rows = defaultdict(list)
    for row in records(table):
        rows[row.facility].append(row)
    return rows


def _failed_blocks(member: Any, as_of: int) -> Message:
    text = (
        Message("The {members} of {blocks} are forecast to be past the repair limit.")
        if pd.notna(member.surveyed) and member.surveyed < as_of
        else Message("The {members} of {blocks} are past the repair limit.")
    )
    return text.format(
        members=plural(member.member), blocks=named_blocks(member.failed_blocks, NAMED_BLOCKS)
    )


def _caveats(members: list[Any], unassessed: list[Any], as_of: int) -> Iterator[Message]:
    """Each caveat once, after the member types that it applies to."""
    types: dict[Message, list[str]] = defaultdict(list)
    for member in members:
        for caveat in _caveats_of(member, as_of):
            types[caveat].append(member.member)
    for member in unassessed:
        types[Message("no survey or estimate, so not assessed")].append(member.member)
    for caveat, names in types.items():
        yield Message("{members}: {caveat}.").format(members=listed(names), caveat=caveat)


def _caveats_of(member: Any, as_of: int) -> Iterator[Message]:
    """What makes this member type's forecast less sure."""
    if texts := list(
        filter(None, [member.note and term(member.note), _SOURCES.get(member.source)])
    ):
        yield joined(texts, Message("; "))
    if pd.notna(member.surveyed) and as_of - member.surveyed > _OLD_AFTER_YEARS:
        yield Message("not surveyed since {year}").format(year=int(member.surveyed))
    if member.poor_fit:
        yield Message("poor fit, the model does not describe the survey")
    if pd.notna(member.repaired):
        text = (
            Message("repaired in {year}")
            if member.is_confirmed
            else Message("repaired in {year}, with an assumed effect that no survey has confirmed")
        )
        yield text.format(year=member.repaired)
