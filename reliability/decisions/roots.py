"""Where a costly and rather rough function of one input passes through zero."""

import itertools
import math
from collections.abc import Callable, Iterable

import numpy as np
from scipy.optimize import brentq

_GRID = 5
"""How many evenly spaced values a search looks at first."""
PATIENCE = 4
"""The most by which a search multiplies its slack."""
_FINEST = 1e-7


def grid(between: tuple[float, float], count: int = _GRID) -> list[float]:
    """Return evenly spaced values over a range, which must rise."""
    low, high = between
    if not -math.inf < low < high < math.inf:
        raise ValueError(f"between must be a lower and a higher number; found {low:g}, {high:g}")
    return np.linspace(low, high, count).tolist()


def brackets(gap: Callable[[float], float], values: Iterable[float]) -> list[tuple[float, float]]:
    """Return the neighbours between which the gap changes sign, passing over any NaN."""
    known = [value for value in values if not math.isnan(gap(value))]
    pairs = [(a, b) for a, b in itertools.pairwise(known) if gap(a) != gap(b)]
    found = [(a, b) for a, b in pairs if gap(a) * gap(b) <= 0]
    # A zero on a value itself belongs to both of its pairs, and counts once.
    return [(a, b) for a, b in found if gap(a) or a not in (end for _, end in found)]


def crossing(
    gap: Callable[[float], float], bracket: tuple[float, float], slack: Callable[[float], float]
) -> float:
    """Return where the gap is within `slack` of zero, or where it jumps across.

    Adaptive sampling is rough from trial to trial, so a search that drags on widens its slack.
    """
    calls = itertools.count()

    def remaining(value: float) -> float:
        if math.isnan(distance := gap(value)):
            raise RuntimeError(f"the search needs an answer at {value:.6g}, and there is none")
        widening = min(max(next(calls) - 4, 1), PATIENCE)
        return 0.0 if abs(distance) <= widening * slack(value) else distance

    low, high = sorted(bracket)
    return float(brentq(remaining, low, high, xtol=_FINEST * (high - low), maxiter=200))


def interval_end(
    outside: Callable[[float], float],
    start: float,
    side: int,
    tried: Iterable[float],
    slack: float,
) -> float:
    """Return where `outside` turns positive, on one side of `start`; infinite if nowhere."""
    beyond = sorted((value for value in tried if (value - start) * side > 0), reverse=side < 0)
    if outside(start) >= 0:
        return start
    found = brackets(outside, [start, *beyond])
    return crossing(outside, found[0], lambda _: slack) if found else side * math.inf
