"""The seismic coefficient at which a slope starts to slide."""

from dataclasses import dataclass

import numpy as np

from mechanics.quantities import Floats
from mechanics.slip.governing import SlipSurface, replaced
from mechanics.slip.safety import SlipAnalysis, Surface
from mechanics.slip.slope import Search, Slope

_HIGHEST, _TOLERANCE, _MOST_STEPS = 10.0, 1e-8, 60


@dataclass(frozen=True)
class Yielding:
    """The onset of sliding in each sample."""

    coefficient: Floats
    """The least seismic coefficient that brings F to 1: 0 if F is below 1 at rest."""
    surface: SlipSurface
    """The surface that slides at that coefficient."""


def yielding(
    slope: Slope, surface: Surface | None = None, *, method: str = "bishop", slices: int = 50
) -> Yielding:
    """Return the yield coefficient, with a fresh search at each trial coefficient.

    The arguments are those of `stability`. The slope's own seismic coefficient plays no part.
    """
    analysis = SlipAnalysis(slope, surface or Search(), method, slices)
    coefficient = np.zeros(analysis.size)
    sliding = analysis.solve(np.arange(analysis.size), coefficient)
    excess = _excess(sliding)
    low, high = np.zeros(analysis.size), np.full(analysis.size, np.inf)
    trial, active = 0.01 - 0.4 * excess, np.flatnonzero(excess < 0)
    for _ in range(_MOST_STEPS):
        if not len(active):
            break
        k, found = trial[active], analysis.solve(active, trial[active])
        sliding, now = replaced(sliding, active, found), _excess(found)
        low[active], high[active] = np.where(now < 0, [k, high[active]], [low[active], k])
        with np.errstate(all="ignore"):  # 1/F is nearly straight in k, which suits the secant.
            secant = k - now * (k - coefficient[active]) / (now - excess[active])
        upper = np.minimum(high[active], 4 * k)
        inside = (secant > low[active]) & (secant < upper)
        trial[active] = np.where(inside, secant, (low[active] + upper) / 2)
        coefficient[active], excess[active] = k, now
        open_ended = high[active] - low[active] > 100 * _TOLERANCE
        active = active[(np.abs(now) > _TOLERANCE) & open_ended & (low[active] < _HIGHEST)]
    sliding.converged[active] = False
    coefficient[low >= _HIGHEST] = np.inf
    return Yielding(np.where(np.isnan(excess), np.nan, coefficient), sliding)


def _excess(found: SlipSurface) -> Floats:
    """Return 1/F − 1, which is negative while the slope stands."""
    return 1 / np.maximum(found.safety_factor, 1e-9) - 1
