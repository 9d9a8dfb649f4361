"""Newton's method for the lowest F within one patch of circles."""

import math
from typing import NamedTuple

from mechanics.bearing.factor import arc_factor
from mechanics.bearing.footing import Load, Subsoil
from mechanics.bearing.patches import patch_arc
from mechanics.compiled.kernel import part, pasted, small_part

HUGE = 1e9
FIRST_STENCIL = 0.1
_REACH = 4.0
"""The longest Newton step, in stencils."""


class Trial(NamedTuple):
    """A circle of a patch, and its F."""

    factor: float
    along: float
    down: float


class _Line(NamedTuple):
    """F in one direction from a circle."""

    best: Trial
    offset: float
    rise: float
    """To the first circle tried, and of F there."""
    slope: float
    curvature: float


@part
def descend(
    ground: Subsoil,
    load: Load,
    patch: int,
    here: Trial,
    size: float,
    precision: float,
    probe: float,
    ceiling: float,
) -> Trial:
    """Take Newton steps on a stencil that shrinks as they do, from `size` to `precision`.

    Parameters
    ----------
    probe
        A step of this share of the stencil tells if a minimum stays on its edge; 0 for none.
    ceiling
        The descent is given up if F would stay above this.
    """
    for _ in range(60):
        best = _newton(ground, load, patch, here, size, probe)
        moved = max(abs(best.along - here.along), abs(best.down - here.down))
        gained, here = here.factor - best.factor, best
        settled = moved < 0.99 * size or gained < 1e-3 * precision**2 * here.factor
        if settled and size <= precision:
            break
        # A step that was not cut short leaves less to gain than it has gained.
        if moved < 0.97 * _REACH * size and here.factor - 3 * gained > ceiling:
            break
        size = max(size / 4, precision) if settled else min(max(moved / 2, size), 0.15)
    return here


@pasted
def _newton(
    ground: Subsoil, load: Load, patch: int, here: Trial, size: float, probe: float
) -> Trial:
    """Return the best of a stencil about `here` and of the minimum of the quadratic through it."""
    along = _line(ground, load, patch, here, size, probe, True)
    down = _line(ground, load, patch, here, size, probe, False)
    best, twist = better(along.best, down.best), 0.0
    if _free(here.along, along.slope) and _free(here.down, down.slope):
        corner = trial(
            ground, load, patch, here.along + along.offset, here.down + down.offset, here.factor
        )
        twist = corner.factor - here.factor - along.rise - down.rise
        best, twist = better(best, corner), twist / (along.offset * down.offset)
    to_along, to_down = _minimum(here, along, down, twist, _REACH * size)
    if to_along == here.along and to_down == here.down:
        return best
    return better(best, trial(ground, load, patch, to_along, to_down, here.factor))


@small_part
def _line(
    ground: Subsoil, load: Load, patch: int, here: Trial, size: float, probe: float, along: bool
) -> _Line:
    """Return the parabola through `here` and two more circles, `along` the ground or else down."""
    position, a, d = (here.along, 1.0, 0.0) if along else (here.down, 0.0, 1.0)
    first, second = _offsets(position, size)
    on_edge = probe > 0 and size < FIRST_STENCIL / 2 and not 0 < position < 1
    if on_edge:
        first, second = probe * first, first
    near = trial(ground, load, patch, here.along + a * first, here.down + d * first, here.factor)
    rise = near.factor - here.factor
    if on_edge and rise >= 0:
        return _Line(here, first, rise, rise / first, 0.0)
    far = trial(ground, load, patch, here.along + a * second, here.down + d * second, here.factor)
    curvature = 2 * (rise / first - (far.factor - here.factor) / second) / (first - second)
    best = better(better(here, near), far)
    return _Line(best, first, rise, rise / first - curvature * first / 2, curvature)


@small_part
def _offsets(position: float, size: float) -> tuple[float, float]:
    if position < size:
        return size, 2 * size
    return (-size, -2 * size) if position > 1 - size else (size, -size)


@small_part
def _free(position: float, slope: float) -> bool:
    return not ((position <= 0 and slope >= 0) or (position >= 1 and slope <= 0))


@small_part
def _minimum(
    here: Trial, along: _Line, down: _Line, twist: float, reach: float
) -> tuple[float, float]:
    """Return the quadratic's lowest point within the patch and within `reach`."""
    determinant = along.curvature * down.curvature - twist * twist
    step = 0.0
    if twist != 0 and along.curvature > 0 and determinant > 0:
        step = (twist * down.slope - down.curvature * along.slope) / determinant
        step = min(max(step, -reach, -here.along), reach, 1 - here.along)
    elif twist != 0 and down.curvature > 0:  # A saddle: follow the valley.
        step = _line_step(
            here.along, along.slope - twist * down.slope / down.curvature, 0.0, reach / 2
        )
    drop = _line_step(here.down, down.slope + twist * step, down.curvature, reach)
    if not step or abs(drop) == reach or not 0 < here.down + drop < 1:
        step = _line_step(here.along, along.slope + twist * drop, along.curvature, reach)
    return min(max(here.along + step, 0.0), 1.0), min(max(here.down + drop, 0.0), 1.0)


@small_part
def _line_step(position: float, slope: float, curvature: float, reach: float) -> float:
    step = -slope / curvature if curvature > 0 else -math.copysign(reach, slope) if slope else 0.0
    return min(max(step, -reach, -position), reach, 1 - position)


@part
def trial(
    ground: Subsoil, load: Load, patch: int, along: float, down: float, guess: float
) -> Trial:
    """Return the circle at a point of a patch, with an F of at most `HUGE`."""
    arc = patch_arc(ground.cells.edges, ground.depths, load.strip, patch, along, down)
    factor = arc_factor(ground, arc, load, guess)
    return Trial(factor if factor < HUGE else HUGE, along, down)


@small_part
def better(best: Trial, other: Trial) -> Trial:
    """Return the circle with the lower F."""
    return other if other.factor < best.factor else best
