"""What a design must achieve, and how to read that from the result of any analysis."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.special import ndtri

Z95 = 1.959964
_BEYOND = 3.0
"""Stands for the distance from the target of an infinite β, so that a search can go on."""
_LINEAR = 0.05
"""Below this share of its target, an output's scale turns from logarithmic to linear."""


class Estimate(NamedTuple):
    """A figure and its 95 % interval, whose ends are NaN if the analysis gives none."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan

    @property
    def reach(self) -> float:
        """The distance to the nearer end of the interval; 0 if there is none."""
        nearer = min(self.value - self.low, self.high - self.value)
        return nearer if 0 < nearer < math.inf else 0.0


@dataclass(frozen=True, kw_only=True)
class Target:
    """One of `beta`, `pf`, or the `mean` of an `output`."""

    beta: float | None = None
    pf: float | None = None
    limit: str | None = None
    """The limit that `beta` or `pf` is for. If absent, the least reliable one governs."""
    mean: float | None = None
    output: str | None = None

    def __post_init__(self) -> None:
        if sum(each is not None for each in (self.beta, self.pf, self.mean)) != 1:
            raise ValueError("give one of beta, pf and mean")
        if (self.mean is None) != (self.output is None):
            raise ValueError("mean and output go together")
        if self.mean is not None and self.limit is not None:
            raise ValueError("limit goes with beta or pf, not with mean")
        if self.pf is not None and not 0 < self.pf < 1:
            raise ValueError(f"pf must be above 0 and below 1; found {self.pf:g}")

    @property
    def level(self) -> float:
        """The mean or the β to reach."""
        if self.pf is not None:
            return -float(ndtri(self.pf))
        return float(self.beta if self.beta is not None else self.mean or 0.0)

    @property
    def measure(self) -> str:
        """What is held to that level, in words."""
        if self.output is not None:
            return f"mean {self.output}"
        return f"β of {self.limit}" if self.limit else "β"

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
        if not self.mean:
            return value - self.level
        unit = _LINEAR * abs(self.mean)
        return math.asinh(value / unit) - math.asinh(self.mean / unit)

    def value_at(self, gap: float) -> float:
        """Return the value that has this gap."""
        if not self.mean:
            return self.level + gap
        unit = _LINEAR * abs(self.mean)
        return unit * math.sinh(min(max(gap + math.asinh(self.mean / unit), -50), 50))


def mean_in(result: xr.DataTree, output: str) -> Estimate:
    """Return an output's mean, or its value in a deterministic result."""
    table = result["statistics"].to_dataset()
    if "mean" not in table and "value" in table:
        return Estimate(*_row(table, "output", output, ("value",)))
    mean, se = _row(table, "output", output, ("mean", "se"))
    return Estimate(mean, mean - Z95 * se, mean + Z95 * se) if se > 0 else Estimate(mean)


def pf_in(result: xr.DataTree, limit: str) -> Estimate:
    """Return a limit's probability of failure."""
    table = result["limits"].to_dataset()
    return Estimate(*_row(table, "limit", limit, ("pf", "pf_low", "pf_high")))


def beta_in(result: xr.DataTree, limit: str | None = None) -> Estimate:
    """Return a limit's β, or the lowest of all the limits'."""
    table = result["limits"].to_dataset()
    names = [limit] if limit else list(table["limit"].values)
    rows = [_row(table, "limit", name, ("beta", "beta_low", "beta_high")) for name in names]
    if not rows:
        return Estimate()
    figures = np.array(rows)
    if np.isnan(figures[:, 1:]).all():
        return Estimate(float(figures[:, 0].min()))
    return Estimate(*np.where(np.isnan(figures), figures[:, :1], figures).min(axis=0).tolist())


def _row(table: xr.Dataset, dimension: str, name: str, columns: tuple[str, ...]) -> list[float]:
    names = [str(each) for each in table[dimension].values]
    if name not in names:
        raise ValueError(f"the result has no {dimension} '{name}'; it has: {', '.join(names)}")
    row = names.index(name)
    return [float(table[key].values[row]) if key in table else math.nan for key in columns]
