"""One sample of steady flow, and what is read from it: figures, flow lines and a load."""

import functools
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.linalg import spsolve

from mechanics.fem.loads import edge_forces
from mechanics.fem.mesh import Mesh, edge_keys
from mechanics.fem.weight import Water
from mechanics.quantities import Flags, Floats, checked
from mechanics.seepage.domain import FlowDomain
from mechanics.seepage.grid import between_nodes, on_grid
from mechanics.seepage.ponds import Pond, ponds_of, water_line
from mechanics.seepage.saturation import balanced_pressures, element_matrices

_TIGHT = 300.0
_SUCTIONS = (1e-8, 1e-4, 1e-3, 1e-2, 1e-1)
"""ε, over the size of an element. In very patchy soil the states may not settle with the first."""


@dataclass(frozen=True, eq=False)
class Flow:
    """Steady flow through a section. Flows are in m³/s per metre run."""

    domain: FlowDomain
    ponds: list[Pond]
    edge_heads: Floats
    """The head that is fixed along each edge of the outline, or NaN."""
    permeability: Floats
    """Horizontal and vertical, by element."""
    pressure_head: Floats
    """At each node, m. Above the free surface it is negative, but only to place that surface."""
    p: Floats
    """The unknown at each node, as `saturation` has it."""
    epsilon: float
    inflow: Floats
    """At each node."""
    steps: int
    """Of Newton's method."""

    @functools.cached_property
    def node_heads(self) -> Floats:
        """The highest head that is fixed along an edge under water at each node, or NaN."""
        return _node_heads(self.domain, self.edge_heads)

    @property
    def discharge(self) -> float:
        """The flow through the section: the net inflow at each head that has one."""
        heads = self.node_heads
        inflows = [self.inflow[heads == head].sum() for head in np.unique(heads[heads > -np.inf])]
        return float(np.maximum(inflows, 0.0).sum())

    def exit_gradient(self, length: float) -> tuple[float, Floats]:
        """Return the largest hydraulic gradient out of the soil, and the point where it is.

        It is the outflow over the permeability across the boundary, averaged over a `length` of
        that, since it has no bound at a sharp corner. The underside does not count, nor does a
        fixed head on an end of the section: the soil goes on there.
        """
        domain, nodes = self.domain, self.domain.mesh.nodes
        run, rise = (nodes[domain.edges[:, 1]] - nodes[domain.edges[:, 0]]).T
        sides, fixed = np.hypot(run, rise), ~np.isnan(self.edge_heads)
        k_x, k_y = self.permeability[:, domain.edge_cells]
        across = (k_x * rise**2 + k_y * run**2) / sides**2
        source = self.edge_heads == np.max(self.edge_heads, initial=-np.inf, where=fixed)
        exits = (domain.faces & (run <= domain.mesh.tolerance)) | (fixed & domain.on_ground)

        def shares(values: Floats, chosen: Flags) -> Floats:
            ends = domain.edges[chosen].ravel()
            return np.bincount(ends, values[chosen].repeat(2), len(nodes)).astype(float)

        spans = shares(sides / 2, exits & ~source)
        at = np.flatnonzero(spans)
        gradients = -self.inflow[at] / shares(across * sides / 2, fixed | domain.faces)[at]
        if not len(leaving := at[gradients > 1e-9]):
            return 0.0, np.full(2, np.nan)
        gaps = np.linalg.norm(nodes[leaving, None] - nodes[at], axis=2)
        weights = np.clip(length / 2 - gaps + spans[at] / 2, 0.0, spans[at])
        means = weights @ gradients / weights.sum(axis=1)
        return max(float(means.max()), 0.0), nodes[leaving[means.argmax()]]

    @functools.cached_property
    def pressure_grid(self) -> Floats:
        """The `pressure_head` on a regular grid over the mesh's bounds, indexed by x and y."""
        domain = self.domain
        return on_grid(domain.raster, domain.mesh, domain.elements.gradients, self.pressure_head)

    def pressure_head_at(self, places: Floats) -> Floats:
        """Return the pressure head at some places (x, y), with no suction, m."""
        return np.maximum(between_nodes(self.pressure_grid, self.domain.mesh.bounds, places), 0.0)

    def water_table(self, steps: int = 24) -> Floats:
        """Return the ponds, joined by the top of the saturated soil in so many `steps`."""
        grid, (_, x, y) = self.pressure_grid, self.domain.raster
        wet, columns = grid > 0, np.arange(len(x))
        last = np.where(wet.any(axis=1), len(y) - 1 - wet[:, ::-1].argmax(axis=1), 0)
        above = np.minimum(last + 1, len(y) - 1)
        inside, outside = np.maximum(grid[columns, last], 0), np.minimum(grid[columns, above], 0)
        top = y[last] + (y[above] - y[last]) * inside / np.maximum(inside - outside, 1e-300)
        return water_line(self.domain.ground, self.ponds, np.column_stack([x, top]), steps)

    def sealed_pressure(self) -> tuple[float, Floats]:
        """Return the highest pressure head under ground that is sealed and bare, and its place."""
        domain = self.domain
        sealed = domain.on_ground & ~domain.faces & np.isnan(self.edge_heads)
        for pond in self.ponds:
            sealed[pond.edges] = False
        if not sealed.any():
            return 0.0, np.full(2, np.nan)
        edges = domain.edges[sealed]
        heads = self.pressure_head[edges].min(axis=1)
        return max(float(heads.max()), 0.0), domain.mesh.nodes[edges[heads.argmax()]].mean(axis=0)

    def jump(self) -> Floats | None:
        """Return a point at which the boundary's head jumps, so that the flow has no bound."""
        domain, y = self.domain, self.domain.mesh.nodes[:, 1]
        open_ = domain.faces | ~np.isnan(self.edge_heads)
        nodes = domain.edges[open_]
        lower = self.node_heads[nodes] - np.fmax(self.edge_heads[open_, None], y[nodes])
        jumps = nodes[lower > 0.01 * np.ptp(y)]
        return domain.mesh.nodes[jumps[0]] if len(jumps) else None

    def leak(self) -> Floats | None:
        """Return the pointed top of a tight soil, if the free surface is within an element of it.

        Water is then lifted to that node and falls on both sides, though it may not reach so high.
        """
        mesh, k = self.domain.mesh, self.permeability[1].repeat(3)
        node, x = mesh.cells.ravel(), mesh.points[:, 0].repeat(3)
        damp = (self.p[node] < 0) & (self.p[node] > -0.999 * self.epsilon)
        falls = damp & (self.domain.elements.gradients[:, :, 1].ravel() > 0)
        node, x, k = node[falls], x[falls], k[falls]
        most, left, right = np.zeros(len(self.p)), *np.full((2, len(self.p)), np.nan)
        np.maximum.at(most, node, k)
        tight = k < most[node] / _TIGHT
        np.fmin.at(left, node[~tight], x[~tight])
        np.fmax.at(right, node[~tight], x[~tight])
        tops = node[tight & (left[node] < x) & (x < right[node])]
        return mesh.nodes[tops[0]] if len(tops) else None


