"""The shapes of a non-circular search: which are admissible, and how their corners move.

A shape has a row (x, y) for each corner, but its two ends are distances along the ground.
"""

import math

import numpy as np

from mechanics.compiled.kernel import part, pasted, small_part
from mechanics.ground.cells import column_at, level_at
from mechanics.quantities import Floats
from mechanics.slip.oriented import OrientedSection, ground_point
from mechanics.slip.searches.stations import Plan, allowed, stopped
from mechanics.slip.slices import Point, piece_of
from mechanics.slip.surface import SMALL_M_ALPHA, UNKNOWN, Balance, least_m_alpha, solve_surface

CORNERS = 13
_STEEPEST_FALL, STEEPEST_RISE = math.tan(math.radians(80)), math.tan(math.radians(50))
_SHARPEST_BEND = math.cos(math.radians(70))
_LESS = 1 - 1e-7
"""Many moves leave F as it was, and need no full solution either."""


@pasted
def shape_factor(
    section: OrientedSection, plan: Plan, shape: Floats, corners: int, slices: int
) -> float:
    """Make a shape convex and return its safety factor, infinite if it is not admissible."""
    return shape_balance(section, plan, shape, corners, slices, UNKNOWN).factor


@part
def shape_balance(
    section: OrientedSection, plan: Plan, shape: Floats, corners: int, slices: int, rival: Balance
) -> Balance:
    """Return `shape_factor` with its λ. Both may be estimates where F is above the `rival`'s."""
    entry, exit = shape[0, 0], shape[corners - 1, 0]
    if not (allowed(plan, entry, exit) and _place(section, shape, corners)):
        return UNKNOWN
    if not (_gentle(section.points, corners) and _buried(section, plan, entry, exit, corners)):
        return UNKNOWN
    to_beat = Balance(_LESS * rival.factor, rival.ratio)
    solution = solve_surface(section, corners, np.inf, slices, to_beat)
    sound = solution.ratio >= 0 and least_m_alpha(section, solution) >= SMALL_M_ALPHA
    return Balance(solution.factor, solution.ratio) if sound else UNKNOWN


@part
def move_corner(
    section: OrientedSection,
    plan: Plan,
    shape: Floats,
    corners: int,
    corner: int,
    way: int,
    step: float,
) -> None:
    """Move a corner along the piece behind it (`way` 0) or ahead of it (1), or vertically (2).

    An end moves along the ground: alone (0), or with its piece (1).
    """
    x, y = corner_of(section, shape, corners, corner)
    if corner in (0, corners - 1):
        shape[corner, 0] = stopped(plan.knots, shape[corner, 0], step)
        if way == 1:
            inward = 1 if corner == 0 else -1
            shift = corner_of(section, shape, corners, corner)[0] - x
            towards = corner_of(section, shape, corners, corner + 2 * inward)
            _slide(shape, corner + inward, towards, shift * inward)
    elif way < 2:
        _slide(shape, corner, corner_of(section, shape, corners, corner + 2 * way - 1), step)
    else:
        target = y + step / 2
        for layer in range(len(section.tops)):
            foot = foot_of(section, layer, x)
            if abs(foot - y) > 1e-7 and (foot - y) * (target - foot) > 0:
                target = foot
        shape[corner, 1] = target


@part
def halve_pieces(section: OrientedSection, shape: Floats, corners: int) -> None:
    """Put a new corner in the middle of every piece."""
    front = corner_of(section, shape, corners, corners - 1)
    for corner in range(corners - 1, 0, -1):
        rear = corner_of(section, shape, corners, corner - 1)
        shape[2 * corner, 0], shape[2 * corner, 1] = shape[corner, 0], shape[corner, 1]
        shape[2 * corner - 1, 0] = (rear[0] + front[0]) / 2
        shape[2 * corner - 1, 1] = (rear[1] + front[1]) / 2
        front = rear


@part
def corner_of(section: OrientedSection, shape: Floats, corners: int, corner: int) -> Point:
    """Return x and y of a corner."""
    if 0 < corner < corners - 1:
        return shape[corner, 0], shape[corner, 1]
    x, y, _ = ground_point(section.ground, shape[corner, 0])
    return x, y


@part
def foot_of(section: OrientedSection, layer: int, x: float) -> float:
    """Return the elevation of a layer's underside."""
    if layer + 1 == len(section.tops):
        return section.base
    edges = section.cells.edges
    return max(level_at(edges, section.tops[layer + 1], column_at(edges, x), x), section.base)


@small_part
def copy_shape(source: Floats, target: Floats) -> None:
    """Copy every corner."""
    for corner in range(CORNERS):
        target[corner, 0], target[corner, 1] = source[corner, 0], source[corner, 1]


@small_part
def _slide(shape: Floats, corner: int, towards: Point, step: float) -> None:
    run, rise = towards[0] - shape[corner, 0], towards[1] - shape[corner, 1]
    share = step / math.sqrt(run * run + rise * rise)
    shape[corner, 0] += share * run
    shape[corner, 1] += share * rise


@small_part
def _place(section: OrientedSection, shape: Floats, corners: int) -> bool:
    """Put the shape in `section.points`, lowered onto its convex hull. False if out of order."""
    points = section.points
    for corner in range(corners):
        x, y = corner_of(section, shape, corners, corner)
        points[corner, 0], points[corner, 1] = x, max(y, section.base)
    # A piece stays long enough to be halved until there are `CORNERS`.
    shortest = (0.025 / (corners - 1) if corners < CORNERS else 0.002) * (
        points[corners - 1, 0] - points[0, 0]
    )
    for corner in range(corners - 1):
        if not (points[corner + 1, 0] - points[corner, 0] > shortest > 0):
            return False
        slope = np.inf
        for later in range(corner + 1, corners):
            run = points[later, 0] - points[corner, 0]
            slope = min(slope, (points[later, 1] - points[corner, 1]) / run)
        if corner < corners - 2:
            run = points[corner + 1, 0] - points[corner, 0]
            shape[corner + 1, 1] = points[corner + 1, 1] = points[corner, 1] + slope * run
    return True


@small_part
def _gentle(points: Floats, corners: int) -> bool:
    """Return whether no piece is too steep, and no bend too sharp, for the mass to move."""
    before = piece_of(points, 0)[1]
    for corner in range(corners - 1):
        slope = piece_of(points, corner)[1]
        bend = (1 + slope * before) / math.sqrt((1 + slope * slope) * (1 + before * before))
        if not (-_STEEPEST_FALL <= slope <= STEEPEST_RISE and bend >= _SHARPEST_BEND):
            return False
        before = slope
    return True


@small_part
def _buried(section: OrientedSection, plan: Plan, entry: float, exit: float, corners: int) -> bool:
    """Return whether the polyline is under the ground all along, and deep enough somewhere."""
    points, ground, edges = section.points, section.ground, section.cells.edges
    deepest, piece = 0.0, 0
    for corner in range(1, corners - 1):
        x = points[corner, 0]
        depth = level_at(edges, section.tops[0], column_at(edges, x), x) - points[corner, 1]
        if depth < 0:
            return False
        deepest = max(deepest, depth)
    for bend in range(column_at(ground["along"], entry) + 1, column_at(ground["along"], exit) + 1):
        while piece < corners - 2 and points[piece + 1, 0] < ground[bend].x:
            piece += 1
        level, slope = piece_of(points, piece)
        depth = ground[bend].y - level - slope * ground[bend].x
        if depth < -1e-9:
            return False
        deepest = max(deepest, depth)
    return deepest >= max(plan.minimum_depth, 1e-3 * (exit - entry))
