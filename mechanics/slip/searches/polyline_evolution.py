"""Moving all of a shape's corners at once, where a bound or a member blocks each single move.

It is an evolution strategy with one parent, which learns the directions that succeed and shuns
those that are not admissible. Its random numbers are the same in every run. A corner on the foot
of a layer stays on it, and an end on a knot stays there.

References
----------
Arnold and Hansen (2012), A (1+1)-CMA-ES for constrained optimisation, which we have at second hand.
"""

import math
from typing import NamedTuple

import numpy as np

from mechanics.compiled.kernel import part, small_part
from mechanics.ground.cells import column_at
from mechanics.quantities import Floats, Ints
from mechanics.slip.oriented import OrientedSection
from mechanics.slip.searches.polyline_moves import CORNERS, copy_shape, foot_of, shape_balance
from mechanics.slip.searches.stations import Plan
from mechanics.slip.surface import Balance

_SUCCESSES = 2 / 11
_Z, _STEP, _PATH, _BARRED, _W, _ROW = range(6)


class Strategy(NamedTuple):
    """Room to work in."""

    A: Floats
    """A step is A z, for independent z."""
    inverse: Floats
    vectors: Floats
    free: Ints
    """The coordinates that move: twice a corner's number, and one more for its y."""
    feet: Ints
    """The layer on whose foot each corner lies, or -1."""
    trial: Floats


def empty_strategy() -> Strategy:
    """Return room for any shape."""
    n = 2 * CORNERS
    whole = np.zeros(n, np.int64), np.zeros(CORNERS, np.int64)
    return Strategy(
        np.zeros((n, n)), np.zeros((n, n)), np.zeros((6, n)), *whole, np.zeros((CORNERS, 2))
    )


@part
def evolve(
    section: OrientedSection,
    plan: Plan,
    shape: Floats,
    corners: int,
    best: Balance,
    room: Strategy,
    effort: tuple[float, int, float],
    slices: int,
) -> float:
    """Lower a shape's safety factor from `best`, and return it.

    Parameters
    ----------
    effort
        The first step over the shape's span; the trials in a round, for each free coordinate; and
        the share of F that a round must gain for there to be another.
    """
    n, (reach, trials, gain) = _begin(section, plan, shape, corners, room), effort
    A, trial = room.A, room.trial
    z, step, path, barred = (
        room.vectors[_Z],
        room.vectors[_STEP],
        room.vectors[_PATH],
        room.vectors[_BARRED],
    )
    sigma, successes, state = reach * (shape[corners - 1, 0] - shape[0, 0]), _SUCCESSES, 12345
    c, c_barred, c_cov, beta = 2 / (n + 2), 1 / (n + 2), 2 / (n * n + 6), 0.1 / (n + 2)
    before = np.inf
    while 0 < best.factor < before * (1 - gain):
        before = best.factor
        for _ in range(trials * n):
            for i in range(n):
                state = state * 48271 % 2147483647
                z[i] = math.sqrt(3.0) * (state / 2**30 - 1)
            copy_shape(shape, trial)
            for i in range(n):
                step[i] = 0.0
                for j in range(n):
                    step[i] += A[i, j] * z[j]
                trial[room.free[i] // 2, room.free[i] % 2] += sigma * step[i]
            for corner in range(1, corners - 1):
                if room.feet[corner] >= 0:
                    trial[corner, 1] = foot_of(section, room.feet[corner], trial[corner, 0])
            lower = shape_balance(section, plan, trial, corners, slices, best)
            if not lower.factor < np.inf:
                for i in range(n):
                    barred[i] += c_barred * (step[i] - barred[i])
                _reshape(room, n, _BARRED, 1.0, -beta)
                continue
            successes += ((lower.factor < best.factor) - successes) / 12
            sigma *= math.exp((successes - _SUCCESSES) / (1 - _SUCCESSES) / (1 + n / 2))
            if lower.factor < best.factor:
                best = lower
                copy_shape(trial, shape)
                for i in range(n):
                    path[i] = (1 - c) * path[i] + math.sqrt(c * (2 - c)) * step[i]
                _reshape(room, n, _PATH, math.sqrt(1 - c_cov), c_cov / (1 - c_cov))
    return best.factor


@small_part
def _begin(
    section: OrientedSection, plan: Plan, shape: Floats, corners: int, room: Strategy
) -> int:
    """Find the coordinates that are free, forget all directions, and return how many they are."""
    n = 0
    for corner in range(corners):
        x, y, end = shape[corner, 0], shape[corner, 1], corner in (0, corners - 1)
        room.feet[corner], at = -1, column_at(plan.knots, x)
        for layer in range(0 if end else len(section.tops)):
            if abs(foot_of(section, layer, x) - y) < 1e-7:
                room.feet[corner] = layer
        on_knot = min(abs(x - plan.knots[at]), abs(x - plan.knots[at + 1])) < 1e-9
        for axis in range(1 - on_knot if end else 1 if room.feet[corner] >= 0 else 2):
            room.free[n], n = 2 * corner + axis, n + 1
    for i in range(n):
        room.vectors[_PATH, i] = room.vectors[_BARRED, i] = 0.0
        for j in range(n):
            room.A[i, j] = room.inverse[i, j] = 1.0 if i == j else 0.0
    return n


@part
def _reshape(room: Strategy, n: int, along: int, scale: float, change: float) -> None:
    """Make A into `scale` (A + b v wᵀ/|w|²), where v is one of the vectors and w is A⁻¹ v.

    A `change` below zero is b, which shrinks the steps along v. Above zero, it is the weight with
    which v vᵀ joins the covariance.
    """
    v, w, row, squared = room.vectors[along], room.vectors[_W], room.vectors[_ROW], 1e-300
    for i in range(n):
        w[i] = row[i] = 0.0
        for j in range(n):
            w[i] += room.inverse[i, j] * v[j]
        squared += w[i] * w[i]
    b = change if change < 0 else math.sqrt(1 + change * squared) - 1
    for i in range(n):
        for j in range(n):
            row[j] += w[i] * room.inverse[i, j]
    for i in range(n):
        grown, shrunk = b * v[i] / squared, b / (1 + b) * w[i] / squared
        for j in range(n):
            room.A[i, j] = scale * (room.A[i, j] + grown * w[j])
            room.inverse[i, j] = (room.inverse[i, j] - shrunk * row[j]) * (1 / scale)
