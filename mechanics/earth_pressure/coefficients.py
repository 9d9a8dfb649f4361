"""Closed forms for level, cohesionless fill at active failure. Angles are in radians.

θ is the tilt of the body force, the arctangent of the seismic coefficient. Where it passes φ
there is no active state; the callers flag that, and the values here are those at θ = φ.
"""

import numpy as np

from mechanics.quantities import Floats


def coulomb_pressure(
    friction: Floats, wall_friction: Floats, batter: Floats, tilt: Floats
) -> Floats:
    """Return the thrust on a unit length of face, over the vertical effective stress.

    This is Coulomb's and Mononobe-Okabe's K cos ψ, written so that it holds on a level ledge too.
    It has no value where δ + ψ + θ passes 90°, which the caller must check.
    """
    facing = np.maximum(np.cos(wall_friction + batter + tilt) * np.cos(batter), 0)
    sliding = np.sin(friction + wall_friction) * np.maximum(np.sin(friction - tilt), 0)
    roots = np.square(np.sqrt(facing) + np.sqrt(sliding))
    overhang = np.square(np.maximum(np.cos(friction - batter - tilt), 0))
    return overhang / np.maximum(np.cos(tilt) * roots, 1e-300)


def coulomb_slip_angle(
    friction: Floats, wall_friction: Floats, batter: Floats, tilt: Floats
) -> Floats:
    """Return the angle from the horizontal of the slip plane that goes with `coulomb_pressure`."""
    spare, turned = np.maximum(friction - tilt, 1e-12), wall_friction + batter + tilt
    ratio = np.cos(turned) * np.sin(friction + wall_friction) / (np.cos(batter) * np.sin(spare))
    total = friction + wall_friction + batter
    return np.arctan2(np.cos(total), np.sqrt(np.maximum(ratio, 0)) - np.sin(total)) % np.pi


def rankine_state(friction: Floats, tilt: Floats) -> tuple[Floats, Floats]:
    """Return the horizontal over the vertical stress, and the front slip plane's batter."""
    tilt = np.minimum(tilt, friction)
    sine = np.sin(friction)
    mohr = np.arcsin(np.minimum(np.sin(tilt) / np.maximum(sine, 1e-300), 1)) + tilt
    ratio = (1 - sine * np.cos(mohr)) / (1 + sine * np.cos(mohr))
    return ratio, np.pi / 4 - friction / 2 - mohr / 2