def steady_flow(
    domain: FlowDomain, heads: ArrayLike, horizontal: ArrayLike, vertical: ArrayLike | None = None
) -> Flow:
    """Return the flow under some fixed heads.

    Where a line of fixed head rises above its head, it is a seepage face. Where a seepage face lies
    under a pond, it has the pond's head. Soil that no fixed head reaches is dry.

    Parameters
    ----------
    heads
        The total head on each of the domain's lines, m.
    horizontal, vertical
        The permeability in m/s, of all elements or of each. The second is the first if absent.
    """
    mesh, elements, (pattern, entries) = domain.mesh, domain.elements, domain.pattern
    levels, y = checked("heads", heads).reshape(len(domain.heads)), mesh.nodes[:, 1]
    permeability = np.empty((2, len(mesh.cells)))
    permeability[0] = checked("permeability", horizontal, above=0)
    permeability[1] = checked("permeability", horizontal if vertical is None else vertical, above=0)
    ponds = ponds_of(domain, levels)
    edge_heads = np.fmax.reduce(np.where(domain.heads, levels[:, None], np.nan), axis=0)
    for pond in ponds:
        flooded = pond.edges[domain.faces[pond.edges] & np.isnan(edge_heads[pond.edges])]
        edge_heads[flooded] = pond.level
    solved = functools.partial(Flow, domain, ponds, edge_heads, permeability)
    least, most = _bounds(domain, edge_heads)
    held = (most + y)[least >= 0]
    if len(held) and (most + y >= held.max() - 1e-12 * np.ptp(y)).all() and (most >= 0).all():
        return solved(held.max() - y, held.max() - y, np.inf, 0 * y, 0)  # The water is still.
    A, B = (
        np.bincount(entries.ravel(), each.ravel()).astype(float)
        for each in element_matrices(elements.gradients, elements.weights, *permeability)
    )
    margin = 1e-10 * domain.size
    for epsilon in np.multiply(_SUCTIONS, domain.size):
        bounds = (np.where(each < 0, each * epsilon, each) for each in (least, most))
        p, inflow, steps = balanced_pressures(
            pattern, A, B, next(bounds), next(bounds), epsilon, margin
        )
        if steps and np.isfinite(p).all():
            signed = np.maximum(p, 0.0) + np.clip(p / epsilon, -1.0, 0.0) * domain.drops
            return solved(signed, p, epsilon, inflow * (most >= 0), steps)
    raise ValueError("the free surface of the seepage did not settle; try other elements")


def _node_heads(domain: FlowDomain, edge_heads: Floats) -> Floats:
    y, heads = domain.mesh.nodes[:, 1], np.full(len(domain.mesh.nodes), np.nan)
    under = y[domain.edges].min(axis=1) <= edge_heads + domain.mesh.tolerance
    np.fmax.at(heads, domain.edges[under], edge_heads[under, None])
    return heads


