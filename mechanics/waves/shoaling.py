"""Wavelength, Shuto's nonlinear shoaling, and Goda's breaking height.

References
----------
Shuto (1974), Nonlinear long waves in a channel of variable section, Coastal Eng. in Japan 17.
Goda (2000), Random Seas and Design of Maritime Structures, chapter 3.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from mechanics.compiled.kernel import inline, inner, kernel
from mechanics.quantities import GRAVITY, Floats, checked

_ROOT_12 = math.sqrt(12)


def shoaling_coefficient(height: ArrayLike, period: ArrayLike, depth: ArrayLike) -> Floats:
    """Return a wave's height at `depth` over its `height` in deep water, before any breaking."""
    arrays = np.broadcast_arrays(
        checked("height", height, at_least=0),
        checked("period", period, above=0),
        checked("depth", depth, above=0),
    )
    return _shoal_each(*(array.flatten() for array in arrays)).reshape(arrays[0].shape)


@kernel
def _shoal_each(height: Floats, period: Floats, depth: Floats) -> Floats:
    coefficient = np.empty(len(height))
    for each in range(len(height)):
        length = deep_wavelength(period[each])
        coefficient[each] = shuto(height[each] / length, depth[each] / length)
    return coefficient


@inline
def deep_wavelength(period: float) -> float:
    """Return L0, m."""
    return GRAVITY / (2 * math.pi) * period * period


@inner
def dispersion(relative_depth: float) -> tuple[float, float]:
    """Return kh and tanh(kh) at a depth h/L0, by Halley's method on kh tanh(kh) = k0 h."""
    deep = 2 * math.pi * relative_depth
    series = 1 + deep * (
        0.6667 + deep * (0.3556 + deep * (0.1608 + deep * (0.0632 + deep * 0.0218)))
    )
    kh = math.sqrt(deep * deep + deep / series)
    decay = math.exp(-2 * kh)  # The series is so close that one step is within a part in 1e8.
    tanh = (1 - decay) / (1 + decay)
    short, sech2 = deep - kh * tanh, 1 - tanh * tanh
    slope = tanh + kh * sech2
    kh += short * slope / (slope * slope + short * sech2 * (1 - kh * tanh))
    return kh, min(deep / kh, 1.0)


@inline
def _linear(relative_depth: float) -> float:
    kh, tanh = dispersion(relative_depth)
    return 1 / math.sqrt(tanh + kh * (1 - tanh * tanh))


@inner
def shuto(steepness: float, depth: float) -> float:
    """Return Ks from H0/L0 and h/L0. The law changes at Ursell numbers g H T²/h² of 30 and 50."""
    reach = 2 * math.pi * steepness  # The Ursell number is reach Ks / depth².
    linear = _linear(depth)
    if reach * linear <= 30 * depth * depth:
        return linear
    at_30 = math.sqrt(reach * linear / 30)
    before, missed = depth, at_30 - depth
    for _ in range(30):  # The secant method.
        miss = math.sqrt(reach * _linear(at_30) / 30) - at_30
        step = miss * (at_30 - before) / (missed - miss) if miss != missed else 0.0
        before, missed, at_30 = at_30, miss, at_30 + step
        if abs(step) < 1e-4 * at_30:
            break
    coefficient = 30 * at_30 * at_30 / reach
    at_50 = at_30 * 0.6 ** (7 / 16)  # Ks falls as h^(-2/7), so the Ursell number as h^(-16/7).
    if depth >= at_50:
        return coefficient * (at_30 / depth) ** (2 / 7)
    coefficient *= 0.6 ** (-1 / 8)
    invariant = coefficient * (at_50 / depth) ** 2.5 * (math.sqrt(50) - _ROOT_12)
    return _cnoidal(math.sqrt(reach) / depth, invariant)


@inline
def _cnoidal(root_ursell: float, invariant: float) -> float:
    """Solve Ks (root_ursell √Ks − √12) = invariant for Ks, as a cubic in √Ks."""
    root = _ROOT_12 / root_ursell + (invariant / root_ursell) ** (1 / 3)
    for _ in range(50):
        step = root * root * (root_ursell * root - _ROOT_12) - invariant
        step /= root * (3 * root_ursell * root - 2 * _ROOT_12)
        root -= step
        if abs(step) < 1e-8 * root:
            break
    return root * root


@inline
def breaking_depth(depth: float, seabed_slope: float, significant_height: float) -> float:
    """Return h_b, the depth five significant heights seaward of the wall."""
    return depth + 5 * significant_height * seabed_slope


@inline
def breaking_height(period: float, depth: float, seabed_slope: float) -> float:
    """Return the highest wave that `depth` can carry, m."""
    length = deep_wavelength(period)
    exponent = 1.5 * math.pi * depth / length * (1 + 15 * seabed_slope ** (4 / 3))
    return 0.17 * length * (1 - math.exp(-exponent))
