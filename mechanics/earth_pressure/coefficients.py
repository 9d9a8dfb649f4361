"""Closed forms for level, cohesionless fill at active failure.

An angle is carried as the unit complex number cos + i sin, so that adding angles is a product and
no kernel calls a trigonometric function. θ is the tilt of the body force, the arctangent of the
seismic coefficient. Where it passes φ there is no active state, which the callers flag.
"""

import math

from mechanics.compiled.kernel import inline


@inline
def coulomb(
    friction: complex, wall: complex, batter: complex, tilt: complex
) -> tuple[float, float]:
    """Return the thrust on a unit length over the vertical stress, and the slip plane's cotangent.

    This is Coulomb's and Mononobe-Okabe's K cos ψ, written so that it holds on a level ledge too.
    It is infinite where δ + ψ + θ passes 90°, and the formula's root is negative.
    """
    facing, spare = (wall * batter * tilt).real, max((friction * tilt.conjugate()).imag, 1e-30)
    if facing < -1e-12:
        return math.inf, 0.0
    facing, upright, grip = max(facing, 0.0), max(batter.real, 1e-30), (friction * wall).imag
    roots = math.sqrt(facing * upright) + math.sqrt(grip * spare)
    overhang = max((friction * (batter * tilt).conjugate()).real, 0.0)
    total = friction * wall * batter
    cotangent = (math.sqrt(facing * grip / (upright * spare)) - total.imag) / total.real
    return overhang**2 / max(tilt.real * roots**2, 1e-100), cotangent


@inline
def rankine(friction: complex, tilt: complex) -> tuple[float, complex]:
    """Return the horizontal over the vertical stress, and the front slip plane's batter."""
    sine = min(tilt.imag / max(friction.imag, 1e-100), 1.0)
    mohr = complex(math.sqrt(1 - sine * sine), sine) * tilt
    ratio = (1 - friction.imag * mohr.real) / (1 + friction.imag * mohr.real)
    halved = 1 + 1j * (friction * mohr).conjugate()  # Bisects 90° - φ - mohr.
    return ratio, halved * (1 / max(math.sqrt(halved.real**2 + halved.imag**2), 1e-100))
