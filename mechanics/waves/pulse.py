"""A wave's force and uplift in time: the larger of a triangular pulse and a reduced sine.

References
----------
Tanimoto, Furukawa and Nakamura (1996) and Shimosako and Takahashi (1998), as cited by Watabe et
al., who do not print the constants.
"""

import math
from typing import NamedTuple

import numpy as np

from mechanics.compiled.kernel import inline, inner
from mechanics.compiled.records import Records, record
from mechanics.waves.goda import Pressures

_FINE, _COARSE = 6, 48
"""Steps from the start of movement to the peak, and in half a period, at a resolution of one."""
_COSINE = tuple((-(math.pi**2)) ** n / math.factorial(2 * n) for n in range(9, -1, -1))


class Pulse(NamedTuple):
    """The loads of one wave, kN/m. Lever arms stay those of the peak."""

    T: float
    tau_0: float
    """The wave's period and the triangle's length, s."""
    P: float
    U: float
    """The triangle's peaks."""
    P_slow: float
    U_slow: float
    """The sine's amplitudes, after their reduction by γ."""


@record
class Instant:
    """The force and the uplift at one time."""

    t: float
    P: float
    U: float


@inner
def pulse(peak: Pressures, H_over_h: float, T: float, impulsive: float, slow: float) -> Pulse:
    """Return the loads of a wave: τ0 = T (0.5 − H/8h) / (α*^0.3 + 1)².

    Parameters
    ----------
    impulsive, slow
        Factors on the triangle and on the sine.
    """
    share = (0.5 - min(H_over_h, 0.8) / 8) / (peak.alpha_star**0.3 + 1) ** 2
    return Pulse(
        T=T,
        tau_0=share * T,
        P=impulsive * peak.P,
        U=impulsive * peak.U,
        P_slow=slow * peak.P_slow * reduction(peak.P / peak.P_slow, share),
        U_slow=slow * peak.U * reduction(1.0, share),
    )


@inner
def reduction(peak: float, share: float) -> float:
    """Return γ, which keeps the sine's impulse, for a triangle `peak` times its amplitude.

    The triangle lasts a `share` of the period. In the phase 2πt/T, the gap between the two is
    convex on either side of the peak, so Newton's method finds the crossings from there.
    """
    apex = math.pi * share
    slope = peak / apex
    rises, falls = (0.0 if slope >= 1 else apex), apex
    for _ in range(6):
        before = rises, falls
        if slope < 1:
            rises -= (slope * rises - math.sin(rises)) / (slope - math.cos(rises))
        falls += (slope * (2 * apex - falls) - math.sin(falls)) / (slope + math.cos(falls))
        if abs(rises - before[0]) + abs(falls - before[1]) < 1e-3:  # γ is off by its fourth power.
            break
    triangle = slope * (apex**2 - (rises**2 + (2 * apex - falls) ** 2) / 2)
    return max(1 - (triangle - math.cos(rises) + math.cos(falls)) / 2, 0.0)


@inline
def loads_at(wave: Pulse, time: float) -> tuple[float, float]:
    """Return the force and the uplift at a time in the first half period."""
    triangle = max(1 - abs(time - wave.tau_0 / 2) * (2 / wave.tau_0), 0.0)
    sine = _half_sine(time * (2 / wave.T))
    return max(wave.P * triangle, wave.P_slow * sine), max(wave.U * triangle, wave.U_slow * sine)


@inline
def _half_sine(share: float) -> float:
    """Return sin(π `share`) from 0 to 1, by its series about the crest, to 1e-14."""
    square, sine = (share - 0.5) ** 2, 0.0
    for coefficient in _COSINE:
        sine = sine * square + coefficient
    return sine


def empty_history(resolution: int) -> Records:
    """Return room for the most instants that `fill_history` takes."""
    return np.zeros((2 * _FINE + _COARSE + 64) * resolution, Instant)


@inline
def instant_after(
    wave: Pulse, onset: float, resolution: int, time: float
) -> tuple[float, float, float]:
    """Return the next time in half a period, with its force and uplift.

    Steps are fine where the triangle is above `onset` times its peak, and one ends on the peak.
    """
    apex, end = wave.tau_0 / 2, wave.T / 2
    rise = apex * (1 - min(max(onset, 0.0), 0.995))
    longest = end / (_COARSE * resolution)
    shortest = min(rise / (_FINE * resolution), longest)
    step = min(max((abs(time - apex) - rise) * (0.5 / resolution), shortest), longest)
    time = apex if time < apex < time + 1.3 * step else min(time + step, end)
    P, U = loads_at(wave, time)
    return time, P, U


@inner
def fill_history(wave: Pulse, onset: float, resolution: int, history: Records) -> int:
    """Fill an `empty_history` with every `instant_after` the start, and return their number."""
    for count in range(1, len(history)):
        now = history[count]
        now.t, now.P, now.U = instant_after(wave, onset, resolution, history[count - 1].t)
        if now.t >= wave.T / 2:
            break
    return count + 1
