"""Stationary random fields in a plane.

The underlying normal field has the separable exponential (Markov) correlation

    ρ(Δx, Δy) = exp(−2 |Δx| / θx − 2 |Δy| / θy),

where θ is the scale of fluctuation: the area under ρ along that axis. On a regular grid this is a
first-order autoregression along each axis in turn, which is exact and costs one step a node.

The autoregression is driven by white noise. Its components along some orthonormal directions, the
modes, may be given in place of those that the seed has. Any such directions leave the field exact.
These drive nearly the longest waves of Karhunen and Loève's expansion, so few of them hold much.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reliability.arrays import Floats, Seeds
from reliability.inputs.joint import RandomInputs
from reliability.inputs.marginals import from_normal
from reliability.inputs.streams import inner_normals
from reliability.late import ot
from reliability.problem import FunctionError

MOST_NODES = 1_000_000
_STEPS_IN_A_LENGTH, _FEWEST_STEPS = 10, 16
_SCORES = np.linspace(-8.0, 8.0, 2049)

Bounds = tuple[float, float, float, float]
"""Left, bottom, right and top."""
_HELD = 0.9995
"""Of a field's variance: no more modes are wanted than hold this."""


class Modes(NamedTuple):
    """Each mode's number of half waves along x and along y."""

    across: np.ndarray
    up: np.ndarray


class Noise(NamedTuple):
    """One of the independent white noises whose weighted sum drives a field."""

    name: str
    weight: float = 1.0
    seeds: Seeds | None = None
    """In place of the samples' own."""
    normals: Floats | None = None
    """By sample, its component along each of `modes`."""
    remainder: Floats | None = None
    """By sample, a factor on all that the modes leave."""
    modes: Modes | None = None


@dataclass(frozen=True)
class RandomField:
    """A field over a rectangle, with the same distribution at every point."""

    distribution: ot.Distribution
    lengths: tuple[float, float]
    """The horizontal and the vertical scale of fluctuation."""
    bounds: Bounds
    name: str = "field"
    """Fields of different names are independent."""
    noises: tuple[Noise, ...] = ()
    """In place of the one noise of that name. Fields that share a noise are correlated."""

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

    def leading_modes(self, most: int) -> Modes:
        """Return at most so many of the modes that hold the most variance, the largest first."""
        across, up = (self._basis(axis, most).shares for axis in range(2))
        shares = np.outer(across, up)
        order = np.argsort(-shares, axis=None, kind="stable")[:most]
        count = np.searchsorted(shares.ravel()[order].cumsum(), _HELD) + 1
        return Modes(*np.unravel_index(order[:count], shares.shape))

    @property
    def _extent(self) -> tuple[float, float]:
        left, bottom, right, top = self.bounds
        return right - left, top - bottom

    def _normals(self, seeds: Seeds) -> Floats:
        first, *others = (self._white(each, seeds) for each in self.noises or [Noise(self.name)])
        field = sum(others, first)
        for axis in range(2):
            _autoregress(np.moveaxis(field, axis + 1, 0), self._decay(axis))
        return field

    def _decay(self, axis: int) -> float:
        return 2 * self._extent[axis] / (self.shape[axis] - 1) / self.lengths[axis]

    def _basis(self, axis: int, count: int) -> _Basis:
        return _basis(self.shape[axis], self._decay(axis), min(count, self.shape[axis]))

    def _white(self, noise: Noise, seeds: Seeds) -> Floats:
        if any(
            len(each) != len(seeds) for each in (noise.seeds, noise.normals) if each is not None
        ):
            raise FunctionError(f"the field {self.name} was made for other samples than these")
        white = np.zeros((len(seeds), *self.shape))
        if noise.remainder is None or noise.remainder.any():
            own = seeds if noise.seeds is None else noise.seeds
            white = inner_normals(own, noise.name, math.prod(self.shape)).reshape(white.shape)
            if noise.remainder is not None:
                white *= noise.remainder[:, None, None]
        if noise.normals is not None and noise.modes is not None:
            across, up = noise.modes
            V_x, V_y = (self._basis(a, int(n.max()) + 1).vectors for a, n in enumerate(noise.modes))
            held = (across < V_x.shape[1]) & (up < V_y.shape[1])  # This sample's grid may be less.
            i, j, own_parts = across[held], up[held], V_x.T @ white @ V_y
            change = np.zeros_like(own_parts)
            change[:, i, j] = noise.normals[:, held] - own_parts[:, i, j]
            white += V_x @ change @ V_y.T
        return white if noise.weight == 1 else noise.weight * white

    def _physical(self, normals: Floats) -> Floats:
        """Map through a table of quantiles, which is far quicker than a quantile for each node."""
        table = from_normal(self.distribution, _SCORES)
        place = (np.clip(normals, _SCORES[0], _SCORES[-1]) - _SCORES[0]) / (_SCORES[1] - _SCORES[0])
        below = np.minimum(place.astype(np.intp), len(table) - 2)
        return table[below] + (place - below) * np.diff(table)[below]


def shared_noises(joint: RandomInputs) -> Mapping[str, tuple[tuple[str, float], ...]]:
    """Return the weights of the noises that give fields, at each point, a joint distribution."""
    factor = np.linalg.cholesky(joint.correlation)
    return {
        name: tuple((joint.names[column], float(row[column])) for column in np.flatnonzero(row))
        for name, row in zip(joint.names, factor, strict=True)
    }


class _Basis(NamedTuple):
    vectors: Floats
    """Orthonormal directions of the noise along one axis, a column a mode."""
    shares: Floats
    """Of the variance, for each."""


@functools.lru_cache(maxsize=32)
def _basis(nodes: int, decay: float, count: int) -> _Basis:
    """Return the directions Lᵀ cos(π k x), made orthonormal, where L is the autoregression."""
    loads = np.cos(np.pi * np.outer(np.arange(nodes) + 0.5, np.arange(count)) / nodes)
    for node in reversed(range(nodes - 1)):
        loads[node] += math.exp(-decay) * loads[node + 1]
    loads[1:] *= math.sqrt(-math.expm1(-2 * decay))
    vectors, triangle = np.linalg.qr(loads)
    vectors = vectors * np.where(np.diag(triangle) < 0, -1.0, 1.0)
    _autoregress(waves := vectors.copy(), decay)
    return _Basis(vectors, (waves**2).mean(axis=0))


def _autoregress(lines: Floats, decay: float) -> None:
    """Turn white noise, in place, into a Markov process along its first axis."""
    kept, fresh = math.exp(-decay), math.sqrt(-math.expm1(-2 * decay))
    for node in range(1, len(lines)):
        lines[node] = kept * lines[node - 1] + fresh * lines[node]
