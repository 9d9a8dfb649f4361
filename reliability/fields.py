"""Stationary random fields in a plane.

The underlying normal field has the separable exponential (Markov) correlation

    ρ(Δx, Δy) = exp(−2 |Δx| / θx − 2 |Δy| / θy),

where θ is the scale of fluctuation: the area under ρ along that axis. On a regular grid this is a
first-order autoregression along each axis in turn, which is exact and costs one step a node.
"""

import math
from dataclasses import dataclass

import numpy as np
import openturns as ot

from reliability.arrays import Floats, Seeds
from reliability.inputs.marginals import from_normal
from reliability.inputs.streams import inner_normals

MOST_NODES = 1_000_000
_STEPS_IN_A_LENGTH, _FEWEST_STEPS = 10, 16
_SCORES = np.linspace(-8.0, 8.0, 2049)

Bounds = tuple[float, float, float, float]
"""Left, bottom, right and top."""


@dataclass(frozen=True)
class RandomField:
    """A field over a rectangle, with the same distribution at every point."""

    distribution: ot.Distribution
    lengths: tuple[float, float]
    """The horizontal and the vertical scale of fluctuation."""
    bounds: Bounds
    name: str = "field"
    """Fields of different names are independent."""

    def __post_init__(self) -> None:
        if not min(self.lengths) > 0:
            raise ValueError(f"lengths must be above 0; found {min(self.lengths):g}")
        if not min(self._extent) > 0:
            raise ValueError(f"bounds must be left, bottom, right and top; found {self.bounds}")
        if math.prod(self.shape) > MOST_NODES:
            raise ValueError(
                f"is too short for a section of this size: the field may have {MOST_NODES:,} "
                f"nodes, {_STEPS_IN_A_LENGTH} to a length; found {math.prod(self.shape):,}"
            )

    @property
    def shape(self) -> tuple[int, int]:
        """The number of nodes along x and along y."""
        across, up = (
            max(math.ceil(min(_STEPS_IN_A_LENGTH * extent / length, 1e15)), _FEWEST_STEPS) + 1
            for extent, length in zip(self._extent, self.lengths, strict=True)
        )
        return across, up

    def on_grid(self, seeds: Seeds) -> Floats:
        """Return the field for each seed, indexed by sample, x and y."""
        return self._physical(self._normals(seeds))

    def at(self, seeds: Seeds, points: Floats) -> Floats:
        """Return the field at the node nearest each point (x, y), indexed by sample and point."""
        steps = np.array(self.shape) - 1
        share = (np.asarray(points) - self.bounds[:2]) / self._extent
        nodes = np.rint(np.clip(share, 0, 1) * steps).astype(int)
        return self._physical(self._normals(seeds)[:, nodes[..., 0], nodes[..., 1]])

    @property
    def _extent(self) -> tuple[float, float]:
        left, bottom, right, top = self.bounds
        return right - left, top - bottom

    def _normals(self, seeds: Seeds) -> Floats:
        field = inner_normals(seeds, self.name, math.prod(self.shape)).reshape(-1, *self.shape)
        for axis, nodes in enumerate(self.shape):
            decay = 2 * self._extent[axis] / (nodes - 1) / self.lengths[axis]
            kept, fresh = math.exp(-decay), math.sqrt(-math.expm1(-2 * decay))
            lines = np.moveaxis(field, axis + 1, 0)
            for node in range(1, nodes):
                lines[node] = kept * lines[node - 1] + fresh * lines[node]
        return field

    def _physical(self, normals: Floats) -> Floats:
        """Map through a table of quantiles, which is far quicker than a quantile for each node."""
        table = from_normal(self.distribution, _SCORES)
        place = (np.clip(normals, _SCORES[0], _SCORES[-1]) - _SCORES[0]) / (_SCORES[1] - _SCORES[0])
        below = np.minimum(place.astype(np.intp), len(table) - 2)
        return table[below] + (place - below) * np.diff(table)[below]
