"""The safety factor of one surface: its crack, its slices, their loads, and the chosen method."""

import math
from typing import NamedTuple

import numpy as np

from mechanics.compiled.kernel import part, pasted, small_part
from mechanics.compiled.lanes import LANES, eight, larger, lowest, one, smaller, spread
from mechanics.compiled.records import Records
from mechanics.ground.cells import column_at, line_in
from mechanics.quantities import Floats
from mechanics.slip.equilibrium import simplified_factor
from mechanics.slip.forces import add_forces, clear_forces
from mechanics.slip.methods.interslice import balanced_factor, estimated_factor
from mechanics.slip.methods.simplified import janbu_correction
from mechanics.slip.oriented import JANBU_CORRECTED, MORGENSTERN_PRICE, SPENCER, OrientedSection
from mechanics.slip.slices import Arc, Point, cut_arc, cut_polyline, piece_of, span_below
from mechanics.slip.stages import solve_built
from mechanics.slip.strength import set_strength

SMALL_M_ALPHA = 0.2
"""Below this, the methods of slices are unreliable."""


class Solution(NamedTuple):
    """A surface's equilibrium. Its slices are left in the section's panels."""

    factor: float
    """Infinite where nothing drives the mass."""
    ratio: float
    """λ: 0 without interslice shear. NaN if none balances, and F is then Bishop's or Janbu's."""
    slices: int
    rear: Point
    """Where the surface starts: on the ground, or at the foot of the crack."""


class Cut(NamedTuple):
    """A surface whose slices are in the section's panels, with no load on them yet."""

    slices: int
    arc: Arc
    """With an infinite radius for a polyline."""
    rear: Point
    cracked: bool
    """Whether that is the foot of a crack."""


class Balance(NamedTuple):
    """The F and λ of a surface."""

    factor: float
    ratio: float


UNKNOWN = Balance(np.inf, np.nan)


@pasted
def solve_surface(
    section: OrientedSection, corners: int, radius: float, slices: int, to_beat: Balance
) -> Solution:
    """Solve the polyline in `section.points`; or with a finite `radius`, the arc on its ends.

    Parameters
    ----------
    to_beat
        A higher F than this may be only estimated, by Newton's steps from it. With interslice
        shear that needs its λ. Any lower F is solved in full.
    """
    return solve_cut(section, corners, cut_surface(section, corners, radius, slices), to_beat)


@part
def cut_surface(section: OrientedSection, corners: int, radius: float, slices: int) -> Cut:
    """Cut the mass into the section's panels, from the crack if there is one."""
    points, panels, cracked = section.points, section.panels, False
    rear, front = (points[0, 0], points[0, 1]), (points[corners - 1, 0], points[corners - 1, 1])
    x, y = centre_of(rear, front, radius)
    if section.crack_depth > 0:
        foot = _crack_foot(section, corners, Arc(x, y, radius, rear[0], front[0]))
        if foot[0] < front[0]:
            rear, cracked = foot, True
    arc = Arc(x, y, radius, rear[0], front[0])
    if radius < np.inf:
        count = cut_arc(section.cells, arc, slices, panels)
    else:
        count = cut_polyline(section.cells, section.base, points[:corners], rear[0], slices, panels)
    return Cut(count, arc, rear, cracked)


@pasted
def solve_cut(section: OrientedSection, corners: int, cut: Cut, to_beat: Balance) -> Solution:
    """Do the rest of `solve_surface`, for a surface that has just been cut."""
    points, panels, count, arc = section.points, section.panels, cut.slices, cut.arc
    rear, front = cut.rear, (points[corners - 1, 0], points[corners - 1, 1])
    radius, cracked = arc.radius, cut.cracked
    if count == 0:
        return Solution(np.inf, 0.0, 0, rear)
    solved, factor, ratio, sag = solve_built(
        section, section.built, corners, count, arc, (rear, front), cracked
    )
    if not solved:
        if section.loaded:
            _load(section, count, rear, front, cracked)
        fall = (rear[1] - front[1]) / (front[0] - rear[0])
        factor, ratio = _plain_balance(panels, count, section.method, radius, fall, to_beat)
    if section.method == JANBU_CORRECTED:
        sag = sag or _depth_ratio(points, corners, radius, rear, front)
        factor *= janbu_correction(panels, count, sag)
    return Solution(factor, ratio, count, rear)


