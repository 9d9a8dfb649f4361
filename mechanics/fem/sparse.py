"""Symmetric sparse matrices on a `Pattern`, and their Cholesky factors.

Assembling, multiplying and solving allocate nothing, and can be called from other kernels.
Equation 2 r + d is the node of rank r in direction d.
"""

import math
from typing import NamedTuple

import numpy as np

from mechanics.compiled.kernel import inner, kernel, part, small_part
from mechanics.compiled.lanes import LANES, Lanes, load, spread, store, total
from mechanics.fem.pattern import PANEL, Indices, Pattern
from mechanics.quantities import Flags, Floats, Ints


class Factors(NamedTuple):
    """L in panels of eight columns, with room to work in. One thread may use them at a time."""

    pattern: Pattern
    lower: Floats
    """For each of the pattern's `rows`, that node's two rows of the panel, end to end."""
    inverse: Floats
    """Eight rows for each panel: the inverse of Lᵀ on its diagonal. A fixed direction has zeros."""
    work: Floats
    """One row, with a place for each equation."""


def empty_matrix(pattern: Pattern) -> Floats:
    """Return a matrix of zeros."""
    return np.zeros((len(pattern.columns), 4))


def empty_factors(pattern: Pattern) -> Factors:
    """Return room for `factorise`."""
    equations = LANES * (len(pattern.row_starts) - 1)
    shapes = (len(pattern.rows), 2 * LANES), (equations, LANES), (1, equations)
    return Factors(pattern, *(_aligned_zeros(*shape) for shape in shapes))


def rounded(factors: Factors) -> Factors:
    """Return factors in single precision, which solve to about seven digits.

    That is ample for an iteration that corrects itself. Solving a large mesh waits on memory, and
    these take half as much.
    """
    return factors._replace(lower=factors.lower.astype(np.float32))


