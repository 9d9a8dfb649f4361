"""The other methods that leave out interslice shear: the ordinary method, and Janbu's.

`panels` hold `count` slices, whose symbols are those of `slices.Panel`.

References
----------
Fredlund and Krahn (1977), Comparison of slope stability methods of analysis, Can. Geotech. J. 14.
"""

import math

import numpy as np

from mechanics.compiled.kernel import part, small_part
from mechanics.compiled.lanes import LANES, eight, highest, larger, spread, total
from mechanics.compiled.records import Records
from mechanics.slip.methods.bishop import bishop_factor, resistance

_ROUNDING = 1e-9
"""A drive that is this share of the weight, or less, is none."""


@small_part
def moment_drive(panels: Records, count: int, R: float) -> float:
    """Return Σ (W sin α + H cos α − M/R): every load's moment about the centre, over R."""
    drive, M, W = spread(0.0), spread(0.0), spread(0.0)
    for at in range(0, count, LANES):
        s = eight(panels, at)
        drive += s.W * s.sin_alpha
        drive += s.H * s.cos_alpha
        M += s.M
        W += s.W
    moment = total(drive) - total(M) / R
    return moment if moment > _ROUNDING * total(W) else 0.0


@part
def ordinary_factor(panels: Records, count: int, drive: float) -> float:
    """Return Σ (c l + N′ tan φ) over `moment_drive`, with N′ = (W − u b) cos α − k W sin α."""
    strength = spread(0.0)
    for at in range(0, count, LANES):
        s = eight(panels, at)
        N = larger((s.W - s.u * s.b) * s.cos_alpha - s.kW * s.sin_alpha, 0.0)
        strength += s.c * s.b / s.cos_alpha + N * s.tan_phi
    return total(strength) / drive if drive > 0 else np.inf


@small_part
def factor_below(panels: Records, count: int, drive: float, guess: float, ceiling: float) -> float:
    """Return `bishop_factor`; or if that is above the `ceiling`, one of Newton's steps up to it."""
    if ceiling < np.inf and drive > 0:
        mobilised, slope = resistance(panels, count, ceiling)
        guess = ceiling + (mobilised / drive - 1) * mobilised / slope
        if mobilised > drive and slope > 0:
            return guess
    return bishop_factor(panels, count, drive, guess)


@small_part
def janbu_drive(panels: Records, count: int) -> float:
    """Return Σ (W tan α + H), and divide each slice's width and weight by cos α.

    Bishop's equation is then Janbu's: F Σ (W tan α + H) = Σ [c b + (W − u b) tan φ] / (m_α cos α).
    """
    drive, W = spread(0.0), spread(0.0)
    for at in range(0, count, LANES):
        s = eight(panels, at)
        secant = 1.0 / s.cos_alpha
        s.b, s.W = s.b * secant, s.W * secant
        drive += s.W * s.sin_alpha + s.H
        W += s.W
    return total(drive) if total(drive) > _ROUNDING * total(W) else 0.0


@small_part
def restore_widths(panels: Records, count: int) -> None:
    """Undo what `janbu_drive` did to the slices."""
    for at in range(0, count, LANES):
        s = eight(panels, at)
        s.b, s.W = s.b * s.cos_alpha, s.W * s.cos_alpha


@part
def janbu_correction(panels: Records, count: int, d_over_L: float) -> float:
    """Return f₀ = 1 + b₁ (d/L − 1.4 (d/L)²), the usual fit to Janbu's chart, held at its peak.

    Parameters
    ----------
    d_over_L
        The surface's greatest distance from its chord, over the chord's length.
    """
    c, tan_phi = spread(0.0), spread(0.0)
    for at in range(0, count, LANES):
        s = eight(panels, at)
        c, tan_phi = larger(s.c, c), larger(s.tan_phi, tan_phi)
    b1 = 0.69 if highest(tan_phi) == 0 else 0.31 if highest(c) == 0 else 0.5
    ratio = min(math.fabs(d_over_L), 1 / 2.8)
    return 1 + b1 * (ratio - 1.4 * ratio * ratio)
