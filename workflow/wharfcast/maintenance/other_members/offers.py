"""What each method that is priced for a member type other than the deck treats, and costs.

An *offer* is one method's prices for one member type and scale. A method is *described* if
`repair.methods` gives its effect. Any other is taken to *restore* grades: to make them sound.
"""

from typing import Any

import numpy as np
import pandas as pd

from wharfcast.core.members import COPING, listed, plural
from wharfcast.core.messages import Message
from wharfcast.core.problems import Problems
from wharfcast.core.scales import SCALE_OF_GRADE, Scale
from wharfcast.core.tables.frames import place_of, records
from wharfcast.core.tables.measured import CATHODIC_PROTECTION
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.treatments.settings import RENEWAL
from wharfcast.maintenance.programme.equations.member_jobs import MOST_GRADES, Line, Offer
from wharfcast.maintenance.repairs.tariffs import ACCESS, BLOCK, M2, MEMBER
from wharfcast.sheets.vocabulary import fold

UNITS = (M2, MEMBER, BLOCK)
ALL_GRADES = " ".join(SCALE_OF_GRADE)
# The types whose area is their block's. That of a pile's surface is not known.
_WITH_AREA = ("apron", COPING)


def prices_of(prices: pd.DataFrame, method: str, member: str) -> dict[str, Any]:
    """A method's rows for one member type, by grade."""
    rows = records(prices[prices["member"] == member])
    return {row.grade: row for row in rows if fold(row.method) == fold(method)}


def _equivalents(settings: DeckSettings) -> dict[str, str]:
    """Each grade of either scale, with the grade on d-a that it counts as."""
    six = dict(zip(Scale.SIX.grades, settings.scales.six_to_four, strict=True))
    return {grade: six.get(grade, grade) for grade in SCALE_OF_GRADE}


def grades_in_a(settings: DeckSettings) -> list[str]:
    """Grade a, and its equivalents on 0-V."""
    return [grade for grade, four in _equivalents(settings).items() if four == Scale.FOUR.worst]


def grade_mask(grades: list[str], scale: Scale) -> np.ndarray:
    """1 for each of the scale's grades that is among `grades`, padded with 0 to MOST_GRADES."""
    return np.pad(np.isin(scale.grades, grades), (0, MOST_GRADES - len(scale.grades))) * 1.0


def restored_grades(rows: dict[str, Any], method: str, member: str, settings: DeckSettings) -> str:
    """The grades that a method restores, as in "b a", or "" if the method is described.

    They are those that its price `rows` name, or else the worst. A block's anodes are renewed
    together.
    """
    if method in settings.repair.names and (method != RENEWAL or rows.keys() <= {""}):
        return ""
    if member == CATHODIC_PROTECTION:
        return ALL_GRADES
    named = set(rows) | ({Scale.FOUR.worst} if "" in rows or not rows else set())
    return " ".join(g for g, four in _equivalents(settings).items() if named & {g, four})


def offer_of(
    rows: dict[str, Any], method: str, member: str, scale: Scale, settings: DeckSettings
) -> Offer | None:
    """The offer that a method's price `rows`, by grade, make for this member type and scale.

    None if the method treats no grade on this scale, or treats one that has no price.
    """
    repair, equivalent = settings.repair, _equivalents(settings)
    restored = restored_grades(rows, method, member, settings)
    listed_grades = restored.split() or repair.uses[repair.names.index(method)]
    treated = [grade for grade in scale.grades if grade in listed_grades]
    if restored == ALL_GRADES:  # All are renewed together, at the worst grade's price.
        treated = treated[-1:]
    price_rows = [rows.get(g) or rows.get(equivalent[g]) or rows.get("") for g in treated]
    if not price_rows or not all(price_rows):
        return None
    lines, all_grades = [], grade_mask(list(scale.grades), scale)
    for row in dict.fromkeys(price_rows):
        assert row is not None
        grades = [
            grade for grade, its_row in zip(treated, price_rows, strict=True) if its_row is row
        ]
        is_whole = row.per == BLOCK and not row.grade
        mask, label = (
            (all_grades, "") if is_whole else (grade_mask(grades, scale), " ".join(grades))
        )
        lines.append(Line(mask, UNITS.index(row.per), row.price, label))
    described = None if restored else repair.methods.get(method)
    leaves_worst = described and described.grades.get(scale.worst) == scale.worst
    whole = lines[-1]._replace(grades=all_grades, label="")
    return Offer(lines, whole, mends=scale.worst in treated and not leaves_worst)


def with_treated_grades(tables: Tables, settings: DeckSettings, problems: Problems) -> pd.DataFrame:
    """The recorded repairs, with the `grades` that each undescribed method makes sound."""
    repairs = tables["repairs"].assign(grades="")
    undescribed = repairs[~repairs["method"].isin(settings.repair.names)]
    for _, alike in undescribed.groupby(["method", "member"]):
        first = records(alike.head(1))[0]
        rows = prices_of(tables["prices"], first.method, first.member)
        grades = restored_grades(rows, first.method, first.member, settings)
        repairs.loc[alike.index, "grades"] = grades
        if not rows and first.member != CATHODIC_PROTECTION:
            message = Message(
                "{method} is neither priced for {members} nor under repair.methods, so it is taken"
                " to make those in grade a sound, and a thin wall as new"
            ).format(method=first.method, members=plural(first.member))
            problems.warn("assumed effect", place_of(first, "method"), message, first.facility)
    return repairs


def check_member_prices(
    prices: pd.DataFrame, surveys: pd.DataFrame, settings: DeckSettings, problems: Problems
) -> None:
    """Refuse prices of access, or per m² of an unknown area; warn where a count is assumed."""
    uncounted = set(surveys["member"][surveys["members"].isna()])
    for row in records(prices):
        if row.method == ACCESS:
            message = Message(
                "access is priced only for the deck; include it in the prices for {members}"
            ).format(members=plural(row.member))
            problems.error("access by grade", place_of(row), message)
        elif row.per == M2 and row.member not in _WITH_AREA:
            message = Message(
                "is a price per m2, but only {known} take their area from the block; price the"
                " {members} per member or per block"
            ).format(known=listed(_WITH_AREA), members=plural(row.member))
            problems.error("no area", place_of(row, "per"), message)
        elif row.per == MEMBER and row.member in uncounted:
            message = Message(
                "is a price per member, but some surveys of {members} have no member count; each"
                " of those rows is taken to have {count} (scales.nominal_members)"
            ).format(members=plural(row.member), count=settings.scales.nominal_members)
            problems.warn("assumed member count", place_of(row, "per"), message)
