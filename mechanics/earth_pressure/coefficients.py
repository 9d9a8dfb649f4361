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


def rankine_state(friction: Floats, tilt: Floats) -> tuple[Floats, Floats]:
    """Return the horizontal over the vertical stress, and the front slip plane's batter."""
    tilt = np.minimum(tilt, friction)
    sine = np.sin(friction)
    mohr = np.arcsin(np.minimum(np.sin(tilt) / np.maximum(sine, 1e-300), 1)) + tilt
    ratio = (1 - sine * np.cos(mohr)) / (1 + sine * np.cos(mohr))
    return ratio, np.pi / 4 - friction / 2 - mohr / 2
