"""The safety factor of a chosen surface in each sample, and the signs of how far to trust it."""

import numpy as np

from mechanics.compiled.kernel import inner, small_part
from mechanics.compiled.lanes import LANES, eight, highest, larger, one, spread, total
from mechanics.compiled.records import Records, record
from mechanics.compiled.references import by_reference
from mechanics.ground.cells import line_in
from mechanics.quantities import GRAVITY, Floats
from mechanics.slip.forces import soil_moments
from mechanics.slip.oriented import (
    ORDINARY,
    SPENCER,
    OrientedSection,
    OrientedSlope,
    Room,
    room_for,
    section_of,
)
from mechanics.slip.slices import Arc, polar_moment
from mechanics.slip.surface import UNKNOWN, Solution, centre_of, least_m_alpha, solve_surface


@record
class Assessment:
    """One sample of the figures in a `SlipSurface`."""

    safety_factor: float
    interslice_ratio: float
    start: float
    share_in_tension: float
    crack_loss: float
    least_m_alpha: float
    depth: float
    leverage: float


def assess(oriented: OrientedSlope, points: Floats, radius: Floats) -> Records:
    """Return an `Assessment` of each sample's surface. One with NaN in it cannot slide.

    Parameters
    ----------
    points
        By sample, the corners (x, y) of a polyline, or the two ends of an arc.
    radius
        By sample; infinite for a polyline.
    """
    rows = np.zeros(len(points), Assessment)
    _assess(oriented, room_for(oriented, points.shape[1]), points, radius, rows)
    return rows


@inner
def _assess(
    oriented: OrientedSlope, room: Room, points: Floats, radius: Floats, rows: Records
) -> None:
    corners = points.shape[1]
    for sample in range(len(points)):
        found, R = rows[sample], radius[sample]
        found.safety_factor = found.least_m_alpha = np.inf
        if not R + points[sample, 0, 0] > -np.inf:
            continue
        section = by_reference(section_of(oriented, room, sample, oriented.method))
        for corner in range(corners):
            for axis in range(2):
                section.points[corner, axis] = points[sample, corner, axis]
        solution = solve_surface(section, corners, R, oriented.slices, UNKNOWN)
        found.safety_factor, found.interslice_ratio = solution.factor, solution.ratio
        found.start = solution.rear[0]
        if 1e-9 < solution.factor < np.inf:
            found.share_in_tension = _share_in_tension(section, solution)
            found.crack_loss = _crack_loss(section.panels, solution, np.inf > R)
            if section.method != ORDINARY:
                found.least_m_alpha = least_m_alpha(section, solution)
        rear = points[sample, 0, 0], points[sample, 0, 1]
        front = points[sample, corners - 1, 0], points[sample, corners - 1, 1]
        x, y = centre_of(rear, front, R)
        arc = Arc(x, y, R, found.start, front[0])
        found.depth, found.leverage = _depth_and_leverage(section, solution.slices, arc)


@small_part
def _share_in_tension(section: OrientedSection, solution: Solution) -> float:
    """Return the share of the surface's length on which the effective normal force is negative."""
    F, pulled, whole = solution.factor, 0.0, 0.0
    inclined = section.method >= SPENCER and abs(solution.ratio) > 0
    for at in range(solution.slices):
        s = one(section.panels, at)
        length, effective = s.b / s.cos_alpha, s.W - s.u * s.b
        if section.method == ORDINARY:
            N = effective * s.cos_alpha - s.kW * s.sin_alpha
        else:
            effective -= s.dX if inclined else 0.0
            m_alpha = s.cos_alpha + s.sin_alpha * s.tan_phi / F
            N = (effective - s.c * length * s.sin_alpha / F) / m_alpha
        pulled += length if N < 0 else 0.0
        whole += length
    return pulled / whole


@small_part
def _crack_loss(panels: Records, solution: Solution, circular: bool) -> float:
    """Return the share of F that is owed to slices at the rear which hold the mass back.

    They can do so only by tension, and a dry crack would cut them off. It is taken to first order,
    from each slice's term in Bishop's equation, or on a polyline in Janbu's.
    """
    F = solution.factor
    excess = held = resisting = 0.0
    for at in range(solution.slices):
        s = one(panels, at)
        strength = s.c * s.b + max(s.W - s.u * s.b, 0.0) * s.tan_phi
        shear = strength / max(F * s.cos_alpha + s.sin_alpha * s.tan_phi, 0.1 * F)
        scale = 1.0 if circular else 1 / s.cos_alpha
        excess += scale * (s.W * s.sin_alpha + s.H * s.cos_alpha - shear)
        resisting += scale * shear
        if excess > 0 or s.sin_alpha <= 0:
            excess = np.inf  # The rear is passed.
        held = max(held, -excess)
    return held / resisting


@small_part
def _depth_and_leverage(section: OrientedSection, count: int, arc: Arc) -> tuple[float, float]:
    """The leverage, R Σ W (y₀ − y) / Σ W r², is the slip on a circle over that of a block."""
    cells, depth, moment = section.cells, spread(0.0), spread(0.0)
    for at in range(0, count, LANES):
        s = eight(section.panels, at)
        level, slope = line_in(cells.edges, section.tops[0], cells.table[s.cell].column)
        depth = larger(level + slope * s.x - s.y, depth)
        weight, about_base = soil_moments(cells, s)
        moment += weight * (arc.y - s.y) - about_base
    inertia = GRAVITY * polar_moment(cells, arc, section.panels, count, 0.0)
    return highest(depth), arc.radius * total(moment) / inertia
