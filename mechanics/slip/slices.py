"""Cutting the mass above a slip surface into slices. The mass moves towards +x.

The surface is first split wherever it enters another cell, so no slice straddles a corner of the
ground, a layer boundary or the water table. Each piece gets one or more panels of eight slices,
whose widths and sampling points are those of Gauss's rule; on a circle, in tan(α/2). That needs no
trigonometry, and a single panel is closer to the limit than a hundred equal slices.
"""

import math
from typing import NamedTuple

import numpy as np

from mechanics.compiled.kernel import inline, inner, kernel, part, small_part
from mechanics.compiled.lanes import LANES, Lanes, eight, spread, total
from mechanics.compiled.records import Records, record
from mechanics.ground.cells import Cell, Cells, column_at, value_at
from mechanics.quantities import GRAVITY, Floats

Point = tuple[float, float]
ON_BOUNDARY = 1e-6
"""A polyline this close to a boundary, in m, runs along it, and through the weaker of its soils."""


@record
class Panel:
    """Eight slices whose bases lie in one cell. Lengths are in m, forces in kN/m."""

    x: Lanes
    y: Lanes
    """Of the point on the base at which a slice is sampled."""
    b: Lanes
    """Width."""
    sin_alpha: Lanes
    cos_alpha: Lanes
    """α, the base's inclination, is positive where it falls towards +x."""
    W: Lanes
    """Weight, with every vertical load."""
    u: Lanes
    c: Lanes
    tan_phi: Lanes
    """Pore pressure and cohesion (kPa), and friction, at the base."""
    cell: int
    upper: float
    step: float
    """On an arc, tan(α/2) at the panel's rear, and its fall to the front."""
    padding: int
    """Keeps every field at a multiple of 32 bytes, where vectors are read and written fastest."""
    kW: Lanes
    """The seismic part of H."""
    H: Lanes
    """Horizontal load, towards +x."""
    M: Lanes
    """The clockwise moment of the slice's loads about its base."""
    f: Lanes
    """The interslice function at the slice's front."""
    dX: Lanes
    """The gain in interslice shear from its rear to its front."""


@record
class _Rule:
    point: Lanes
    weight: Lanes


_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(LANES)
GAUSS = np.array([((_NODES + 1) / 2, _WEIGHTS / 2)], _Rule)
"""Points and weights on [0, 1]."""


class Arc(NamedTuple):
    """The lower part of a circle, between two abscissae."""

    x: float
    y: float
    radius: float
    start: float
    end: float


