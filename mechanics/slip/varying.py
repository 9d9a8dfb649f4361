"""Giving slices the values of soils that vary in space, by bilinear interpolation."""

from mechanics.compiled.kernel import part, small_part
from mechanics.ground import soil
from mechanics.ground.cells import LAYER, STRESS_Y, TOP_0, TOP_X
from mechanics.quantities import Floats
from mechanics.slip.face import (
    ACROSS,
    COUPLE,
    INERTIA,
    OFFSET,
    ORIGIN_X,
    ORIGIN_Y,
    STEP_X,
    STEP_Y,
    UP,
    Face,
    level_at,
)
from mechanics.slip.slices import (
    CELL,
    COHESION,
    PORE_PRESSURE,
    TAN_FRICTION,
    WEIGHT,
    WIDTH,
    X,
    Y,
)


@part
def vary_slices(face: Face, count: int) -> None:
    """Put the fields' values in place of the soils' own, in slices that carry no load yet."""
    table, column, heavy = face.table, 0, False
    for layer in range(len(face.grids)):
        grids = face.grids[layer]
        heavy |= grids[soil.MOIST_WEIGHT, ACROSS] + grids[soil.SATURATED_WEIGHT, ACROSS] > 0
    for at in range(count):
        cell, x, y = int(table[CELL, at]), table[X, at], table[Y, at]
        while face.cells.first[column + 1] <= cell:
            column += 1
        if heavy:
            _vary_weight(face, column, at)
        layer = int(face.cells.table[cell, LAYER])
        table[TAN_FRICTION, at] = _property(face, layer, soil.TAN_FRICTION, x, y)
        table[COHESION, at] = _property(face, layer, soil.COHESION, x, y)
        if face.soils[layer, soil.GRADIENT] > 0:
            depth = level_at(face.cells.edges, face.tops[layer], column, x) - y
            table[COHESION, at] += depth * _property(face, layer, soil.GRADIENT, x, y)
        if face.soils[layer, soil.PORE_RATIO] > 0:
            stress = table[WEIGHT, at] / table[WIDTH, at]
            table[PORE_PRESSURE, at] = stress * _property(face, layer, soil.PORE_RATIO, x, y)


@small_part
def _vary_weight(face: Face, column: int, at: int) -> None:
    """Add what the soil over one slice weighs beyond its mean, in steps of two nodes."""
    table, cells = face.table, face.cells.table
    x, y = table[X, at], table[Y, at]
    water = level_at(face.cells.edges, face.water, column, x)
    for cell in range(int(table[CELL, at]), face.cells.first[column] - 1, -1):
        top = cells[cell, TOP_0] + cells[cell, TOP_X] * x
        weight = soil.SATURATED_WEIGHT if (y + top) / 2 < water else soil.MOIST_WEIGHT
        grid = face.grids[int(cells[cell, LAYER]), weight]
        while grid[ACROSS] > 0 and y < top:
            upper = min(y + 2 * grid[STEP_Y], top)
            excess = _sampled(grid, face.nodes, x, (y + upper) / 2) + cells[cell, STRESS_Y]
            extra = excess * (upper - y) * table[WIDTH, at]
            table[WEIGHT, at] += extra
            table[INERTIA, at] += face.seismic * extra
            table[COUPLE, at] += face.seismic * extra * ((y + upper) / 2 - table[Y, at])
            y = upper
        y = top


@small_part
def _property(face: Face, layer: int, name: int, x: float, y: float) -> float:
    grid = face.grids[layer, name]
    return _sampled(grid, face.nodes, x, y) if grid[ACROSS] > 0 else face.soils[layer, name]


@small_part
def _sampled(grid: Floats, nodes: Floats, x: float, y: float) -> float:
    across, right = _between((x - grid[ORIGIN_X]) / grid[STEP_X], grid[ACROSS])
    up, upper = _between((y - grid[ORIGIN_Y]) / grid[STEP_Y], grid[UP])
    near = int(grid[OFFSET]) + across * int(grid[UP]) + up
    far = near + int(grid[UP])
    first = nodes[near] + upper * (nodes[near + 1] - nodes[near])
    return first + right * (nodes[far] + upper * (nodes[far + 1] - nodes[far]) - first)


@small_part
def _between(place: float, count: float) -> tuple[int, float]:
    """Return the node before a place on one axis, and the share of the way to the next."""
    inside = min(place, count - 1) if place > 0 else 0.0
    node = int(min(inside, count - 2))
    return node, inside - node
