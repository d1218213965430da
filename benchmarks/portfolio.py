"""A seeded, synthetic national portfolio, written as a project folder."""

from pathlib import Path

import numpy as np

SURVEY_YEARS = (2010, 2015, 2020)
# Grades pass at unequal speeds, so that pooling has something to learn.
_FACTORS = np.array([1.3, 1.1, 0.9, 0.8, 1.0])


def write_portfolio(folder: Path, facilities: int, files: int = 1, seed: int = 0) -> Path:
    """Slabs and beams of each facility, surveyed three times, spread over `files` files."""
    rng = np.random.default_rng(seed)
    built, clearance = rng.integers(1960, 2006, facilities), rng.uniform(0.4, 1.5, facilities)
    cost, importance = (
        rng.integers(2, 40, facilities) * 10**8,
        rng.choice([1, 1, 1, 2, 3], facilities),
    )
    names = [f"synthetic-{number:05}" for number in range(facilities)]
    register = [
        "facility,port,built,clearance_slab_m,clearance_beam_m,temperature_c,importance,replacement_cost"
    ]
    register += [
        f"{name},port-{n % 900},{built[n]},{clearance[n]:.2f},{clearance[n] / 2:.2f},"
        f"{8 + n % 17},{importance[n]},{cost[n]}"
        for n, name in enumerate(names)
    ]
    surveys = [["facility,surveyed,member,0,I,II,III,IV,V"] for _ in range(files)]
    for member in ("slab", "beam"):
        rate = 0.12 * np.exp(-0.6 * clearance + rng.normal(0, 0.3, facilities))
        counts = np.zeros((facilities, 6), dtype=int)
        counts[:, 0] = rng.integers(20, 400, facilities)
        for year in range(1961, SURVEY_YEARS[-1] + 1):
            moving = rng.binomial(counts[:, :-1], np.outer(rate * (built < year), _FACTORS))
            counts[:, :-1] -= moving
            counts[:, 1:] += moving
            for n, row in enumerate(counts.tolist()) if year in SURVEY_YEARS else ():
                surveys[n % files].append(f"{names[n]},{year},{member},{','.join(map(str, row))}")
    (folder / "data/surveys").mkdir(parents=True)
    (folder / "data/facilities.csv").write_text("\n".join(register) + "\n")
    for number, lines in enumerate(surveys):
        (folder / f"data/surveys/{number:04}.csv").write_text("\n".join(lines) + "\n")
    return folder
