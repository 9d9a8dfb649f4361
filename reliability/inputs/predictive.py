"""The distribution of the next value, with the uncertainty of the fitted parameters in it."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import special

from reliability.arrays import Floats
from reliability.inputs.posterior import Posterior
from reliability.late import ot

_PLACES = np.sinh(np.linspace(-10.0, 10.0, 401))
"""Where it is tabulated, in standard deviations of the measurements from their median."""
_FARTHEST_SCORE, _LARGEST_LOGARITHM = 12.0, 200.0
_FINE = np.linspace(-_FARTHEST_SCORE, _FARTHEST_SCORE, 48_001)


@dataclass(frozen=True)
class Curve:
    """A distribution as a smooth curve of its values against their normal scores."""

    spline: Callable[[Floats], Floats]
    """Gives the values, as `_opened` has them."""
    reach: tuple[float, float]
    """The scores beyond which it is level."""
    ends: tuple[float, float]

    @classmethod
    def of(cls, posterior: Posterior) -> Self:
        """Return the predictive distribution's."""
        from scipy.interpolate import PchipInterpolator  # Slow to import.

        ends = posterior.fit.ends()
        known = _opened(posterior.fit.values[posterior.fit.values > ends[0]], ends)
        opened = np.median(known) + (known.std() or 1.0) * _PLACES
        if ends[0] > -math.inf:
            opened = opened[np.abs(opened) < _LARGEST_LOGARITHM]
        scores = posterior.scores(_closed(opened, ends))
        usable = np.abs(scores) < 3 * _FARTHEST_SCORE
        scores, first = np.unique(np.maximum.accumulate(scores[usable]), return_index=True)
        spline = PchipInterpolator(scores, opened[usable][first])
        return cls(spline, (scores[0], scores[-1]), ends)

    def values(self, scores: Floats) -> Floats:
        """Return the values that have these normal scores."""
        return _closed(self.spline(np.clip(scores, *self.reach)), self.ends)

    def score(self, value: float) -> float:
        """Return a value's normal score."""
        return float(np.interp(value, self.values(_FINE), _FINE, -math.inf, math.inf))


@dataclass(frozen=True)
class Predictive:
    """Stands where an OpenTURNS distribution may, and so has some methods of one."""

    curve: Curve
    fitted: ot.Distribution
    """With the parameters taken as exact. Its mean stands for the input's, which may not exist."""
    low: float = -math.inf
    high: float = math.inf

    def at(self, below: Floats, above: Floats) -> Floats:
        """Return the values with these probabilities below and above them, which sum to 1."""
        under, over, kept = self._shares
        below, above = under + kept * below, over + kept * above
        scores = np.copysign(special.ndtri(np.minimum(below, above)), below - above)
        inside = np.nextafter(self.low, math.inf), np.nextafter(self.high, -math.inf)
        return np.clip(self.curve.values(scores), *inside)

    def computeCDF(self, value: float) -> float:
        """Return the probability of a lower value."""
        under, _, kept = self._shares
        return float(np.clip((special.ndtr(self.curve.score(value)) - under) / kept, 0, 1))

    def computeComplementaryCDF(self, value: float) -> float:
        """Return the probability of a higher value."""
        _, over, kept = self._shares
        return float(np.clip((special.ndtr(-self.curve.score(value)) - over) / kept, 0, 1))

    def computeQuantile(self, probability: float) -> Floats:
        """Return the value with this probability below it, as a point of one coordinate."""
        return self.at(np.array([probability]), np.array([1 - probability]))

    @functools.cached_property
    def _shares(self) -> tuple[float, float, float]:
        """The probabilities below, above and between the bounds."""
        under = special.ndtr(self.curve.score(self.low)) if self.low > -math.inf else 0.0
        over = special.ndtr(-self.curve.score(self.high)) if self.high < math.inf else 0.0
        return under, over, 1 - under - over


def _opened(values: Floats, ends: tuple[float, float]) -> Any:
    """Return values on a scale that has no ends."""
    low, high = ends
    if high < math.inf:
        return special.logit((values - low) / (high - low))
    return np.log(values - low) if low > -math.inf else values


def _closed(opened: Floats, ends: tuple[float, float]) -> Any:
    low, high = ends
    if high < math.inf:
        return low + (high - low) * special.expit(opened)
    return low + np.exp(opened) if low > -math.inf else opened
