"""What a chart of rate against clearance shows, whether it is drawn as a picture or on the page."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from wharfcast.core.arrays import Floats
from wharfcast.core.members import CLEARANCES
from wharfcast.core.messages import Message
from wharfcast.core.scales import Scale
from wharfcast.core.tables.frames import records
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.rates.equations.environment import FEWEST_POINTS, clearance_rate

X_LABEL, Y_LABEL = Message("Clearance H (m)"), Message("Rate (grades per year)")
_CURVE_POINTS = 20


@dataclass(frozen=True)
class ClearanceChart:
    """The fitted facilities with their `clearance`, and the rows of regression.csv for them."""

    member: str
    scale: Scale
    points: pd.DataFrame
    curves: list[Any]


def clearance_charts(tables: Tables) -> Iterator[ClearanceChart]:
    """A chart for each member type and scale, even one with no points."""
    fitted = tables["fits"].query("kind == 'fit'").merge(tables["facilities"], on="facility")
    for (member, column), scale in product(CLEARANCES.items(), Scale):
        points, curves = (
            table[(table["member"] == member) & (table["scale"] == scale)]
            for table in (fitted.assign(clearance=fitted[column]), tables["regression"])
        )
        yield ClearanceChart(member, scale, points.dropna(subset="clearance"), records(curves))


def curve_points(curve: Any) -> tuple[Floats, Floats]:
    """Clearances (m) and rates (grades per year) along a row of regression.csv."""
    clearance = np.linspace(curve.lowest_clearance_m, curve.highest_clearance_m, _CURVE_POINTS)
    return clearance, clearance_rate(clearance, curve.a, curve.b)


def why_not_refitted(facilities: int, factor: Message) -> Message:
    """Why there is no regression on `factor`, such as clearance. `facilities` counts its points."""
    if facilities < FEWEST_POINTS:
        text = Message("A refit needs three facilities with both a fitted rate and a {factor}.")
    else:
        text = Message("The facilities' {factor} hardly differs, so its effect cannot be fitted.")
    return text.format(factor=factor)
