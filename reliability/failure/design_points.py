"""The design points of a limit, from several starts."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from reliability.arrays import Floats
from reliability.failure.descent import REACH, DesignPoint, descend
from reliability.failure.limit_state import LimitState, cautious, generator_for
from reliability.failure.systems import Planes
from reliability.inputs.streams import standard_normals

FARTHEST = 12.0
"""How far from the origin a margin without a gradient is probed."""
_RADII = (2.0, 3.5, 5.0, 8.0, FARTHEST)
_RANDOM_DIRECTIONS, _MOST_AXES = 16, 50
_BEYOND = 1.5
"""A design point this much further out than the nearest adds little to the probability."""
_SCOUT_PAIRS, _MOST_FRUITLESS = 24, 2


@dataclass(frozen=True)
class SearchSettings:
    """How design points are looked for."""

    starts: int = 5
    iterations: int = 60
    step: float = 0.01
    """Of the finite differences, in standard deviations."""
    seed: int = 0

    def __post_init__(self) -> None:
        for name in ("starts", "iterations", "step"):
            if not getattr(self, name) > 0:
                raise ValueError(f"{name} must be above 0; found {getattr(self, name)}")


@dataclass
class Survey:
    """A search of one limit state. What cannot be evaluated is taken to fail."""

    state: LimitState
    settings: SearchSettings
    points: list[DesignPoint] = field(default_factory=list)
    """The distinct design points, nearest first."""
    origin_fails: bool = False
    beyond: Floats | None = None
    """The nearest point evaluated that lies on the other side of the limit from the origin."""
    unfinished: bool = False
    """Whether the starts ran out with failures in sight that no design point explains."""
    stalled: bool = False
    """Whether some search over fields met the limit where it had no gradient to follow."""

    def run(self) -> "Survey":
        """Search from the origin, and then from the probes that promise another region."""
        self.run_from([])
        if self.origin_fails and len(self.state.parts) > 1:
            return self
        probes, ranks = self._probes()
        tried: list[Floats] = []
        for index in np.argsort(ranks, kind="stable"):
            if len(tried) >= max(self.settings.starts - 1, not self.points):
                break
            if self._unexplored(probes[index], tried):
                tried.append(probes[index])
                self._search_towards(probes[index], crossed=ranks[index] < 0)
        if self.points and not self.origin_fails and self.state.dimension > 1:
            self._search_hidden()
        nearest = self.points[0].distance if self.points else np.inf
        if self.beyond is not None and np.linalg.norm(self.beyond) < nearest - 0.05:
            self._search_towards(self.beyond, crossed=True)
        return self

    def run_from(self, starts: Sequence[Floats]) -> "Survey":
        """Search from the origin, and from those starts that promise another region."""
        origin = np.zeros(self.state.dimension)
        self.origin_fails = bool(cautious(self.state.margin(origin[None]))[0] < 0)
        self._descend_from(origin)
        tried: list[Floats] = []
        for start in starts:
            if len(tried) < self.settings.starts - 1 and self._unexplored(start, tried):
                tried.append(start)
                self._descend_from(start)
        return self

    def _descend_from(self, start: Floats) -> DesignPoint | None:
        """Follow the margin's gradient from a start, and keep what is found."""
        step, iterations = self.settings.step, self.settings.iterations
        known = self.points if self.state.has_fields else None
        return self._keep(descend(self._margins, start, step, iterations, known))

    def _margins(self, normals: Floats) -> Floats:
        margins = cautious(self.state.margins(normals))
        across = list(normals[(margins.max(axis=1) < 0) != self.origin_fails])
        if across := across + ([] if self.beyond is None else [self.beyond]):
            self.beyond = min(across, key=lambda point: point @ point)
        return margins

    def _sided(self, normals: Floats) -> Floats:
        """Return margins that are negative on the other side of the limit from the origin."""
        margin = self._margins(normals).max(axis=1)
        return np.where(margin == 0, -1e-300, -margin) if self.origin_fails else margin

    def _probes(self) -> tuple[Floats, Floats]:
        """Return points on a sphere that cuts the limit, if any does, and a rank for each.

        The rank is negative across the limit, and the lowest is the most promising.
        """
        size = self.state.dimension
        axes = np.eye(size)[:_MOST_AXES]
        random = generator_for(self.settings.seed, "probes").standard_normal(
            (_RANDOM_DIRECTIONS * (size > 1), size)
        )
        known = [point.direction for point in self.points]
        rays = np.vstack([axes, random / np.linalg.norm(random, axis=1, keepdims=True), *known])
        rays = np.vstack([rays, -rays])
        # Among many inputs, a ray is nearly square to any one direction and must go further.
        radii = [*_RADII, *([min(4 * size**0.5, REACH)] if size > 12 else [])]
        if self.points:
            radii = [min(self.points[0].distance + _BEYOND, REACH)]
        spheres = []
        for radius in radii:
            spheres.append((radius * rays, self._sided(radius * rays)))
            crossed = bool((spheres[-1][1] < 0).any())
            if crossed and radius < FARTHEST and not self.points:
                wider = (radius + _BEYOND) * rays
                spheres = [spheres[-1], (wider, self._sided(wider))]
            if crossed:
                break
        probes, margins = (np.concatenate(each) for each in zip(*spheres, strict=True))
        # Beyond the limit, a margin may be flat or infinite: there the nearest come first.
        by_distance = np.linalg.norm(probes, axis=1).round(6) - 2 * REACH
        return probes, np.where(margins < 0, by_distance, margins)

    def _scouts(self) -> Floats:
        """Return `far_points` that stop well short of the known regions."""
        names = self.state.ledger.problem.inputs.names
        scouts = far_points(names, self.points[0].distance, self.settings.seed)
        for point in self.points:
            excess = np.maximum(scouts @ point.direction - point.distance / 2, 0)
            scouts -= np.outer(excess, point.direction)
        return scouts

    def _search_hidden(self) -> None:
        """Search from failures that no design point explains, as a steep branch of a minimum."""
        scouts = self._scouts()
        margins = self._sided(scouts)
        # What hides a branch is its steepness, so the deepest failures come first.
        order = np.argsort(np.where(np.isinf(margins), 0, margins), kind="stable")
        failures = (scouts[index] for index in order if margins[index] < 0)
        unexplained = (scout for scout in failures if not self._explained(scout))
        fruitless = 0
        for scout in itertools.islice(unexplained, self.settings.starts - 1):
            known = len(self.points)
            self._search_towards(scout, crossed=True)
            fruitless += len(self.points) <= known
            if fruitless == _MOST_FRUITLESS:
                return
        self.unfinished = next(unexplained, None) is not None

    def _explained(self, probe: Floats) -> bool:
        """Return whether the planes of some design point put a probe across the limit."""
        return any(each.planes.contain(probe[None])[0] != self.origin_fails for each in self.points)

    def _unexplored(self, probe: Floats, tried: list[Floats]) -> bool:
        known = [point.normal for point in self.points if point.converged]
        apart = all(_cosine(probe, other) < 0.8 for other in (*known, *tried))
        return apart and not self._explained(probe)

    def _search_towards(self, probe: Floats, crossed: bool) -> None:
        if not crossed:
            self._descend_from(probe)
            return
        length = float(np.linalg.norm(probe))
        ray = probe[None] / length
        start = ray[0] * self._crossings(ray, np.zeros(1), np.full(1, length), 10)[0]
        found = self._descend_from(start)
        if self.state.has_fields:  # Following the sign would take 6,000 evaluations for each step.
            self.stalled |= found is None
        elif found is None or not found.converged or found.distance > np.linalg.norm(start) + 0.05:
            self._search_rough(start)

    def _search_rough(self, start: Floats) -> None:
        """Search where the margin jumps or is flat, by the distance to the limit along each ray."""
        step = max(self.settings.step, 0.05)
        found = descend(self._radial_margin, start, step, min(self.settings.iterations, 15))
        if found is None:
            found = DesignPoint(start, self._square_to(start), converged=False)
        self._keep(replace(found, abrupt=True))

    def _square_to(self, point: Floats) -> Planes:
        """Return the plane that a point would have if it were the design point."""
        beta = float(np.linalg.norm(point)) * (-1 if self.origin_fails else 1)
        return Planes(point[None] / beta, np.array([beta]))

    def _radial_margin(self, normals: Floats) -> Floats:
        lengths = np.maximum(np.linalg.norm(normals, axis=1), 1e-9)
        rays = normals / lengths[:, None]
        low, high = np.zeros(len(rays)), np.full(len(rays), np.inf)
        for radius in (0.9 * lengths, 1.1 * lengths, 1.5 * lengths + 1, 2 * lengths + 4):
            if (open_ := np.flatnonzero(np.isinf(high))).size:
                beyond = self._sided(rays[open_] * radius[open_, None]) < 0
                high[open_[beyond]] = radius[open_[beyond]]
                low[open_[~beyond]] = radius[open_[~beyond]]
        if (hit := np.isfinite(high)).any():
            high[hit] = self._crossings(rays[hit], low[hit], high[hit], 12)
        return ((lengths - high) if self.origin_fails else (high - lengths))[:, None]

    def _crossings(self, rays: Floats, low: Floats, high: Floats, halvings: int) -> Floats:
        for _ in range(halvings):
            middle = (low + high) / 2
            beyond = self._sided(rays * middle[:, None]) < 0
            low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
        return high

    def _keep(self, found: DesignPoint | None) -> DesignPoint | None:
        """Add a point, unless it repeats a better one or faces away from the origin."""
        if found is None:
            return None
        if self.beyond is None and len(self.state.parts) == 1:
            return None  # The margin touches zero without passing it.
        beta = found.planes.betas.max()
        if abs(beta) > 0.01 and (beta < 0) != self.origin_fails:
            return None
        if not found.converged and len(found.planes.betas) == 1 and found.distance:
            found = replace(found, planes=self._square_to(found.normal))
        # Within the tolerance of a search the earlier point stands, whatever the later probes were.
        ranked = sorted(
            [*self.points, found],
            key=lambda p: p.distance + 0.01 * (not p.converged) + 1e-3 * (p is found),
        )
        self.points = []
        for point in ranked if ranked[0].distance > 0.01 else ranked[:1]:
            apart = 0.97 if point.converged else 0.7
            if all(_cosine(point.normal, kept.normal) < apart for kept in self.points):
                self.points.append(point)
        return found


def far_points(names: Sequence[str], beta: float, seed: int) -> Floats:
    """Return points with every input far out at once.

    Among many inputs, probes on a sphere miss a region that needs several of them. Of these points
    about a tenth or more lie beyond any plane out to β + 1, however many inputs there are.
    """
    draws, bound = standard_normals(seed, names, 0, _SCOUT_PAIRS), min(beta + _BEYOND, FARTHEST)
    return np.clip((beta + 1) * np.vstack([draws, -draws]), -bound, bound)


def _cosine(first: Floats, second: Floats) -> float:
    lengths = np.linalg.norm(first) * np.linalg.norm(second)
    return float(first @ second / lengths) if lengths else 0.0
