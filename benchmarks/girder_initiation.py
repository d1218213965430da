"""Times the probability that corrosion has started, beside OpenTURNS at the same sample size."""

import importlib
import importlib.util
import math
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from wharfcast.girders.equations import chloride, sampling

# Table 2 of Mino et al.: mean and standard deviation.
COVER_MM, DIFFUSION, SURFACE = (70.0, 7.9), (0.5702, 0.35), (9.0, 1.5)
THRESHOLD, AGE = 1.2, 20.0
SAMPLE_SIZES, REPEATS, SEED = (10_000, 1_000_000), 5, 1
AGREEING_ERRORS = 3


def ours(draws: int) -> float:
    stream = partial(sampling.stream, SEED, "benchmark")
    cover, _ = sampling.positive_normal(stream("cover"), *COVER_MM, draws)
    diffusion, surface = (
        sampling.lognormal(stream(name), mean, sd / mean, "mean", draws)
        for name, (mean, sd) in (("diffusion", DIFFUSION), ("surface", SURFACE))
    )
    ages = chloride.initiation_age(cover, diffusion, surface, THRESHOLD)
    return float((ages <= AGE).mean())


def theirs(ot: Any, limit_state: Any, draws: int) -> float:
    """One block of draws, with none of the bookkeeping of OpenTURNS's simulation classes."""
    ot.RandomGenerator.SetSeed(SEED)
    lognormals = [ot.LogNormalMuSigma(*pair).getDistribution() for pair in (DIFFUSION, SURFACE)]
    inputs = ot.JointDistribution([ot.Normal(*COVER_MM), *lognormals])
    return float((np.asarray(limit_state(inputs.getSample(draws))) >= THRESHOLD).mean())


def _concentrations(sample: Any) -> Any:
    cover, diffusion, surface = np.asarray(sample).T
    return (surface * special.erfc(cover / 20 / np.sqrt(diffusion * AGE)))[:, None]


def _fastest(run: Callable[[], float]) -> tuple[float, float]:
    """The shortest time in seconds, and the result."""
    trials = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        result = run()
        trials.append((time.perf_counter() - start, result))
    return min(trials)


def measure() -> list[str]:
    if importlib.util.find_spec("openturns") is None:
        return ["Girder initiation: skipped, because OpenTURNS is not installed."]
    ot = importlib.import_module("openturns")
    # Both ways of writing a vectorised limit state; the faster one counts.
    limit_states = [
        ot.SymbolicFunction(["x", "d", "c"], [f"c * erfc(x / 20 / sqrt(d * {AGE}))"]),
        ot.PythonFunction(3, 1, func_sample=_concentrations),
    ]
    lines = []
    for draws in SAMPLE_SIZES:
        our_time, our_share = _fastest(partial(ours, draws))
        their_time, their_share = min(
            _fastest(partial(theirs, ot, limit_state, draws)) for limit_state in limit_states
        )
        error = math.sqrt(sum(share * (1 - share) for share in (our_share, their_share)) / draws)
        apart = abs(our_share - their_share) / error
        lines.append(
            f"Girder initiation by age {AGE:g}, {draws:,} draws:"
            f" wharfcast {our_share:.4f} in {1000 * our_time:.1f} ms,"
            f" OpenTURNS {ot.__version__} {their_share:.4f} in {1000 * their_time:.1f} ms;"
            f" time ratio {our_time / their_time:.2f}; {apart:.1f} standard errors apart"
            f" ({'agree' if apart <= AGREEING_ERRORS else 'DISAGREE'})."
        )
    return lines
