"""The force on each segment of a face, by the methods that use a coefficient."""

import math
from typing import NamedTuple

from mechanics.compiled.kernel import inline, inner
from mechanics.earth_pressure.coefficients import coulomb, rankine
from mechanics.earth_pressure.segment_table import (
    COS_BATTER,
    COS_FRICTION,
    COS_WALL,
    DROP,
    EFFECTIVE,
    HEIGHT,
    LAYER,
    NUMBER,
    RUN,
    SIN_BATTER,
    SIN_FRICTION,
    SIN_WALL,
    TOP_HEIGHT,
    TOP_X,
    TOTAL,
    TOTAL_AT_TOP,
    TURN,
    X,
)
from mechanics.quantities import Floats

HORIZONTAL, VERTICAL, HORIZONTAL_MOMENT, VERTICAL_MOMENT, CARRIED, COTANGENT = range(6)
"""The columns of a segment's force. The first is infinite where the method has no solution."""
FORCE_COLUMNS = 6


class Angles(NamedTuple):
    """A segment's φ, δ, ψ and θ, each as cos + i sin."""

    friction: complex
    wall: complex
    batter: complex
    tilt: complex


@inline
def angles_of(row: Floats, layer: Floats, seismic: float) -> Angles:
    """Return a loaded segment's angles. θ is the apparent one, from the stresses at its middle."""
    tangent = seismic * row[TOTAL] / row[EFFECTIVE]
    return Angles(
        complex(layer[COS_FRICTION], layer[SIN_FRICTION]),
        complex(layer[COS_WALL], layer[SIN_WALL]),
        complex(row[COS_BATTER], row[SIN_BATTER]),
        complex(1, tangent) * (1 / math.sqrt(1 + tangent * tangent)),
    )


@inline
def put_force(force: Floats, row: Floats, size: float, direction: complex) -> None:
    """Store a force that acts at a segment's centroid of stress."""
    if size == math.inf:
        force[HORIZONTAL] = math.inf
        return
    force[HORIZONTAL], force[VERTICAL] = size * direction.real, size * direction.imag
    force[HORIZONTAL_MOMENT] = force[HORIZONTAL] * row[HEIGHT]
    force[VERTICAL_MOMENT] = force[VERTICAL] * row[X]


@inner
def by_coefficient(
    segments: Floats, layers: Floats, seismic: float, forces: Floats, first: int
) -> None:
    """Put Coulomb's thrust on each segment from the `first` down."""
    for index in range(first, len(segments)):
        row = segments[index]
        if row[EFFECTIVE] > 0:
            friction, wall, batter, tilt = angles_of(row, layers[int(row[LAYER])], seismic)
            ratio, forces[index, COTANGENT] = coulomb(friction, wall, batter, tilt)
            length = row[DROP] * batter.real + row[RUN] * batter.imag
            put_force(forces[index], row, ratio * row[EFFECTIVE] * length, batter * wall)


@inner
def rankine_above(segments: Floats, layers: Floats, seismic: float, forces: Floats) -> None:
    """Put Rankine's stress on all above the lowest point that is flatter than a slip plane.

    The tangent point divides a segment of an arc, so that the forces are continuous in φ. It is
    that of still ground, so that they are continuous in k. Where the stress would ask more than δ
    of a steeper part above, that part keeps Coulomb's, unless the soil on a flat part covers it.
    """
    by_coefficient(segments, layers, seismic, forces, 0)
    lowest = cover = 0.0
    for index in range(len(segments) - 1, -1, -1):
        row, force = segments[index], forces[index]
        if row[EFFECTIVE] == 0:
            continue
        friction, wall, batter, tilt = angles_of(row, layers[int(row[LAYER])], seismic)
        ratio, slip = rankine(friction, tilt)
        still, shear = rankine(friction, 1 + 0j)[1], tilt.imag / tilt.real
        stress = complex(ratio * row[DROP] + shear * row[RUN], row[RUN] + shear * row[DROP])
        share = min(0.5 + (batter * still.conjugate()).imag / max(row[TURN], 1e-12), 1.0)
        # The cover is the width of soil between the face and a slip plane that rises from below.
        thinning = row[DROP] * still.imag / still.real - row[RUN]
        if row[NUMBER] < lowest:
            holds = (stress * (batter * wall).conjugate()).imag <= 1e-12 * stress.real
            share = 1.0 if holds or cover >= thinning else max(share, cover / thinning)
        cover = max(cover - thinning, 0.0)
        if share > 0:
            lowest = max(lowest, row[NUMBER])
        if force[HORIZONTAL] == math.inf:  # The soil cannot slide along so flat a face.
            share = 1.0
        if share > 0:
            total, rear = share * row[EFFECTIVE] * stress, friction * slip
            if share < 1:
                total += (1 - share) * complex(force[HORIZONTAL], force[VERTICAL])
            put_force(force, row, 1.0, total)
            force[CARRIED], force[COTANGENT] = share, rear.real / rear.imag


@inner
def behind_vertical(segments: Floats, layers: Floats, seismic: float, forces: Floats) -> None:
    """Load the vertical above the rear end, and add the soil in front of it."""
    rear, last = _rear_end(segments)
    by_coefficient(segments, layers, seismic, forces, last + 1)
    above = 0.0  # The integral of the total stress: a column's moment about its own foot.
    for index in range(last + 1):
        row, force = segments[index], forces[index]
        if row[EFFECTIVE] == 0:
            continue
        friction, wall, _, tilt = angles_of(row, layers[int(row[LAYER])], seismic)
        ratio, force[COTANGENT] = coulomb(friction, wall, 1 + 0j, tilt)
        put_force(force, row, ratio * row[EFFECTIVE] * row[DROP], wall)
        weight, shaken = row[EFFECTIVE] * row[RUN], seismic * row[RUN]
        rise = row[DROP] * (row[TOTAL_AT_TOP] - row[TOTAL]) / 3
        force[VERTICAL_MOMENT] = force[VERTICAL] * rear + weight * row[X]
        force[HORIZONTAL_MOMENT] += shaken * (above + row[TOTAL] * row[TOP_HEIGHT] + rise)
        force[HORIZONTAL] += shaken * row[TOTAL]
        force[VERTICAL] += weight
        force[CARRIED] = 1.0
        above += row[TOTAL] * row[DROP]


@inline
def _rear_end(segments: Floats) -> tuple[float, int]:
    """Return the largest x within the fill, and the last segment that ends there; -1 if none."""
    rear, last = -math.inf, -1
    for index in range(len(segments)):
        row = segments[index]
        if row[EFFECTIVE] > 0:
            rear = max(rear, row[TOP_X])
            if row[TOP_X] + row[RUN] >= rear - 1e-9:
                rear, last = max(rear, row[TOP_X] + row[RUN]), index
    return rear, last
