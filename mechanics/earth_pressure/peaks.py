"""Finding the maximum of a function of one variable inside a kernel.

A cached kernel cannot take a function as an argument, so the search is turned inside out: the
caller asks `next_trial` where to look, and hands the value back to `narrowed`.
"""

import math
from typing import NamedTuple

from mechanics.compiled.kernel import inline

_GOLDEN = 0.3819660112501051


@inline
def step_to_peak(n2: float, n1: float, n0: float, d1: float, d0: float) -> float:
    """Return where (n2 s² + n1 s + n0)/(d1 s + d0) peaks; ±∞, uphill from 0, if it does not."""
    bend, rise = n2 * d0, n1 * d0 - n0 * d1
    discriminant = bend * bend - n2 * d1 * rise
    if discriminant >= 0 and math.sqrt(discriminant) > bend:
        return rise / (math.sqrt(discriminant) - bend)
    return math.inf if rise > 0 else -math.inf


class Bracket(NamedTuple):
    """An interval that holds a peak, and the three highest points seen, with their values."""

    low: float
    high: float
    best: float
    at_best: float
    second: float
    at_second: float
    third: float
    at_third: float


@inline
def next_trial(known: Bracket, attempt: int, tolerance: float) -> float:
    """Return the next point to try, or NaN once the peak is found to within the tolerance.

    It is the top of the parabola through the best points, or else a golden section.
    """
    near, far = known.second - known.best, known.third - known.best
    near_slope = (known.at_second - known.at_best) / near
    bend = ((known.at_third - known.at_best) / far - near_slope) / (far - near)
    step = (near - near_slope / bend) / 2
    if known.high - known.low < tolerance or (bend < 0 and abs(step) < tolerance):
        return math.nan
    if bend < 0 and known.low < known.best + step < known.high and attempt % 6 < 5:
        return known.best + step
    upwards = known.high - known.best > known.best - known.low
    return known.best + _GOLDEN * ((known.high if upwards else known.low) - known.best)


@inline
def narrowed(known: Bracket, trial: float, value: float) -> Bracket:
    """Return the bracket after one more value."""
    low, high, best, at_best, second, at_second, third, at_third = known
    if value > at_best:
        low, high = (best, high) if trial > best else (low, best)
        if at_third > at_second:
            second, at_second = third, at_third
        return Bracket(low, high, trial, value, best, at_best, second, at_second)
    low, high = (low, trial) if trial > best else (trial, high)
    if abs(third - best) < abs(second - best):
        second, at_second = third, at_third
    return Bracket(low, high, best, at_best, trial, value, second, at_second)
