"""Gives each series its own rate: the fitted one, or else a stand-in rate, labelled as such.

A series is one member type of one facility. The stand-in rate is the environment's estimate, or
else the median fit of similar series, or else the setting `fit.typical_rate`.
"""

import numpy as np
import pandas as pd

from wharfcast.core.members import DECK_CONCRETE
from wharfcast.core.messages import stock
from wharfcast.core.scales import Scale
from wharfcast.core.tables.frames import among, floats
from wharfcast.decks.rates.equations.scatter import Z_90
from wharfcast.decks.rates.regression import FASTEST_ESTIMATE, environment_rates
from wharfcast.decks.settings import DeckSettings
from wharfcast.decks.shares import SERIES, four_grade_places
from wharfcast.decks.surveys.expected import expected_members

NO_SURVEY = stock("no survey")
NO_AGE = stock("no completion year")
TOO_NEW = stock("surveyed only when new")
AFTER_REPAIR = stock("surveyed only after a repair")
ALL_SOUND = stock("all sound, too young to show a rate")
UPPER_BOUND = stock("all sound, so the rate is an upper bound")
LOWER_BOUND = stock("all in the worst reachable grade, so the rate is a lower bound")

# The interval of an assumed rate, as multiples of that rate. The published fits run from about a
# tenth of their median (one in twenty is slower) to three times it.
_ASSUMED_RANGE = (0.1, 3.0)


def own_rates(
    rows: pd.DataFrame,
    fits: pd.DataFrame,
    facilities: pd.DataFrame,
    regression: pd.DataFrame,
    settings: DeckSettings,
) -> pd.DataFrame:
    """The rates table, with the register's columns and the environment's `estimate` of each rate.

    `rows` are the evidence table. Every surveyed series gets a row. So do unsurveyed slabs and
    beams, if their facility has another survey or gives their clearance. The intervals of fitted
    rates are added later, in forecast_rates.py.
    """
    table = _with_estimates(rows, facilities, environment_rates(facilities, regression), settings)
    table = table.merge(fits.drop(columns="scale"), on=SERIES, how="left")
    table = table.merge(facilities, on="facility")
    typical, typical_scatter, has_peers = _typical(table, fits, settings)

    has_estimate = table["estimate"].notna()
    estimate = np.minimum(table["estimate"] + settings.environment.margin, FASTEST_ESTIMATE)
    stand_in = np.where(has_estimate, estimate, typical)
    stand_in_source = np.select([has_estimate, has_peers], ["environment", "portfolio"], "assumed")
    scatter = np.where(has_estimate, table["estimate_scatter"], typical_scatter)

    # An all-sound survey gives an upper bound. Above the stand-in rate, that bound tells nothing.
    is_too_young = (table["kind"] == "upper_bound") & (table["rate"] > stand_in)
    is_after_repair = table["kind"] == "after_repair"
    # A fit after a repair is a lower bound, which tells nothing below the stand-in rate.
    uses_fit = (
        table["rate"].notna() & ~is_too_young & ~(is_after_repair & (table["rate"] < stand_in))
    )
    rate = np.where(uses_fit, table["rate"], stand_in)
    note = np.select(
        [
            is_after_repair,
            is_too_young,
            table["kind"] == "upper_bound",
            table["kind"] == "lower_bound",
            uses_fit,
            ~table["has_survey"],
            table["built"].isna(),
        ],
        [AFTER_REPAIR, ALL_SOUND, UPPER_BOUND, LOWER_BOUND, "", NO_SURVEY, NO_AGE],
        TOO_NEW,
    )
    # A deck surveyed only after a repair is not pooled, so it takes the stand-in's scatter.
    scatter = np.where(uses_fit & ~is_after_repair, 0.0, scatter)
    source = np.where(uses_fit, "survey", stand_in_source)
    lowest, highest = np.exp(-Z_90 * scatter), np.exp(Z_90 * scatter)
    lowest = np.where(source == "assumed", np.minimum(lowest, _ASSUMED_RANGE[0]), lowest)
    highest = np.where(source == "assumed", np.maximum(highest, _ASSUMED_RANGE[1]), highest)
    table = table.assign(
        source=source,
        fitted_model=table["model"],
        model=table["model"].where(uses_fit, 1),
        rate=rate,
        rate_low=rate * lowest,
        rate_high=np.minimum(rate * highest, FASTEST_ESTIMATE),
        poor_fit=table["poor_fit"].eq(True),
        note=note,
    )
    return table.sort_values(SERIES, ignore_index=True)


