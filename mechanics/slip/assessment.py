"""The safety factor of a chosen surface in each sample, and the signs of how far to trust it."""

import numpy as np

from mechanics.compiled.kernel import inline, kernel
from mechanics.compiled.lanes import LANES, load, spread, total
from mechanics.quantities import Floats
from mechanics.slip.face import INERTIA, ORDINARY, SHEAR, SPENCER, Face, Faces, face_of
from mechanics.slip.loading import soil_moments
from mechanics.slip.polyline_moves import least_m_alpha
from mechanics.slip.slices import (
    COHESION,
    COS,
    PORE_PRESSURE,
    SIN,
    TAN_FRICTION,
    WEIGHT,
    WIDTH,
    X,
    column_at,
)
from mechanics.slip.surface import Solution, solve_surface

# The columns of an assessment.
FACTOR, RATIO, START, TENSION, M_ALPHA, LEVERAGE = range(6)


@kernel
def assess(faces: Faces, points: Floats, radius: Floats) -> Floats:
    """Return a row for each sample's surface. One with NaN in it cannot slide."""
    rows, corners = np.zeros((len(points), LEVERAGE + 1)), points.shape[1]
    for sample in range(len(points)):
        row = rows[sample]
        row[FACTOR] = row[M_ALPHA] = np.inf
        if not radius[sample] + points[sample, 0, 0] > -np.inf:
            continue
        face = face_of(faces, sample, corners)
        for corner in range(corners):
            for axis in range(2):
                face.points[corner, axis] = points[sample, corner, axis]
        solution = solve_surface(face, corners, radius[sample], faces.slices)
        row[FACTOR], row[RATIO], row[START] = solution.factor, solution.ratio, solution.rear[0]
        if 1e-9 < solution.factor < np.inf:
            row[TENSION] = _share_in_tension(face, solution)
            row[M_ALPHA] = np.inf if face.method == ORDINARY else least_m_alpha(face, solution)
        row[LEVERAGE] = _leverage(face, solution.count, radius[sample])
    return rows


@inline
def _share_in_tension(face: Face, solution: Solution) -> float:
    """Return the share of the surface's length on which the effective normal force is negative."""
    table, pulled, whole = face.table, 0.0, 0.0
    inclined = face.method >= SPENCER and abs(solution.ratio) > 0
    for at in range(solution.count):
        sin, cos, length = table[SIN, at], table[COS, at], table[WIDTH, at] / table[COS, at]
        effective = table[WEIGHT, at] - table[PORE_PRESSURE, at] * table[WIDTH, at]
        if face.method == ORDINARY:
            normal = effective * cos - table[INERTIA, at] * sin
        else:
            effective -= table[SHEAR, at] if inclined else 0.0
            m_alpha = cos + sin * table[TAN_FRICTION, at] / solution.factor
            normal = (effective - table[COHESION, at] * length * sin / solution.factor) / m_alpha
        pulled += length if normal < 0 else 0.0
        whole += length
    return pulled / whole


@inline
def _leverage(face: Face, count: int, radius: float) -> float:
    """Return R Σ W (y₀ − y) / Σ W r²: the soil's slip on its circle over that of a block."""
    table = face.table
    moment, inertia = spread(0.0), spread(0.0)
    for at in range(0, count, LANES):
        column = column_at(face.cells.edges, table[X, at + LANES // 2])
        weight, first, second = soil_moments(face, column, at)
        drop = radius * load(table, COS, at)
        moment += weight * drop - first
        inertia += weight * radius * radius - 2.0 * drop * first + second
    return radius * total(moment) / total(inertia)