@part
def _load(section: OrientedSection, count: int, rear: Point, front: Point, cracked: bool) -> None:
    clear_forces(section, count)
    if len(section.nodes):
        set_strength(section, 0, count)
    add_forces(section, count, rear, front, cracked)


@part
def _plain_balance(
    panels: Records, count: int, method: int, radius: float, chord_slope: float, to_beat: Balance
) -> tuple[float, float]:
    """Return F and λ of slices whose strengths and loads do not depend on them."""
    inclined, half_sine = method >= SPENCER, method == MORGENSTERN_PRICE
    if inclined and to_beat.ratio >= 0:
        F, lam = estimated_factor(panels, count, half_sine, to_beat.factor, to_beat.ratio)
        if to_beat.factor < F:
            return F, lam
    ceiling = np.inf if inclined else to_beat.factor
    F = simplified_factor(panels, count, method, radius, to_beat.factor, ceiling)
    if inclined and 1e-9 < F < np.inf:
        return balanced_factor(panels, count, half_sine, F, chord_slope)
    return F, 0.0


@small_part
def least_m_alpha(section: OrientedSection, solution: Solution) -> float:
    """Return the least cos(α − θ) + sin(α − θ) tan φ / F, where θ inclines the side forces."""
    least, per_F = np.inf, 1 / solution.factor
    if not (section.method >= SPENCER and abs(solution.ratio) > 0):
        for at in range(solution.slices):  # Here it has no effect on a slice with no friction.
            s = one(section.panels, at)
            if s.tan_phi * per_F > 0:
                least = min(least, s.cos_alpha + s.sin_alpha * s.tan_phi * per_F)
        return least
    squares = spread(np.inf)  # With their signs.
    for at in range(0, solution.slices, LANES):
        panel = eight(section.panels, at)
        sin, cos, tan_theta = panel.sin_alpha, panel.cos_alpha, solution.ratio * panel.f
        m = cos + tan_theta * sin + (sin - tan_theta * cos) * panel.tan_phi * per_F
        squares = smaller(m * larger(m, 0.0 - m) / (1.0 + tan_theta * tan_theta), squares)
    least = lowest(squares)
    return math.copysign(math.sqrt(abs(least)), least)


@small_part
def centre_of(rear: Point, front: Point, radius: float) -> Point:
    """Return the centre of the circle whose lower side passes through two points."""
    run, rise = front[0] - rear[0], front[1] - rear[1]
    offset = math.sqrt(max(radius * radius / (run * run + rise * rise) - 0.25, 0.0))
    return rear[0] + run / 2 - offset * rise, rear[1] + rise / 2 + offset * run


@part
def _crack_foot(section: OrientedSection, corners: int, arc: Arc) -> Point:
    """Return where the surface first lies as deep as the crack; x is infinite if it never does."""
    edges, points = section.cells.edges, section.points
    left, column, corner = arc.start, column_at(edges, arc.start), 0
    while corner < corners - 1 and column < len(edges) - 1:
        right = min(points[corner + 1, 0], edges[column + 1])
        level, slope = line_in(edges, section.tops[0], column)
        if arc.radius < np.inf:
            enters, leaves = span_below(arc, level - section.crack_depth, slope)
            x = max(enters, left)
            if x < min(leaves, right):
                return x, arc.y - math.sqrt(max(arc.radius**2 - (x - arc.x) ** 2, 0.0))
        else:
            own, own_slope = piece_of(points, corner)
            spare, gain = level - section.crack_depth - own, slope - own_slope
            x = left if spare + gain * left >= 0 else -spare / gain
            if left <= x < right:
                return x, own + own_slope * x
        if points[corner + 1, 0] <= edges[column + 1]:
            corner += 1
        else:
            column += 1
        left = right
    return np.inf, np.nan


@small_part
def _depth_ratio(points: Floats, corners: int, radius: float, rear: Point, front: Point) -> float:
    """Return the surface's greatest distance from its chord, over the chord's length."""
    run, rise = front[0] - rear[0], front[1] - rear[1]
    squared, ratio = run * run + rise * rise, 0.0
    if radius < np.inf:
        return math.sqrt(squared) / 4 / (radius + math.sqrt(max(radius**2 - squared / 4, 0.0)))
    for corner in range(1, corners - 1):
        x, y = points[corner, 0] - rear[0], points[corner, 1] - rear[1]
        if x > 0:
            ratio = max(ratio, (x * rise - y * run) / squared)
    return ratio
