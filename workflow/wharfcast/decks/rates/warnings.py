"""Warns of rates that are stand-ins, bounds, extrapolations or poor fits."""

import pandas as pd

from wharfcast.core.messages import Message, joined, term
from wharfcast.core.problems import Place, Problems
from wharfcast.core.tables.frames import place_of, records
from wharfcast.decks.rates.own_rates import NO_AGE, NO_SURVEY
from wharfcast.decks.shares import SERIES, members_of

_STAND_INS = {
    "environment": Message("estimated from the environment"),
    "portfolio": Message("the portfolio's median"),
    "assumed": Message("assumed (fit.typical_rate)"),
}


def stand_in_warnings(table: pd.DataFrame) -> Problems:
    """A warning for each rate that is a stand-in or a bound. `table` is from `own_rates`."""
    warnings = Problems()
    # Repeat surveys give a rate without an age.
    is_from_repeats = (table["note"] == NO_AGE) & (table["source"] == "survey")
    for row in records(table[(table["note"] != "") & ~is_from_repeats]):
        what = members_of(row)
        if row.note != NO_SURVEY:
            stand_in = _STAND_INS.get(row.source)
            use = Message("; the rate is {stand_in}").format(stand_in=stand_in) if stand_in else ""
            place = place_of(row, "built" if row.note == NO_AGE else "")
            warnings.warn(
                "rate not fitted",
                place,
                joined([what, ": ", term(row.note), use], ""),
                row.facility,
            )
        if row.source == "environment" and row.outside:
            message = Message(
                "the rate of {what} is extrapolated: {value:g} is outside the range behind the"
                " equation (see regression.csv)"
            ).format(
                what=what,
                value=getattr(row, row.outside),
            )
            warnings.warn("extrapolation", place_of(row, row.outside), message, row.facility)
    return warnings


def poor_fit_warning(fits: pd.DataFrame, rows: pd.DataFrame) -> Problems:
    """One warning for the whole portfolio, which names the worst. `rows` are the evidence table."""
    warnings, poor = Problems(), fits[fits["poor_fit"]]
    for worst in records(poor.nlargest(1, "misfit").merge(rows[[*SERIES, "source_file"]]).tail(1)):
        message = Message(
            "the model does not describe the surveys of {poor} of the {fitted} member types"
            " fitted. The worst are {members}: {misfit:.0%} of them would have to change grade to"
            " match it. rates.csv marks each as poor_fit"
        ).format(
            poor=len(poor),
            fitted=len(fits),
            members=members_of(worst),
            misfit=worst.misfit,
        )
        warnings.warn("poor fit", Place(worst.source_file), message)
    return warnings
