"""The methods that balance forces and moments: Spencer's, and Morgenstern and Price's.

The shear between slices is X = λ f E, with f = 1 or a half sine. One slice's equilibrium gives the
normal force E at its front from that at its rear. Newton's method then finds the F and λ that
leave no force at the front of the mass, and no moment.

References
----------
Spencer (1967), A method of analysis of the stability of embankments assuming parallel inter-slice
forces, Géotechnique 17. Morgenstern and Price (1965), The analysis of the stability of general
slip surfaces, Géotechnique 15.
"""

import math

import numpy as np

from mechanics.compiled.kernel import part, small_part
from mechanics.quantities import Floats
from mechanics.slip.face import COUPLE, SHAPE, SHEAR, THRUST
from mechanics.slip.slices import (
    COHESION,
    COS,
    PORE_PRESSURE,
    SIN,
    TAN_FRICTION,
    WEIGHT,
    WIDTH,
    X,
    Y,
)

Rates = tuple[float, float, float]
"""A value, and its derivatives by F and by λ."""

_LARGEST_RATIO, _LARGEST_STEP, _MOST_STEPS = 10.0, 0.3, 25


@part
def balanced_factor(
    table: Floats, count: int, half_sine: bool, guess: float, chord_slope: float
) -> tuple[float, float]:
    """Return F and λ; or `guess` and NaN, where no inclination of the side forces balances."""
    width = weight = passed = 0.0
    for at in range(count):
        width += table[WIDTH, at]
        weight += abs(table[WEIGHT, at])
    for at in range(count):
        passed += table[WIDTH, at]
        table[SHAPE, at] = math.sin(math.pi * passed / width) if half_sine else 1.0
    for start in (0.7 * chord_slope, 0.0, 0.5 + 1.2 * chord_slope):
        factor, ratio = _newton(table, count, guess, start, 1e-11 * weight, width)
        if factor > 0:
            return factor, ratio
    return guess, np.nan


@small_part
def _newton(
    table: Floats, count: int, factor: float, ratio: float, negligible: float, width: float
) -> tuple[float, float]:
    by_factor = by_ratio = 0.0
    for step in range(_MOST_STEPS):
        force, moment, sound = _imbalance(table, count, factor, ratio)
        if not sound:  # Past a pole of some slice's equation: go half of the way back.
            if step == 0:
                break
            by_factor, by_ratio = by_factor / 2, by_ratio / 2
            factor, ratio = factor - by_factor, ratio - by_ratio
            continue
        if abs(force[0]) < negligible and abs(moment[0]) < negligible * width:
            return factor, ratio
        determinant = force[1] * moment[2] - force[2] * moment[1]
        by_factor = (force[2] * moment[0] - force[0] * moment[2]) / determinant
        by_ratio = (force[0] * moment[1] - force[1] * moment[0]) / determinant
        size = max(abs(by_factor) / factor, abs(by_ratio) / (1 + abs(ratio)))
        if size < 1e-6:
            return factor + by_factor, ratio + by_ratio
        kept = min(1.0, _LARGEST_STEP / size)
        by_factor, by_ratio = kept * by_factor, kept * by_ratio
        factor, ratio = factor + by_factor, ratio + by_ratio
        if not abs(ratio) < _LARGEST_RATIO:
            break
    return np.nan, np.nan


@small_part
def _imbalance(table: Floats, count: int, factor: float, ratio: float) -> tuple[Rates, Rates, bool]:
    """Return the force and the moment left over, and whether every slice is clear of its pole."""
    middle_x = (table[X, 0] + table[X, count - 1]) / 2
    middle_y = (table[Y, 0] + table[Y, count - 1]) / 2
    rear, moment, shape = (0.0, 0.0, 0.0), (0.0, 0.0, 0.0), table[SHAPE, count - 1]
    for at in range(count):
        front, sound = _front_force(table, at, rear, shape, factor, ratio)
        if not sound:
            return rear, moment, False
        x, y, ahead = table[X, at] - middle_x, table[Y, at] - middle_y, table[SHAPE, at]
        shaped = ahead * front[0] - shape * rear[0]
        front_arm, rear_arm = x * ratio * ahead + y, x * ratio * shape + y
        moment = (
            moment[0] + front_arm * front[0] - rear_arm * rear[0] + table[COUPLE, at],
            moment[1] + front_arm * front[1] - rear_arm * rear[1],
            moment[2] + front_arm * front[2] - rear_arm * rear[2] + x * shaped,
        )
        table[SHEAR, at] = ratio * shaped
        rear, shape = front, ahead
    return rear, moment, True


@small_part
def _front_force(
    table: Floats, at: int, rear: Rates, shape: float, factor: float, ratio: float
) -> tuple[Rates, bool]:
    """Solve a ΔE + b ΔX = a H + b W − (c l − u l tan φ) for one slice."""
    sin, cos, friction = table[SIN, at], table[COS, at], table[TAN_FRICTION, at]
    weight, thrust, ahead = table[WEIGHT, at], table[THRUST, at], table[SHAPE, at]
    uplift = min(table[PORE_PRESSURE, at] * table[WIDTH, at], weight)
    strength = (table[COHESION, at] * table[WIDTH, at] - uplift * friction) / cos
    a, b = factor * cos + sin * friction, factor * sin - cos * friction
    behind, divisor = a + b * ratio * shape, a + b * ratio * ahead
    inverse = 1 / divisor
    force = (rear[0] * behind + a * thrust + b * weight - strength) * inverse
    unbalanced = shape * rear[0] - ahead * force
    by_factor = cos * (thrust + rear[0] - force) + sin * (weight + ratio * unbalanced)
    rates = (rear[1] * behind + by_factor) * inverse, (rear[2] * behind + b * unbalanced) * inverse
    return (force, rates[0], rates[1]), min(behind, divisor) > 0
