"""Which treatments are on offer for a member type on a scale, and at what prices.

A *treatment* is numbered by its place in `Repair.names`: first the standard repair, which may use a
different method on each grade; then each method alone; and last renewal. A treatment *mends* if it
takes members out of the worst grade.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Flags, Floats, Ints
from wharfcast.core.members import DECK_MEMBERS, plural
from wharfcast.core.messages import Message, joined, stock
from wharfcast.core.problems import Place, Problems
from wharfcast.core.scales import Scale
from wharfcast.core.tables.frames import records
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.treatments.settings import DEFAULT_METHODS, RENEWAL, Repair

ACCESS, ASSUMED_EFFECTS = stock("access"), stock("your prices, with assumed effects")
M2, MEMBER, BLOCK, DECK = stock("m2"), stock("member"), stock("block"), stock("deck")
# What a price is multiplied by. A block is shared between its member types, unless the price is
# for one type's whole block. A deck is a facility's, and its price a fraction of construction cost.
_OWN_BLOCK = "own block"
MEASURES = (M2, MEMBER, BLOCK, _OWN_BLOCK, DECK)
UNITS = (M2, MEMBER, BLOCK, BLOCK, DECK)
_STANDARD_REPAIR = 0
# The rows of prices.csv by method, grade and member type, where "" means any.
_PriceRows = dict[tuple[str, str, str], Any]


class Line(NamedTuple):
    """A treatment pays `price` for each measure of the members in `grades`, named by `label`."""

    treatment: int
    method: str
    grades: tuple[int, ...]
    label: str
    measure: int
    price: float


@dataclass(frozen=True)
class Tariff:
    """The prices for one member type. The fields from `missing` on are by treatment.

    Attributes:
        scale: The scale of grades.
        lines: Every price.
        missing: The methods and grades for which the treatment has no price.
        must_be_priced: Whether a missing price is an error, and not just the loss of a choice.
        offered: Whether the plan may choose the treatment.
        follow_up: The treatment to use when the deck next reaches its limit.
    """

    scale: Scale
    lines: list[Line]
    missing: list[list[tuple[str, str]]]
    must_be_priced: Flags
    offered: Flags
    follow_up: Ints

    @property
    def prices(self) -> Floats:
        """The price of one unit of each measure, as [treatment, grade, measure]."""
        prices = np.zeros((len(self.offered), len(self.scale.grades), len(MEASURES)))
        for line in self.lines:
            prices[line.treatment, list(line.grades), line.measure] += line.price
        return prices


def tariff_of(prices: pd.DataFrame, settings: DeckSettings, scale: Scale, member: str) -> Tariff:
    """The `member` type's tariff, from the `prices` or, with none, the settings' cost ratios."""
    repair, rows = settings.repair, {(r.method, r.grade, r.member): r for r in records(prices)}
    # By treatment, the method that it uses on each grade of this scale.
    uses = [{g: name for g, name in use.items() if g in scale.grades} for use in repair.uses]
    lines, missing = _price_lines(uses, rows, settings, scale, member)

    # Marks by treatment. A candidate is offered if it has all of its prices.
    superseded = _superseded(repair, {method for method, _, _ in rows}, scale)
    is_candidate = np.array([bool(use) and superseded.isdisjoint(use.values()) for use in uses])
    is_offered = is_candidate & [not gaps for gaps in missing]
    mends = np.array([_mends(repair, use.get(scale.worst), scale) for use in uses])
    is_renewal = np.array(repair.names) == RENEWAL
    is_mending_repair = mends & ~is_renewal

    must_be_priced = is_candidate & _is_asked_for(repair, rows, scale)
    if not (is_offered & is_mending_repair).any():
        # The plan needs one such repair, so the missing prices of every candidate are reported.
        must_be_priced |= is_candidate & is_mending_repair
    # A repair that mends is used again next time. Any other treatment gives way to the usual one.
    first_offered = (is_offered & is_mending_repair).argmax()
    usual = _STANDARD_REPAIR if is_offered[_STANDARD_REPAIR] else first_offered
    follow_up = np.where(is_mending_repair, np.arange(len(uses)), usual)
    return Tariff(scale, lines, missing, must_be_priced, is_offered, follow_up)


def _price_lines(
    uses: list[dict[str, str]], rows: _PriceRows, settings: DeckSettings, scale: Scale, member: str
) -> tuple[list[Line], list[list[tuple[str, str]]]]:
    """Every price that applies, and by treatment each method and grade that has no price."""
    lines: list[Line] = []
    missing: list[list[tuple[str, str]]] = [[] for _ in uses]
    for treatment, use in enumerate(uses):
        for grade, method in use.items():
            line = (
                _listed(rows, treatment, method, grade, member, scale, settings)
                if rows
                else _by_ratio(settings.repair, treatment, method, grade, scale)
            )
            if line is None:
                missing[treatment].append((method, grade))
            elif line not in lines:
                lines.append(line)
    return lines, missing


def _is_asked_for(repair: Repair, rows: _PriceRows, scale: Scale) -> list[bool]:
    """By treatment, whether the user means to use it, so that a gap in its prices is an error.

    A default method counts only if a price names one of this scale's own grades, and renewal only
    if it has a price at all.
    """
    priced = {method for method, _, _ in rows}
    priced_on_scale = {method for method, grade, _ in rows if grade in scale.grades}
    return [
        name in priced
        if name == RENEWAL
        else name in priced_on_scale or name not in DEFAULT_METHODS
        for name in repair.names
    ]


def _mends(repair: Repair, method: str | None, scale: Scale) -> bool:
    if method is None or method == RENEWAL:
        return method is not None
    return repair.methods[method].grades.get(scale.worst, scale.worst) != scale.worst


def _placeholders(repair: Repair) -> set[str]:
    """The default methods that the user has left unchanged."""
    return {name for name, method in DEFAULT_METHODS.items() if repair.methods[name] == method}


def _superseded(repair: Repair, priced: set[str], scale: Scale) -> set[str]:
    """The default methods that give way to the user's, unless the user priced or named them."""
    if not any(_mends(repair, name, scale) for name in repair.methods.keys() - DEFAULT_METHODS):
        return set()
    named = set() if repair.standard == Repair().standard else set(repair.standard.values())
    return (set(DEFAULT_METHODS) - priced if priced else _placeholders(repair)) - named


