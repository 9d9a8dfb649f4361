"""Cutting the mass above a polyline into slices, as `slices.cut_arc` does above a circle."""

import math

from mechanics.compiled.kernel import part, small_part
from mechanics.compiled.lanes import LANES, load, spread
from mechanics.ground.cells import COHESION_0, FRICTION, PORE_0, STRESS_0, TOP_0, TOP_X
from mechanics.quantities import Floats
from mechanics.slip.face import Face
from mechanics.slip.slices import GAUSS, column_at, store_panel

ON_BOUNDARY = 1e-6
"""A surface this close to a boundary, in m, runs along it, and through the weaker of its soils."""


@part
def cut_polyline(face: Face, corners: int, start: float, slices: int) -> int:
    """Cut the face's polyline from `start` to its end into at least `slices`; return how many."""
    points, edges = face.points, face.cells.edges
    end = points[corners - 1, 0]
    density, sliver = slices / LANES / (end - start), 1e-10 * (end - start)
    left, column, corner, count = start, column_at(edges, start), 0, 0
    while corner < corners - 1 and column < len(edges) - 1:
        right = min(points[corner + 1, 0], edges[column + 1])
        level, slope = piece_of(points, corner)
        while right > left + sliver:
            stop = _next_boundary(face, column, level, slope, left + sliver, right)
            middle = (left + stop) / 2
            cell = _cell_at(face, column, middle, level + slope * middle)
            count = _cut_piece(face, cell, level, slope, left, stop, density, count)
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
def _next_boundary(
    face: Face, column: int, level: float, slope: float, left: float, right: float
) -> float:
    cells, stop = face.cells.table, right
    for cell in range(face.cells.first[column] + 1, face.cells.first[column + 1]):
        crossing = (cells[cell, TOP_0] - level) / (slope - cells[cell, TOP_X])
        if left < crossing < stop:
            stop = crossing
    return stop


@small_part
def _cell_at(face: Face, column: int, x: float, y: float) -> int:
    cells, cell = face.cells.table, face.cells.first[column]
    for below in range(cell + 1, face.cells.first[column + 1]):
        top = cells[below, TOP_0] + cells[below, TOP_X] * x
        if top < y - ON_BOUNDARY or top < face.base + ON_BOUNDARY:
            break
        if top > y + ON_BOUNDARY or _strength(cells, below, x, y) < _strength(cells, cell, x, y):
            cell = below
    return cell


@small_part
def _strength(cells: Floats, cell: int, x: float, y: float) -> float:
    row = cells[cell]
    effective = _value(row, STRESS_0, x, y) - _value(row, PORE_0, x, y)
    return _value(row, COHESION_0, x, y) + effective * row[FRICTION]


@small_part
def _value(row: Floats, field: int, x: float, y: float) -> float:
    return row[field] + row[field + 1] * x + row[field + 2] * y


@small_part
def _cut_piece(
    face: Face,
    cell: int,
    level: float,
    slope: float,
    left: float,
    right: float,
    density: float,
    count: int,
) -> int:
    panels = max(1, math.ceil((right - left) * density - 1e-9))
    step, secant = (right - left) / panels, math.sqrt(1 + slope * slope)
    width, sin, cos = step * load(GAUSS, 1, 0), spread(-slope / secant), spread(1 / secant)
    for panel in range(panels):
        x = left + step * (panel + load(GAUSS, 0, 0))
        y = level + slope * x
        store_panel(face.cells.table, cell, x, y, width, sin, cos, face.table, count)
        count += LANES
    return count
