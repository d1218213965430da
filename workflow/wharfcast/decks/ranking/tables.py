"""Schemas of the rankings. docs/results.md explains their columns."""

from wharfcast.core.members import DECK_MEMBERS
from wharfcast.core.scales import SCALES, Scale
from wharfcast.core.tables import columns as col
from wharfcast.core.tables.schema import Schema

# What a rank rests on, firmest first.
BASES = ("measured", "estimated", "assumed", "none")
RATING_LEVELS = ("D", "C", "B", "A")
RANKING = Schema(
    "ranking",
    ["facility"],
    rank=col.whole(1, optional=True),
    **col.FACILITY,
    name=col.text(),
    port=col.text(),
    urgency=col.whole(1, optional=True),
    score=col.number(0, optional=True),
    governing_member=col.text(["", *DECK_MEMBERS]),
    capacity_surveyed=col.OPTIONAL_SHARE,
    capacity_now=col.OPTIONAL_SHARE,
    **col.with_interval("capacity_horizon", col.OPTIONAL_SHARE),
    worst_grade_share=col.OPTIONAL_SHARE,
    worst_block=col.text(),
    remaining_years=col.OPTIONAL_WHOLE,
    **col.with_interval("life_year", col.OPTIONAL_WHOLE),
    life_probability=col.OPTIONAL_SHARE,
    rank_low=col.OPTIONAL_WHOLE,
    rank_high=col.OPTIONAL_WHOLE,
    scale=col.text(["", *SCALES]),
    basis=col.text(BASES),
    rates=col.text(["", "facility", "pooled"]),
    reason=col.text(),
    reason_ja=col.text(),
    priority=col.OPTIONAL_AMOUNT,
    **dict.fromkeys(
        ["rating", "rating_now", "rating_horizon", "rating_engineer"],
        col.text(["", *RATING_LEVELS]),
    ),
    urgent_member=col.text(),
)
BLOCK_RANKING = Schema(
    "block_ranking",
    ["facility", "block"],
    rank=col.whole(1, optional=True),
    **col.FACILITY,
    block=col.text(),
    governing_member=col.text(["", *DECK_MEMBERS]),
    surveyed=col.whole(),
    representative_grade=col.text(["", *Scale.FOUR.grades]),
    capacity_ratio=col.OPTIONAL_SHARE,
)


CHANGES = Schema(
    "changes",
    ["facility"],
    **col.FACILITY,
    **{f"rank_{when}": col.whole(1, optional=True) for when in ("before", "after")},
    **{f"urgency_{when}": col.whole(1, optional=True) for when in ("before", "after")},
    **{f"score_{when}": col.number(0, optional=True) for when in ("before", "after")},
    newly_crossed=col.text(["", "caution", "end of life"]),
    cause=col.text(),
    **{f"priority_{when}": col.OPTIONAL_AMOUNT for when in ("before", "after")},
    **{f"life_year_{when}": col.OPTIONAL_WHOLE for when in ("before", "after")},
    **{f"work_years_{when}": col.text() for when in ("before", "after")},
)


RATINGS = Schema(
    "ratings",
    ["facility", "block", "member", "year", "basis"],
    **col.FACILITY,
    block=col.text(),
    member=col.text(),
    year=col.YEAR,
    basis=col.text(["survey", "forecast"]),
    rating=col.text(RATING_LEVELS),
    indicative=col.flag(),
)
