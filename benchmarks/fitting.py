"""Fitting rates, beside a plain SciPy loop and R's msm."""

import shutil
import subprocess
import time
from pathlib import Path

import numpy as np
from scipy import optimize, special

from wharfcast.core.arrays import Floats
from wharfcast.decks.rates.equations.rate_fit import Surveys, fit_rates

_SERIES, _LOOPED, _IN_R = 30_000, 300, 30


def _surveys() -> Surveys:
    rng = np.random.default_rng(0)
    age, rate = rng.integers(15, 60, _SERIES), rng.uniform(0.02, 0.12, _SERIES)
    grades = np.minimum(rng.binomial(age[:, None], rate[:, None], (_SERIES, 100)), 5)
    shares = np.stack([(grades == grade).mean(axis=1) for grade in range(6)], axis=1)
    return Surveys(np.arange(_SERIES), age, np.full(_SERIES, 100.0), shares)


def _plain_fit(shares: Floats, age: int) -> float:
    def cost(rate: float, model: int) -> float:
        cumulative = special.bdtr(np.minimum(model * np.arange(1, 6) - 1, age), age, model * rate)
        chain = np.diff(np.concatenate([[0], cumulative, [1]]))
        return float(-shares @ np.log(np.maximum(chain, 1e-300)))

    fits = [
        optimize.minimize_scalar(cost, bounds=(1e-4, 1 / k), args=(k,), method="bounded")
        for k in (1, 2, 3)
    ]
    return float(min(fits, key=lambda fit: fit.fun).x)


def measure() -> list[str]:
    surveys = _surveys()
    began = time.perf_counter()
    found = fit_rates(surveys, (1, 2, 3), "likelihood").rate
    ours = (time.perf_counter() - began) / _SERIES
    began = time.perf_counter()
    plain = [_plain_fit(surveys.shares[n], int(surveys.age[n])) for n in range(_LOOPED)]
    loop = (time.perf_counter() - began) / _LOOPED
    return [
        f"Fitting all three models: {1e3 * ours:.3f} ms a series",
        (
            f"  a plain SciPy loop: {1e3 * loop:.2f} ms, {loop / ours:.0f} times as long (target"
            f" 20); rates differ by at most {np.abs(found[:_LOOPED] - plain).max():.0e}"
        ),
        _beside_msm(surveys, ours),
    ]


def _beside_msm(surveys: Surveys, ours: float) -> str:
    if not shutil.which("Rscript"):
        return "  R's msm: skipped, R is not installed (Debian: r-cran-msm)"
    table = np.column_stack([surveys.age, np.round(100 * surveys.shares)])[:_IN_R].astype(int)
    lines = "\n".join(" ".join(map(str, row)) for row in table.tolist())
    script = Path(__file__).with_name("msm.R")
    done = subprocess.run(
        ["Rscript", script], input=lines, capture_output=True, text=True, check=False
    )
    if done.returncode:
        return f"  R's msm: skipped, {done.stderr.strip().splitlines()[0]}"
    seconds, *rates = map(float, done.stdout.split())
    gap = np.array(rates) / fit_rates(surveys, (1,), "likelihood").rate[:_IN_R] - 1
    return (
        f"  R's msm, one rate: {1e3 * seconds:.1f} ms, {seconds / ours:.0f} times as long (target"
        f" 1,000); its rates are {gap.min():+.1%} to {gap.max():+.1%} from model 1's"
    )
