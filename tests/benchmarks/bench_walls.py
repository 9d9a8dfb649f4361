"""A whole two-wedge evaluation, beside the same wedges under scipy.optimize."""

import numpy as np

from mechanics.earth_pressure import Backfill, heel_thrust
from mechanics.ground import Soil
from tests.benchmarks.timing import Ratio, best_time
from tests.mechanics.earth_pressure.plain import PlainWall

_FRICTION = np.random.default_rng(0).normal(35, 2, 10_000)
_PLAIN_WALLS = 10


def _compare(heel):
    soil = Soil(unit_weight=20.0, cohesion=0.0, friction_angle=_FRICTION)
    fill = Backfill(soil=soil, surface=[(0, 0), (4.5, 3.0)])
    ground = [(0.0, 5.0), (4.5, 8.0)]
    walls = [PlainWall(ground, heel, phi, phi * 2 / 3) for phi in _FRICTION[:_PLAIN_WALLS].tolist()]
    heel_thrust(fill, 5.0, heel)
    ours, thrust = best_time(lambda: heel_thrust(fill, 5.0, heel))
    theirs, expected = best_time(lambda: [wall.whole() for wall in walls])
    found = np.array([thrust.horizontal, thrust.vertical, thrust.height]).T[:_PLAIN_WALLS]
    np.testing.assert_allclose(found, expected, rtol=2e-3)
    return ours / len(_FRICTION), theirs / _PLAIN_WALLS


def measure():
    for name, heel in (("long", 2.56), ("short", 0.5)):
        ours, theirs = _compare(heel)
        yield Ratio(
            f"two wedges with the height of action, {name} heel",
            f"{ours * 1e6:.1f} µs a wall",
            f"scipy.optimize, at the same 17 depths: {theirs * 1e3:.0f} ms",
            theirs / ours,
            200,
        )
