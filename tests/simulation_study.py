"""Prints the tables of simulations and of scales in docs/: `python tests/simulation_study.py`."""

from itertools import product

import numpy as np
import pandas as pd

from helpers.portfolios import OWN_RATES, ROOT
from helpers.simulation import life_scores, on_both_scales, scale_gap, scores, simulate
from wharfcast.api import assess_decks
from wharfcast.project.reading import read_inputs
from wharfcast.settings.schema import Settings

SEEDS = range(100, 105)
ONE_SURVEY = {"years": (2010,)}
CHAIN = ONE_SURVEY | {"factor_spread": 0}
DESIGNS = {
    "model 1": {},
    "model 3": {"model": 3},
    "the paper's chain, model 1, one survey": CHAIN,
    "the paper's chain, model 3, one survey": CHAIN | {"model": 3},
    "the paper's chain, all three models, one survey": CHAIN | {"model": (1, 2, 3)},
    "damage as age^0.7, one survey": CHAIN | {"exponent": 0.7, "built_in": (1950, 2002)},
    "20% of members misgraded": {"misgraded": 0.2},
    "every deck speeds up by half": {"pace_ahead": 1.5},
}
MODES = {"pooled": Settings(), "facility": Settings(forecast=OWN_RATES)}
LIMITS = (Settings(), Settings(limits={"caution_share_a": None, "life_share_a": None}))


def print_accuracy():
    for name, design in DESIGNS.items():
        portfolios = [simulate(seed, **design) for seed in SEEDS]
        for mode, settings in MODES.items():
            found = pd.DataFrame(
                [scores(assess_decks(p.inputs, settings), p.truth) for p in portfolios]
            ).mean()
            coverages = " | ".join(f"{share:.0%}" for share in found.drop("error"))
            print(f"| {name} | {mode} | {found['error']:.3f} | {coverages} |", flush=True)


def print_port_lives():
    for model, years in product((1, 2, 3), ((2024,), (2014, 2019, 2024))):
        scored = (
            life_scores(model, SEEDS, {"forecast": {"rates": mode}}, years=years) for mode in MODES
        )
        cells = " | ".join("{:+.1f} | {:.1f} | {:.0%}".format(*row) for row in scored)
        print(f"| {model} | {len(years)} | {cells} |", flush=True)


def print_scale_gaps():
    portfolios = {"the published wharves": [read_inputs(ROOT, Settings()).tables]}
    for name in list(DESIGNS)[:4]:
        portfolios[name] = [simulate(seed, **DESIGNS[name]).inputs for seed in SEEDS[:3]]
    for name, alike in portfolios.items():
        cells = []
        for settings in LIMITS:
            gaps = [
                scale_gap(*(assess_decks(on_one, settings) for on_one in on_both_scales(tables)))
                for tables in alike
            ]
            cells.append("{:.1f} | {:.0%}".format(*np.mean(gaps, axis=0)))
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    print_scale_gaps()
    print_port_lives()
    print_accuracy()
