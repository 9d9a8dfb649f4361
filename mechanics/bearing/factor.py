"""Bishop's factor of one circle under a strip, for a search that tries thousands.

The slices and the equation are those of `mechanics.slip`. Level layers without pore pressure let a
slice be kept as two numbers, and its equation be written Σ strength / (F + lean) = drive.

References
----------
Bishop (1955), The use of the slip circle in the stability analysis of slopes, Géotechnique 5.
"""

import math

import numpy as np

from mechanics.bearing.footing import Load, Subsoil
from mechanics.compiled.kernel import pasted, small_part
from mechanics.compiled.lanes import LANES, Lanes, eight, larger, lowest, smaller, spread, total
from mechanics.compiled.records import Records
from mechanics.ground.cells import Linear
from mechanics.quantities import Floats
from mechanics.slip.slices import GAUSS, Arc, half_tangent

_SLIVER = 1e-11
"""A piece this short in tan(α/2) is rounding. `cut_arc` must keep none that is dropped here: its
m_α could bar the F that was found, and the mass would then never turn."""


@pasted
def arc_factor(ground: Subsoil, arc: Arc, load: Load, guess: float) -> float:
    """Return Bishop's factor of a circle that starts at the strip's inner end.

    The strip adds q = V/2b′ to the slices under it, and H adds H y₀/R to the drive. The arc is
    followed in tan(α/2), and each of its pieces in one cell gets eight Gauss slices.
    """
    cells, depths, gauss, R = ground.cells, ground.depths, eight(GAUSS, 0), arc.radius
    q, upper = load.V / load.strip, half_tangent(arc, arc.start)
    drive, least, layer, count = spread(0.0), spread(0.0), 0, 0
    for column in range(len(cells.edges) - 1):
        top, side = cells.first[column], half_tangent(arc, min(cells.edges[column + 1], arc.end))
        while upper > side:
            crossing, next_layer = _next_boundary(depths, arc, layer, upper)
            step = upper - max(crossing, side)
            if step > _SLIVER:
                cell = cells.table[top + max(layer - cells.table[top].layer, 0)]
                t = upper - step * gauss.point
                plus, minus = 1.0 + t * t, 1.0 - t * t
                both = 2.0 / (plus * minus)  # One division serves sin α, cos α and tan α.
                double = minus * both
                sin, cos, length = t * double, double - 1.0, (R * step) * gauss.weight * double
                sigma, s = _on_arc(cell.sigma_v, q, arc, sin, cos), eight(ground.terms, count)
                c = (
                    _on_arc(cell.c, 0.0, arc, sin, cos)
                    if cell.c.per_y
                    else spread(cell.c.at_origin)
                )
                s.strength = length * (c + larger(sigma, 0.0) * cell.tan_phi)
                s.lean = lean = cell.tan_phi * t * plus * both
                drive += sigma * length * cos * sin
                least, count = smaller(lean, least), count + LANES
            upper, layer = (side, layer) if side >= crossing else (crossing, next_layer)
        if cells.edges[column + 1] >= arc.end:
            break
        q = 0.0
    return _root(ground.terms, count, total(drive) + load.H * arc.y / R, -lowest(least), guess)


@small_part
def _on_arc(field: Linear, added: float, arc: Arc, sin: Lanes, cos: Lanes) -> Lanes:
    """Return a field, with a number `added`, at the points of an arc with these inclinations."""
    at_centre = field.at_origin + added + field.per_x * arc.x + field.per_y * arc.y
    return at_centre - (arc.radius * field.per_x) * sin - (arc.radius * field.per_y) * cos


@small_part
def _next_boundary(depths: Floats, arc: Arc, layer: int, upper: float) -> tuple[float, int]:
    """Return the tan(α/2) after `upper` at which an arc leaves a layer, and which it enters."""
    deepest, highest = arc.radius - arc.y, arc.radius + arc.y
    if upper > 0 and layer < len(depths) and depths[layer] < deepest:
        return math.sqrt((deepest - depths[layer]) / (highest + depths[layer])), layer + 1
    if layer == 0:
        return -np.inf, layer
    return -math.sqrt((deepest - depths[layer - 1]) / (highest + depths[layer - 1])), layer - 1


@small_part
def _root(terms: Records, count: int, drive: float, least: float, guess: float) -> float:
    """Return the F at which the resistance balances the drive; infinite if there is no drive.

    Above `least`, m_α > 0 on every slice and there is one root. Halley's method is applied to the
    resistance's reciprocal. Its error is of the third order, so a close `guess` needs one step.
    """
    if not drive > 0:
        return np.inf
    F = guess if 1.02 * least < guess < np.inf else 1.5 * least + 0.5
    for _ in range(100):
        zeroth = first = second = spread(0.0)
        for at in range(0, count, LANES):
            s = eight(terms, at)
            per = 1.0 / (F + s.lean)
            term = s.strength * per
            zeroth, first, second = zeroth + term, first + term * per, second + term * per * per
        mobilised, slope, bend = total(zeroth), total(first), total(second)
        if not slope > 0:
            return least
        excess, straight = mobilised - drive, drive * slope * slope
        bent = max(straight - excess * (bend * mobilised - slope * slope), straight / 2)
        step = max(excess * mobilised * slope / bent, 0.9 * (least - F))
        F += step
        if abs(step) < 0.03 * (F - least) or F - least < 1e-10:
            break
    return F