def _with_estimates(
    rows: pd.DataFrame, facilities: pd.DataFrame, estimates: pd.DataFrame, settings: DeckSettings
) -> pd.DataFrame:
    """Each series with the environment's estimate, converted if it is for the other grade scale."""
    surveyed, expected = rows[[*SERIES, "scale"]].drop_duplicates(), expected_members(facilities)
    expected_series = [
        expected[among(expected["facility"], rows["facility"])],
        expected.merge(estimates[SERIES]),
    ]
    table = surveyed.merge(pd.concat(expected_series).drop_duplicates(), on=SERIES, how="outer")
    table["has_survey"] = table["scale"].notna()
    usual = _usual_scales(surveyed, facilities).reindex(table["facility"]).set_axis(table.index)
    table = table.assign(scale=table["scale"].fillna(usual)).merge(estimates, on=SERIES, how="left")
    table["is_other"] = table["curve_scale"] != table["scale"]
    table = table.sort_values([*SERIES, "is_other"]).drop_duplicates(SERIES, ignore_index=True)
    # An assumption: both scales take the same mean time to reach what counts as grade a.
    steps = {scale.value: four_grade_places(scale, settings.scales).argmax() for scale in Scale}
    ratio = floats(table["scale"].map(steps)) / floats(table["curve_scale"].map(steps))
    return table.assign(estimate=table["estimate"] * ratio)


def _usual_scales(surveyed: pd.DataFrame, facilities: pd.DataFrame) -> "pd.Series[str]":
    """By facility: its deck's scale, or else that of most decks in its port or the portfolio."""
    ports = facilities.set_index("facility")["port"]
    decks = surveyed[surveyed["member"].isin(DECK_CONCRETE)].groupby("facility")["scale"].first()

    uses = pd.DataFrame({scale.value: decks == scale for scale in Scale})
    by_port = uses.groupby(ports[ports != ""]).sum().idxmax(axis=1)
    usual = ports.map(by_port).astype("str").fillna(str(uses.sum().idxmax()))
    return decks.reindex(ports.index).fillna(usual)


def _typical(
    table: pd.DataFrame, fits: pd.DataFrame, settings: DeckSettings
) -> tuple["pd.Series[float]", "pd.Series[float]", "pd.Series[bool]"]:
    """For each row: the median fit of similar series, the scatter of ln(rate), and if any exist.

    Similar series have the same scale and member type. With none, the rate is `fit.typical_rate`.
    """
    fitted = fits[fits["kind"] == "fit"]
    alike = fitted.groupby(["scale", "member"], as_index=False)["rate"].median()
    median = table[["scale", "member"]].merge(alike, how="left")["rate"]
    # Slabs, beams and haunches may stand in for each other, but not for piles or fenders.
    fitted = fitted[fitted["member"].isin(DECK_CONCRETE)]
    of_decks = table["scale"].map(fitted.groupby("scale")["rate"].median()).astype(float)
    median = median.fillna(of_decks.where(table["member"].isin(DECK_CONCRETE)))
    spread = fitted.assign(rate=np.log(fitted["rate"])).groupby("scale")["rate"].std()
    scatter = (
        table["scale"].map(spread).astype(float).fillna(0).clip(lower=settings.pooling.rate_spread)
    )
    assumed = table["scale"].map(settings.fit.typical_rate.model_dump()).astype(float)
    return median.fillna(assumed), scatter, median.notna()
