"""Chooses the columns to fold away, so that a sheet prints legibly on one width of A4."""

import re

# Characters across a landscape page, when the type is shrunk to about 7 points.
_PRINTED_WIDTH = 215
# The least interesting first.
_LESSER = (
    r"source_(file|sheet|row)|working|calibration|scale|rates|cost_unit|in_programme|indicative",
    r".+_(low|high)",
    r"(cheapest|best_value)_option|option|job|behind|score.*|governing_member|capacity_(surveyed|now)"
    r"|worst_.+|remaining_years|rating_(now|horizon)|level_rate|cov|onset_source",
)


def folded_columns(widths: dict[str, int]) -> set[str]:
    """`widths` are in characters, by column."""
    folded: set[str] = set()
    for pattern in _LESSER:
        if sum(width for name, width in widths.items() if name not in folded) > _PRINTED_WIDTH:
            folded |= {name for name in widths if re.fullmatch(pattern, name)}
    return folded
