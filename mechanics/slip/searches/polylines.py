"""The critical polyline of each sample, among those that bend upwards at every corner.

It starts from the critical circle and from many wedges of three pieces. Corners move along their
pieces and vertically, stopping on boundaries, by the pattern search of Hooke and Jeeves. Where a
bound blocks that, they all move at once. The best shapes then have each piece halved, and go on.
"""

from typing import NamedTuple

import numpy as np

from mechanics.compiled.kernel import inner, part, pasted
from mechanics.compiled.lanes import LANES
from mechanics.compiled.records import Records
from mechanics.compiled.references import by_reference
from mechanics.quantities import Flags, Floats
from mechanics.slip.oriented import OrientedSection, OrientedSlope, Room, room_for, section_of
from mechanics.slip.searches.guides import choose_seams
from mechanics.slip.searches.polyline_evolution import Strategy, empty_strategy, evolve
from mechanics.slip.searches.polyline_moves import (
    CORNERS,
    copy_shape,
    corner_of,
    halve_pieces,
    move_corner,
    shape_balance,
    shape_factor,
)
from mechanics.slip.searches.polyline_starts import (
    WEDGE_CORNERS,
    Pool,
    fill_pool,
    overlap,
    pool_size,
)
from mechanics.slip.searches.stations import Plan
from mechanics.slip.surface import UNKNOWN, Balance

_MOST_SWEEPS, _GAIN, _TRIALS = 400, 1 - 1e-6, 25
_RESCUES = (0.997, 0.99, 0.97, 0.9, 1.02)


class _Stage(NamedTuple):
    corners: int
    most: int
    spread: float
    """The most shapes that go on, and how far above the best."""
    first: float
    last: float
    """The reach of the pattern search, over the shape's span."""
    stride: float
    """The first step of all corners at once; 0 for none."""
    gain: float
    """The share of F that is worth another round of those."""


_STAGES = (
    _Stage(WEDGE_CORNERS, most=12, spread=2.0, first=0.06, last=0.02, stride=0.0, gain=0.0),
    _Stage(WEDGE_CORNERS, most=6, spread=1.3, first=0.02, last=0.004, stride=0.045, gain=0.002),
    _Stage(7, most=3, spread=1.15, first=0.02, last=0.002, stride=0.0225, gain=0.002),
    _Stage(CORNERS, most=1, spread=1.0, first=0.01, last=0.0004, stride=0.009, gain=0.001),
)


def search_polylines(oriented: OrientedSlope, plan: Plan, circles: Records) -> tuple[Floats, Flags]:
    """Return each sample's corners, NaN where it has none, and whether the search converged."""
    found, converged = np.full((len(circles), CORNERS, 2), np.nan), np.ones(len(circles), np.bool_)
    pool = Pool(np.zeros((pool_size(plan) + 1, CORNERS, 2)), np.empty(pool_size(plan)))
    room, work = room_for(oriented, CORNERS), np.zeros((2, CORNERS, 2))
    _search(oriented, room, plan, circles, pool, work, empty_strategy(), found, converged)
    return found, converged


@inner
def _search(
    oriented: OrientedSlope,
    room: Room,
    planned: Plan,
    circles: Records,
    pool: Pool,
    work: Floats,
    strategy: Strategy,
    found: Floats,
    converged: Flags,
) -> None:
    plan = by_reference(planned)
    slices = oriented.slices if oriented.nodes.shape[1] else min(LANES, oriented.slices)
    for sample in range(len(circles)):
        section = by_reference(section_of(oriented, room, sample, oriented.method))
        choose_seams(section.cells, len(section.tops), plan.seams)
        fill_pool(section, plan, circles[sample], pool, slices)
        corners, lowest, best = WEDGE_CORNERS, np.inf, pool.shapes[-1]
        for stage in _STAGES:
            _thin_out(pool, corners, stage.spread, stage.most)
            for start in range(len(pool.factors)):
                if pool.factors[start] == np.inf:
                    continue
                shape = pool.shapes[start]
                _halve(section, plan, shape, corners, stage.corners, work, slices)
                pool.factors[start], done = _improve(
                    section, plan, shape, stage, work, strategy, slices
                )
                if pool.factors[start] < lowest:  # With all its slices it may have another root.
                    copy_shape(shape, best)
                    F = _halve(section, plan, best, stage.corners, CORNERS, work, oriented.slices)
                    if lowest > F:
                        lowest, converged[sample] = F, done
                        for corner in range(CORNERS):
                            place = corner_of(section, best, CORNERS, corner)
                            found[sample, corner, 0], found[sample, corner, 1] = place
            corners = stage.corners


