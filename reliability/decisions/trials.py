"""The runs of an analysis at trial values of one input."""

from collections.abc import Callable
from typing import Generic, TypeVar

import xarray as xr

Assess = Callable[[float], xr.DataTree]
"""Runs any analysis at one value of the input. With one seed, the random numbers are common."""
Reading = TypeVar("Reading")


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
