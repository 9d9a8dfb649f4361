"""Quantiles of the common families in closed form, over arrays and without the GIL.

Each function takes the probability below and the probability above, and then the family's
parameters in OpenTURNS's order. It works from the smaller of the two probabilities, so that both
tails keep their digits.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import special

from reliability.arrays import Floats
from reliability.late import ot


def _minus_log(probability: Floats, complement: Floats) -> Floats:
    """Return -log(probability). Near 1, the complement gives back the digits that it has lost."""
    return (complement - (1 - probability)) - np.log(probability)


def _by_tail(
    below: Floats,
    above: Floats,
    lower: Callable[[Floats], Floats],
    upper: Callable[[Floats], Floats],
) -> Floats:
    values, left = np.empty(below.shape), below < 0.5
    values[left], values[~left] = lower(below[left]), upper(above[~left])
    return values


def _stretched(reduced: Floats, shape: float) -> Floats:
    return np.expm1(shape * reduced) / shape if shape else reduced


def _normal(below: Floats, above: Floats, mean: float, sd: float) -> Floats:
    return mean + sd * np.copysign(special.ndtri(np.minimum(below, above)), below - above)


def _lognormal(below: Floats, above: Floats, mean: float, sd: float, location: float) -> Floats:
    return location + np.exp(_normal(below, above, mean, sd))


def _gumbel(below: Floats, above: Floats, scale: float, location: float) -> Floats:
    return location - scale * np.log(_minus_log(below, above))


def _gev(below: Floats, above: Floats, location: float, scale: float, shape: float) -> Floats:
    return location + scale * _stretched(-np.log(_minus_log(below, above)), shape)


def _gpd(below: Floats, above: Floats, scale: float, shape: float, location: float) -> Floats:
    return location + scale * _stretched(_minus_log(above, below), shape)


def _exponential(below: Floats, above: Floats, rate: float, location: float) -> Floats:
    return location + _minus_log(above, below) / rate


def _weibull(below: Floats, above: Floats, scale: float, shape: float, location: float) -> Floats:
    return location + scale * _minus_log(above, below) ** (1 / shape)


def _uniform(below: Floats, above: Floats, low: float, high: float) -> Floats:
    return np.clip(low * above + high * below, low, high)


def _triangular(below: Floats, above: Floats, low: float, mode: float, high: float) -> Floats:
    rising, falling = (high - low) * (mode - low), (high - low) * (high - mode)
    left = below * (high - mode) < above * (mode - low)
    return np.where(left, low + np.sqrt(below * rising), high - np.sqrt(above * falling))


def _gamma(below: Floats, above: Floats, shape: float, rate: float, location: float) -> Floats:
    reduced = _by_tail(
        below,
        above,
        lambda tail: special.gammaincinv(shape, tail),
        lambda tail: special.gammainccinv(shape, tail),
    )
    return location + reduced / rate


def _beta(below: Floats, above: Floats, a: float, b: float, low: float, high: float) -> Floats:
    reduced = _by_tail(
        below,
        above,
        lambda tail: special.betaincinv(a, b, tail),
        lambda tail: special.betainccinv(a, b, tail),
    )
    return low + (high - low) * reduced


CLOSED_FORMS: dict[str, Callable[..., Floats]] = {
    "Beta": _beta,
    "Exponential": _exponential,
    "Gamma": _gamma,
    "GeneralizedExtremeValue": _gev,
    "GeneralizedPareto": _gpd,
    "Gumbel": _gumbel,
    "LogNormal": _lognormal,
    "Normal": _normal,
    "Triangular": _triangular,
    "Uniform": _uniform,
    "WeibullMin": _weibull,
}
"""By the name of the OpenTURNS class."""


def by_openturns(below: Floats, above: Floats, distribution: ot.Distribution) -> Floats:
    """Return the quantiles of any other distribution."""

    def side(tail: Floats, upper: bool) -> Floats:
        found = distribution.computeQuantile(ot.Point(tail), upper) if len(tail) else tail
        return np.asarray(found).ravel()

    return _by_tail(below, above, lambda tail: side(tail, False), lambda tail: side(tail, True))
