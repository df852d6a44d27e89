"""Random numbers (SplitMix64) from a state that the caller owns, so that threads share nothing."""

import math

import numpy as np

from paretoshop_services.engine.data import Array
from paretoshop_services.engine.jit import inline


def seeded(seed: int) -> Array:
    return np.array([seed], np.uint64)


@inline
def _next_32_bits(rng: Array) -> np.uint64:
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits: np.uint64 = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits >> np.uint64(32)


@inline
def below(rng: Array, bound: int) -> int:
    """A whole number from 0 to bound - 1."""
    return (int(np.int64(_next_32_bits(rng))) * bound) >> 32


@inline
def uniform(rng: Array) -> float:
    """A number from 0 up to 1."""
    return float(_next_32_bits(rng)) * 2.0**-32


@inline
def spread_out(rng: Array, most: float) -> float:
    """A number from 1 to `most`, as likely in one doubling as in the next."""
    doublings = 1
    while 2 << doublings <= most:
        doublings += 1
    return min((1 + uniform(rng)) * (1 << below(rng, doublings)), most)


@inline
def draw_threshold(rng: Array, temperature: float) -> float:
    """How much more a move may cost and still stay, by the rule of Metropolis."""
    return -temperature * math.log(1 - uniform(rng))
