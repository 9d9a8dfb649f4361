"""Nodal forces of pressures and of body forces."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from mechanics.fem.elements import Elements
from mechanics.fem.mesh import Mesh
from mechanics.quantities import Floats, Ints

Distributed = ArrayLike | Callable[[Floats, Floats], ArrayLike]
"""A number, or a function of arrays of x and y."""

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(4)


def edge_functions(count: int, at: Floats) -> tuple[Floats, Floats]:
    """Return an edge's shape functions and their slopes at places from -1 to 1, by place."""
    if count == 2:
        return np.column_stack([1 - at, 1 + at]) / 2, np.tile([-0.5, 0.5], (len(at), 1))
    values = np.column_stack([at * (at - 1) / 2, at * (at + 1) / 2, 1 - at**2])
    return values, np.column_stack([at - 0.5, at + 0.5, -2 * at])


def edge_normals(nodes: Floats, edges: Ints) -> Floats:
    """Return ∫N n ds for each node of each edge: the outward normal times the node's length."""
    values, slopes = edge_functions(edges.shape[1], _POINTS)
    along = (values.T * _WEIGHTS) @ slopes @ nodes[edges]
    return np.stack([along[..., 1], -along[..., 0]], axis=-1)


def edge_forces(
    mesh: Mesh,
    edges: Ints,
    pressure: Distributed = 0.0,
    *,
    horizontal: Distributed = 0.0,
    vertical: Distributed = 0.0,
) -> Floats:
    """Return the nodal forces of a pressure on edges, and of tractions along x and y, in kPa."""
    values, slopes = edge_functions(edges.shape[1], _POINTS)
    x, y = np.moveaxis(values @ mesh.nodes[edges], -1, 0)
    dx, dy = np.moveaxis(slopes @ mesh.nodes[edges], -1, 0)
    push, across, up = (
        np.asarray(each(x, y) if callable(each) else each)
        for each in (pressure, horizontal, vertical)
    )
    length = np.hypot(dx, dy)
    traction = np.stack([across * length - push * dy, up * length + push * dx], axis=-1)
    return _gathered(mesh, edges, (values.T * _WEIGHTS) @ traction)


def body_forces(mesh: Mesh, elements: Elements, intensity: Floats) -> Floats:
    """Return the nodal forces of a body force, given in kN/m³ along x and y at each point."""
    values = mesh.shape.values(mesh.shape.points)
    weighted = (intensity * elements.weights[:, None]).reshape(-1, len(values), 2)
    return _gathered(mesh, mesh.cells, values.T @ weighted)


def _gathered(mesh: Mesh, nodes: Ints, forces: Floats) -> Floats:
    sums = [np.bincount(nodes.ravel(), forces[..., d].ravel(), len(mesh.nodes)) for d in range(2)]
    return np.column_stack(sums).astype(np.float64)
