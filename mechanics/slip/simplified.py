"""The methods that leave out interslice shear: the ordinary method, Bishop's and Janbu's.

References
----------
Fredlund and Krahn (1977), Comparison of slope stability methods of analysis, Can. Geotech. J. 14.
"""

import math

import numpy as np

from mechanics.compiled.kernel import part, small_part
from mechanics.compiled.lanes import LANES, highest, larger, load, spread, store, total
from mechanics.quantities import Floats
from mechanics.slip.bishop import bishop_factor
from mechanics.slip.face import COUPLE, INERTIA, THRUST
from mechanics.slip.slices import COHESION, COS, PORE_PRESSURE, SIN, TAN_FRICTION, WEIGHT, WIDTH

_ROUNDING = 1e-9
"""A drive that is this share of the weight, or less, is none."""


@small_part
def moment_drive(table: Floats, count: int, radius: float) -> float:
    """Return the moment of every load about the circle's centre, over its radius."""
    drive, couple, weight = spread(0.0), spread(0.0), spread(0.0)
    for at in range(0, count, LANES):
        drive += load(table, WEIGHT, at) * load(table, SIN, at)
        drive += load(table, THRUST, at) * load(table, COS, at)
        couple += load(table, COUPLE, at)
        weight += load(table, WEIGHT, at)
    moment = total(drive) - total(couple) / radius
    return moment if moment > _ROUNDING * total(weight) else 0.0


@part
def ordinary_factor(table: Floats, count: int, drive: float) -> float:
    """Return F with the effective normal force (W − u b) cos α − k W sin α."""
    strength = spread(0.0)
    for at in range(0, count, LANES):
        width, cos = load(table, WIDTH, at), load(table, COS, at)
        effective = load(table, WEIGHT, at) - load(table, PORE_PRESSURE, at) * width
        normal = larger(effective * cos - load(table, INERTIA, at) * load(table, SIN, at), 0.0)
        strength += load(table, COHESION, at) * width / cos + normal * load(table, TAN_FRICTION, at)
    return total(strength) / drive if drive > 0 else np.inf


@part
def janbu_factor(table: Floats, count: int) -> float:
    """Return the F that balances horizontal forces.

    That is Bishop's equation with each slice's width and weight divided by cos α.
    """
    drive, weight = spread(0.0), spread(0.0)
    for at in range(0, count, LANES):
        for row in (WIDTH, WEIGHT):
            store(table, row, at, load(table, row, at) / load(table, COS, at))
        drive += load(table, WEIGHT, at) * load(table, SIN, at) + load(table, THRUST, at)
        weight += load(table, WEIGHT, at)
    driven = total(drive) > _ROUNDING * total(weight)
    factor = bishop_factor(table, count, total(drive) if driven else 0.0, 1.0)
    for at in range(0, count, LANES):
        for row in (WIDTH, WEIGHT):
            store(table, row, at, load(table, row, at) * load(table, COS, at))
    return factor


@part
def janbu_correction(table: Floats, count: int, depth_ratio: float) -> float:
    """Return f₀ = 1 + b (d/L − 1.4 (d/L)²), the usual fit to Janbu's chart, held at its peak."""
    cohesion, friction = spread(0.0), spread(0.0)
    for at in range(0, count, LANES):
        cohesion = larger(load(table, COHESION, at), cohesion)
        friction = larger(load(table, TAN_FRICTION, at), friction)
    soil_term = 0.69 if highest(friction) == 0 else 0.31 if highest(cohesion) == 0 else 0.5
    ratio = min(math.fabs(depth_ratio), 1 / 2.8)
    return 1 + soil_term * (ratio - 1.4 * ratio * ratio)
