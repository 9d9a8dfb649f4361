"""A section as trapezoids, in each of which stress, pore pressure and cohesion are linear."""

from typing import NamedTuple

import numpy as np

from mechanics.compiled.kernel import inner, kernel
from mechanics.ground.section import Columns
from mechanics.ground.soil import (
    COHESION,
    GRADIENT,
    MOIST_WEIGHT,
    PORE_RATIO,
    SATURATED_WEIGHT,
    TAN_FRICTION,
)
from mechanics.quantities import Floats, Ints

# The columns of `Cells.table`. A field f is  f_0 + f_X x + f_Y y;  the cell's top is
# TOP_0 + TOP_X x;  STRESS is the total vertical stress, so STRESS_Y is minus the unit weight.
TOP_0, TOP_X, LAYER, FRICTION = range(4)
STRESS_0, STRESS_X, STRESS_Y = range(4, 7)
PORE_0, PORE_X, PORE_Y = range(7, 10)
COHESION_0, COHESION_X, COHESION_Y = range(10, 13)
_CELL_COLUMNS = 13
_THIN = 1e-9

Line = tuple[float, float]
"""Value at x = 0, and slope."""


class Cells(NamedTuple):
    """The trapezoids of a section for one sample of its soils."""

    edges: Floats
    """x of the columns' edges."""
    first: Ints
    """Column j holds the cells `first[j]` to `first[j + 1] - 1`, from the top down."""
    table: Floats
    """A row for each cell. The lowest cell of a column has no bottom."""


@kernel
def empty_cells(columns: Columns) -> Cells:
    """Return room for the cells of a section with so many columns and layers."""
    layers, count, _ = columns.tops.shape
    table = np.zeros((count * (layers + 1), _CELL_COLUMNS))
    return Cells(columns.edges, np.zeros(count + 1, dtype=np.int64), table)


@inner
def fill_cells(columns: Columns, soils: Floats, water_weight: float, cells: Cells) -> None:
    """Fill `cells` from one sample's soil table, which has a row for each layer."""
    for column in range(len(columns.edges) - 1):
        cells.first[column + 1] = _fill_column(columns, column, soils, water_weight, cells)


@inner
def _fill_column(
    columns: Columns, column: int, soils: Floats, water_weight: float, cells: Cells
) -> int:
    left, right = columns.edges[column], columns.edges[column + 1]
    middle, layers = (left + right) / 2, len(soils)
    water = _line(left, right, columns.water[column])
    level = water[0] + water[1] * middle
    cell = start = cells.first[column]
    for layer in range(layers):
        top = _line(left, right, columns.tops[layer, column])
        upper = top[0] + top[1] * middle
        lower = -np.inf
        if layer + 1 < layers:
            lower = (columns.tops[layer + 1, column, 0] + columns.tops[layer + 1, column, 1]) / 2
        for wet in (False, True):
            if (min(upper, level) - lower if wet else upper - max(lower, level)) > _THIN:
                roof = water if wet and level < upper else top
                load = _stress_on(cells.table, cell, start, roof, water, water_weight * wet)
                _fill_cell(cells.table[cell], soils[layer], wet, roof, load, top)
                _fill_pore(cells.table[cell], soils[layer, PORE_RATIO], water, water_weight * wet)
                cells.table[cell, LAYER] = layer
                cell += 1
    return cell


@inner
def _line(left: float, right: float, sides: Floats) -> Line:
    slope = (sides[1] - sides[0]) / (right - left)
    return sides[0] - slope * left, slope


@inner
def _stress_on(table: Floats, cell: int, start: int, roof: Line, water: Line, pond: float) -> Line:
    """Return the vertical stress along a cell's top: of ponded water, or of the cell above."""
    if cell == start:
        return pond * (water[0] - roof[0]), pond * (water[1] - roof[1])
    above = table[cell - 1]
    return (
        above[STRESS_0] + above[STRESS_Y] * roof[0],
        above[STRESS_X] + above[STRESS_Y] * roof[1],
    )


@inner
def _fill_cell(cell: Floats, soil: Floats, wet: bool, roof: Line, load: Line, top: Line) -> None:
    weight = soil[SATURATED_WEIGHT] if wet else soil[MOIST_WEIGHT]
    cell[TOP_0], cell[TOP_X] = roof
    cell[FRICTION] = soil[TAN_FRICTION]
    cell[STRESS_0] = load[0] + weight * roof[0]
    cell[STRESS_X] = load[1] + weight * roof[1]
    cell[STRESS_Y] = -weight
    cell[COHESION_0] = soil[COHESION] + soil[GRADIENT] * top[0]
    cell[COHESION_X] = soil[GRADIENT] * top[1]
    cell[COHESION_Y] = -soil[GRADIENT]


@inner
def _fill_pore(cell: Floats, ratio: float, water: Line, water_weight: float) -> None:
    if ratio > 0:
        for term in range(3):
            cell[PORE_0 + term] = ratio * cell[STRESS_0 + term]
    else:
        cell[PORE_0], cell[PORE_X] = water_weight * water[0], water_weight * water[1]
        cell[PORE_Y] = -water_weight
