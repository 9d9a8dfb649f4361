"""What a design must achieve, and how far a result is from it."""

import math
from dataclasses import dataclass

import xarray as xr
from scipy.special import ndtri

from reliability.decisions.readings import Estimate, beta_in, mean_in, unit_in

_BEYOND = 3.0
"""Stands for the distance from the target of an infinite β, so that a search can go on."""
_LINEAR = 0.05
"""Below this share of its target, an output's scale turns from logarithmic to linear."""


@dataclass(frozen=True, kw_only=True)
class Target:
    """One of `beta`, `pf`, or the `mean` of an `output`."""

    beta: float | None = None
    """The reliability index."""
    pf: float | None = None
    """The probability of failure."""
    limit: str | None = None
    """The limit that `beta` or `pf` is for. If absent, the least reliable one governs."""
    mean: float | None = None
    """The expected value of `output`, in its own unit."""
    output: str | None = None
    """The output that `mean` is for."""

    def __post_init__(self) -> None:
        if sum(each is not None for each in (self.beta, self.pf, self.mean)) != 1:
            raise ValueError("give one of beta, pf and mean")
        if (self.mean is None) != (self.output is None):
            raise ValueError("mean and output go together")
        if self.mean is not None and self.limit is not None:
            raise ValueError("limit goes with beta or pf, not with mean")
        if self.pf is not None and not 0 < self.pf < 1:
            raise ValueError(f"pf must be above 0 and below 1; found {self.pf:g}")
        for name, value in (("beta", self.beta), ("mean", self.mean)):
            if value is not None and not math.isfinite(value):
                raise ValueError(f"{name} must be a finite number; found {value}")


@dataclass(frozen=True)
class Gauge:
    """Reads from a result what a target is on, and measures the gap between the two."""

    level: float
    """The mean or the β to reach."""
    output: str | None
    limit: str | None

    @staticmethod
    def of(target: Target) -> "Gauge":
        """Return the gauge of a target. One on pf is held as its β."""
        beta = target.beta if target.pf is None else -ndtri(target.pf)
        level = target.mean if beta is None else beta
        return Gauge(float(level or 0.0), target.output, target.limit)

    @property
    def measure(self) -> str:
        """What is held to the level, in words."""
        if self.output is not None:
            return f"mean {self.output}"
        return f"β of {self.limit}" if self.limit else "β"

    @property
    def scale(self) -> float:
        """The size of a target on a mean; 0 for one on β."""
        return 0.0 if self.output is None else abs(self.level)

    def unit(self, result: xr.DataTree) -> str:
        """Return the unit of the measure."""
        return "" if self.output is None else unit_in(result, self.output)

    def read(self, result: xr.DataTree) -> Estimate:
        """Return what a result achieves."""
        if self.output is not None:
            return mean_in(result, self.output)
        if not result["limits"].sizes["limit"]:
            raise ValueError("a target on beta or pf needs a problem with limits")
        return beta_in(result, self.limit)

    def gap(self, value: float) -> float:
        """Return the distance above the target, on a scale that is nearly linear in a design."""
        if math.isinf(value):
            return math.copysign(_BEYOND, value)
        if not (linear := _LINEAR * self.scale):
            return value - self.level
        return math.asinh(value / linear) - math.asinh(self.level / linear)

    def value_at(self, gap: float) -> float:
        """Return the value that has this gap."""
        if not (linear := _LINEAR * self.scale):
            return self.level + gap
        return linear * math.sinh(min(max(gap + math.asinh(self.level / linear), -50), 50))
