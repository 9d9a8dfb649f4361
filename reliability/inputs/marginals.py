"""One input's distribution: truncation, its mean, and its values from standard normal ones."""

import numpy as np
import openturns as ot
from scipy.special import ndtr

from reliability.arrays import Floats

_NEGLIGIBLE = 1e-18


def truncated(
    distribution: ot.Distribution, low: float = -np.inf, high: float = np.inf
) -> tuple[ot.Distribution, float]:
    """Return the distribution between two bounds, and the share of it that was removed."""
    below = distribution.computeCDF(low) if low > -np.inf else 0.0
    above = distribution.computeComplementaryCDF(high) if high < np.inf else 0.0
    if not low < high or below + above > 1 - 1e-9:
        raise ValueError(f"none of the distribution lies between {low:g} and {high:g}")
    if below > _NEGLIGIBLE and above > _NEGLIGIBLE:
        return ot.TruncatedDistribution(distribution, low, high), below + above
    if below > _NEGLIGIBLE:
        return ot.TruncatedDistribution(distribution, low, ot.TruncatedDistribution.LOWER), below
    if above > _NEGLIGIBLE:
        return ot.TruncatedDistribution(distribution, high, ot.TruncatedDistribution.UPPER), above
    return distribution, 0.0


def mean_of(distribution: ot.Distribution) -> float:
    """Return the mean, or the median when the tail is too heavy to have one."""
    try:
        return float(distribution.getMean()[0])
    except (RuntimeError, TypeError):
        return float(distribution.computeQuantile(0.5)[0])


def from_normal(distribution: ot.Distribution, normal: Floats) -> Floats:
    """Return the values that have the same probabilities as the standard normal ones."""
    values = np.empty(normal.shape)
    for upper, side in ((False, normal <= 0), (True, normal > 0)):
        if side.any():  # Each tail from its own end, which keeps small probabilities exact.
            tail = ot.Point(ndtr(-np.abs(normal[side])))
            values[side] = np.asarray(distribution.computeQuantile(tail, upper))[:, 0]
    return values
