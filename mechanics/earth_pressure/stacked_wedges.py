"""Coulomb wedges taken segment by segment down a face, each carrying the forces found above it.

Under level ground a wedge's weight and inertia are linear in u, the cotangent of its slip plane,
so the thrust is a quadratic in u over a linear function, and its maximum has a closed form.
"""

import math

import numpy as np

from mechanics.compiled.kernel import inline, kernel
from mechanics.earth_pressure.layered_fill import BuriedFace
from mechanics.earth_pressure.peaks import step_to_peak
from mechanics.quantities import Floats

_RUN, _DROP, _EFFECTIVE, _INERTIA, _BATTER = range(5)


def wedge_thrusts(
    face: BuriedFace, friction: Floats, wall_friction: Floats, seismic: Floats
) -> tuple[Floats, Floats]:
    """Return the thrust on each segment (kN/m) and its u, in fill of one friction angle (radians).

    The thrust is infinite on a segment whose wedge no finite force can hold.
    """
    columns = (face.run, face.drop, face.effective, seismic * face.total, face.face.batter)
    segments = np.stack(np.broadcast_arrays(*columns, friction, wall_friction), axis=-1)
    return _down_the_face(np.ascontiguousarray(segments))


@kernel
def _down_the_face(segments: Floats) -> tuple[Floats, Floats]:
    thrusts, planes = np.zeros(segments.shape[:2]), np.zeros(segments.shape[:2])
    for sample in range(len(segments)):
        mu, delta = math.tan(segments[sample, 0, -2]), segments[sample, 0, -1]
        # What the soil over the face leaves to be carried, and what each unit of u adds to it.
        down = out = more_down = more_out = 0.0
        for index in range(segments.shape[1]):
            row = segments[sample, index]
            if row[_EFFECTIVE] == 0 or abs(row[_RUN]) + row[_DROP] < 1e-9:
                continue
            down += row[_EFFECTIVE] * row[_RUN]
            out += row[_INERTIA] * row[_RUN]
            more_down += row[_EFFECTIVE] * row[_DROP]
            more_out += row[_INERTIA] * row[_DROP]
            thrust, u = _largest(down, out, more_down, more_out, mu, row[_BATTER], delta)
            thrusts[sample, index], planes[sample, index] = thrust, u
            if thrust < math.inf:
                down -= thrust * math.sin(row[_BATTER] + delta)
                out -= thrust * math.cos(row[_BATTER] + delta)
    return thrusts, planes


@inline
def _largest(
    down: float,
    out: float,
    more_down: float,
    more_out: float,
    mu: float,
    batter: float,
    delta: float,
) -> tuple[float, float]:
    """Return the most that any wedge asks of a segment, and its u. v is u less its lowest value."""
    cos, sin = math.cos(batter + delta), math.sin(batter + delta)
    lowest = -min(max(math.tan(batter), -1e6), 1e6)  # The plane may not cut into the wall.
    d1, d0 = cos - mu * sin, mu * cos + sin
    if d1 > 0:
        lowest = max(lowest, -d0 / d1)
    down, out = down + more_down * lowest, out + more_out * lowest
    normal, along = lowest + mu, 1 - mu * lowest
    n2 = more_out - mu * more_down
    n1 = out + more_out * normal + more_down * along - mu * down
    n0 = out * normal + down * along
    d0 = max(d0 + d1 * lowest, 1e-12)
    if d1 < 0:
        pole = -d0 / d1
        if (n2 * pole + n1) * pole + n0 > 0:
            return math.inf, 0.0
    elif n2 > 0:
        return math.inf, 0.0
    v = min(max(step_to_peak(n2, n1, n0, d1, d0), 0.0), 1e12)
    thrust = ((n2 * v + n1) * v + n0) / (d1 * v + d0) if d1 * v + d0 > 0 else 0.0
    return max(thrust, 0.0), lowest + v
