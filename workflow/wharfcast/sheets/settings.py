"""The `inputs:` section: the words of your own files."""

from typing import Annotated, Self

from pydantic import Field, PrivateAttr

from wharfcast.core.members import MEMBER_TYPES
from wharfcast.core.scales import SCALE_OF_GRADE
from wharfcast.core.settings import Section, Text, one_of


class Inputs(Section):
    column_aliases: dict[Text, Text] = Field(default={})
    """Your own headers, each with the column that it means (or `ignore`): `{Pier: facility}`."""
    grade_aliases: dict[Text, Annotated[Text, one_of([*SCALE_OF_GRADE, "ignore"])]] = Field(
        default={}
    )
    """Your own grade words, in headers and cells, each with the grade that it means (or `ignore`
    for not surveyed). Several may mean one grade: `{MJ: a, SV: a}`."""
    member_aliases: dict[Text, Annotated[str, one_of(MEMBER_TYPES)]] = Field(default={})
    """Your own member names, each with the type that it means: `{主桁: beam}`."""
    ignore_members: tuple[Text, ...] = ()
    """Member types to leave out: `[鋼管杭]`."""
    ignore_sheets: tuple[Text, ...] = ()
    """Names of workbook sheets to leave out."""

    _first_month: int | None = PrivateAttr(1)

    def with_calendar(self, first_month: int | None) -> Self:
        """A copy that carries `GeneralSettings.first_month` to the readers.

        With None, they use calendar years, and warn of dates in January to March.
        """
        copy = self.model_copy()
        copy._first_month = first_month
        return copy

    @property
    def first_month(self) -> int:
        return self._first_month or 1

    @property
    def doubts_calendar(self) -> bool:
        return self._first_month is None