def _aligned_zeros(rows: int, columns: int) -> Floats:
    """Return a table in which no vector of lanes straddles two of the processor's cache lines."""
    room = np.zeros(rows * columns + LANES)
    start = -(room.ctypes.data // room.itemsize) % LANES
    return room[start : start + rows * columns].reshape(rows, columns)


@inner
def assemble(pattern: Pattern, group: Ints, matrices: Floats, matrix: Floats) -> None:
    """Add to `matrix` a small matrix for each row of one of the pattern's groups."""
    for cell in range(len(group)):
        for i in range(group.shape[1]):
            for j in range(group.shape[1]):
                entry = np.int64(pattern.starts[group[cell, i]])
                while pattern.columns[entry] != group[cell, j]:
                    entry += 1
                for at in range(4):
                    matrix[entry, at] += matrices[cell, 2 * i + at // 2, 2 * j + at % 2]


@inner
def multiply(pattern: Pattern, matrix: Floats, vector: Floats, product: Floats) -> None:
    """Write the product of a matrix and a vector, which has a row for each node."""
    for node in range(len(vector)):
        across = up = 0.0
        for entry in range(pattern.starts[node], pattern.starts[node + 1]):
            at = np.uint64(entry)
            a, b, c, d = matrix[at, 0], matrix[at, 1], matrix[at, 2], matrix[at, 3]
            u, v = vector[pattern.columns[entry], 0], vector[pattern.columns[entry], 1]
            across, up = across + (a * u + b * v), up + (c * u + d * v)
        product[node, 0], product[node, 1] = across, up


@kernel
def factorise(matrix: Floats, fixed: Flags, factors: Factors, least_pivot: float) -> int:
    """Factorise a positive definite matrix, leaving out the fixed directions of each node.

    Return -1, or a node whose pivot fell to `least_pivot` times its diagonal: it is not held.
    """
    pattern = factors.pattern
    columns, square = np.zeros(factors.inverse.shape), np.zeros((LANES, LANES))
    unused, diagonal = pattern.row_starts.copy(), np.zeros(LANES)
    for panel in range(len(pattern.row_starts) - 1):
        _scatter(pattern, matrix, fixed, panel, columns)
        for lane in range(LANES):
            diagonal[lane] = columns[LANES * panel + lane, lane]
        for source in range(pattern.source_starts[panel], pattern.source_starts[panel + 1]):
            _take_share(factors, pattern.sources[source], panel, unused, square, columns)
        for lane in range(LANES):
            store(square, lane, 0, 0.0)
            square[lane, lane] = 1.0
        for lane in range(LANES):
            rank = PANEL * panel + lane // 2
            free = rank < len(fixed) and not fixed[pattern.order[rank], lane % 2]
            pivot = columns[LANES * panel + lane, lane]
            if free and not pivot > least_pivot * diagonal[lane]:
                return np.int64(pattern.order[rank])  # type: ignore[return-value]
            _eliminate(columns, LANES * panel, lane, 1 / math.sqrt(pivot) if free else 0.0, square)
        _keep(factors, panel, square, columns)
    return -1


@part
def _scatter(pattern: Pattern, matrix: Floats, fixed: Flags, panel: int, columns: Floats) -> None:
    """Copy a panel of the matrix, from its diagonal down, into `columns`."""
    for rank in range(PANEL * panel, min(PANEL * (panel + 1), len(fixed))):
        node = pattern.order[rank]
        for entry in range(pattern.starts[node], pattern.starts[node + 1]):
            other = pattern.columns[entry]
            for at in range(4 * (pattern.rank[other] >= PANEL * panel)):
                way, other_way = at // 2, at % 2
                if not (fixed[node, way] or fixed[other, other_way]):
                    row, lane = 2 * pattern.rank[other] + other_way, 2 * (rank % PANEL) + way
                    columns[row, lane] = matrix[entry, at]


@part
def _take_share(
    factors: Factors, source: int, panel: int, unused: Indices, square: Floats, columns: Floats
) -> None:
    """Take from `columns` what an earlier panel accounts for. `unused` is its first row left."""
    rows, lower = factors.pattern.rows, factors.lower
    first, end = unused[source], factors.pattern.row_starts[source + 1]
    for lane in range(LANES):
        store(square, lane, 0, 0.0)
    while unused[source] < end and rows[unused[source]] // PANEL == panel:
        entry = unused[source]
        for at in range(2 * LANES):
            square[at % LANES, 2 * (rows[entry] % PANEL) + at // LANES] = lower[entry, at]
        unused[source] += 1
    for entry in range(first, end):
        for way in range(2):
            row = 2 * rows[entry] + way
            share = _combined(lower, entry, LANES * way, square, 0)
            store(columns, row, 0, load(columns, row, 0) - share)


@part
def _eliminate(columns: Floats, top: int, lane: int, scale: float, square: Floats) -> None:
    """Clear one column of the diagonal block from row `top`, and do the same to `square`."""
    row, beside = scale * load(columns, top + lane, 0), scale * load(square, lane, 0)
    store(square, lane, 0, beside)
    for below in range(lane + 1, LANES):
        share = scale * columns[top + lane, below]
        store(columns, top + below, 0, load(columns, top + below, 0) - share * row)
        store(square, below, 0, load(square, below, 0) - share * beside)


@part
def _keep(factors: Factors, panel: int, square: Floats, columns: Floats) -> None:
    """Store a panel, given the inverse of L on its diagonal, and leave zeros in `columns`."""
    pattern, top = factors.pattern, LANES * panel
    for row in range(LANES):
        for lane in range(LANES):
            factors.inverse[top + row, lane] = square[lane, row]
    for entry in range(pattern.row_starts[panel], pattern.row_starts[panel + 1]):
        for way in range(2):
            row = 2 * pattern.rows[entry] + way
            found = _combined(columns, row, 0, factors.inverse, top)
            store(factors.lower, entry, LANES * way, found)
            store(columns, row, 0, 0.0)


@inner
def solve(factors: Factors, forces: Floats, displacements: Floats) -> None:
    """Write the displacements under some forces: zero where fixed. The two may be one array."""
    order, work = factors.pattern.order, factors.work
    store(work, 0, work.shape[1] - LANES, 0.0)
    for rank in range(len(order)):
        work[0, 2 * rank], work[0, 2 * rank + 1] = forces[order[rank], 0], forces[order[rank], 1]
    for panel in range(work.shape[1] // LANES):
        _forward(factors, panel)
    for panel in range(work.shape[1] // LANES - 1, -1, -1):
        _backward(factors, panel)
    for rank in range(len(order)):
        node = order[rank]
        displacements[node, 0], displacements[node, 1] = work[0, 2 * rank], work[0, 2 * rank + 1]


@small_part
def _forward(factors: Factors, panel: int) -> None:
    pattern, lower, work, top = factors.pattern, factors.lower, factors.work, LANES * panel
    found = _combined(work, 0, top, factors.inverse, top)
    store(work, 0, top, found)
    for entry in range(pattern.row_starts[panel], pattern.row_starts[panel + 1]):
        across, up = _equations(pattern.rows, entry)
        work[0, across] -= total(load(lower, entry, 0) * found)
        work[0, up] -= total(load(lower, entry, LANES) * found)


@small_part
def _backward(factors: Factors, panel: int) -> None:
    pattern, lower, work, top = factors.pattern, factors.lower, factors.work, LANES * panel
    of_across = of_up = spread(0.0)
    first, end = np.int64(pattern.row_starts[panel]), np.int64(pattern.row_starts[panel + 1])
    for entry in range(end - 1, first - 1, -1):  # Memory is read in one direction throughout.
        across, up = _equations(pattern.rows, entry)
        of_across += load(lower, entry, 0) * work[0, across]
        of_up += load(lower, entry, LANES) * work[0, up]
    left = load(work, 0, top) - (of_across + of_up)
    for lane in range(LANES):
        work[0, np.uint64(top + lane)] = total(load(factors.inverse, top + lane, 0) * left)


@small_part
def _equations(rows: Indices, entry: int) -> tuple[np.uint64, np.uint64]:
    """Return the two equations of a row. Unsigned indices are not tested for a negative sign."""
    rank = np.uint64(rows[np.uint64(entry)])
    return rank + rank, rank + rank + np.uint64(1)


@small_part
def _combined(weights: Floats, row: int, column: int, table: Floats, top: int) -> Lanes:
    """Return the sum of eight rows of a table from `top`, times eight weights from `column`."""
    even = odd = spread(0.0)
    at = np.uint64(row)
    for lane in range(0, LANES, 2):
        even += weights[at, np.uint64(column + lane)] * load(table, top + lane, 0)
        odd += weights[at, np.uint64(column + lane + 1)] * load(table, top + lane + 1, 0)
    return even + odd
