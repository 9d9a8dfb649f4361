"""The safety factor of a slope on a given surface, or on the critical one of each sample."""

import dataclasses
import functools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mechanics.quantities import Flags, Floats, Ints
from mechanics.slip.assessment import (
    DEPTH,
    FACTOR,
    LEVERAGE,
    M_ALPHA,
    RATIO,
    START,
    TENSION,
    assess,
)
from mechanics.slip.circle_search import RADIUS, REAR_X, SETTLED, search_circles
from mechanics.slip.face import BISHOP, METHODS, PATH_X, PATH_Y, Faces
from mechanics.slip.facing import Facing, both_faces, shaken
from mechanics.slip.given import sliding_masses
from mechanics.slip.polyline_search import search_polylines
from mechanics.slip.slope import Circle, Polyline, Search, Slope
from mechanics.slip.stations import Plan, may_slide, plan_search

Surface = Circle | Polyline | Search
_STEPS_TO_DOUBLE = 64


@dataclass(frozen=True)
class Stability:
    """The governing surface of each sample."""

    safety_factor: Floats
    """Infinite where nothing drives any surface."""
    corners: Floats
    """(x, y) from the rear of the mass to its front, padded with NaN. A circle has its two ends."""
    radius: Floats
    """m; infinite for a polyline."""
    start: Floats
    """The x from which the surface resists: that of the crack, or else of its rear end."""
    depth: Floats
    """Of the deepest slice, m."""
    interslice_ratio: Floats
    """λ. NaN where none balances, and F is then Bishop's on a circle or Janbu's on a polyline."""
    tension: Floats
    """The share of the surface's length with a negative effective normal force."""
    m_alpha: Floats
    """The least of any slice."""
    leverage: Floats
    """How many times as far as a block the mass slips along its circle in an earthquake."""
    at_edge: Flags
    """Whether a searched surface ends at the edge of the section."""
    at_least_depth: Flags
    """Whether it is as shallow as the search allowed."""
    settled: Flags
    """Whether the search converged."""

    @property
    def centre(self) -> Floats:
        """(x, y) of each circle; NaN for a polyline."""
        rear, front = self.corners[:, 0], self.corners[:, 1]
        (run, rise), radius = (front - rear).T, np.where(self.radius < np.inf, self.radius, np.nan)
        offset = np.sign(run) * np.sqrt(np.maximum(radius**2 / (run**2 + rise**2) - 0.25, 0.0))
        return (rear + front) / 2 + np.column_stack([-offset * rise, offset * run])

    def trace(self, sample: int, count: int = 41) -> Floats:
        """Return points along one surface from `start` to its front: `count`, if it is a circle."""
        corners, start, radius = self.corners[sample], self.start[sample], self.radius[sample]
        corners = corners[~np.isnan(corners[:, 0])]
        if not np.isfinite(self.safety_factor[sample]):
            return np.empty((0, 2))
        if radius < np.inf:
            x, y = self.centre[sample]
            sines = np.clip((np.array([start, corners[1, 0]]) - x) / radius, -1, 1)
            angles = np.arcsin(sines[0]) + np.diff(np.arcsin(sines)) * np.linspace(0, 1, count)
            return np.column_stack([x + radius * np.sin(angles), y - radius * np.cos(angles)])
        ahead = np.sign(corners[-1, 0] - corners[0, 0]) * (corners[:, 0] - start)
        return np.vstack([(start, np.interp(0.0, ahead, corners[:, 1])), corners[ahead > 0]])

    def replaced(self, samples: Flags | Ints, other: "Stability") -> "Stability":
        """Return a copy with some samples taken from `other`, which holds just those."""
        width = max(self.corners.shape[1], other.corners.shape[1])
        mine, theirs = _arrays(self, width), _arrays(other, width)
        for name, values in mine.items():
            values[samples] = theirs[name]
        return Stability(**mine)


def stability(
    slope: Slope, surface: Surface | None = None, *, method: str = "bishop", slices: int = 50
) -> Stability:
    """Return the least safety factor of each sample, sliding to either side.

    Parameters
    ----------
    surface
        A given one, or a search. If absent, circles are searched.
    method
        `ordinary`, `bishop`, `janbu`, `janbu-corrected`, `spencer` or `morgenstern-price`. The
        first two need a circle.
    slices
        At least this many.
    """
    return SlipAnalysis(slope, surface or Search(), method, slices).solve()