def _by_ratio(repair: Repair, treatment: int, method: str, grade: str, scale: Scale) -> Line | None:
    """The line at the settings' fraction of construction cost, or None if they give none."""
    measure = MEASURES.index(DECK)
    if method == RENEWAL:
        every = tuple(range(len(scale.grades)))
        return Line(treatment, method, every, "", measure, repair.renewal_cost)
    if (ratio := repair.methods[method].cost.get(grade)) is None:
        return None
    return Line(treatment, method, (scale.grades.index(grade),), grade, measure, ratio)


def _listed(
    rows: _PriceRows,
    treatment: int,
    method: str,
    grade: str,
    member: str,
    scale: Scale,
    settings: DeckSettings,
) -> Line | None:
    """The line from the most specific row of the price list, or None if no row applies.

    A row for the grade beats one for its four-grade equivalent, and then one for any grade. The
    member type settles ties.
    """
    place = scale.grades.index(grade)
    equivalent = [settings.scales.six_to_four[place]] if scale is Scale.SIX else []
    keys = ((method, g, m) for g in (grade, *equivalent, "") for m in (member, ""))
    if (row := next((rows[key] for key in keys if key in rows), None)) is None:
        return None
    measure = MEASURES.index(_OWN_BLOCK if row.per == BLOCK and row.member else row.per)
    # Protection also serves members that later repairs bring into its grades, so all pay for it.
    is_whole = not row.grade and (
        row.per == BLOCK or method == RENEWAL or bool(settings.repair.methods[method].life_years)
    )
    graded = [g for name, g, _ in rows if name == method and g]
    grades = tuple(range(len(scale.grades))) if is_whole and not graded else (place,)
    label = " ".join(filter(None, [row.member, grade if len(grades) == 1 else ""]))
    return Line(treatment, method, grades, label, measure, row.price)


def check_prices(
    prices: pd.DataFrame,
    settings: DeckSettings,
    scales: set[Scale],
    problems: Problems,
    treatment: int | None = None,
) -> None:
    """Report each missing price that the plan needs, or else that the given `treatment` needs."""
    lacking: dict[tuple[str, str], dict[str, None]] = {}
    for scale in sorted(scales):
        for member in DECK_MEMBERS:
            tariff = tariff_of(prices, settings, scale, member)
            checked = np.flatnonzero(tariff.must_be_priced) if treatment is None else [treatment]
            for number in checked:
                for key in tariff.missing[number]:
                    lacking.setdefault(key, {})[member] = None
    for (method, grade), members in lacking.items():
        if prices.empty:
            place, message = (
                Place("config.yaml"),
                Message(
                    "repair.methods.{method} has no cost for grade {grade}; give its cost, or"
                    " price it in data/prices.csv"
                ),
            )
        else:
            place, message = (
                Place(prices["source_file"].iloc[0]),
                Message(
                    "has no price for {method} of {members} in grade {grade}; add a row for it"
                ),
            )
        values = {"method": method, "grade": grade, "members": joined(map(plural, members))}
        problems.error("missing price", place, message.format(**values))


def cost_basis(repair: Repair, has_prices: bool = False, used: set[str] | None = None) -> str:
    """Whose costs and effects a row rests on. `used` are the methods on offer, if not all."""
    assumed = _placeholders(repair) & (set(repair.methods) if used is None else used)
    if has_prices:
        return ASSUMED_EFFECTS if assumed else stock("your prices and effects")
    return (
        stock("placeholder effects and costs")
        if assumed
        else stock("effects and costs from the settings")
    )
