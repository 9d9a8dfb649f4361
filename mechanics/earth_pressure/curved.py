"""Earth pressure on a curved or broken back face, by the methods of Kasugai and Takahashi.

References
----------
Kasugai and Takahashi (1986), Earth pressure acting on arch-shaped sea wall, Technical Note of the
Port and Harbour Research Institute 565.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from mechanics.earth_pressure.at_rest import AtRest, at_rest_forces
from mechanics.earth_pressure.coefficients import (
    coulomb_pressure,
    coulomb_slip_angle,
    rankine_state,
)
from mechanics.earth_pressure.face import Face
from mechanics.earth_pressure.layered_fill import BuriedFace, LayeredFill, buried
from mechanics.earth_pressure.stacked_wedges import wedge_thrusts
from mechanics.quantities import Flags, Floats, Ints, checked, per_sample

FaceMethod = Literal["rankine-coulomb", "wedges", "port-standard", "gravity-quay", "at-rest"]


@dataclass(frozen=True)
class FaceThrust:
    """Effective earth forces, a row for each sample and a column for each segment of `face`.

    They mean nothing in a sample that has `failed`.
    """

    face: Face
    """The face that was given, cut at the surface, the water table and each layer."""
    horizontal: Floats
    """Away from the fill, kN/m."""
    vertical: Floats
    """Downwards, kN/m."""
    horizontal_moment: Floats
    """Each horizontal force times its height above the foot, kN·m/m."""
    vertical_moment: Floats
    """Each vertical force times its x, kN·m/m."""
    carried: Floats
    """The share of each segment whose soil is counted as moving with the wall."""
    slip_angle: Floats
    """Of the slip plane from each segment into the fill, degrees from the horizontal; 0 at rest."""
    too_shaken: Flags
    """Where the apparent seismic coefficient passes tan φ, so that no active state exists."""
    unsolved_segment: Ints
    """The number of the first segment on which the method has no solution; 0 if there is none."""

    @property
    def failed(self) -> Flags:
        """Where the method gives no thrust that holds the fill."""
        return self.too_shaken | (self.unsolved_segment > 0)


class _Forces(NamedTuple):
    horizontal: Floats
    vertical: Floats
    unsolved: Flags
    slip: Floats


def face_thrust(
    face: Face,
    fill: LayeredFill,
    method: FaceMethod = "rankine-coulomb",
    seismic_coefficient: ArrayLike = 0.0,
    at_rest: AtRest | None = None,
) -> FaceThrust:
    """Return the earth forces on each segment of a wall's back face.

    Parameters
    ----------
    method
        `wedges`: Coulomb wedges from the top down. `port-standard`: Coulomb's coefficient on each
        segment. `gravity-quay`: that coefficient on the vertical through the rear end, with the
        soil in front of it. `rankine-coulomb`: Rankine's stress down to where the face is tangent
        to a slip plane, and the coefficient below. `at-rest`: as `at_rest` says.
    seismic_coefficient
        Acts on the total weight, and the strength on the effective: below water that gives the
        apparent coefficient.
    """
    if method not in get_args(FaceMethod):
        raise ValueError(f"method must be one of {', '.join(get_args(FaceMethod))}; found {method}")
    seismic = per_sample(checked("seismic_coefficient", seismic_coefficient, at_least=0))
    soil = buried(face, fill)
    if method != "at-rest":
        return thrust_beside(soil, method, seismic)
    checked("at rest, seismic_coefficient", seismic, at_most=0)
    forces = _Forces(*at_rest_forces(soil, fill, at_rest or AtRest()), np.array(False), np.zeros(1))
    return _gathered(soil, forces, np.zeros_like(soil.effective), np.zeros(1), (0.0, 0.0))


def thrust_beside(soil: BuriedFace, method: FaceMethod, seismic: Floats) -> FaceThrust:
    """Return the forces by one of the active methods, given a column of seismic coefficients."""
    tilt = np.arctan2(seismic * soil.total, soil.effective)
    carried = np.zeros_like(tilt)
    moments: tuple[ArrayLike, ArrayLike] = (0.0, 0.0)
    if method == "wedges":
        forces = _wedges(soil, seismic)
    else:
        forces = _by_coefficient(soil, soil.face.batter, np.hypot(soil.run, soil.drop), tilt)
    if method == "rankine-coulomb":
        forces, carried = _rankine_above(soil, forces, tilt)
    elif method == "gravity-quay":
        forces, carried, moments = _behind_vertical(soil, forces, tilt, seismic)
    return _gathered(soil, forces, carried, tilt, moments)


def _gathered(
    soil: BuriedFace,
    forces: _Forces,
    carried: Floats,
    tilt: Floats,
    moments: tuple[ArrayLike, ArrayLike],
) -> FaceThrust:
    horizontal, vertical, unsolved, slip, loaded = np.broadcast_arrays(*forces, soil.loaded)
    numbers = np.where(unsolved & loaded, soil.face.number, np.iinfo(np.int64).max).min(axis=1)
    return FaceThrust(
        soil.face,
        horizontal,
        vertical,
        horizontal * (soil.face.depth[:, -1:] - soil.depth) + moments[0],
        vertical * soil.x + moments[1],
        carried,
        np.degrees(slip),
        too_shaken=np.broadcast_to((loaded & (tilt > soil.friction)).any(axis=1), len(horizontal)),
        unsolved_segment=np.where(numbers == np.iinfo(np.int64).max, 0, numbers),
    )


def _inclined(thrust: Floats, angle: Floats, unsolved: Flags, slip: Floats) -> _Forces:
    thrust = np.where(unsolved, 0.0, thrust)
    return _Forces(thrust * np.cos(angle), thrust * np.sin(angle), unsolved, slip)


def _by_coefficient(soil: BuriedFace, batter: Floats, length: Floats, tilt: Floats) -> _Forces:
    angle = batter + soil.wall_friction
    angles = soil.friction, soil.wall_friction, batter, tilt
    thrust = np.minimum(coulomb_pressure(*angles), 1e100) * soil.effective * length
    return _inclined(thrust, angle, angle + tilt > np.pi / 2 + 1e-12, coulomb_slip_angle(*angles))


def _wedges(soil: BuriedFace, seismic: Floats) -> _Forces:
    """Each segment takes the force that it would have if all the fill had its layer's friction."""
    thrust = slip = np.zeros_like(soil.effective)
    for index in range(soil.layer_angles.shape[1] - 1):
        friction = soil.layer_angles[:, [index]]
        on_wall = np.minimum(soil.layer_angles[:, -1:], friction)
        own, cotangent = wedge_thrusts(soil, friction, on_wall, seismic)
        # A wedge that cannot be held above this layer leaves it without a solution too.
        failed = np.logical_or.accumulate(np.isinf(own), axis=1)
        thrust = np.where(soil.layer == index, np.where(failed, np.inf, own), thrust)
        slip = np.where(soil.layer == index, np.arctan2(1, cotangent), slip)
    return _inclined(thrust, soil.face.batter + soil.wall_friction, np.isinf(thrust), slip)


