"""One input's distribution: truncation, its mean, and its values from standard normal ones."""

from __future__ import annotations

import contextlib

import numpy as np
from scipy.special import ndtr, ndtri

from reliability.arrays import Floats
from reliability.inputs.predictive import Predictive
from reliability.inputs.quantiles import CLOSED_FORMS, by_openturns
from reliability.late import ot

_NEGLIGIBLE = 1e-18
_LEAST, _FAR = 1e-300, 12.0
_NORMAL = np.linspace(-36.0, 36.0, 721)


def truncated(
    distribution: ot.Distribution, low: float = -np.inf, high: float = np.inf
) -> tuple[ot.Distribution, float]:
    """Return the distribution between two bounds, and the share of it that was removed.

    A bound is kept however little lies beyond it, because a search for rare failures goes there.
    """
    below = distribution.computeCDF(low) if low > -np.inf else 0.0
    above = distribution.computeComplementaryCDF(high) if high < np.inf else 0.0
    if not low < high or below + above > 1 - 1e-9:
        share = "next to none" if low < high else "none"
        raise ValueError(f"{share} of the distribution lies between {low:g} and {high:g}")
    if not below and not above:
        return distribution, 0.0
    if isinstance(distribution, Predictive):
        low, high = max(low, distribution.low), min(high, distribution.high)
        fitted = truncated(distribution.fitted, low, high)[0]
        return Predictive(distribution.curve, fitted, low, high), below + above
    # OpenTURNS cannot cut some families at one end alone, so it is then given the other far out.
    far = from_normal(distribution, np.array([-_FAR, _FAR]))
    both = (ot.Interval(float(low if below else far[0]), float(high if above else far[1])),)
    one = (low, ot.TruncatedDistribution.LOWER) if below else (high, ot.TruncatedDistribution.UPPER)
    for bounds in [both] if below and above else [one, both]:
        with contextlib.suppress(TypeError):
            return ot.TruncatedDistribution(distribution, *bounds), below + above
    if below + above <= _NEGLIGIBLE:
        return distribution, 0.0
    raise ValueError(f"this distribution cannot be cut off at {low:g} and {high:g}")


def has_mean(distribution: ot.Distribution) -> bool:
    """Return whether the tails are light enough for there to be a mean."""
    if isinstance(distribution, Predictive):
        return has_mean(distribution.fitted)
    whole, low, high = _untruncated(distribution)
    if whole.getClassName() in ("GeneralizedPareto", "GeneralizedExtremeValue"):
        return bool(whole.getXi() < 1 or high < np.inf)
    try:
        return bool(np.isfinite([low, high]).all() or np.isfinite(whole.getMean()[0]))
    except (RuntimeError, TypeError):
        return False


def mean_of(distribution: ot.Distribution) -> float:
    """Return the mean, or the median when the tail is too heavy to have one."""
    if isinstance(distribution, Predictive):
        return mean_of(distribution.fitted)
    if not has_mean(distribution):
        return float(from_normal(distribution, np.zeros(1))[0])
    whole, low, high = _untruncated(distribution)
    if max(_shares(whole, low, high)[:2]) <= _NEGLIGIBLE and has_mean(whole):
        return float(whole.getMean()[0])
    # OpenTURNS integrates a truncated density over a finite range, which misses a heavy tail.
    return float(np.average(from_normal(distribution, _NORMAL), weights=np.exp(-(_NORMAL**2) / 2)))


def bounds_of(distribution: ot.Distribution) -> tuple[float, float]:
    """Return the bounds at which a distribution was truncated."""
    if isinstance(distribution, Predictive):
        return distribution.low, distribution.high
    return _untruncated(distribution)[1:]


def score_of(distribution: ot.Distribution, value: float) -> float:
    """Return the standard normal value that has the same probability below it."""
    below = distribution.computeCDF(value)
    return float(
        ndtri(below) if below < 0.5 else -ndtri(distribution.computeComplementaryCDF(value))
    )


class Quantiles:
    """One distribution's values from probabilities, or from standard normal values."""

    def __init__(self, distribution: ot.Distribution) -> None:
        self._predictive = distribution if isinstance(distribution, Predictive) else None
        if self._predictive:
            self._family = "Predictive"
            return
        whole, self._low, self._high = _untruncated(distribution)
        self._family = whole.getClassName()
        known = self._family in CLOSED_FORMS
        self._parameters = tuple(whole.getParameter()) if known else (whole,)
        self._below, self._above, self._kept = _shares(whole, self._low, self._high)
        self._cut = max(self._below, self._above) > _NEGLIGIBLE

    def from_normal(self, normal: Floats) -> Floats:
        """Return the values that have the same probabilities as the standard normal ones."""
        if self._family in ("Normal", "LogNormal") and not self._cut:
            values = self._parameters[0] + self._parameters[1] * normal
            normal_family = self._family == "Normal"
            return self._inside(values if normal_family else self._parameters[2] + np.exp(values))
        tail, upper = np.maximum(ndtr(-np.abs(normal)), _LEAST), normal > 0
        return self.at(np.abs(upper - tail), np.abs(~upper - tail))

    def at(self, below: Floats, above: Floats) -> Floats:
        """Return the values with these probabilities below and above them, which sum to 1."""
        if self._predictive:
            return self._predictive.at(below, above)
        if self._cut:
            below, above = self._below + self._kept * below, self._above + self._kept * above
        with np.errstate(all="ignore"):
            values = CLOSED_FORMS.get(self._family, by_openturns)(below, above, *self._parameters)
        return self._inside(values)

    def _inside(self, values: Floats) -> Floats:
        if self._low == -np.inf and self._high == np.inf:
            return values
        # Rounding must not reach a bound: a physical range may be open, as "above 0" is.
        return np.clip(values, np.nextafter(self._low, np.inf), np.nextafter(self._high, -np.inf))


def from_normal(distribution: ot.Distribution, normal: Floats) -> Floats:
    """Return the values that have the same probabilities as the standard normal ones."""
    return Quantiles(distribution).from_normal(normal)


def from_uniform(distribution: ot.Distribution, uniform: Floats) -> Floats:
    """Return the quantiles at probabilities strictly between 0 and 1."""
    return Quantiles(distribution).at(uniform, 1 - uniform)


def _untruncated(distribution: ot.Distribution) -> tuple[ot.Distribution, float, float]:
    """Return a distribution before any truncation, and the bounds that were put on it."""
    whole = ot.Distribution(distribution).getImplementation()
    if whole.getClassName() != "TruncatedDistribution":
        return whole, -np.inf, np.inf
    bounds = whole.getBounds()
    whole, low, high = _untruncated(whole.getDistribution())
    if bounds.getFiniteLowerBound()[0]:
        low = max(low, bounds.getLowerBound()[0])
    if bounds.getFiniteUpperBound()[0]:
        high = min(high, bounds.getUpperBound()[0])
    return whole, low, high


def _shares(distribution: ot.Distribution, low: float, high: float) -> tuple[float, float, float]:
    """Return the probabilities below, above and between two bounds."""
    below = distribution.computeCDF(low) if low > -np.inf else 0.0
    above = distribution.computeComplementaryCDF(high) if high < np.inf else 0.0
    if below > 0.5:
        return below, above, distribution.computeComplementaryCDF(low) - above
    if above > 0.5:
        return below, above, distribution.computeCDF(high) - below
    return below, above, 1 - below - above