def _bounds(domain: FlowDomain, edge_heads: Floats) -> tuple[Floats, Floats]:
    """Return the least and the most that p may be at each node: in m, or below zero in ε."""
    y, edges = domain.mesh.nodes[:, 1], domain.edges
    least, most = np.full(len(y), -np.inf), np.full(len(y), np.inf)
    most[edges[domain.faces | ~np.isnan(edge_heads)]] = 0.0
    # The node above a shore takes in water as far as its edge is wet, so a head acts smoothly.
    low, high = np.take_along_axis(edges, np.argsort(y[edges], axis=1), axis=1).T
    shore = (y[low] < edge_heads) & (edge_heads < y[high])
    bare = (y[high] - edge_heads)[shore] / (y[high] - y[low])[shore]
    np.maximum.at(least, high[shore], -bare)
    depth = _node_heads(domain, edge_heads) - y
    under = depth >= -domain.mesh.tolerance
    least[under] = most[under] = np.maximum(depth[under], 0.0)
    unreached = ~np.isin(domain.bodies, domain.bodies[under])
    least[unreached] = most[unreached] = -1.0
    return least, most


def stream_function(flow: Flow) -> Floats:
    """Return, at each node, the flow that passes between it and the flow line of least value.

    The water that a node gives to an element crosses the line between the middles of the two sides
    that meet there. That fixes the function at those middles.
    """
    mesh, ends = flow.domain.mesh, flow.domain.edges
    if not flow.discharge > 0:
        return np.zeros(len(mesh.nodes))
    given = _given(flow).ravel()
    after = np.unique(edge_keys(mesh.edges), return_inverse=True)[1].reshape(-1, 3)
    before, rows = np.roll(after, 1, axis=1), np.tile(np.arange(len(given)), 2)
    steps = sparse.csr_array((np.repeat([1.0, -1.0], len(given)), (rows, np.append(after, before))))
    normal = steps.T @ steps + 1e-12 * sparse.eye_array(steps.shape[1])
    middles = spsolve(sparse.csc_array(normal), steps.T @ given)
    corners = middles[after] + middles[before] - middles[np.roll(after, -1, axis=1)]
    values = np.bincount(mesh.cells.ravel(), corners.ravel()) / np.bincount(mesh.cells.ravel())
    outline = middles[after.ravel()[mesh.edge_numbers(ends)]]
    sums, counts = np.bincount(ends.ravel(), outline.repeat(2)), np.bincount(ends.ravel())
    values[ends] = sums[ends] / counts[ends]
    return np.clip(values, outline.min(), outline.max()) - outline.min()


def _given(flow: Flow) -> Floats:
    """Return the water that each element's nodes give to it, free of eddies.

    The solver leaves small eddies along the free surface, which in a shell may be larger than the
    flow through a core. Solving for the total head, with χ held as it was found, leaves none.
    """
    mesh, elements = flow.domain.mesh, flow.domain.elements
    chi = np.clip(1 + flow.p / flow.epsilon, 1e-12, 1.0)[mesh.cells].mean(axis=1)
    A, _ = element_matrices(elements.gradients, elements.weights, *(flow.permeability * chi))
    places = np.repeat(mesh.cells, 3, axis=1).ravel(), np.tile(mesh.cells, 3).ravel()
    matrix, held = sparse.csr_array((A.ravel(), places)), (flow.inflow != 0) & (flow.p >= 0)
    free = np.flatnonzero(~held & np.isin(flow.domain.bodies, flow.domain.bodies[held]))
    head = np.where(held, mesh.nodes[:, 1] + flow.p, 0.0)
    head[free] = spsolve(sparse.csc_array(matrix[free][:, free]), -(matrix @ head)[free])
    return A @ head[mesh.cells, None] * flow.discharge / np.maximum(matrix @ head, 0)[held].sum()


@dataclass(frozen=True, kw_only=True)
class SeepingWater(Water):
    """Pore pressure from a flow. The `table` only tells which soil is saturated."""

    flow: Flow

    def pressure(self, places: Floats) -> Floats:
        """Return the pore pressure at some places, kPa."""
        return self.unit_weight * self.flow.pressure_head_at(places)

    def ground_forces(self, mesh: Mesh) -> Floats:
        """Return the nodal forces on sealed ground, of any pond less the pore pressure under it.

        Elsewhere the two are equal, as the weight of soil under water takes them to be.
        """
        edges, close = mesh.boundary(), 5 * mesh.tolerance
        middles = mesh.nodes[edges[:, :2]].mean(axis=1)
        ground = shapely.LineString(self.flow.domain.ground)
        edges = edges[shapely.dwithin(ground, shapely.points(middles), close)]

        def net(x: Floats, y: Floats) -> Floats:
            depth = np.zeros(x.shape)
            for pond in self.flow.ponds:
                under = (x > pond.left - close) & (x < pond.right + close)
                depth = np.where(under, np.maximum(pond.level - y, depth), depth)
            pore = self.pressure(np.column_stack([x.ravel(), y.ravel()])).reshape(x.shape)
            return self.unit_weight * depth - pore

        return edge_forces(mesh, edges, net)
