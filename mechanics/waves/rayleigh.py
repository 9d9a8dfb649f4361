"""The waves of a storm, drawn from the highest down, so that the harmless ones are never drawn.

Heights are Rayleigh: P(H > h) = exp(−2 (h / H1/3)²). The highest of n has the distribution function
u^(1/n), and the others are n − 1 waves below it.
"""

import math

import numpy as np

from mechanics.compiled.kernel import inline

_STEP, _FIRST, _SECOND = (
    np.uint64(bits) for bits in (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB)
)


@inline
def _mixed(seed: np.uint64, index: int) -> np.uint64:
    """Return output number `index` of the generator SplitMix64."""
    bits = seed + np.uint64(index + 1) * _STEP
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND
    return bits ^ (bits >> np.uint64(31))


@inline
def next_lower(seed: np.uint64, storm: int, rank: int, waves: float, level: float) -> float:
    """Return log P(H ≤ h) of a storm's wave number `rank`, from that of the one above it.

    The highest wave has rank 0, and comes after a `level` of 0.
    """
    uniform = (float(_mixed(_mixed(seed, storm), rank) >> np.uint64(12)) + 0.5) * 2.0**-52
    return level + math.log(uniform) / (waves - rank)


@inline
def rayleigh_height(level: float, significant_height: float) -> float:
    """Return the height whose log P(H ≤ h) is `level`."""
    return significant_height * math.sqrt(-math.log(-math.expm1(level)) / 2)
