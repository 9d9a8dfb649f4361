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
from typing import NamedTuple

import numpy as np

from mechanics.compiled.kernel import part, pasted, small_part
from mechanics.compiled.lanes import LANES, eight, larger, lowest, one, smaller, spread, total
from mechanics.compiled.records import Records

_LARGEST_LAMBDA, _LARGEST_STEP, _MOST_STEPS = 10.0, 0.3, 25
_SMALL_STEP, _CURVATURE = 0.1, 2.0
"""After a step this small, F is taken to be off by less than so many times the step's square."""


class _Rates(NamedTuple):
    """A value, and its derivatives."""

    value: float
    by_F: float
    by_lambda: float


@part
def balanced_factor(
    panels: Records, count: int, half_sine: bool, guess: float, chord_slope: float
) -> tuple[float, float]:
    """Return F and λ; or `guess` and NaN, where no inclination of the side forces balances.

    Parameters
    ----------
    half_sine
        Whether f is a half sine (Morgenstern and Price), and not 1 (Spencer).
    guess
        F by a simplified method.
    chord_slope
        The fall of the surface's chord over its run, from which λ is first guessed.
    """
    sizes = _set_shear(panels, count, half_sine)
    for start in (0.7 * chord_slope, 0.0, 0.5 + 1.2 * chord_slope):
        F, lam = _newton(panels, count, half_sine, guess, start, sizes, np.nan)
        if F > 0:
            return F, lam
    return guess, np.nan


@pasted
def estimated_factor(
    panels: Records, count: int, half_sine: bool, F: float, lam: float
) -> tuple[float, float]:
    """From the F and λ of a like surface, go just far enough to tell if F is higher or lower here.

    Return F and λ as they then are, or NaN.
    """
    return _newton(panels, count, half_sine, F, lam, _set_shear(panels, count, half_sine), F)


@part
def _set_shear(panels: Records, count: int, half_sine: bool) -> tuple[float, float]:
    """Set f, and return the width and the weight of the mass."""
    widths, weights, passed = spread(0.0), spread(0.0), 0.0
    for at in range(0, count, LANES):
        panel = eight(panels, at)
        widths += panel.b
        weights += larger(panel.W, 0.0 - panel.W)
        panel.f = 1.0
    width = total(widths)
    for at in range(count if half_sine else 0):
        s = one(panels, at)
        passed += s.b
        s.f = math.sin(math.pi / width * passed)
    return width, total(weights)


@part
def _newton(
    panels: Records,
    count: int,
    half_sine: bool,
    F: float,
    lam: float,
    sizes: tuple[float, float],
    mark: float,
) -> tuple[float, float]:
    """Return the root, or NaN. Stop short once it is plain on which side of `mark` F lies."""
    (width, weight), dF, dlam = sizes, 0.0, 0.0
    negligible = 1e-11 * weight
    for step in range(_MOST_STEPS):
        if half_sine:
            E, M, sound = _imbalance(panels, count, F, lam)
        else:
            E, M, sound = _parallel_imbalance(panels, count, F, lam)
        if not sound:  # Past a pole of some slice's equation: go half of the way back.
            if step == 0:
                break
            dF, dlam = dF / 2, dlam / 2
            F, lam = F - dF, lam - dlam
            continue
        if abs(E.value) < negligible and abs(M.value) < negligible * width:
            return F, lam
        determinant = E.by_F * M.by_lambda - E.by_lambda * M.by_F
        dF = (E.by_lambda * M.value - E.value * M.by_lambda) / determinant
        dlam = (E.value * M.by_F - E.by_F * M.value) / determinant
        size = max(abs(dF) / F, abs(dlam) / (1 + abs(lam)))
        decided = size < _SMALL_STEP and abs(F + dF - mark) > _CURVATURE * size * size * F
        if size < 1e-6 or decided:
            return F + dF, lam + dlam
        kept = min(1.0, _LARGEST_STEP / size)
        dF, dlam = kept * dF, kept * dlam
        F, lam = F + dF, lam + dlam
        if not abs(lam) < _LARGEST_LAMBDA:
            break
    return np.nan, np.nan


