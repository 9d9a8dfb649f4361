"""The mound and the ground on the harbour side, as a layered section of buoyant soil."""

from typing import NamedTuple

import numpy as np

from mechanics.breakwater.body import Body
from mechanics.compiled.kernel import kernel
from mechanics.ground.cells import Cells, empty_cells, fill_cells
from mechanics.ground.section import NO_WATER, Columns
from mechanics.quantities import Floats
from mechanics.slip.slices import empty_slices

REACH = 4.0
"""Circles leave the seabed within so many times the length from the seaward face to the toe."""
_SLIVER = 1e-6
"""In caisson widths: what a berm, a mound or a layer of no size is given."""


class Foundation(NamedTuple):
    """One sample's section, with room for the slices of one circle."""

    cells: Cells
    """Its columns are under the caisson, the berm, the slope and the seabed."""
    depths: Floats
    """Below the base, of the seabed and of each layer's bottom."""
    slices: Floats


@kernel
def foundation(body: Body, boundaries: Floats, soils: Floats) -> Foundation:
    """Build the section of one sample."""
    sliver = _SLIVER * body.width
    depths = np.empty(len(boundaries))
    for layer in range(len(depths)):
        depths[layer] = max(boundaries[layer], (depths[layer - 1] if layer else 0.0) + sliver)
    edges = np.zeros(5)
    edges[1] = body.width
    edges[2] = edges[1] + max(body.berm, sliver)
    edges[3] = edges[2] + body.side_slope * depths[0]
    edges[4] = edges[3] * (1 + REACH) + 2 * depths[-1]
    tops = np.zeros((len(soils), 4, 2))
    tops[0, 2, 1] = tops[0, 3, 0] = tops[0, 3, 1] = -depths[0]
    for layer in range(len(depths)):
        for column in range(4):
            tops[layer + 1, column, 0] = tops[layer + 1, column, 1] = -depths[layer]
    columns = Columns(edges, tops, np.full((4, 2), NO_WATER))
    cells = empty_cells(columns)
    fill_cells(columns, soils, 0.0, cells)
    return Foundation(cells, depths, empty_slices(cells, 0))
