"""The grade scales, each with its own facts."""

from enum import StrEnum
from typing import NamedTuple, Self

from wharfcast.core.messages import Message


class LimitRule(NamedTuple):
    """A limit on the share of members in `grade` or worse. The setting `limits.<setting>` gives it.

    If that setting is empty, the rule `otherwise` applies.
    """

    grade: str
    setting: str
    passed_when_equal: bool
    otherwise: "LimitRule | None" = None


class Scale(StrEnum):
    """A grade scale, whose value is its name in the tables. Its grades run from sound to worst."""

    grades: tuple[str, ...]
    label: Message
    limits: dict[str, LimitRule]

    # Komure et al. (2002) set their limits at "more than" a share in V.
    SIX = (
        "six",
        "0 I II III IV V",
        Message("0-V"),
        LimitRule("V", "caution_share", passed_when_equal=False),
        LimitRule("V", "life_share", passed_when_equal=False),
    )
    # The limits are shares in a; see "The two scales" in docs/methods.md. If those are empty, they
    # are passed when the representative grade of Kato et al. (2010) reaches b, and then a.
    FOUR = (
        "four",
        "d c b a",
        Message("d-a"),
        LimitRule("a", "caution_share_a", True, LimitRule("b", "damaged_share", True)),
        LimitRule("a", "life_share_a", True, LimitRule("a", "damaged_share", True)),
    )

    def __new__(
        cls, name: str, grades: str, label: Message, caution: LimitRule, life: LimitRule
    ) -> Self:
        scale = str.__new__(cls, name)
        scale._value_, scale.grades, scale.label = name, tuple(grades.split()), label
        scale.limits = {"caution": caution, "life": life}
        return scale

    @property
    def worst(self) -> str:
        return self.grades[-1]

    @property
    def share_columns(self) -> list[str]:
        return [f"grade_{grade}" for grade in self.grades]

    @property
    def factor_columns(self) -> list[str]:
        """The columns of the rate's factors: one for each grade but the worst."""
        return [f"factor_{grade}" for grade in self.grades[:-1]]


SCALES = {str(scale): scale for scale in Scale}
SCALE_OF_GRADE = {grade: scale for scale in Scale for grade in scale.grades}
ALL_SHARE_COLUMNS = [column for scale in Scale for column in scale.share_columns]
