"""Earth pressure behind a heel and on a curved face."""

import math

import numpy as np

from mechanics.earth_pressure import AtRest, Backfill, face_thrust, heel_thrust
from mechanics.ground import Soil
from mechanics.walls import CantileverWall, cantilever_state
from tests.mechanics.earth_pressure import plain
from tests.mechanics.earth_pressure.test_curved import arch, rubble
from tests.verification.checks import Check

SAND = Soil(unit_weight=20.0, cohesion=0.0, friction_angle=35.0)


def _raised(fill_height):
    return Backfill(soil=SAND, surface=[(0, 0), (1.5 * fill_height, fill_height)])


def _state(case, thrust, horizontal, vertical, rear=None, front=None):
    if rear is not None:
        yield Check(f"{case}: ω1 (°)", rear, thrust.rear_angle[0], absolute=0.3)
        yield Check(f"{case}: ω2 (°)", front, thrust.front_angle[0], absolute=0.3)
    yield Check(f"{case}: horizontal (kN/m)", horizontal, thrust.horizontal[0], 0.005)
    yield Check(f"{case}: vertical (kN/m)", vertical, round(thrust.vertical[0], 3), 0.005, 0.005)


def two_wedges():
    """Two wedges. Values from a separate slow script.

    The trial wall of Ushiro et al.: 5 m high, a heel of 2.56 m, φ 35°, δ0 = 2φ/3, γ 20 kN/m³, and
    fill that rises at 1 in 1.5 to a height H0.
    """
    for fill_height, *expected in (
        (0, 67.75, 0, 62.5, 62.6),
        (1, 93.41, 8.12, 61.6, 67.5),
        (1.707, 109.59, 24.76, 60.4, 70.2),
        (3, 134.55, 57.87, 57.8, 73.8),
        (6.667, 179.32, 108.28, 51.5, 79.3),
        (12, 207.25, 135.46, 46.1, 82.2),
        (21.6, 218.46, 145.64, 41.7, 83.3),
    ):
        thrust = heel_thrust(_raised(fill_height), 5.0, 2.56)
        yield from _state(f"H0 = {fill_height} m", thrust, *expected)
    heels = (
        (0, 56.11, 24.20),
        (0.5, 60.72, 14.14),
        (1, 63.99, 7.39),
        (2, 67.30, 0.86),
        (2.6, 67.75, 0),
    )
    for heel, *expected in heels:
        yield from _state(f"level, heel {heel} m", heel_thrust(_raised(0), 5.0, heel), *expected)
    shaken = heel_thrust(_raised(0), 5.0, 5.0, seismic_coefficient=0.2)
    yield from _state("level, heel 5 m, k = 0.2", shaken, 85.55, 50.0, 46.85, 78.15)


def ushiro():
    """Ushiro, Yagi, Yatabe and Tsutsui, section 5.

    Its figures were not available, so these are the statements of its text: where each method
    meets Rankine's thrust, where the overturning factor dips, and from what length a heel is long
    (read there as about 0.5 and 0.2 of the height). The toe and thicknesses are our own.
    """
    slope = math.degrees(math.atan(1 / 1.5))
    sloping = 10 * (5 + 2.56 / 1.5) ** 2 * plain.rankine(35, slope)
    for method, reached in (("two-wedge", 21.6), ("road-earthwork", 21.6), ("area", 6.667)):
        for height, expected in ((0, 250 * plain.rankine(35, 0)), (reached, sloping)):
            thrust = heel_thrust(_raised(height), 5.0, 2.56, method)
            ours = math.hypot(thrust.horizontal[0], thrust.vertical[0])
            yield Check(f"{method}, H0 = {height} m: Rankine's P (kN/m)", expected, ours, 0.001)
    sizes = {"toe": 0.6, "stem_thickness": 0.4, "base_thickness": 0.5, "unit_weight": 24.5}
    wall = CantileverWall(height=5.0, heel=2.56, base_friction=0.6, bearing=900.0, **sizes)
    heights = np.linspace(1, 2.5, 301)
    for method in ("road-earthwork", "area"):
        factors = cantilever_state(wall, _raised(heights), method).stability.overturning_factor
        dip = heights[factors.argmin()]
        yield Check(f"{method}: H0 of the dip in B/2e (m)", 1.707, dip, absolute=0.005)
    for angle, published in ((0, 0.5), (30, 0.2)):
        fill = Backfill(soil=SAND, surface=[(0, 0), (100, 100 * math.tan(math.radians(angle)))])
        heels = np.linspace(0.1, 0.7, 601)
        front = heel_thrust(fill, 1.0, heels).front_angle
        long = heels[np.argmax(abs(front - front[-1]) < 1e-3)]
        yield Check(f"β = {angle}°: the shortest long heel, l/H", published, long, absolute=0.05)


