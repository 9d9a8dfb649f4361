"""A layered section as polygons to mesh, with its loads."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from mechanics.fem.loads import edge_forces
from mechanics.fem.mesh import CLOSE, Mesh
from mechanics.fem.mesher import Refinement, element_area
from mechanics.fem.polygons import tolerance_of
from mechanics.ground.section import Columns
from mechanics.quantities import Floats

_ELEMENTS_IN_HEIGHT = 12
_ELEMENTS_IN_LOAD = 10
_MOST_AT_THE_FACE = 1200
_MOST_ALONG_BEDS = 150


def layer_outlines(columns: Columns, base: float) -> dict[int, shapely.Geometry]:
    """Return the polygons of each layer that has any thickness, by its number."""
    tops = np.maximum(columns.tops, base)
    tops = np.concatenate([tops, np.full_like(tops[:1], base)])
    tolerance = CLOSE * max(np.ptp(columns.edges), np.ptp(tops))
    for above, top in zip(tops[:-2], tops[1:-1], strict=True):
        np.copyto(top, above, where=above - top < 4 * tolerance)
    x = np.column_stack([columns.edges[:-1], columns.edges[1:]])
    outlines = {}
    for layer, (top, foot) in enumerate(zip(tops[:-1], tops[1:], strict=True)):
        corners = np.dstack([np.hstack([x, x[:, ::-1]]), np.hstack([foot, top[:, ::-1]])])
        pieces = shapely.polygons(corners[(top > foot).any(axis=1)])
        if len(pieces):
            outlines[layer] = shapely.union_all(pieces).simplify(tolerance / 4)
    return outlines


def beds_between(outlines: Sequence[shapely.Geometry]) -> shapely.Geometry:
    """Return the boundaries between layers."""
    whole = shapely.union_all(outlines)
    inside = whole.buffer(-10 * tolerance_of([whole]))
    return shapely.union_all(shapely.boundary(outlines[:-1])).intersection(inside)


def ground_line(columns: Columns) -> Floats:
    """Return the points of the ground's surface, two for each column."""
    return np.column_stack([np.repeat(columns.edges, 2)[1:-1], columns.tops[0].ravel()])


def depths_in_layers(columns: Columns, points: Floats, layers: np.ndarray) -> Floats:
    """Return how far each point lies under the top of its layer."""
    column = np.searchsorted(columns.edges[1:-1], points[:, 0])
    share = (points[:, 0] - columns.edges[column]) / np.diff(columns.edges)[column]
    left, right = columns.tops[layers, column].T
    return np.maximum(left + share * (right - left) - points[:, 1], 0.0)


def slope_refinements(
    ground: Floats, beds: shapely.Geometry, strips: Sequence[tuple[float, float]], fineness: float
) -> list[Refinement]:
    """Return finer zones where a slip can start: under the faces, at their feet, and under loads.

    A slip along one of the `beds`, the boundaries between layers, needs thin elements there too.
    Sizes follow the slope's height and each load's width, times `fineness`.
    """
    height, refinements = float(np.ptp(ground[:, 1])), []
    run, rise = np.abs(np.diff(ground, axis=0)).T
    if height > 0:
        steepness = np.arctan2(rise, run) * (np.hypot(run, rise) > 1e-6 * height)
        mean = np.average(steepness, weights=rise)
        pieces = np.stack([ground[:-1], ground[1:]], axis=1)[steepness >= mean / 3]
        face = shapely.line_merge(shapely.multilinestrings(pieces)).simplify(height / 50)
        zone = face.buffer(height / 2)
        crowded = math.sqrt(zone.area / 2 / _MOST_AT_THE_FACE / element_area(1.0, "tri6"))
        size = fineness * max(height / _ELEMENTS_IN_HEIGHT, crowded)
        near = beds.intersection(face.buffer(height))
        thin = max(size * 0.4, fineness * near.length / _MOST_ALONG_BEDS)
        refinements += [Refinement(zone, size), Refinement(near, thin)]
        for part in shapely.get_parts(face):
            foot = min(part.coords, key=lambda point: point[1])
            refinements += [Refinement([foot], size / 3, size)]
    for left, right in strips:
        size = fineness * (right - left) / _ELEMENTS_IN_LOAD
        for x in (left, right):
            end = [(x, np.interp(x, *ground.T))]
            refinements += [Refinement(end, size, (right - left) / 2), Refinement(end, size / 4)]
    return refinements


def strip_forces(mesh: Mesh, left: float, right: float) -> Floats:
    """Return the nodal forces of 1 kPa on the ground's plan between two of its nodes."""
    edges = mesh.boundary()
    start, end = mesh.nodes[edges[:, 0], 0], mesh.nodes[edges[:, 1], 0]
    middle = (start + end) / 2
    edges = edges[(start - end > mesh.tolerance) & (middle > left) & (middle < right)]
    return edge_forces(mesh, edges, 1.0) * [0.0, 1.0]
