"""Symmetric sparse matrices of 2 × 2 blocks, one for each pair of nodes, and their LDLᵀ factors.

The ordering and the places of the factor's entries are found once for a mesh. Assembling,
factorising and solving then allocate nothing, and can be called from other kernels.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from mechanics.compiled.kernel import inline, inner, kernel
from mechanics.quantities import Flags, Floats, Ints

Indices = NDArray[np.uint32]
Block = tuple[float, float, float, float]


class Pattern(NamedTuple):
    """Where the blocks of a matrix and of its factor lie. A matrix is an array (blocks, 4)."""

    starts: Indices
    """Node i has the blocks `starts[i]` to `starts[i + 1] - 1`, in the order of `columns`."""
    columns: Indices
    order: Indices
    """The nodes in the order of elimination."""
    rank: Indices
    """The place of each node in that order."""
    lower_starts: Indices
    """As `starts` and `columns`, for the columns of L below its diagonal, by rank."""
    lower_rows: Indices
    upper_starts: Indices
    """Likewise for its rows."""
    upper_columns: Indices


class Factors(NamedTuple):
    """L and the inverse of D, with room to work in. One thread may use them at a time."""

    pattern: Pattern
    lower: Floats
    inverse: Floats
    work: Floats
    filled: Indices


def pattern_of(count: int, groups: Sequence[Ints]) -> Pattern:
    """Return the pattern in which the nodes in any one row of any group are all coupled."""
    rows = [np.repeat(group, group.shape[1], axis=1).ravel() for group in groups]
    columns = [np.tile(group, group.shape[1]).ravel() for group in groups]
    places = tuple(np.concatenate([*each, np.arange(count)]) for each in (rows, columns))
    graph = sparse.csr_array((np.ones(len(places[0])), places), shape=(count, count))
    graph.sort_indices()
    graph.data[:] = -1.0
    # SuperLU's minimum-degree ordering is only to be had by factorising something.
    dominant = sparse.csc_array(graph + sparse.diags_array(np.diff(graph.indptr) + 1.0))
    rank = splu(dominant, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}).perm_c
    given = [
        each.astype(np.uint32) for each in (graph.indptr, graph.indices, np.argsort(rank), rank)
    ]
    starts, found = _rows_of_factor(*given)
    upper = sparse.csr_array((np.ones(len(found), bool), found, starts), shape=(count, count))
    upper.sort_indices()
    lower = upper.tocsc()
    factor = (lower.indptr, lower.indices, upper.indptr, upper.indices)
    return Pattern(*given, *(each.astype(np.uint32) for each in factor))


@kernel
def _rows_of_factor(
    starts: Indices, columns: Indices, order: Indices, rank: Indices
) -> tuple[Ints, Ints]:
    """Walk the elimination tree from each entry of each row: once to count, once to record."""
    count = len(order)
    parent, seen = np.empty(count, np.int64), np.empty(count, np.int64)
    ends, found = np.zeros(count + 1, np.int64), np.empty(0, np.int64)
    for recording in range(2):
        found, total = np.empty(ends[count], np.int64), 0
        for row in range(count):
            parent[row], seen[row] = -1, row
            for entry in range(starts[order[row]], starts[order[row] + 1]):
                column = np.int64(rank[columns[entry]])
                while column < row and seen[column] != row:
                    if recording:
                        found[total] = column
                    if parent[column] < 0:
                        parent[column] = row
                    seen[column], total = row, total + 1
                    column = parent[column]
            ends[row + 1] = total
    return ends, found


def empty_matrix(pattern: Pattern) -> Floats:
    """Return a matrix of zeros."""
    return np.zeros((len(pattern.columns), 4))


def empty_factors(pattern: Pattern) -> Factors:
    """Return room for `factorise`."""
    count, lower = len(pattern.order), np.zeros((len(pattern.lower_rows), 4))
    tables = np.zeros((count, 4)), np.zeros((count, 4)), np.zeros(count, np.uint32)
    return Factors(pattern, lower, *tables)


def as_scipy(pattern: Pattern, matrix: Floats) -> sparse.csr_array:
    """Return a matrix as SciPy's, in which row 2 i + d is node i in direction d."""
    places = pattern.columns.astype(np.int64), pattern.starts.astype(np.int64)
    return sparse.bsr_array((matrix.reshape(-1, 2, 2), *places)).tocsr()


