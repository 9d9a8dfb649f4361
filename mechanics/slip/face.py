"""A slope as kernels see it: turned so that the mass moves towards +x, with x = 0 at the rear."""

from typing import NamedTuple

import numpy as np

from mechanics.compiled.kernel import kernel, small_part
from mechanics.compiled.lanes import LANES
from mechanics.ground.cells import Cells, empty_cells, fill_cells
from mechanics.ground.section import Columns
from mechanics.quantities import Floats
from mechanics.slip.slices import SLICE_ROWS, column_at

METHODS = ("ordinary", "bishop", "janbu", "janbu-corrected", "spencer", "morgenstern-price")
ORDINARY, BISHOP, JANBU, JANBU_CORRECTED, SPENCER, MORGENSTERN_PRICE = range(6)

# More rows of a slice table. THRUST is the horizontal load, and INERTIA its seismic part. COUPLE is
# the clockwise moment of a slice's loads about its base. SHAPE is the interslice function at the
# slice's front, and SHEAR the gain in interslice shear from its rear to its front.
INERTIA, THRUST, COUPLE, SHAPE, SHEAR = range(SLICE_ROWS, SLICE_ROWS + 5)
_ROWS = SLICE_ROWS + 5

# The columns of `Faces.actions`, of `Faces.loads` and of `Faces.grids`, and the rows of a path.
SEISMIC, WATER_WEIGHT, CRACK_DEPTH, CRACK_WATER = range(4)
PRESSURE, FORCE = range(2)
OFFSET, ACROSS, UP, ORIGIN_X, ORIGIN_Y, STEP_X, STEP_Y = range(7)
ALONG, PATH_X, PATH_Y = range(3)


class Faces(NamedTuple):
    """One face of a slope, for every sample of a batch."""

    columns: Columns
    path: Floats
    """The ground's corners, and the distance along it to each."""
    base: float
    method: int
    slices: int
    grids: Floats
    """Where a field's nodes lie, by layer and column of the soil table. ACROSS is 0 for none."""
    soils: Floats
    """This and those below are indexed by sample first."""
    actions: Floats
    loads: Floats
    """The pressure on each column, and the line load on its rear edge."""
    nodes: Floats
    """The values of every field."""


class Face(NamedTuple):
    """One sample of `Faces`, with room to work in."""

    cells: Cells
    tops: Floats
    water: Floats
    path: Floats
    grids: Floats
    soils: Floats
    loads: Floats
    nodes: Floats
    points: Floats
    """The corners (x, y) of the surface in hand; for a circle, its two ends."""
    table: Floats
    base: float
    method: int
    seismic: float
    water_weight: float
    crack_depth: float
    crack_water: float
    wetted: bool
    """Whether water can press on the mass from outside: a pond, or a crack."""
    loaded: bool
    """Whether slices carry anything but the weight of uniform soils."""


@kernel
def face_of(faces: Faces, sample: int, corners: int | np.int64, method: int) -> Face:
    """Return one sample, with room for any circle, or any polyline of so many corners."""
    columns, soils, actions = faces.columns, faces.soils[sample], faces.actions[sample]
    cells = empty_cells(columns)
    fill_cells(columns, soils, actions[WATER_WEIGHT], cells)
    pieces = 2 * len(cells.table) + corners * (len(soils) + 1)
    wetted, loaded = actions[CRACK_DEPTH] > 0, actions[SEISMIC] > 0 or faces.nodes.shape[1] > 0
    for column in range(len(columns.water)):
        for side in range(2):
            wetted |= columns.water[column, side] > columns.tops[0, column, side]
        loaded |= faces.loads[sample, column, PRESSURE] + faces.loads[sample, column, FORCE] > 0
    return Face(
        cells,
        columns.tops,
        columns.water,
        faces.path,
        faces.grids,
        soils,
        faces.loads[sample],
        faces.nodes[sample],
        np.zeros((corners, 2)),
        np.zeros((_ROWS, faces.slices + LANES * (pieces + 1))),
        faces.base,
        method,
        actions[SEISMIC],
        actions[WATER_WEIGHT],
        actions[CRACK_DEPTH],
        actions[CRACK_WATER],
        wetted,
        loaded or wetted,
    )


@small_part
def ground_point(path: Floats, along: float) -> tuple[float, float, int]:
    """Return x and y at a distance along the ground, and the corner before that point."""
    at = column_at(path[ALONG], along)
    share = (along - path[ALONG, at]) / (path[ALONG, at + 1] - path[ALONG, at])
    x = path[PATH_X, at] + share * (path[PATH_X, at + 1] - path[PATH_X, at])
    return x, path[PATH_Y, at] + share * (path[PATH_Y, at + 1] - path[PATH_Y, at]), at


@small_part
def level_at(edges: Floats, sides: Floats, column: int, x: float) -> float:
    """Return the elevation at `x` of a line that is given at both sides of each column."""
    share = (x - edges[column]) / (edges[column + 1] - edges[column])
    return sides[column, 0] + share * (sides[column, 1] - sides[column, 0])


@small_part
def line_in(edges: Floats, sides: Floats, column: int) -> tuple[float, float]:
    """Return such a line's value at x = 0, and its slope, in one column."""
    slope = (sides[column, 1] - sides[column, 0]) / (edges[column + 1] - edges[column])
    return sides[column, 0] - slope * edges[column], slope