@part
def _thin_out(pool: Pool, corners: int, spread: float, most: int) -> None:
    """Drop the shapes that repeat a better one; and of the rest, all but the best few."""
    shapes, factors, lowest = pool.shapes, pool.factors, np.inf
    for start in range(len(factors)):
        lowest = min(lowest, factors[start])
        for other in range(len(factors)):
            close = other != start and factors[other] <= factors[start] < 1.01 * factors[other]
            if close and overlap(shapes[start], shapes[other], corners) > 0.93:
                factors[start] = np.inf
    for start in range(len(factors)):
        better = 0
        for other in range(len(factors)):
            better += factors[other] < factors[start]
        if better >= most or factors[start] > spread * lowest:
            factors[start] = np.inf


@part
def _halve(
    section: OrientedSection,
    plan: Plan,
    shape: Floats,
    corners: int,
    wanted: int,
    work: Floats,
    slices: int,
) -> float:
    """Halve a shape's pieces until it has the `wanted` corners, and return its safety factor.

    A shape on a bound may then be just beyond it, and is flattened or deepened until it is not.
    """
    while corners < wanted:
        halve_pieces(section, shape, corners)
        corners = 2 * corners - 1
    factor, trial = shape_factor(section, plan, shape, corners, slices), work[0]
    rear, front = (
        corner_of(section, shape, corners, 0),
        corner_of(section, shape, corners, corners - 1),
    )
    for depth in _RESCUES:
        if factor < np.inf:
            break
        copy_shape(shape, trial)
        for corner in range(1, corners - 1):
            chord = rear[1] + (front[1] - rear[1]) * (shape[corner, 0] - rear[0]) / (
                front[0] - rear[0]
            )
            trial[corner, 1] = chord + depth * (shape[corner, 1] - chord)
        factor = shape_factor(section, plan, trial, corners, slices)
        if factor < np.inf:
            copy_shape(trial, shape)
    return factor


@pasted
def _improve(
    section: OrientedSection,
    plan: Plan,
    shape: Floats,
    stage: _Stage,
    work: Floats,
    strategy: Strategy,
    slices: int,
) -> tuple[float, bool]:
    """Take a shape through a stage. Return its safety factor, and whether that converged."""
    corners, effort = stage.corners, (stage.stride, _TRIALS, stage.gain)
    for attempt in range(2):
        best, done, blocked = _descend(
            section, plan, shape, corners, work, stage.first, stage.last, slices
        )
        factor = best.factor
        if attempt or stage.stride == 0 or not (blocked or len(plan.guides) > 0):
            break
        factor = evolve(section, plan, shape, corners, best, strategy, effort, slices)
        if factor > best.factor * (1 - stage.gain):
            break
    return factor, done


@part
def _descend(
    section: OrientedSection,
    plan: Plan,
    shape: Floats,
    corners: int,
    work: Floats,
    reach: float,
    finest: float,
    slices: int,
) -> tuple[Balance, bool, bool]:
    """Move `shape` to the nearest minimum.

    Return its F and λ, whether it converged, and whether a bound blocked its last moves.
    """
    trial, before, blocked = work[0], work[1], False
    best = shape_balance(section, plan, shape, corners, slices, UNKNOWN)
    for _ in range(_MOST_SWEEPS):
        if reach < finest or not 0 < best.factor < np.inf:
            return best, True, blocked
        copy_shape(shape, before)
        started, step, blocked = best.factor, reach * (shape[corners - 1, 0] - shape[0, 0]), False
        for corner in range(corners):
            for way in range(3 if 0 < corner < corners - 1 else 2):
                for move in (step, -step):
                    copy_shape(shape, trial)
                    move_corner(section, plan, trial, corners, corner, way, move)
                    lower = shape_balance(section, plan, trial, corners, slices, best)
                    blocked |= lower.factor == np.inf
                    if lower.factor < _GAIN * best.factor:
                        best = lower
                        copy_shape(trial, shape)
                        break
        while best.factor < started:  # Go on the way that the sweep went, twice as far each time.
            for corner in range(corners):
                for axis in range(2):
                    trial[corner, axis] = 2 * shape[corner, axis] - before[corner, axis]
            lower = shape_balance(section, plan, trial, corners, slices, best)
            if not lower.factor < _GAIN * best.factor:
                break
            best = lower
            copy_shape(trial, shape)
        if best.factor > started * (1 - 0.01 * reach):
            reach /= 2
    return best, False, blocked
