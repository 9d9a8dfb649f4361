"""A mesh of one kind of element, and ways to find its nodes, edges and places."""

import functools
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike

from mechanics.fem.shapes import Shape, shape_of
from mechanics.quantities import Flags, Floats, Ints

MOST_ELEMENTS = 100_000
CLOSE = 2e-5
"""Points nearer than this share of the section's size are the same point."""


@dataclass(frozen=True, eq=False)
class Mesh:
    """Nodes and elements. An edge is a row of nodes (start, end, middle), with soil on its left."""

    nodes: Floats
    """x and y of each node, m."""
    cells: Ints
    """The nodes of each element, in the order of `shapes`."""
    regions: Ints
    """The region of each element."""
    element: str

    @property
    def shape(self) -> Shape:
        """The reference element."""
        return shape_of(self.element)

    @functools.cached_property
    def tolerance(self) -> float:
        """The distance within which a node lies on a line, m."""
        return CLOSE * float(np.ptp(self.nodes, axis=0).max())

    @functools.cached_property
    def points(self) -> Floats:
        """x and y of the integration points, element after element."""
        return self.at_points(self.nodes)

    @functools.cached_property
    def point_regions(self) -> Ints:
        """The region of each integration point."""
        return np.repeat(self.regions, len(self.shape.points))

    @property
    def edges(self) -> Ints:
        """Every side of every element, element after element."""
        return self.cells[:, self.shape.sides].reshape(-1, self.shape.sides.shape[1])

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The left, bottom, right and top of the nodes."""
        return (*self.nodes.min(axis=0).tolist(), *self.nodes.max(axis=0).tolist())

    @property
    def corners(self) -> Floats:
        """x and y of each element's corners."""
        return self.nodes[self.cells[:, : self.shape.corners]]

    def edge_numbers(self, edges: Ints) -> Ints:
        """Return where some edges of the boundary stand in `edges`."""
        keys = edge_keys(self.edges)
        order = np.argsort(keys)
        return order[np.searchsorted(keys, edge_keys(edges), sorter=order)]

    def at_points(self, nodal: Floats) -> Floats:
        """Interpolate columns of nodal values to the integration points."""
        values = self.shape.values(self.shape.points) @ nodal[self.cells]
        return values.reshape(-1, nodal.shape[1])

    def boundary(self, chosen: Flags | None = None) -> Ints:
        """Return the edges around the chosen elements, or around all."""
        edges = self.edges if chosen is None else self.edges[np.repeat(chosen, self.shape.corners)]
        _, first, count = np.unique(edge_keys(edges), return_index=True, return_counts=True)
        return edges[np.sort(first[count == 1])]

    def nodes_on(self, line: ArrayLike) -> Flags:
        """Return which nodes lie on a polyline, or at a single point."""
        return shapely.dwithin(geometry_of(line), shapely.points(self.nodes), self.tolerance)

    def edges_on(self, line: ArrayLike, chosen: Flags | None = None) -> Ints:
        """Return the edges of `boundary(chosen)` that lie along a polyline."""
        edges = self.boundary(chosen)
        middles = shapely.points(self.nodes[edges[:, :2]].mean(axis=1))
        along = shapely.dwithin(geometry_of(line), middles, self.tolerance)
        return edges[along & self.nodes_on(line)[edges[:, :2]].all(axis=1)]

    def pins_at(self, point: ArrayLike) -> Ints:
        """Return the nodes at a point that belong to no element."""
        return np.setdiff1d(np.flatnonzero(self.nodes_on(point)), self.cells)

    def nearest_node(self, point: ArrayLike) -> int:
        """Return the node nearest to a point."""
        return int(np.argmin(np.linalg.norm(self.nodes - np.asarray(point), axis=1)))

    def locate(self, point: ArrayLike, chosen: Flags | None = None) -> tuple[int, Floats]:
        """Return the element that holds a point, and the place in it, as a row of one."""
        target = np.asarray(point, dtype=np.float64)
        outlines = shapely.polygons(self.corners)
        distances = shapely.distance(outlines, shapely.points(target))
        distances = distances if chosen is None else np.where(chosen, distances, np.inf)
        cell = int(np.argmin(distances))
        if distances[cell] > self.tolerance:
            raise ValueError(f"the point ({target[0]:g}, {target[1]:g}) is outside the mesh")
        return cell, self.place_in(self.cells[cell], target)

    def place_in(self, cell: Ints, point: ArrayLike) -> Floats:
        """Return where a point lies in the reference element of these nodes, as a row of one."""
        nodes, place = self.nodes[cell], self.shape.nodes.mean(axis=0, keepdims=True)
        for _ in range(8):
            miss = np.asarray(point) - self.shape.values(place)[0] @ nodes
            place = place + np.linalg.solve((self.shape.slopes(place)[0] @ nodes).T, miss)
        return place

    def held_at_base_and_sides(self) -> Flags:
        """Return the usual supports: the lowest nodes fixed, and vertical ends on rollers."""
        x, y = self.nodes.T
        fixed = np.zeros(self.nodes.shape, dtype=bool)
        fixed[y < y.min() + self.tolerance] = True
        for end in (x.min(), x.max()):
            there = np.abs(x - end) < self.tolerance
            fixed[there, 0] |= np.ptp(y[there]) > self.tolerance
        return fixed