def _blended(share: Floats, upper: _Forces, lower: _Forces) -> _Forces:
    return _Forces(
        share * upper.horizontal + (1 - share) * lower.horizontal,
        share * upper.vertical + (1 - share) * lower.vertical,
        ((share > 0) & upper.unsolved) | ((share < 1) & lower.unsolved),
        np.where(share > 0, upper.slip, lower.slip),
    )


def _rankine_above(soil: BuriedFace, coulomb: _Forces, tilt: Floats) -> tuple[_Forces, Floats]:
    """Put Rankine's stress on all above the lowest point that is flatter than a slip plane.

    The tangent point divides a segment of an arc, so that the forces are continuous in φ.
    """
    ratio, slip = rankine_state(soil.friction, tilt)
    face = soil.face
    flatter = np.clip(0.5 + (face.batter - slip) / np.maximum(abs(face.turn), 1e-12), 0, 1)
    flatter = np.where(soil.loaded, flatter, 0.0)
    lowest = np.where(flatter > 0, face.number, 0).max(axis=1, keepdims=True)
    share = np.where(face.number < lowest, 1.0, flatter)
    shear = np.tan(tilt)
    rankine = _Forces(
        soil.effective * (ratio * soil.drop + shear * soil.run),
        soil.effective * (soil.run + shear * soil.drop),
        np.array(False),
        soil.friction + slip,
    )
    return _blended(share, rankine, coulomb), share


def _behind_vertical(
    soil: BuriedFace, coulomb: _Forces, tilt: Floats, seismic: Floats
) -> tuple[_Forces, Floats, tuple[Floats, Floats]]:
    """Load the vertical above the rear end, and add the weight and inertia of the soil before it.

    The last value corrects the moments for what does not act on the segment itself.
    """
    face = soil.face
    x = np.where(face.depth >= -1e-9, face.x, -np.inf)
    rear = x.max(axis=1, keepdims=True)
    at_rear = x[:, :0:-1] >= rear - 1e-9
    share = 1.0 * np.logical_or.accumulate(at_rear, axis=1)[:, ::-1]
    plane = _by_coefficient(soil, np.zeros(1), soil.drop, tilt)
    inertia = seismic * soil.total * soil.run
    weight = soil.effective * soil.run
    upper = plane._replace(horizontal=plane.horizontal + inertia, vertical=plane.vertical + weight)
    # A column's moment about its own foot is the integral of the total stress down to that foot.
    integral = np.cumsum(soil.total * soil.drop, axis=1) - soil.total * soil.drop
    top, bottom = soil.total_at_vertices[:, :-1], soil.total_at_vertices[:, 1:]
    columns = np.where(soil.total > 0, integral + soil.drop * (soil.total + top / 2) / 3, 0.0)
    feet = face.depth[:, :-1] + soil.drop * (top + 2 * bottom) / (3 * (top + bottom) + 1e-300)
    raised = seismic * columns * soil.run + inertia * (soil.depth - feet)
    moments = (share * raised, share * plane.vertical * (rear - soil.x))
    return _blended(share, upper, coulomb), share * np.ones_like(tilt), moments
