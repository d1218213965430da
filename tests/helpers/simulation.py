"""Synthetic portfolios, made member by member without any of the product's equations."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from helpers.portfolios import FOUR, SIX, inputs
from wharfcast.decks.forecast.stage import forecast_grades
from wharfcast.decks.rates.stage import estimate_rates, fit_rates, regress_environment
from wharfcast.decks.surveys.stage import ingest
from wharfcast.settings.schema import Settings

SURVEY_YEARS = (2000, 2005, 2010)
TARGET_YEAR = 2020
PORT_YEARS, PORT_AS_OF = (2014, 2019, 2024), 2026


@dataclass
class Simulated:
    inputs: dict
    truth: pd.DataFrame


def simulate(
    seed,
    facilities=60,
    model=1,
    factor_spread=0.4,
    years=SURVEY_YEARS,
    misgraded=0.0,
    member_spread=0.0,
    past_spread=0.0,
    exponent=1.0,
    built_in=(1965, 1992),
    pace_ahead=1.0,
):
    """Rates differ by facility and by grade. `truth` holds what a 2020 survey would find.

    `misgraded` is the share of members put one grade off, with a lean that differs by survey.
    `member_spread` and `past_spread` break the model on purpose: members of one deck differ,
    and a deck's pace before its first survey differs from its pace since. Damage grows as
    age to the power `exponent`. Several `model`s are taken by the facilities in turn.
    After the last survey, every deck's pace is multiplied by `pace_ahead`.
    """
    rng = np.random.default_rng(seed)
    factors = np.exp(rng.normal(0, factor_spread, 5))
    factors *= np.mean(1 / factors)
    register, surveys, truth = [], [], []
    for number in range(facilities):
        name, built = f"S{number:03}", int(rng.integers(*built_in))
        k = np.resize(model, facilities)[number]
        register.append({"facility": name, "built": built})
        rate, past = 0.06 * np.exp(rng.normal(0, 0.35)), np.exp(rng.normal(0, past_spread))
        count = int(rng.integers(20, 250))
        own = rate * np.exp(rng.normal(0, member_spread, count))
        state, life_year, found = np.zeros(count, dtype=int), None, {}
        for year in range(built + 1, built + 201):
            pace = past if year <= years[0] else 1.0 if year <= years[-1] else pace_ahead
            pace *= exponent * ((year - built) / 30) ** (exponent - 1)
            state += rng.random(count) < k * own * pace * np.append(factors, 0)[state // k]
            grade = state // k
            if life_year is None and np.mean(grade == 5) > 0.2:
                life_year = year
            if year in (*years, TARGET_YEAR):
                slip = np.where(rng.random(count) < rng.beta(2, 2), 1, -1)
                seen = np.clip(grade + slip * (rng.random(count) < misgraded), 0, 5)
                found[year] = np.bincount(seen, minlength=6)
            if life_year and year >= TARGET_YEAR:
                break
        surveys += [(name, year, "slab", "", found[year]) for year in years]
        shares = dict(zip(SIX, found[TARGET_YEAR] / count, strict=True))
        truth.append(
            {"facility": name, "rate": rate, "life_year": life_year or built + 200, **shares}
        )
    return Simulated(inputs(register, surveys), pd.DataFrame(truth).set_index("facility"))


def simulate_port(seed, model, piers=12, years=PORT_YEARS):
    """A port graded d-a on the paper's chain, as (register, surveys, true ends of life).

    Each pier has three blocks, which differ a little in exposure. Life ends at 50% in grade a.
    """
    rng = np.random.default_rng(seed)
    register, surveys, lives = [], [], {}
    for name in (f"pier {number:02}" for number in range(piers)):
        built, rate = int(rng.integers(1968, 2000)), 0.035 * rng.lognormal(0, 0.3)
        register.append({"facility": name, "built": built})
        for member, count, ratio in (("beam", 30, 1.1), ("slab", 16, 0.85)):
            step = model * rate * ratio * rng.lognormal(0, 0.1, (3, 1, 1))
            # The year in which each member takes each step: [block, member, state].
            stepped = built + rng.geometric(step, (3, count, 3 * model)).cumsum(axis=-1)
            lives[name, member] = np.quantile(stepped[..., -1], 0.5, method="lower")
            for year in years:
                grades = (stepped <= year).sum(axis=-1) // model
                surveys += [
                    (name, year, member, str(block), np.bincount(found, minlength=4))
                    for block, found in enumerate(grades, 1)
                ]
    return register, surveys, pd.Series(lives)


def port_lives(register, surveys, **settings):
    found = forecast_only(inputs(register, surveys, as_of=PORT_AS_OF), **settings)["lifetime"]
    return found.set_index(["facility", "member"]).filter(like="life_year").astype(float)


def life_scores(model, seeds, settings=None, **design):
    """In years, of lives that are still to come: the mean lateness and error, and the coverage.

    Lives are cut at 50 years ahead, and those beyond it in truth and forecast alike are left out.
    """
    rows, last = [], PORT_AS_OF + 50
    for seed in seeds:
        *port, true = simulate_port(seed, model, **design)
        rows.append(port_lives(*port, **settings or {}).assign(true=true).clip(upper=last))
    lives = pd.concat(rows).query("true > @PORT_AS_OF and (true < @last or life_year < @last)")
    late = lives["life_year"] - lives["true"]
    held = lives["true"].between(lives["life_year_low"], lives["life_year_high"])
    return late.mean(), late.abs().mean(), held.mean()


def forecast_only(tables, **settings):
    """The tables up to the lifetimes, for tests that run many times and need no ranking."""
    for stage in (ingest, fit_rates, regress_environment, estimate_rates, forecast_grades):
        tables = tables | stage(tables, Settings(**settings))
    return tables


def on_both_scales(tables):
    """The six-grade surveys of `tables` as they are, and mapped to four grades."""
    six = tables["surveys"].query("scale == 'six'")
    four = six.assign(scale="four", **dict.fromkeys(SIX, np.nan))
    four[FOUR] = np.add.reduceat(six[SIX].to_numpy(), [0, 1, 2, 4], axis=1)
    return tables | {"surveys": six}, tables | {"surveys": four}


def scale_gap(six, four):
    """The median years by which life ends sooner on four grades, and the share of equal urgencies.

    A life counts if it is still a forecast in both assessments.
    """
    surveyed = six["surveys"][["facility", "member"]].drop_duplicates()
    lives = surveyed.merge(six["lifetime"]).merge(four["lifetime"], on=["facility", "member"])
    lives = lives.query("status_x == status_y == 'forecast'")
    ranked = six["ranking"].merge(four["ranking"], on="facility")
    ranked = ranked[ranked["facility"].isin(surveyed["facility"])]
    return (
        (lives["life_year_x"] - lives["life_year_y"]).median(),
        (ranked["urgency_x"] == ranked["urgency_y"]).mean(),
    )


def ten_year_error(results, truth):
    """In grades: the sum over grades of the absolute difference in cumulative shares."""
    forecast = results["forecast"].query(f"year == {TARGET_YEAR}")[SIX].to_numpy()
    return np.abs(np.cumsum(forecast - truth[SIX].to_numpy(), axis=1)).sum(axis=1).mean()


def scores(results, truth):
    """The ten-year error in grades, and how often each 90% interval holds the truth."""

    def held(table, name, true):
        return (
            (table[f"{name}_low"] - 1e-9 <= true) & (true <= table[f"{name}_high"] + 1e-9)
        ).mean()

    def of(name, query="member == 'slab'"):
        return results[name].query(query).set_index("facility")

    found = truth[SIX].to_numpy()
    forecast = of("forecast", f"year == {TARGET_YEAR}")
    ratio = found @ [1, 0.7191, 0.6513, 0.6513, 0.3488, 0.3488]
    lifetime = of("lifetime", "status == 'forecast'")
    return {
        "error": ten_year_error(results, truth),
        "mean_grade": held(forecast, "mean_grade", found @ np.arange(6)),
        "rate": held(of("forecast_rates"), "rate", truth["rate"]),
        "life_year": held(lifetime, "life_year", truth["life_year"][lifetime.index]),
        "capacity": held(of("capacity", f"year == {TARGET_YEAR}"), "capacity_ratio", ratio),
    }
