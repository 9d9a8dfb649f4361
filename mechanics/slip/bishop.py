"""Bishop's simplified method on a table of slices. Moments are divided by the radius.

References
----------
Bishop (1955), The use of the slip circle in the stability analysis of slopes, Géotechnique 5.
"""

import numpy as np

from mechanics.compiled.kernel import inline, inner
from mechanics.compiled.lanes import LANES, Lanes, larger, load, lowest, smaller, spread, total
from mechanics.quantities import Floats
from mechanics.slip.slices import COHESION, COS, PORE_PRESSURE, SIN, TAN_FRICTION, WEIGHT, WIDTH


@inline
def weight_drive(table: Floats, count: int) -> float:
    """Return Σ W sin α."""
    drive = spread(0.0)
    for at in range(0, count, LANES):
        drive += load(table, WEIGHT, at) * load(table, SIN, at)
    return total(drive)


@inline
def resistance(table: Floats, count: int, factor: float) -> tuple[float, float]:
    """Return Σ (c b + W′ tan φ) / (F cos α + sin α tan φ), and minus its derivative by F."""
    mobilised, slope = spread(0.0), spread(0.0)
    for at in range(0, count, LANES):
        cos, friction = load(table, COS, at), load(table, TAN_FRICTION, at)
        inverse = 1.0 / (factor * cos + load(table, SIN, at) * friction)
        term = _strength(table, at) * inverse
        mobilised += term
        slope += term * inverse * cos
    return total(mobilised), total(slope)


@inline
def _strength(table: Floats, at: int) -> Lanes:
    width = load(table, WIDTH, at)
    effective = larger(load(table, WEIGHT, at) - load(table, PORE_PRESSURE, at) * width, 0.0)
    return load(table, COHESION, at) * width + effective * load(table, TAN_FRICTION, at)


@inline
def least_factor(table: Floats, count: int) -> float:
    """Return the F above which every slice has m_α > 0."""
    least = spread(0.0)
    for at in range(0, count, LANES):
        slope = load(table, SIN, at) / load(table, COS, at)
        least = smaller(slope * load(table, TAN_FRICTION, at), least)
    return -lowest(least)


@inner
def bishop_factor(table: Floats, count: int, drive: float, guess: float) -> float:
    """Return the F at which the resistance balances `drive`, with m_α > 0 on every slice.

    The resistance falls steadily above `least_factor`, so there is one such root. Its reciprocal
    is concave and nearly straight, and Newton's method is applied to that. With nothing driving,
    F is infinite.
    """
    if not drive > 0:
        return np.inf
    least = least_factor(table, count)
    factor = guess if 1.02 * least < guess < np.inf else 1.5 * least + 0.5
    for _ in range(100):
        mobilised, slope = resistance(table, count, factor)
        if not slope > 0:
            return least
        step = max((mobilised / drive - 1) * mobilised / slope, 0.9 * (least - factor))
        factor += step
        if abs(step) < 1e-4 * (factor - least) or factor - least < 1e-10:
            break
    return factor
