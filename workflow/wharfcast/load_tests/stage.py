"""Turns load tests into capacity ratios, Weibull fits by grade and the extremes of a deck."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from wharfcast.core import extremes
from wharfcast.core.arrays import Floats
from wharfcast.core.locations import SETTINGS_FILE
from wharfcast.core.messages import Message, joined
from wharfcast.core.problems import Place, Problems
from wharfcast.core.tables.common import message_table
from wharfcast.core.tables.frames import floats, place_of, records
from wharfcast.core.tables.schema import Tables
from wharfcast.decks.forecast.capacity_source import weibull_lower_bound, weibulls_from_tests
from wharfcast.decks.settings import FITTED_GRADES
from wharfcast.load_tests import equations as section
from wharfcast.load_tests.settings import LoadTests, LoadTestSettings, SampledDeck
from wharfcast.load_tests.tables import LOAD_TEST_EXTREMES, LOAD_TEST_FIT, LOAD_TEST_RATIOS

# A two-parameter distribution fits any two values exactly.
_FEWEST_DISTINCT = 3
_SETTINGS = Place(SETTINGS_FILE)


def analyse_load_tests(tables: Tables, all_settings: LoadTestSettings) -> Tables:
    """The tables load_test_ratios, load_test_fit and load_test_extremes, and the warnings."""
    specimens, problems = tables["load_tests"], Problems()
    settings, probability = all_settings.load_tests, all_settings.capacity.probability
    ratios = _flagged(_ratios(specimens, settings), settings, problems)
    used = ratios[~ratios["excluded"]]
    fits = [
        _grade_fit(grade, used[used["grade"] == grade], settings, probability)
        for grade in FITTED_GRADES
    ]
    for milder, worse in pairwise(fit for fit in fits if fit["usable"]):
        if worse["lower_bound"] > milder["lower_bound"]:
            worse["note"] = Message("comes out stronger than the milder grade {grade}").format(
                grade=milder["grade"]
            )
    decks = [_deck_extremes(name, deck, used, settings) for name, deck in settings.decks.items()]
    source = Place(next(iter(specimens["source_file"]), ""))
    for row in (row for row in [*fits, *decks] if row["note"]):
        subject = (
            Message("deck {deck}").format(deck=row["deck"])
            if "deck" in row
            else Message("grade {grade}").format(grade=row["grade"])
        )
        problems.warn("load test fit", source, joined([subject, row["note"]], " "))
    results = {
        "load_test_ratios": LOAD_TEST_RATIOS.stack([ratios]),
        "load_test_fit": LOAD_TEST_FIT.from_rows(fits),
        "load_test_extremes": LOAD_TEST_EXTREMES.from_rows(decks),
    }
    notes = {fit["grade"]: fit["note"] for fit in fits if fit["note"]}
    if all_settings.capacity.source == "load_tests":
        _, warnings = weibulls_from_tests(results["load_test_fit"], all_settings.capacity, notes)
        problems += warnings
    all_notes = [*notes.values(), *(deck["note"] for deck in decks if deck["note"])]
    return results | {"messages": message_table(problems, all_notes)}


def _ratios(specimens: pd.DataFrame, settings: LoadTests) -> pd.DataFrame:
    """Each specimen with its capacity ratio: as given, or its tested over its ultimate moment."""
    is_given = specimens["capacity_ratio"].notna()
    rows = specimens[~is_given]
    materials = section.Materials(
        floats(rows["concrete_n_mm2"].fillna(settings.concrete_n_mm2)),
        floats(rows["yield_n_mm2"].fillna(settings.yield_n_mm2)),
        settings.steel_modulus_n_mm2,
        settings.ultimate_strain,
        settings.block_stress,
        settings.block_depth,
    )
    ultimate = section.ultimate_moment(
        floats(rows["width_mm"]),
        floats(rows[["top_area_mm2", "bottom_area_mm2"]].fillna(0)),
        floats(rows[["top_depth_mm", "bottom_depth_mm"]].fillna(0)),
        materials,
    )
    tested = section.applied_moment(floats(rows["peak_load_kn"]), floats(rows["shear_span_mm"]))
    analysed = rows.assign(
        basis="section",
        tested_moment_kn_m=tested,
        ultimate_moment_kn_m=ultimate,
        capacity_ratio=tested / ultimate,
    )
    return pd.concat([analysed, specimens[is_given].assign(basis="given")], ignore_index=True)


def _flagged(ratios: pd.DataFrame, settings: LoadTests, problems: Problems) -> pd.DataFrame:
    """`ratios` with the columns `outlier` and `excluded`. Warns of outliers that are kept."""
    values, scores = floats(ratios["capacity_ratio"]), np.zeros(len(ratios))
    for places in ratios.groupby("grade").indices.values():
        if len(places) >= settings.enough_specimens:
            scores[places] = extremes.robust_scores(values[places])
    low, high = settings.plausible_ratio
    flagged = ratios.assign(
        outlier=(values < low) | (values > high) | (scores > settings.outlier_score),
        excluded=ratios["specimen"].isin(settings.exclude),
    )
    for row in records(flagged[flagged["outlier"] & ~flagged["excluded"]]):
        message = Message(
            "specimen {specimen} has a capacity ratio of {capacity_ratio:.2f}, an outlier for"
            " grade {grade}; check its row. It stays in the fits unless it is listed under"
            " load_tests.exclude"
        ).format(specimen=row.specimen, capacity_ratio=row.capacity_ratio, grade=row.grade)
        problems.warn("outlying specimen", place_of(row), message)
    for name in sorted(set(settings.exclude) - set(ratios["specimen"])):
        message = Message("load_tests.exclude lists '{name}', which is not a specimen").format(
            name=name
        )
        problems.warn("unknown specimen", _SETTINGS, message)
    return flagged


def _weibull(values: Floats, settings: LoadTests) -> dict[str, Any]:
    """A Weibull fit, if the values allow one. `note` says why a fit is not `usable`."""
    fit: dict[str, Any] = {"n": len(values), "note": ""}
    if len(np.unique(values)) >= _FEWEST_DISTINCT:
        shape, scale = extremes.fit_weibull(values)
        ks_p = extremes.ks_probability(extremes.weibull_cdf(values, shape, scale))
        fit |= {"shape": shape, "scale": scale, "ks_p": ks_p}
    if len(values) < settings.enough_specimens:
        fit["note"] = Message(
            "has too few specimens ({count} of {enough_specimens} needed)"
        ).format(count=len(values), enough_specimens=settings.enough_specimens)
    elif "shape" not in fit:
        fit["note"] = Message("has fewer than {fewest_distinct} different ratios").format(
            fewest_distinct=_FEWEST_DISTINCT
        )
    elif fit["ks_p"] < settings.significance:
        fit["note"] = Message("fails the Kolmogorov–Smirnov test (p = {ks_p:.3f})").format(
            ks_p=fit["ks_p"]
        )
    return fit | {"usable": not fit["note"]}


def _grade_fit(
    grade: str, rows: pd.DataFrame, settings: LoadTests, probability: float
) -> dict[str, Any]:
    """The grade's row of load_test_fit, with the ratio that `probability` of members reach."""
    values = floats(rows["capacity_ratio"])
    fit = _weibull(values, settings)
    if "shape" in fit:
        fit["lower_bound"] = weibull_lower_bound(fit["shape"], fit["scale"], probability)
    return fit | {"grade": grade, "minimum": min(values, default=None), "probability": probability}