@kernel
def empty_panels(cells: Cells, slices: int, corners: int) -> Records:
    """Return room for any arc, or any polyline of so many corners, cut into `slices` or more."""
    layers = len(cells.table) // (len(cells.edges) - 1)
    return np.zeros(slices // LANES + 2 * len(cells.table) + corners * layers + 2, Panel)


@inner
def cut_arc(cells: Cells, arc: Arc, slices: int, panels: Records) -> int:
    """Cut an arc that lies under the ground into at least `slices`, and return their number."""
    upper = half_tangent(arc, arc.start)
    density = slices / LANES / (upper - half_tangent(arc, arc.end))
    column, count = column_at(cells.edges, arc.start), 0
    left, sliver = arc.start, 1e-10 * (arc.end - arc.start)
    while left < arc.end and column < len(cells.edges) - 1:
        right = min(cells.edges[column + 1], arc.end)
        first, last = cells.first[column], cells.first[column + 1] - 1
        while left + sliver < right:
            cell, leaves = _cell_of_arc(cells.table, arc, first, last, left + sliver)
            left = min(leaves, right)
            lower = half_tangent(arc, left)
            step = upper - lower
            if step * density > 1 + 1e-9:
                step /= np.ceil(step * density - 1e-9)
            # A counted loop would make the next piece's place wait for this one's arithmetic.
            while upper - lower > step / 2 > 1e-15:
                fill_arc_panel(eight(panels, count), cells.table, cell, arc, upper, step)
                upper, count = upper - step, count + LANES
            upper = lower
        left, column = right, column + 1
    return count


@inline
def half_tangent(arc: Arc, x: float) -> float:
    """Return tan(α/2) of the arc at `x`."""
    offset = arc.x - x
    return offset / (arc.radius + math.sqrt(max(arc.radius**2 - offset**2, 0.0)))


@inline
def span_below(arc: Arc, level: float, slope: float) -> tuple[float, float]:
    """Return between which x the circle's lower half is under the line `level + slope x`.

    Where the two do not meet, both are the x at which they come closest.
    """
    height = level + slope * arc.x - arc.y
    if slope == 0 and height < 0:  # The usual case, which needs no division.
        half = math.sqrt(max(arc.radius**2 - height**2, 0.0))
        return arc.x - half, arc.x + half
    scale = 1 + slope**2
    squared = arc.radius**2 * scale - height**2
    if squared <= 0:
        nearest = arc.x + slope * arc.radius / math.sqrt(scale)
        return (nearest, nearest) if height < 0 else (-np.inf, np.inf)
    root = math.sqrt(squared)
    left, right = (-slope * height - root) / scale, (-slope * height + root) / scale
    return (
        arc.x + left if height + slope * left <= 0 else -np.inf,
        arc.x + right if height + slope * right <= 0 else np.inf,
    )


@inline
def _cell_of_arc(table: Records, arc: Arc, first: int, last: int, x: float) -> tuple[int, float]:
    """Return which of a column's cells the arc is in at `x`, and where it would leave that cell."""
    cell, stop = first, np.inf
    while cell < last:
        below = table[cell + 1]
        enters, leaves = span_below(arc, below.top_level, below.top_slope)
        if not enters <= x < leaves:
            return cell, min(enters, stop) if x < enters < leaves else stop
        cell, stop = cell + 1, leaves
    return cell, stop


@inline
def arc_panel(radius: float, upper: float, step: float) -> tuple[Lanes, Lanes, Lanes]:
    """Return sin α, cos α and the widths of the slices from tan(α/2) = `upper`, `step` down."""
    gauss = eight(GAUSS, 0)
    tangent = upper - step * gauss.point
    double = 2.0 / (1.0 + tangent * tangent)
    cos = double - 1.0
    return tangent * double, cos, (radius * step) * gauss.weight * double * cos


@small_part
def fill_arc_panel(
    s: Panel, table: Records, cell: int, arc: Arc, upper: float, step: float
) -> None:
    """Fill a panel in one cell with the slices of an arc from tan(α/2) = `upper`, `step` down."""
    sin, cos, b = arc_panel(arc.radius, upper, step)
    x, y = arc.x - arc.radius * sin, arc.y - arc.radius * cos
    _fill_panel(s, table[cell], cell, x, y, b, sin, cos)
    s.upper, s.step = upper, step


@small_part
def _fill_panel(
    s: Panel, cell: Cell, number: int, x: Lanes, y: Lanes, b: Lanes, sin: Lanes, cos: Lanes
) -> None:
    s.x, s.y, s.b, s.sin_alpha, s.cos_alpha = x, y, b, sin, cos
    s.W, s.u = b * value_at(cell.sigma_v, x, y), value_at(cell.u, x, y)
    s.c, s.tan_phi, s.cell = value_at(cell.c, x, y), cell.tan_phi, number


@part
def cut_polyline(
    cells: Cells, base: float, points: Floats, start: float, slices: int, panels: Records
) -> int:
    """Cut a polyline from x = `start` to its end into at least `slices`, and return how many."""
    edges, end, gauss = cells.edges, points[-1, 0], eight(GAUSS, 0)
    density, sliver = slices / LANES / (end - start), 1e-10 * (end - start)
    left, column, corner, count = start, column_at(edges, start), 0, 0
    while corner < len(points) - 1 and column < len(edges) - 1:
        right = min(points[corner + 1, 0], edges[column + 1])
        level, slope = piece_of(points, corner)
        while right > left + sliver:
            stop = right
            for below in range(cells.first[column] + 1, cells.first[column + 1]):
                top = cells.table[below]
                crossing = (top.top_level - level) / (slope - top.top_slope)
                if left + sliver < crossing < stop:
                    stop = crossing
            middle = (left + stop) / 2
            cell = _cell_at(cells, base, column, middle, level + slope * middle)
            parts = max(1, math.ceil((stop - left) * density - 1e-9))
            step, secant = (stop - left) / parts, math.sqrt(1 + slope * slope)
            b, sin, cos = step * gauss.weight, spread(-slope / secant), spread(1 / secant)
            for each in range(parts):
                x = left + step * (each + gauss.point)
                y = level + slope * x
                _fill_panel(eight(panels, count), cells.table[cell], cell, x, y, b, sin, cos)
                count += LANES
            left = stop
        if points[corner + 1, 0] <= edges[column + 1]:
            corner += 1
        else:
            column += 1
    return count


@small_part
def piece_of(points: Floats, corner: int) -> tuple[float, float]:
    """Return the value at x = 0 and the slope of the piece that starts at a corner."""
    run = points[corner + 1, 0] - points[corner, 0]
    slope = (points[corner + 1, 1] - points[corner, 1]) / run
    return points[corner, 1] - slope * points[corner, 0], slope


@small_part
def _cell_at(cells: Cells, base: float, column: int, x: float, y: float) -> int:
    """Return the cell that holds a point; on a boundary, the weaker of the two."""
    found = cells.first[column]
    for below in range(found + 1, cells.first[column + 1]):
        cell = cells.table[below]
        top = cell.top_level + cell.top_slope * x
        if top < y - ON_BOUNDARY or top < base + ON_BOUNDARY:
            break
        if top > y + ON_BOUNDARY or _tau(cell, x, y) < _tau(cells.table[found], x, y):
            found = below
    return found


@small_part
def _tau(cell: Cell, x: float, y: float) -> float:
    effective = value_at(cell.sigma_v, x, y) - value_at(cell.u, x, y)
    return value_at(cell.c, x, y) + effective * cell.tan_phi


@inner
def polar_moment(cells: Cells, arc: Arc, panels: Records, count: int, added_weight: float) -> float:
    """Return the soil's moment of inertia about the circle's centre, t·m² per metre.

    `added_weight` joins every unit weight: that of water, where the cells hold buoyant weights.
    """
    moment = spread(0.0)
    for at in range(0, count, LANES):
        s = eight(panels, at)
        run, lower = s.x - arc.x, s.y - arc.y
        for number in range(s.cell, cells.first[cells.table[s.cell].column] - 1, -1):
            cell = cells.table[number]
            upper = cell.top_level - arc.y + cell.top_slope * s.x
            squared = run * run + (upper * (upper + lower) + lower * lower) / 3.0
            moment += (added_weight + cell.gamma) * s.b * (upper - lower) * squared
            lower = upper
    return total(moment) / GRAVITY
