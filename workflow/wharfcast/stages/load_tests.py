"""Turns load tests into capacity ratios, Weibull fits by grade and the extremes of a deck."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from wharfcast.models import extremes, section
from wharfcast.models.arrays import Floats
from wharfcast.models.capacity import lower_bound_ratio
from wharfcast.problems import Place, Problems
from wharfcast.settings.load_tests import LoadTests, SampledDeck
from wharfcast.settings.schema import Capacity, Weibull
from wharfcast.stages.frames import floats, place_of, records
from wharfcast.tables.load_tests import FITTED_GRADES, SCHEMAS, typed_table

# Two parameters pass through any two points.
_FEWEST_DISTINCT = 3
_SETTINGS = Place("config.yaml")


def analyse_load_tests(
    specimens: pd.DataFrame, settings: LoadTests, probability: float
) -> tuple[dict[str, pd.DataFrame], Problems]:
    """The result tables. `probability` is the share of members that reach a lower bound."""
    problems = Problems()
    ratios = _flagged(_ratios(specimens, settings), settings, problems)
    used = ratios[~ratios["excluded"]]
    fits = [
        _grade_fit(grade, used[used["grade"] == grade], settings, probability)
        for grade in FITTED_GRADES
    ]
    for milder, worse in pairwise(fit for fit in fits if fit["usable"]):
        if worse["lower_bound"] > milder["lower_bound"]:
            worse["note"] = f"comes out stronger than the milder grade {milder['grade']}"
    decks = [_deck_extremes(name, deck, used, settings) for name, deck in settings.decks.items()]
    source = Place(next(iter(specimens["source_file"]), ""))
    for key, rows in (("grade", fits), ("deck", decks)):
        for row in rows:
            if row["note"]:
                problems.warn("load test fit", source, f"{key} {row[key]} {row['note']}")
    results = {
        "load_test_ratios": [row._asdict() for row in records(ratios)],
        "load_test_fit": fits,
        "load_test_extremes": decks,
    }
    return {name: typed_table(SCHEMAS[name], rows) for name, rows in results.items()}, problems


def tested_weibulls(fit: pd.DataFrame, published: Capacity) -> tuple[Capacity, Problems]:
    """The capacity settings under `capacity.source: load_tests`.

    A grade without a usable fit keeps its published parameters. One that would then be stronger
    than the grade before it takes that grade's, so that no ratio rises with damage.
    """
    problems, chosen = Problems(), {grade: getattr(published, grade) for grade in FITTED_GRADES}

    def bound(grade: str) -> float:
        return _lower_bound(chosen[grade].shape, chosen[grade].scale, published.probability)

    for row in records(fit):
        if row.usable:
            chosen[row.grade] = Weibull(shape=row.shape, scale=row.scale)
            continue
        message = f"grade {row.grade} {row.note}, so it falls back on the published parameters"
        if row.minimum < bound(row.grade):
            message += (
                f"; their ratio of {bound(row.grade):.2f} is above the weakest specimen's "
                f"{row.minimum:.2f}"
            )
        problems.warn("load tests not used", _SETTINGS, message)
    for milder, worse in pairwise(FITTED_GRADES):
        if bound(worse) > bound(milder):
            message = (
                f"grade {worse} comes out stronger ({bound(worse):.3f}) than the milder grade "
                f"{milder} ({bound(milder):.3f}), so it is capped at grade {milder}'s ratio"
            )
            problems.warn("load tests capped", _SETTINGS, message)
            chosen[worse] = chosen[milder]
    return published.model_copy(update=chosen), problems


def _lower_bound(shape: float, scale: float, probability: float) -> float:
    return float(lower_bound_ratio(np.array(shape), np.array(scale), probability))


def _ratios(specimens: pd.DataFrame, settings: LoadTests) -> pd.DataFrame:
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
        message = (
            f"specimen {row.specimen} has a capacity ratio of {row.capacity_ratio:.2f}, an outlier "
            f"for grade {row.grade}; check its row. It stays in the fits unless it is listed "
            "under load_tests.exclude"
        )
        problems.warn("outlying specimen", place_of(row), message)
    for name in sorted(set(settings.exclude) - set(ratios["specimen"])):
        message = f"load_tests.exclude lists '{name}', which is not a specimen"
        problems.warn("unknown specimen", _SETTINGS, message)
    return flagged


def _weibull(values: Floats, settings: LoadTests) -> dict[str, Any]:
    """The fit where there can be one, with the reason why it must not be used, if any."""
    fit: dict[str, Any] = {"n": len(values), "note": ""}
    if len(np.unique(values)) >= _FEWEST_DISTINCT:
        shape, scale = extremes.fit_weibull(values)
        ks_p = extremes.ks_probability(extremes.weibull_cdf(values, shape, scale))
        fit |= {"shape": shape, "scale": scale, "ks_p": ks_p}
    if len(values) < settings.enough_specimens:
        fit["note"] = f"has too few specimens ({len(values)} of {settings.enough_specimens} needed)"
    elif "shape" not in fit:
        fit["note"] = f"has fewer than {_FEWEST_DISTINCT} different ratios"
    elif fit["ks_p"] < settings.significance:
        fit["note"] = f"fails the Kolmogorov–Smirnov test (p = {fit['ks_p']:.3f})"
    return fit | {"usable": not fit["note"]}


def _grade_fit(
    grade: str, rows: pd.DataFrame, settings: LoadTests, probability: float
) -> dict[str, Any]:
    values = floats(rows["capacity_ratio"])
    fit = _weibull(values, settings)
    if "shape" in fit:
        fit["lower_bound"] = _lower_bound(fit["shape"], fit["scale"], probability)
    return fit | {"grade": grade, "minimum": min(values, default=None), "probability": probability}


def _deck_extremes(
    name: str, deck: SampledDeck, used: pd.DataFrame, settings: LoadTests
) -> dict[str, Any]:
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
    row["weakest"] = extremes.smallest(fit["shape"], fit["scale"], period)
    row["weakest_of_members"] = extremes.smallest(fit["shape"], fit["scale"], deck.members)
    if ks_p < settings.significance:
        return row | {"note": f"has no strongest member: its Gumbel fit fails (p = {ks_p:.3f})"}
    if row["weakest"] > values.min():
        row["note"] = f"has a specimen ({values.min():.2f}) below its estimated weakest member"
    return row | {"strongest": extremes.largest(location, scale, period)}