class SlipAnalysis:
    """A slope made ready to be solved, perhaps under several seismic coefficients."""

    def __init__(self, slope: Slope, surface: Surface, method: str, slices: int) -> None:
        self._faces = both_faces(slope, method, slices)
        self.size = len(next(iter(self._faces.values())).soils)
        circular = isinstance(surface, Circle) or (isinstance(surface, Search) and surface.circular)
        if not circular and METHODS.index(method) <= BISHOP:
            raise ValueError(
                f"the {method} method needs a circle; use {', '.join(METHODS[BISHOP + 1 :])}"
            )
        self._slope, self._surface = slope, surface
        self._plans: dict[Facing, Plan] = {}
        self._masses = {
            facing: [] if isinstance(surface, Search) else sliding_masses(surface, facing, faces)
            for facing, faces in self._faces.items()
        }

    def solve(self, samples: Ints | None = None, seismic: Floats | None = None) -> Stability:
        """Return the governing surfaces: of all samples, or of some under other coefficients."""
        found: list[Stability] = []
        for facing, faces in self._faces.items():
            if samples is not None and seismic is not None:
                faces = shaken(faces, samples, seismic)
            if not isinstance(self._surface, Search):
                found += self._given(facing, faces)
            elif may_slide(faces) or (facing.sign < 0 and not found):
                found += self._searched(self._surface, facing, faces)
        return functools.reduce(_lower, found)

    def _given(self, facing: Facing, faces: Faces) -> Iterator[Stability]:
        size = len(faces.soils)
        radius = np.full(size, getattr(self._surface, "radius", np.inf), dtype=float)
        for corners in self._masses[facing]:
            yield _assessed(facing, faces, np.tile(corners, (size, 1, 1)), radius)

    def _searched(self, search: Search, facing: Facing, faces: Faces) -> Iterator[Stability]:
        if facing not in self._plans:
            self._plans[facing] = plan_search(self._slope, search, facing, faces)
        plan = self._plans[facing]
        circles = search_circles(faces, plan)
        ends = circles[:, REAR_X:RADIUS].reshape(-1, 2, 2)
        found = _assessed(facing, faces, ends, circles[:, RADIUS])
        yield _flagged(found, facing, faces, plan, circles[:, SETTLED])
        if not search.circular:
            rounded = _rounded(faces)
            circles = search_circles(rounded, plan)
            corners, settled = search_polylines(rounded, plan, circles)
            found = _assessed(facing, faces, corners, np.full(len(settled), np.inf))
            yield _flagged(found, facing, faces, plan, settled)


def _rounded(faces: Faces) -> Faces:
    """Return the soils and loads on a scale with steps of about 1 %.

    A pattern search ends a little differently for every change in its input. The polyline that it
    finds for rounded values stays put, and its safety factor at the true values is smooth.
    """

    def rounded(values: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.exp2(np.rint(np.log2(values) * _STEPS_TO_DOUBLE) / _STEPS_TO_DOUBLE)

    return faces._replace(
        soils=rounded(faces.soils), actions=rounded(faces.actions), loads=rounded(faces.loads)
    )


def _assessed(facing: Facing, faces: Faces, corners: Floats, radius: Floats) -> Stability:
    """Solve a surface in each sample, and turn it back from the face to the section."""
    corners, radius = corners.copy(), radius.copy()
    rows = assess(faces, corners, radius).T
    corners[..., 0] = facing.outward(corners[..., 0])
    return Stability(
        safety_factor=np.abs(rows[FACTOR]),  # With no strength it is minus zero.
        corners=corners,
        radius=radius,
        start=facing.outward(rows[START]),
        depth=rows[DEPTH],
        interslice_ratio=rows[RATIO],
        tension=rows[TENSION],
        m_alpha=rows[M_ALPHA],
        leverage=rows[LEVERAGE],
        at_edge=np.zeros(len(radius), dtype=bool),
        at_least_depth=np.zeros(len(radius), dtype=bool),
        settled=np.ones(len(radius), dtype=bool),
    )


def _flagged(
    found: Stability, facing: Facing, faces: Faces, plan: Plan, settled: Floats
) -> Stability:
    """Mark the searches that something other than a minimum brought to an end."""
    x, slides = facing.inward(found.corners[..., 0]), np.isfinite(found.safety_factor)
    for end in (0, -1):
        if faces.path[PATH_Y, end] > faces.base + 1e-6:  # Or else no soil lies beyond.
            gap = np.abs(x[:, end] - faces.path[PATH_X, end])
            found.at_edge[slides & (gap < 1e-3 * (x[:, -1] - x[:, 0]))] = True
    found.at_least_depth[:] = slides & (found.depth < 1.02 * plan.minimum_depth)
    found.settled[:] = settled > 0
    return found


def _lower(best: Stability, other: Stability) -> Stability:
    lower = (other.safety_factor < best.safety_factor) | np.isnan(other.safety_factor)
    if not lower.any():
        return best
    return best.replaced(lower, Stability(*(each[lower] for each in vars(other).values())))


def _arrays(found: Stability, width: int) -> dict[str, np.ndarray]:
    corners = np.full((len(found.radius), width, 2), np.nan)
    corners[:, : found.corners.shape[1]] = found.corners
    return {**dataclasses.asdict(found), "corners": corners}