@small_part
def _imbalance(panels: Records, count: int, F: float, lam: float) -> tuple[_Rates, _Rates, bool]:
    """Return the force and the moment left over, and whether every slice is clear of its pole.

    From the rear to the front, each slice's equilibrium along and across its base is

        A ΔE + B ΔX = A H + B W − (c − u tan φ) l

    with A = F cos α + sin α tan φ, B = F sin α − cos α tan φ and X = λ f E.
    """
    first, last = one(panels, 0), one(panels, count - 1)
    middle_x, middle_y = (first.x + last.x) / 2, (first.y + last.y) / 2
    rear, M, f_rear = _Rates(0.0, 0.0, 0.0), _Rates(0.0, 0.0, 0.0), last.f
    for at in range(count):
        s = one(panels, at)
        sin, cos, f = s.sin_alpha, s.cos_alpha, s.f
        strength = (s.c * s.b - min(s.u * s.b, s.W) * s.tan_phi) / cos
        A, B = F * cos + sin * s.tan_phi, F * sin - cos * s.tan_phi
        behind, ahead = A + B * lam * f_rear, A + B * lam * f
        if not min(behind, ahead) > 0:
            return rear, M, False
        inverse = 1 / ahead
        E = (rear.value * behind + A * s.H + B * s.W - strength) * inverse
        dfE = f * E - f_rear * rear.value
        by_F = cos * (s.H + rear.value - E) + sin * (s.W - lam * dfE)
        front = _Rates(
            E, (rear.by_F * behind + by_F) * inverse, (rear.by_lambda * behind - B * dfE) * inverse
        )
        x, y = s.x - middle_x, s.y - middle_y
        front_arm, rear_arm = x * lam * f + y, x * lam * f_rear + y
        M = _Rates(
            M.value + front_arm * E - rear_arm * rear.value + s.M,
            M.by_F + front_arm * front.by_F - rear_arm * rear.by_F,
            M.by_lambda + front_arm * front.by_lambda - rear_arm * rear.by_lambda + x * dfE,
        )
        s.dX = lam * dfE
        rear, f_rear = front, f
    return rear, M, True


@small_part
def _parallel_imbalance(
    panels: Records, count: int, F: float, lam: float
) -> tuple[_Rates, _Rates, bool]:
    """Return `_imbalance` for f = 1. No slice's ΔE then depends on another's."""
    first, last = one(panels, 0), one(panels, count - 1)
    middle_x, middle_y = (first.x + last.x) / 2, (first.y + last.y) / 2
    E = E_by_F = E_by_lambda = M = M_by_F = M_by_lambda = spread(0.0)
    least = spread(np.inf)
    for at in range(0, count, LANES):
        s = eight(panels, at)
        sin, cos = s.sin_alpha, s.cos_alpha
        A, B = F * cos + sin * s.tan_phi, F * sin - cos * s.tan_phi
        ahead = A + B * lam
        least, inverse = smaller(ahead, least), 1.0 / (ahead * cos)
        strength = s.c * s.b - smaller(s.u * s.b, s.W) * s.tan_phi
        dE = ((A * s.H + B * s.W) * cos - strength) * inverse
        s.dX = lam * dE
        by_F = (cos * (s.H - dE) + sin * (s.W - s.dX)) * (cos * inverse)
        by_lambda = (0.0 - B) * dE * (cos * inverse)
        x = s.x - middle_x
        arm = x * lam + (s.y - middle_y)
        E, E_by_F, E_by_lambda = E + dE, E_by_F + by_F, E_by_lambda + by_lambda
        M, M_by_F = M + (arm * dE + s.M), M_by_F + arm * by_F
        M_by_lambda = M_by_lambda + (arm * by_lambda + x * dE)
    return (
        _Rates(total(E), total(E_by_F), total(E_by_lambda)),
        _Rates(total(M), total(M_by_F), total(M_by_lambda)),
        lowest(least) > 0,
    )