@inner
def assemble(pattern: Pattern, group: Ints, matrices: Floats, matrix: Floats) -> None:
    """Add to `matrix` a small matrix for each row of one of the pattern's groups."""
    for cell in range(len(group)):
        for i in range(group.shape[1]):
            for j in range(group.shape[1]):
                entry = np.int64(pattern.starts[group[cell, i]])
                while pattern.columns[entry] != group[cell, j]:
                    entry += 1
                for part in range(4):
                    matrix[entry, part] += matrices[cell, 2 * i + part // 2, 2 * j + part % 2]


@inner
def multiply(pattern: Pattern, matrix: Floats, vector: Floats, product: Floats) -> None:
    """Write the product of a matrix and a vector, which has a row for each node."""
    for node in range(len(vector)):
        across = up = 0.0
        for entry in range(pattern.starts[node], pattern.starts[node + 1]):
            a, b, c, d = _block(matrix, np.uint64(entry))
            u, v = vector[pattern.columns[entry], 0], vector[pattern.columns[entry], 1]
            across, up = across + (a * u + b * v), up + (c * u + d * v)
        product[node, 0], product[node, 1] = across, up


@inner
def factorise(matrix: Floats, fixed: Flags, factors: Factors, least_pivot: float) -> int:
    """Factorise a positive definite matrix, leaving out the fixed directions of each node.

    Return -1, or a node whose pivot fell to `least_pivot` times its diagonal: it is not held.
    """
    pattern, work = factors.pattern, factors.work
    for row in range(len(work)):
        factors.filled[row] = pattern.lower_starts[row]
        _put(work, row, (0.0, 0.0, 0.0, 0.0))
    for row in range(len(work)):
        node = pattern.order[row]
        _scatter(pattern, matrix, fixed, row, work)
        first, second = work[row, 0], work[row, 3]
        for entry in range(pattern.upper_starts[row], pattern.upper_starts[row + 1]):
            _eliminate(factors, row, pattern.upper_columns[entry])
        a, b, _, d = _block(work, row)
        a, d = 1.0 if fixed[node, 0] else a, 1.0 if fixed[node, 1] else d
        if not (a > least_pivot * first and d - b * b / a > least_pivot * second):
            return np.int64(node)  # type: ignore[return-value]
        scale = 1 / (a * d - b * b)
        across, up = 0.0 if fixed[node, 0] else d * scale, 0.0 if fixed[node, 1] else a * scale
        _put(factors.inverse, row, (across, -b * scale, -b * scale, up))
        _put(work, row, (0.0, 0.0, 0.0, 0.0))
    return -1


@inline
def _scatter(pattern: Pattern, matrix: Floats, fixed: Flags, row: int, work: Floats) -> None:
    """Copy the matrix's column, down to the diagonal, into `work`."""
    node = pattern.order[row]
    for entry in range(pattern.starts[node], pattern.starts[node + 1]):
        other = pattern.columns[entry]
        if pattern.rank[other] <= row:
            for part in range(4):
                i, j = part // 2, part % 2
                held = fixed[other, i] or fixed[node, j]
                work[pattern.rank[other], part] = 0.0 if held else matrix[entry, 2 * j + i]


@inline
def _eliminate(factors: Factors, row: int, column: int) -> None:
    """Find the block of L in this row and column, and take its share from the rest of the row."""
    pattern, work = factors.pattern, factors.work
    p, q, r, s = _block(work, column)
    _put(work, column, (0.0, 0.0, 0.0, 0.0))
    a, b, c, d = _block(factors.inverse, column)
    last = factors.filled[column]
    _put(factors.lower, last, (p * a + r * c, p * b + r * d, q * a + s * c, q * b + s * d))
    factors.filled[column] += 1
    for index in range(pattern.lower_starts[column], last + 1):
        entry = np.uint64(index)
        a, b, c, d = _block(factors.lower, entry)
        below = pattern.lower_rows[entry]
        w, x, y, z = _block(work, below)
        left = w - (a * p + b * r), x - (a * q + b * s), y - (c * p + d * r), z - (c * q + d * s)
        _put(work, below, left)


@inner
def solve(factors: Factors, forces: Floats, displacements: Floats) -> None:
    """Write the displacements under some forces: zero where fixed. The two may be one array."""
    pattern, work = factors.pattern, factors.work
    for row in range(len(work)):
        work[row, 0], work[row, 1] = forces[pattern.order[row], 0], forces[pattern.order[row], 1]
    for row in range(len(work)):
        u, v = work[row, 0], work[row, 1]
        for index in range(pattern.lower_starts[row], pattern.lower_starts[row + 1]):
            a, b, c, d = _block(factors.lower, np.uint64(index))
            below = pattern.lower_rows[np.uint64(index)]
            left = work[below, 0] - (a * u + b * v), work[below, 1] - (c * u + d * v)
            work[below, 0], work[below, 1] = left
    for row in range(len(work) - 1, -1, -1):
        a, b, c, d = _block(factors.inverse, row)
        u, v = a * work[row, 0] + b * work[row, 1], c * work[row, 0] + d * work[row, 1]
        for index in range(pattern.lower_starts[row], pattern.lower_starts[row + 1]):
            a, b, c, d = _block(factors.lower, np.uint64(index))
            below = pattern.lower_rows[np.uint64(index)]
            p, q = work[below, 0], work[below, 1]
            u, v = u - (a * p + c * q), v - (b * p + d * q)
        work[row, 0], work[row, 1] = u, v
        displacements[pattern.order[row], 0], displacements[pattern.order[row], 1] = u, v


@inline
def _block(table: Floats, row: int | np.uint64) -> Block:
    return table[row, 0], table[row, 1], table[row, 2], table[row, 3]


@inline
def _put(table: Floats, row: int | np.uint64, block: Block) -> None:
    table[row, 0], table[row, 1], table[row, 2], table[row, 3] = block
