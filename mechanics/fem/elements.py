"""Integration over elements: strain, internal forces, stiffness and mass.

Displacements and forces have a row for each node and a column for each direction.
"""

from typing import NamedTuple

import numpy as np

from mechanics.compiled.kernel import inline, inner, kernel
from mechanics.fem.laws import LAME, SHEAR, STATE_COLUMNS, XX, XY, YY, update_stress
from mechanics.fem.mesh import Mesh
from mechanics.quantities import Flags, Floats, Ints


class Elements(NamedTuple):
    """A mesh as kernels read it. Point p belongs to element p // (points in an element)."""

    cells: Ints
    gradients: Floats
    """Of the shape functions, indexed by point, node and direction."""
    corrections: Floats
    """What the B-bar method adds to both normal strains, indexed likewise; empty if unused."""
    weights: Floats
    """The area of each point, m². A point with none is skipped: it has been dug out."""


def elements_of(mesh: Mesh, present: Flags | None = None) -> Elements:
    """Return the integration-point data of a mesh, with no area at points that are not present."""
    shape = mesh.shape
    slopes = shape.slopes(shape.points)
    jacobian = slopes @ mesh.nodes[mesh.cells][:, None]
    weights = np.linalg.det(jacobian) * shape.weights
    present = np.ones(weights.size, dtype=bool) if present is None else present
    if (inverted := present & ~(weights.ravel() > 0)).any():
        x, y = mesh.points[inverted][0]
        raise ValueError(f"an element is flat or inside out; found one at ({x:.4g}, {y:.4g})")
    gradients = (np.linalg.inv(jacobian) @ slopes).swapaxes(2, 3)
    corrections = _corrections(mesh, gradients, weights) if shape.volume_terms else np.empty(0)
    size = (-1, len(shape.nodes), 2)
    tables = (np.ascontiguousarray(each.reshape(size)) for each in (gradients, corrections))
    return Elements(mesh.cells, next(tables), next(tables), weights.ravel() * present)


def _corrections(mesh: Mesh, gradients: Floats, weights: Floats) -> Floats:
    places = mesh.points.reshape(*weights.shape, 2)
    offsets = places - places.mean(axis=1, keepdims=True)
    terms = np.dstack([np.ones(weights.shape), offsets])[:, :, : mesh.shape.volume_terms]
    weighted = (terms * weights[:, :, None]).swapaxes(1, 2)
    projection = terms @ np.linalg.solve(weighted @ terms, weighted)
    return (np.einsum("epq,eqnd->epnd", projection, gradients) - gradients) / 2


def unstressed(elements: Elements) -> Floats:
    """Return a state with no stress."""
    return np.zeros((len(elements.weights), STATE_COLUMNS))


@inner
def add_internal_forces(
    elements: Elements,
    properties: Floats,
    before: Floats,
    step: Floats,
    after: Floats,
    forces: Floats,
) -> None:
    """Write the state after a step of displacement, and add its nodal forces ∫Bᵀσ to `forces`."""
    cells = len(elements.cells)
    each = len(elements.weights) // max(cells, 1)
    for cell in range(cells):
        for point in range(cell * each, (cell + 1) * each):
            if elements.weights[point] > 0:
                strain = strain_at(elements, cell, point, step)
                update_stress(properties, before, after, point, strain)
                _add_point_forces(elements, cell, point, after, forces)


@inner
def add_stress_forces(elements: Elements, state: Floats, forces: Floats) -> None:
    """Add the nodal forces ∫Bᵀσ of a state as it stands."""
    each = len(elements.weights) // max(len(elements.cells), 1)
    for point in range(len(elements.weights)):
        _add_point_forces(elements, point // each, point, state, forces)


@inline
def strain_at(
    elements: Elements, cell: int, point: int, step: Floats
) -> tuple[float, float, float]:
    """Return the strains xx, yy and γxy at a point."""
    xx = yy = xy = swelling = 0.0
    for i in range(elements.cells.shape[1]):
        node = np.uint64(elements.cells[cell, i])
        u, v = step[node, 0], step[node, 1]
        dx, dy = elements.gradients[point, i, 0], elements.gradients[point, i, 1]
        xx, yy, xy = xx + dx * u, yy + dy * v, xy + (dy * u + dx * v)
        if len(elements.corrections):
            swelling += (
                elements.corrections[point, i, 0] * u + elements.corrections[point, i, 1] * v
            )
    return xx + swelling, yy + swelling, xy


@inline
def _add_point_forces(
    elements: Elements, cell: int, point: int, state: Floats, forces: Floats
) -> None:
    weight = elements.weights[point]
    xx, yy, xy = weight * state[point, XX], weight * state[point, YY], weight * state[point, XY]
    for i in range(elements.cells.shape[1]):
        node = np.uint64(elements.cells[cell, i])
        dx, dy = elements.gradients[point, i, 0], elements.gradients[point, i, 1]
        across, up = dx * xx + dy * xy, dy * yy + dx * xy
        if len(elements.corrections):
            across += elements.corrections[point, i, 0] * (xx + yy)
            up += elements.corrections[point, i, 1] * (xx + yy)
        forces[node, 0] += across
        forces[node, 1] += up


@kernel
def stiffness_matrices(elements: Elements, properties: Floats) -> Floats:
    """Return each element's elastic stiffness. Row 2 i + d is its node i in direction d."""
    cells, size = len(elements.cells), 2 * elements.cells.shape[1]
    matrices, rows = np.zeros((cells, size, size)), np.empty((3, size))
    for point in range(len(elements.weights)):
        cell, weight = point // (len(elements.weights) // cells), elements.weights[point]
        lame, shear = weight * properties[point, LAME], weight * properties[point, SHEAR]
        _fill_strain_rows(elements, point, rows)
        for i in range(size):
            swelling = lame * (rows[0, i] + rows[1, i])
            xx, yy = swelling + 2 * shear * rows[0, i], swelling + 2 * shear * rows[1, i]
            xy = shear * rows[2, i]
            for j in range(size):
                matrices[cell, i, j] += xx * rows[0, j] + yy * rows[1, j] + xy * rows[2, j]
    return matrices


@inner
def _fill_strain_rows(elements: Elements, point: int, rows: Floats) -> None:
    for column in range(rows.shape[1]):
        node, way = column // 2, column % 2
        swelling = elements.corrections[point, node, way] if len(elements.corrections) else 0.0
        rows[way, column] = swelling + elements.gradients[point, node, way]
        rows[1 - way, column] = swelling
        rows[2, column] = elements.gradients[point, node, 1 - way]


def mass_matrices(mesh: Mesh, density: Floats) -> Floats:
    """Return each element's lumped mass, laid out as its stiffness, from each point's density.

    Lumping scales the diagonal to the element's mass (Hinton, Rock and Zienkiewicz).
    """
    places, weights = mesh.shape.rule(5)
    values = mesh.shape.values(places)
    areas = np.linalg.det(mesh.shape.slopes(places) @ mesh.nodes[mesh.cells][:, None]) * weights
    mean = np.average(density.reshape(len(mesh.cells), -1), axis=1, weights=mesh.shape.weights)
    masses = areas * mean[:, None]
    diagonal = masses @ values**2
    diagonal *= (masses.sum(axis=1) / diagonal.sum(axis=1))[:, None]
    return np.repeat(diagonal, 2, axis=1)[:, :, None] * np.eye(2 * diagonal.shape[1])
