"""The inspections and works that fall due on decks, in words."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from wharfcast.grades import PLURALS
from wharfcast.language import Translate, translator
from wharfcast.settings.maintenance import CLOSURE
from wharfcast.stages import inspections as inspect
from wharfcast.stages.frames import records
from wharfcast.stages.option_table import CURRENCY


def deck_actions(tables: dict[str, pd.DataFrame], as_of: int) -> pd.DataFrame:
    """From the ranking, inspections, plan and unfunded tables, in the order of the ranking."""
    ranking, inspections = tables["ranking"], tables["inspections"]
    # One visit sees all member types; haunches alone do not make it a detailed inspection.
    visits = inspections.assign(
        detailed=(inspections["cause"] == inspect.PAST_LIFE) & (inspections["member"] != "haunch")
    )
    visits = visits.sort_values(
        ["detailed", "due_year"], ascending=[False, True], kind="stable"
    ).drop_duplicates("facility")
    visits = visits.assign(
        year=visits["next_year"],
        action=visits["detailed"].map({True: "detailed_inspection", False: "inspection"}),
    )
    unknown = ranking[
        ~ranking["facility"].isin(visits["facility"])
        & ~ranking["reason"].str.contains("after the assessment year")
    ]
    parts = [
        _worded(visits, _inspection),
        _worded(
            unknown.assign(action="inspection", year=as_of),
            lambda _, t: t("No survey to assess it from."),
        ),
        _worded(tables["plan"], _work),
        _worded(tables["unfunded"].assign(action="find_funding"), _shortfall),
    ]
    table = pd.concat(parts, ignore_index=True).merge(
        ranking[["facility", "rank", "urgency"]], on="facility"
    )
    limit_passed = table["urgency"].eq(1).fillna(False) & (table["year"] == as_of)
    return table.assign(asset=table["facility"], limit_passed=limit_passed).sort_values(
        "rank", kind="stable"
    )


def _worded(table: pd.DataFrame, wording: Callable[[Any, Translate], str]) -> pd.DataFrame:
    rows, english, japanese = records(table), translator("en"), translator("ja")
    return table[["facility", "action", "year"]].assign(
        reason=[wording(row, english) for row in rows],
        reason_ja=[wording(row, japanese) for row in rows],
    )


def _inspection(row: Any, t: Translate) -> str:
    members = t(PLURALS[row.member])
    if row.cause == inspect.PAST_LIFE:
        return t("The {members} are past the end-of-life limit.", members=members)
    if row.cause == inspect.NEVER_SURVEYED:
        return t("The {members} have never been surveyed.", members=members)
    if row.cause == inspect.NEW_DECK:
        return t("First inspection of the new {members}.", members=members)
    return t(
        "The {members} were last seen in {seen}, and are due in {due}.",
        members=members,
        seen=row.surveyed,
        due=row.due_year,
    )


def _price(row: Any, t: Translate) -> str:
    if row.cost_unit == CURRENCY:
        return (
            t("about {cost:,.0f}", cost=row.cost)
            if row.cost >= 100
            else t("about {cost:.3g}", cost=row.cost)
        )
    return t("{cost:.1%} of the construction cost", cost=row.cost)


def _work(row: Any, t: Translate) -> str:
    if row.action == CLOSURE:
        return t("Closing is the plan's choice: {price}.", price=_price(row, t))
    return t(
        "Planned against the end-of-life limit: {price} ({basis}).",
        price=_price(row, t),
        basis=t(row.basis),
    )


def _shortfall(row: Any, t: Translate) -> str:
    return t(
        "The budget leaves it past the end-of-life limit for {years} years. Its best option costs"
        " {price} ({cause}).",
        years=row.years_past,
        price=_price(row, t),
        cause=t(row.cause),
    )
