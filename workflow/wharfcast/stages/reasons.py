"""Says in plain words why a facility ranks where it does, and what that rests on."""

from itertools import groupby
from typing import Any

import pandas as pd

from wharfcast.grades import GOVERNING_MEMBERS, PLURALS, SCALES
from wharfcast.stages.frames import records
from wharfcast.stages.series import changed_scale
from wharfcast.tables.decks import ALREADY, BEYOND

_SOURCES = {
    "survey": "",
    "environment": "rate estimated from the environment",
    "portfolio": "rate assumed to be the portfolio's median",
    "assumed": "a typical rate is assumed",
}


def ranked_reasons(
    members: pd.DataFrame, surveys: pd.DataFrame, as_of: int, horizon: int
) -> dict[str, str]:
    converted = set(surveys["facility"][changed_scale(surveys)])
    both_scales = members["scale"].nunique() > 1
    reasons = {}
    for facility, group in groupby(records(members), key=lambda row: row.facility):
        rows = list(group)
        urgent = min(rows, key=lambda row: (row.urgency, row.life_year, row.capacity_horizon))
        weakest = min(rows, key=lambda row: (row.capacity_horizon, row.life_year))
        sentences = [
            _urgency(urgent, as_of),
            (
                f"Capacity ratio of the {PLURALS[weakest.member]}: {weakest.capacity_now:.2f} in"
                f" {as_of}, {weakest.capacity_horizon:.2f} in {as_of + horizon} (a lower bound for"
                " screening)"
            ),
            f"Importance {weakest.importance:g}" if weakest.importance != 1 else "",
            *_caveats(rows),
        ]
        if facility in converted:
            sentences.append(
                "Changed from six grades to four by an assumed mapping; the four-grade limits are"
                " stricter"
            )
        elif both_scales and urgent.scale == "four":
            sentences.append("Graded d-a, where the limits are stricter than on 0-V")
        reasons[facility] = " ".join(
            f"{sentence[0].upper()}{sentence[1:]}." for sentence in sentences if sentence
        )
    return reasons


def _urgency(row: Any, as_of: int) -> str:
    members = PLURALS[row.member]
    share = (
        f"{row.worst_grade_share:.0%}"
        if row.worst_grade_share >= 0.095
        else f"{row.worst_grade_share:.1%}"
    )
    worst = f"{share} in grade {SCALES[row.scale][-1]} in {as_of}"
    if row.urgency == 1:
        when = (
            f"at the {row.life_year} survey"
            if row.status == ALREADY
            else f"by forecast since {row.life_year}"
        )
        return f"{members} are past the end-of-life limit {when} ({worst})"
    end = f"after {row.life_year}" if row.status == BEYOND else f"in {row.life_year}"
    if row.urgency == 2:
        return f"{members} reach the end-of-life limit {end} ({worst})"
    if row.caution_year <= as_of:
        return (
            f"{members} are past the caution limit ({worst}) and reach the end-of-life limit {end}"
        )
    if row.urgency == 3:
        return (
            f"block {row.failed_block}'s {members} are past the end-of-life limit; the {members} as"
            f" a whole reach it {end}"
        )
    return f"no limit is passed; {members} reach the end-of-life limit {end}"


def _caveats(rows: list[Any]) -> list[str]:
    """Each doubt once, after the member types that it applies to."""
    doubts: dict[str, list[str]] = {}
    for member in GOVERNING_MEMBERS:
        row = next((row for row in rows if row.member == member), None)
        found = (
            ["no survey or estimate, so not assessed"]
            if row is None
            else [
                "; ".join(filter(None, [row.note, _SOURCES[row.source]])),
                "poor fit, the model does not describe the survey" if row.poor_fit else "",
            ]
        )
        for doubt in filter(None, found):
            doubts.setdefault(doubt, []).append(PLURALS[member])
    return [f"{' and '.join(members)}: {doubt}" for doubt, members in doubts.items()]


def unranked_reasons(facilities: pd.DataFrame, rates: pd.DataFrame, as_of: int) -> list[str]:
    has_rate = set(rates["facility"][rates["member"].isin(GOVERNING_MEMBERS)])

    def cause(row: Any) -> str:
        if not pd.isna(row.built) and row.built > as_of:
            return f"completed in {row.built}, after the assessment year {as_of}"
        if row.facility in has_rate:
            return (
                "no survey of slabs or beams, and no completion year to estimate their state from"
            )
        return "no survey of slabs or beams, and no clearance to estimate a rate from"

    return [f"Not ranked: {cause(row)}." for row in records(facilities)]