_REST = {"crown_depth": 7.0, "diameter": 30.0, "side_friction": 0.182}
_ARCH = {
    "at rest, K0 0.5": ("at-rest", 15, 0, AtRest(**_REST)),
    "at rest, Terzaghi": ("at-rest", 15, 0, AtRest(vertical_load="terzaghi", **_REST)),
    "at rest, projection": ("at-rest", 15, 0, AtRest(vertical_load="projection", **_REST)),
    "at rest, ditch": ("at-rest", 15, 0, AtRest(vertical_load="ditch", **_REST)),
    "wedges": ("wedges", 15, 0, None),
    "port standard": ("port-standard", 15, 0, None),
    "gravity quay": ("gravity-quay", 15, 0, None),
    "Rankine and Coulomb": ("rankine-coulomb", 15, 0, None),
    "wedges, k 0.2, δ 0": ("wedges", 0, 0.2, None),
    "wedges, k 0.2, δ 15°": ("wedges", 15, 0.2, None),
    "port standard, k 0.2, δ 0": ("port-standard", 0, 0.2, None),
}


def _arch(case, vertical, horizontal, tolerance):
    method, wall_friction, seismic, at_rest = _ARCH[case]
    thrust = face_thrust(arch(), rubble(wall_friction), method, seismic, at_rest)
    yield Check(f"{case}: V (tf/m)", vertical, thrust.vertical.sum(), tolerance)
    yield Check(f"{case}: H (tf/m)", horizontal, thrust.horizontal.sum(), tolerance)


def curved_wall():
    """A curved face. Values from a separate slow script.

    The wall of Kasugai and Takahashi, 29 m high with an arc of radius 15 m, in 29 segments; φ 40°
    and δ 15°, with water from a depth of 5 m.
    """
    for row in (
        ("at rest, K0 0.5", 156.87, 263.25),
        ("wedges", 125.19, 130.12),
        ("port standard", 127.64, 133.17),
        ("gravity quay", 184.27, 102.25),
        ("Rankine and Coulomb", 156.99, 115.28),
        ("wedges, k 0.2, δ 0", 116.45, 268.67),
        ("wedges, k 0.2, δ 15°", 229.37, 248.13),
        ("port standard, k 0.2, δ 0", 116.64, 271.41),
    ):
        yield from _arch(*row, 0.005)


def kasugai_takahashi():
    """Kasugai and Takahashi (1986), Tables 4 to 6.

    The section is recovered from the tables. The paper's gravity-quay thrust has cos δ applied
    twice, and the last row shows that this explains its H. The 4 % in the combined method's H, and
    the 1 % in the port standard's forces, are unexplained. For a ditch the paper takes the whole
    overburden, and revet's `ditch` is Marston's formula, so that row is only reported.
    """
    for row in (
        ("at rest, Terzaghi", 156.87, 263.25, 0.005),
        ("at rest, projection", 164.47, 263.25, 0.005),
        ("at rest, ditch", 156.87, 263.25, 0),
        ("wedges", 125.07, 130.17, 0.001),
        ("port standard", 126.55, 134.38, 0.01),
        ("Rankine and Coulomb", 157.1, 110.7, 0.045),
        ("wedges, k 0.2, δ 0", 116.25, 268.71, 0.001),
        ("wedges, k 0.2, δ 15°", 229.42, 248.12, 0.001),
        ("port standard, k 0.2, δ 0", 115.11, 273.29, 0.015),
        ("gravity quay", 181.33, 98.76, 0.04),
    ):
        yield from _arch(*row)
    twice = face_thrust(arch(), rubble(), "gravity-quay").horizontal.sum() * math.cos(math.pi / 12)
    yield Check("gravity quay: H cos δ (tf/m)", 98.76, twice, 0.0001)


CASES = [two_wedges, ushiro, curved_wall, kasugai_takahashi]
