"""The circles through the loaded strip's inner end, as patches on each of which F is smooth.

A circle is fixed by its exit and by its shape, tan(θ/2) of its dip θ at the start. F has a kink
where the exit passes the berm's edge or the toe, where the arc touches a layer boundary, and where
it crosses one under the heel; and the critical circle often lies on such a kink. So each patch is
one stretch of ground (berm, slope, seabed) by one band of shapes between kinks, mapped on the unit
square: `along` the ground and `down` through the band.
"""

import math

import numpy as np

from mechanics.compiled.kernel import part, small_part
from mechanics.quantities import Floats
from mechanics.slip.slices import Arc

BERM, SLOPE, SEABED = range(3)
_FLATTEST = 0.005
_CLEAR = 1e-9
"""Keeps an arc on its own side of a kink, whatever the rounding."""


@small_part
def patch_count(depths: Floats) -> int:
    """Return the number of patches. On the seabed no arc stays above it, which saves one."""
    return 3 * (2 * len(depths) + 1) - 1


@small_part
def stretch_and_band(depths: Floats, patch: int) -> tuple[int, int]:
    """Return which stretch of ground and which band of shapes a patch is."""
    bands = 2 * len(depths) + 1
    if patch < 2 * bands:
        return (BERM, patch) if patch < bands else (SLOPE, patch - bands)
    return SEABED, patch - 2 * bands + 1


@part
def patch_arc(
    edges: Floats, depths: Floats, strip: float, patch: int, along: float, down: float
) -> Arc:
    """Return the circle at a point of a patch."""
    start = edges[1] - strip
    stretch, band = stretch_and_band(depths, patch)
    end, drop = _exit(edges, depths[0], strip, stretch, along)
    run = end - start
    chord = math.sqrt(run * run + drop * drop)
    flattest = drop / (run + chord) + _FLATTEST
    if stretch == SEABED:
        flattest = _through(run, drop, edges[3] - start, drop) * (1 + _CLEAR)
    low, high = _band(depths, band, strip, run, drop, chord)
    low = min(max(low * (1 + _CLEAR), flattest), 1.0)
    high = min(max(high * (1 - _CLEAR), low), 1.0)
    shape = low + (high - low) * down * (0.4 + 0.6 * down)
    scale = chord * chord / (4 * run * shape - 2 * drop * (1 - shape * shape))
    centre = start + 2 * shape * scale, (1 - shape * shape) * scale
    return Arc(*centre, (1 + shape * shape) * scale, start, end)


@small_part
def _exit(
    edges: Floats, mound: float, strip: float, stretch: int, along: float
) -> tuple[float, float]:
    """Return the exit's x and its depth. Near the heel, exits crowd on the scale of the strip."""
    left, right = edges[stretch + 1], edges[stretch + 2]
    scale = 2 * strip + (left - edges[1]) * (0.7 if stretch == SEABED else 2.0)
    along = min(max(along, 1e-6), 1 - _CLEAR)
    scale = min(scale / (right - left), 1.0)
    share = along * scale / (along * scale + 1 - along)
    drop = 0.0 if stretch == BERM else mound * share if stretch == SLOPE else mound
    return left + share * (right - left), drop


@small_part
def _band(
    depths: Floats, band: int, strip: float, run: float, drop: float, chord: float
) -> tuple[float, float]:
    """Return the shapes at two successive kinks, by merging the two rising series of them."""
    touched = crossed = 0
    touching = _touching(run, drop, chord, depths[0])
    crossing = _through(run, drop, strip, depths[0]) if band else np.inf
    low = 0.0
    for _ in range(band):
        if touching <= crossing:
            low, touched = touching, touched + 1
            touching = (
                _touching(run, drop, chord, depths[touched]) if touched < len(depths) else np.inf
            )
        else:
            low, crossed = crossing, crossed + 1
            crossing = (
                _through(run, drop, strip, depths[crossed]) if crossed < len(depths) else np.inf
            )
    return low, min(touching, crossing)


@small_part
def _touching(run: float, drop: float, chord: float, depth: float) -> float:
    """Return the shape of the arc whose lowest point is at `depth` below its start."""
    above = max(depth - drop, 0.0)
    return (run * depth + math.sqrt(depth * above) * chord) / max(run * run - above * drop, 1e-300)


@small_part
def _through(run: float, drop: float, x: float, depth: float) -> float:
    """Return the shape of the arc through a third point, given from its start."""
    far, near = run * run + drop * drop, x * x + depth * depth
    across, up = far * depth - near * drop, far * x - near * run
    return across / (math.sqrt(across * across + up * up) + up) if up > 0 else 2.0
