"""Structured meshes of four-sided blocks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike

from mechanics.fem.mesh import Mesh, check_count, from_corners, merged
from mechanics.fem.shapes import shape_of
from mechanics.quantities import Floats, Ints


@dataclass(frozen=True)
class Block:
    """A quadrilateral. Blocks that touch must be divided alike along what they share."""

    corners: ArrayLike
    """Lower left, lower right, upper right, upper left."""
    across: ArrayLike
    """A number of equal divisions, or the dividing lines as shares from 0 to 1."""
    up: ArrayLike
    region: int = 0

    def grid(self) -> Floats:
        """Return the corners of the elements, indexed by row, column and direction."""
        s, t = _shares(self.across)[None, :, None], _shares(self.up)[:, None, None]
        check_count((s.size - 1) * (t.size - 1))
        a, b, c, d = np.asarray(self.corners, dtype=np.float64)
        return (1 - t) * (a + s * (b - a)) + t * (d + s * (c - d))


def mapped_mesh(blocks: Sequence[Block], element: str = "quad8") -> Mesh:
    """Return the mesh of some blocks. For triangles, each quadrilateral is cut in two."""
    return mesh_of_grids([b.grid() for b in blocks], [b.region for b in blocks], element)


def grid_mesh(xs: ArrayLike, ys: ArrayLike, element: str = "quad8") -> Mesh:
    """Return the mesh of a rectangle, divided at these coordinates."""
    return mesh_of_grids([np.stack(np.meshgrid(np.ravel(xs), np.ravel(ys)), -1)], [0], element)


def mesh_of_grids(grids: Sequence[Floats], regions: Sequence[int], element: str) -> Mesh:
    """Return the mesh of any grids of points, each indexed by row, column and direction."""
    starts = np.cumsum([0] + [grid.size // 2 for grid in grids])
    quads = [start + _quadrilaterals(grid) for start, grid in zip(starts, grids, strict=False)]
    nodes = np.vstack([grid.reshape(-1, 2) for grid in grids]).astype(np.float64)
    tolerance = 1e-9 * np.ptp(nodes, axis=0).max()
    cells = merged(nodes, tolerance)[np.vstack(quads)]
    region = np.repeat(regions, [len(each) for each in quads])
    if shape_of(element).corners == 3:
        cells, region = cells[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3), np.repeat(region, 2)
    mesh = from_corners(nodes, cells, region, element)
    _refuse_hanging_nodes(mesh, tolerance)
    return mesh


def _shares(divisions: ArrayLike) -> Floats:
    given = np.asarray(divisions, dtype=np.float64)
    return given if given.ndim else np.linspace(0, 1, int(given) + 1)


def _quadrilaterals(grid: Floats) -> Ints:
    at = np.arange(grid.size // 2).reshape(grid.shape[:2])
    return np.stack([at[:-1, :-1], at[:-1, 1:], at[1:, 1:], at[1:, :-1]], -1).reshape(-1, 4)


def _refuse_hanging_nodes(mesh: Mesh, tolerance: float) -> None:
    edges = mesh.boundary()[:, :2]
    ends = np.unique(edges)
    lines = shapely.STRtree(shapely.linestrings(mesh.nodes[edges]))
    end, edge = lines.query(shapely.points(mesh.nodes[ends]), "dwithin", tolerance)
    hanging = ends[end][(edges[edge] != ends[end, None]).all(axis=1)]
    if len(hanging):
        x, y = mesh.nodes[hanging[0]]
        raise ValueError(f"blocks that touch are divided differently at ({x:g}, {y:g})")