def _deck_extremes(
    name: str, deck: SampledDeck, used: pd.DataFrame, settings: LoadTests
) -> dict[str, Any]:
    """The deck's row of load_test_extremes: its weakest and strongest members' ratios.

    They come from a Weibull and a Gumbel fit to those of the `used` specimens that were cut from
    it.
    """
    values = floats(used.loc[used["specimen"].str.startswith(deck.prefix), "capacity_ratio"])
    fit, period = _weibull(values, settings), deck.members / deck.tested_members
    row = fit | {"deck": name, "members": deck.members, "return_period": period}
    if "shape" not in fit:
        return row
    location, scale = extremes.fit_gumbel(values)
    ks_p = extremes.ks_probability(extremes.gumbel_cdf(values, location, scale))
    row |= {f"weibull_{key}": fit[key] for key in ("shape", "scale", "ks_p")}
    row |= {"gumbel_location": location, "gumbel_scale": scale, "gumbel_ks_p": ks_p}
    if not fit["usable"]:
        return row
    row["weakest_of_members"] = extremes.smallest(fit["shape"], fit["scale"], deck.members)
    row["weakest"] = extremes.smallest(fit["shape"], fit["scale"], period)
    notes = []
    if row["weakest_of_members"] > values.min():
        notes.append(
            Message("has a specimen ({ratio:.2f}) below its estimated weakest member").format(
                ratio=min(values)
            )
        )
    if ks_p < settings.significance:
        notes.append(
            Message("has no strongest member: its Gumbel fit fails (p = {p:.3f})").format(p=ks_p)
        )
    else:
        row["strongest"] = extremes.largest(location, scale, period)
    return row | {"note": joined(notes, Message("; ")) if notes else ""}
