"""A wave's force and uplift in time: the larger of a triangular pulse and a reduced sine.

References
----------
Tanimoto, Furukawa and Nakamura (1996) and Shimosako and Takahashi (1998), as cited by Watabe et
al., who do not print the constants.
"""

import math
from typing import NamedTuple

from mechanics.compiled.kernel import inline, inner
from mechanics.quantities import Floats
from mechanics.waves.goda import Crest

# The rows of a history.
TIME, FORCE, UPLIFT = range(3)
_FINE, _COARSE = 6, 48
"""Steps from the start of movement to the peak, and in half a period, at a resolution of one."""


class Pulse(NamedTuple):
    """The loads of one wave. Lever arms stay those of the peak."""

    period: float
    duration: float
    """τ0, of the triangle."""
    force: float
    uplift: float
    slow_force: float
    """Amplitude of the sine, after its reduction by γ."""
    slow_uplift: float


@inner
def pulse(
    crest: Crest, relative_height: float, period: float, impulsive: float, slow: float
) -> Pulse:
    """Return the loads of a wave whose H/h is given, with its two parts scaled by two factors."""
    share = (0.5 - min(relative_height, 0.8) / 8) / (crest.breaking**0.3 + 1) ** 2
    return Pulse(
        period,
        share * period,
        impulsive * crest.force,
        impulsive * crest.uplift,
        slow * crest.slow_force * reduction(crest.force / crest.slow_force, share),
        slow * crest.uplift * reduction(1.0, share),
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
        if slope < 1:
            rises -= (slope * rises - math.sin(rises)) / (slope - math.cos(rises))
        falls += (slope * (2 * apex - falls) - math.sin(falls)) / (slope + math.cos(falls))
    triangle = slope * (apex**2 - (rises**2 + (2 * apex - falls) ** 2) / 2)
    return max(1 - (triangle - math.cos(rises) + math.cos(falls)) / 2, 0.0)


@inline
def loads_at(wave: Pulse, time: float) -> tuple[float, float]:
    """Return the force and the uplift at a time in the first half period."""
    triangle = max(1 - abs(2 * time / wave.duration - 1), 0.0)
    sine = math.sin(2 * math.pi * time / wave.period)
    force = max(wave.force * triangle, wave.slow_force * sine)
    return force, max(wave.uplift * triangle, wave.slow_uplift * sine)


def history_size(resolution: int) -> int:
    """Return the most steps that `fill_history` takes."""
    return (2 * _FINE + _COARSE + 64) * resolution


@inner
def fill_history(wave: Pulse, onset: float, resolution: int, history: Floats) -> int:
    """Sample half a period, finely where the triangle is above `onset` times its peak.

    Returns the number of times. The peak is one of them.
    """
    apex, end = wave.duration / 2, wave.period / 2
    rise = apex * (1 - min(max(onset, 0.0), 0.995))
    longest = end / (_COARSE * resolution)
    shortest = min(rise / (_FINE * resolution), longest)
    time = 0.0
    for count in range(history.shape[1]):
        history[TIME, count] = time
        history[FORCE, count], history[UPLIFT, count] = loads_at(wave, time)
        if time >= end:
            break
        step = min(max((abs(time - apex) - rise) / (2 * resolution), shortest), longest)
        time = apex if time < apex < time + 1.3 * step else min(time + step, end)
    return count + 1
