"""The runs of an analysis at trial values of one input, and the search for a crossing."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Generic, TypeVar

import numpy as np
import xarray as xr
from scipy.optimize import brentq

from reliability.decisions.target import Estimate
from reliability.layout import add_warnings

Assess = Callable[[float], xr.DataTree]
"""Runs any analysis at one value of the input. With one seed, the random numbers are common."""
Reading = TypeVar("Reading")

GRID = 5
"""How many evenly spaced values a search looks at first."""
PATIENCE = 4
"""The most by which a search multiplies its slack."""
_FINEST = 1e-7


class Trials(Generic[Reading]):
    """Runs the analysis once at each value, and remembers what `read` takes from its result."""

    def __init__(self, assess: Assess, read: Callable[[xr.DataTree], Reading]) -> None:
        self._assess, self._read = assess, read
        self._latest: dict[float, xr.DataTree] = {}  # Only one: a result holds its samples.
        self.readings: dict[float, Reading] = {}
        self.evaluations = 0

    def __call__(self, value: float) -> Reading:
        if value not in self.readings:
            self.result(value)
        return self.readings[value]

    def result(self, value: float) -> xr.DataTree:
        """Return the whole result at a value."""
        if value not in self._latest:
            result = self._assess(float(value))
            self._latest = {value: result}
            self.readings[value] = self._read(result)
            self.evaluations += int(result.attrs["evaluations"])
        return self._latest[value]

    @property
    def values(self) -> list[float]:
        """Those tried so far, in rising order."""
        return sorted(self.readings)


def grid(between: tuple[float, float], count: int = GRID) -> list[float]:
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
        return (
            0.0
            if abs(distance) <= slack(value) * min(max(next(calls) - 4, 1), PATIENCE)
            else distance
        )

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


def estimate_variables(
    name: str, dims: Any, estimates: Any, long_name: str, unit: str = ""
) -> dict[str, Any]:
    """Return the variables `name`, `name_low` and `name_high` of one or more estimates."""
    figures = np.asarray(estimates, dtype=float)
    ends = {"": "", "_low": "lower end of the 95 % interval of the "}
    ends["_high"] = "upper end of the 95 % interval of the "
    return {
        name + suffix: (dims, figures[..., column], {"long_name": words + long_name, "units": unit})
        for column, (suffix, words) in enumerate(ends.items())
    }


def curve_variables(curve: Mapping[float, Estimate], long_name: str) -> dict[str, Any]:
    """Return the trials as variables over `trial`, in rising order."""
    values = sorted(curve)
    return {
        "tried": ("trial", values, {"long_name": "value tried"}),
        **estimate_variables("curve", "trial", [curve[value] for value in values], long_name),
    }


def concluded(
    result: xr.DataTree, analysis: xr.Dataset, evaluations: int, warnings: Iterable[str]
) -> xr.DataTree:
    """Return the result at a search's answer, with the search as its analysis."""
    tree = result.copy()
    tree["analysis"] = xr.DataTree(analysis)
    own = str(result.attrs.get("warnings", "")).splitlines()
    tree.attrs.update(evaluations=evaluations, warnings="")
    add_warnings(tree, [*warnings, *own])
    return tree
