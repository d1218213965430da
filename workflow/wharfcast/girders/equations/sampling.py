"""Seeded random inputs for the girder simulation."""

import hashlib
from typing import Literal

import numpy as np

from wharfcast.core.arrays import Flags, Floats


def stream(seed: int, bridge: str, quantity: str) -> np.random.Generator:
    """A generator for one bridge's one input, so that adding others does not change its draws."""
    digest = hashlib.sha256(f"{seed}/{quantity}/{bridge}".encode()).digest()
    return np.random.default_rng(int.from_bytes(digest))


def positive_normal(
    generator: np.random.Generator, mean: float, sd: float, shape: int | tuple[int, int]
) -> tuple[Floats, Flags]:
    """Normal draws truncated at zero, and which of them had to be drawn again."""
    if not mean > 0:
        raise ValueError(f"the mean of a positive quantity is {mean}")
    values = generator.normal(mean, sd, shape)
    redrawn = values <= 0
    while (impossible := values <= 0).any():
        values[impossible] = generator.normal(mean, sd, int(impossible.sum()))
    return values, redrawn


def lognormal(
    generator: np.random.Generator,
    value: float,
    cov: float,
    centre: Literal["mean", "median"],
    draws: int,
) -> Floats:
    """Lognormal draws whose `centre` is `value`, with coefficient of variation `cov`."""
    log_variance = float(np.log1p(cov**2))
    shift = -log_variance / 2 if centre == "mean" else 0.0
    return value * np.exp(generator.normal(shift, log_variance**0.5, draws))
