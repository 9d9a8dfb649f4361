"""Cutting the mass above a slip circle into slices. The mass moves towards +x.

The arc is first split wherever it enters another cell, so no slice straddles a corner of the
ground, a layer boundary or the water table. Each piece gets one or more panels of eight slices,
whose widths and sampling points are those of Gauss's rule in tan(α/2). That needs no
trigonometry, and a single panel is closer to the limit than a hundred equal slices.
"""

import math
from typing import NamedTuple

import numpy as np

from mechanics.compiled.kernel import inline, inner, kernel
from mechanics.compiled.lanes import LANES, Lanes, load, store
from mechanics.ground.cells import (
    COHESION_0,
    FRICTION,
    PORE_0,
    STRESS_0,
    TOP_0,
    TOP_X,
    Cells,
)
from mechanics.quantities import Floats

# The rows of a slice table. X, Y, PORE_PRESSURE and COHESION are at the slice's base; the base's
# inclination α is positive where it falls towards +x; WEIGHT includes ponded water.
X, Y, WIDTH, SIN, COS, WEIGHT, PORE_PRESSURE, COHESION, TAN_FRICTION, CELL = range(10)
SLICE_ROWS = 10

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(LANES)
GAUSS = np.array([(_NODES + 1) / 2, _WEIGHTS / 2])
"""Points and weights on [0, 1]."""


class Arc(NamedTuple):
    """The lower part of a circle, between two abscissae."""

    x: float
    y: float
    radius: float
    start: float
    end: float


@kernel
def empty_slices(cells: Cells, slices: int) -> Floats:
    """Return a table with room for any arc through `cells`, cut into `slices` or more."""
    return np.zeros((SLICE_ROWS, slices + LANES * (2 * len(cells.table) + 1)))


@inner
def cut_arc(cells: Cells, arc: Arc, slices: int, table: Floats) -> int:
    """Cut an arc that lies under the ground into at least `slices`, and return their number."""
    upper = half_tangent(arc, arc.start)
    density = slices / LANES / (upper - half_tangent(arc, arc.end))
    column, count = column_at(cells.edges, arc.start), 0
    left, sliver = arc.start, 1e-10 * (arc.end - arc.start)
    while left < arc.end and column < len(cells.edges) - 1:
        right = min(cells.edges[column + 1], arc.end)
        first, last = cells.first[column], cells.first[column + 1] - 1
        while left + sliver < right:
            cell, leaves = _visit(cells.table, arc, first, last, left + sliver)
            leaves = min(leaves, right)
            lower = half_tangent(arc, leaves)
            count = _cut_piece(cells.table, cell, arc, upper, lower, density, table, count)
            left, upper = leaves, lower
        left, column = right, column + 1
    return count


@inline
def column_at(edges: Floats, x: float) -> int:
    """Return the column that reaches from `x` to the right."""
    low, high = 0, len(edges) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if edges[middle] <= x else (low, middle)
    return low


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
def _visit(table: Floats, arc: Arc, first: int, last: int, x: float) -> tuple[int, float]:
    """Return which of a column's cells the arc is in at `x`, and where it would leave that cell."""
    cell, stop = first, np.inf
    while cell < last:
        enters, leaves = span_below(arc, table[cell + 1, TOP_0], table[cell + 1, TOP_X])
        if not enters <= x < leaves:
            return cell, min(enters, stop) if x < enters < leaves else stop
        cell, stop = cell + 1, leaves
    return cell, stop


@inline
def _cut_piece(
    cells: Floats,
    cell: int,
    arc: Arc,
    upper: float,
    lower: float,
    density: float,
    table: Floats,
    count: int,
) -> int:
    step = upper - lower
    if step * density > 1 + 1e-9:
        step /= np.ceil(step * density - 1e-9)
    # A counted loop would make the next piece's place in the table wait for this one's arithmetic.
    while upper - lower > step / 2 > 1e-15:
        sin, cos, width = arc_panel(arc.radius, upper, step)
        x, y = arc.x - arc.radius * sin, arc.y - arc.radius * cos
        store_panel(cells, cell, x, y, width, sin, cos, table, count)
        upper, count = upper - step, count + LANES
    return count


@inline
def arc_panel(radius: float, upper: float, step: float) -> tuple[Lanes, Lanes, Lanes]:
    """Return sin α, cos α and the widths of the slices from tan(α/2) = `upper`, `step` down."""
    tangent = upper - step * load(GAUSS, 0, 0)
    double = 2.0 / (1.0 + tangent * tangent)
    cos = double - 1.0
    return tangent * double, cos, (radius * step) * load(GAUSS, 1, 0) * double * cos


@inline
def store_panel(
    cells: Floats,
    cell: int,
    x: Lanes,
    y: Lanes,
    width: Lanes,
    sin: Lanes,
    cos: Lanes,
    table: Floats,
    at: int,
) -> None:
    """Write eight slices whose bases lie in one cell."""
    store(table, X, at, x)
    store(table, Y, at, y)
    store(table, WIDTH, at, width)
    store(table, SIN, at, sin)
    store(table, COS, at, cos)
    store(table, WEIGHT, at, width * _field(cells, cell, STRESS_0, x, y))
    store(table, PORE_PRESSURE, at, _field(cells, cell, PORE_0, x, y))
    store(table, COHESION, at, _field(cells, cell, COHESION_0, x, y))
    store(table, TAN_FRICTION, at, cells[cell, FRICTION])
    store(table, CELL, at, cell)


@inline
def _field(cells: Floats, cell: int, field: int, x: Lanes, y: Lanes) -> Lanes:
    return cells[cell, field] + cells[cell, field + 1] * x + cells[cell, field + 2] * y


@inline
def add_strip(table: Floats, count: int, left: float, right: float, pressure: float) -> None:
    """Add a vertical pressure to the slices' weights. Its ends must be edges of panels."""
    for at in range(0, count, LANES):
        if left < table[X, at + LANES // 2] < right:
            store(table, WEIGHT, at, load(table, WEIGHT, at) + pressure * load(table, WIDTH, at))