def geometry_of(line: ArrayLike) -> shapely.Geometry:
    """Return a polyline, or a single point, as shapely's."""
    points = np.asarray(line, dtype=np.float64).reshape(-1, 2)
    return shapely.LineString(points) if len(points) > 1 else shapely.Point(points[0])


def edge_keys(edges: Ints) -> Ints:
    """Return a number for each edge that is the same from either side."""
    return (edges[:, :2].min(axis=1) << 32) + edges[:, :2].max(axis=1)


def check_count(elements: float) -> None:
    """Refuse a mesh above the size limit."""
    if elements > MOST_ELEMENTS:
        raise ValueError(
            f"the mesh would have about {elements:,.0f} elements, above the limit of "
            f"{MOST_ELEMENTS:,}; use larger elements"
        )


def from_corners(nodes: Floats, corners: Ints, regions: Ints, element: str) -> Mesh:
    """Return a mesh of straight-sided elements, given their corners in either direction."""
    check_count(len(corners))
    used, cells = np.unique(corners, return_inverse=True)
    nodes, cells = nodes[used], cells.reshape(corners.shape)
    clockwise = ~shapely.is_ccw(shapely.linearrings(nodes[cells]))
    cells[clockwise] = cells[clockwise, ::-1]
    count = len(shape_of(element).nodes)
    if count > len(cells[0]):
        ends = np.stack([cells, np.roll(cells, -1, axis=1)], axis=-1).reshape(-1, 2)
        _, first, middle = np.unique(edge_keys(ends), return_index=True, return_inverse=True)
        cells = np.hstack([cells, len(nodes) + middle.reshape(cells.shape)])
        nodes = np.vstack([nodes, nodes[ends[first]].mean(axis=1)])
    if count > len(cells[0]):
        cells = np.column_stack([cells, len(nodes) + np.arange(len(cells))])
        nodes = np.vstack([nodes, nodes[cells[:, :4]].mean(axis=1)])
    return Mesh(
        np.ascontiguousarray(nodes, dtype=np.float64),
        np.ascontiguousarray(cells, dtype=np.int64),
        np.asarray(regions, dtype=np.int64),
        element,
    )


def merged(points: Floats, tolerance: float) -> Ints:
    """Return, for each point, the first of those that coincide with it."""
    places = shapely.points(points)
    point, other = shapely.STRtree(places).query(places, "dwithin", tolerance)
    first = np.arange(len(points))
    np.minimum.at(first, point, other)
    return first[first]
