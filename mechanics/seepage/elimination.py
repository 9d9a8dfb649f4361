"""Gaussian elimination of a sparse matrix whose pattern is symmetric, though its values are not.

The equations are taken in their own order, with no pivoting, which suits a matrix whose diagonal
dominates. The pattern of the factors is found once for a mesh.
"""

from typing import NamedTuple

import numpy as np

from mechanics.compiled.kernel import inner, kernel
from mechanics.compiled.records import Records, record
from mechanics.fem.pattern import Indices
from mechanics.quantities import Floats, Ints


@record
class Pair:
    """An entry of L, and that of U across the diagonal from it."""

    L: float
    U: float


class Sparsity(NamedTuple):
    """The places of the entries of a matrix, and of its factors L and U."""

    starts: Indices
    """Row i has the entries `starts[i]` to `starts[i + 1] - 1`, in the order of `columns`."""
    columns: Indices
    mirrored: Indices
    """For each entry, the one across the diagonal."""
    row_starts: Indices
    """As `starts` and `columns`: the earlier equations in each row of L."""
    earlier: Indices
    places: Indices
    """Where each of those is stored."""
    column_starts: Indices
    """Likewise the later equations in each column of L, and so in each row of U, as stored."""
    later: Indices


def sparsity_of(cells: Ints) -> tuple[Sparsity, Ints]:
    """Return the pattern in which a cell's nodes are coupled, and the entry of each such pair."""
    count = int(cells.max()) + 1
    keys, entries = np.unique(cells[:, :, None] * count + cells[:, None, :], return_inverse=True)
    rows, columns = np.divmod(keys, count)
    starts = np.searchsorted(rows, np.arange(count + 1))
    mirrored = np.searchsorted(keys, columns * count + rows)
    parts = (starts, columns, mirrored, *_filled(starts, columns))
    shape = (*cells.shape, cells.shape[1])
    return Sparsity(*(each.astype(np.uint32) for each in parts)), entries.reshape(shape)


@kernel
def _filled(starts: Ints, columns: Ints) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """Return the pattern of L. Each row is a walk up the elimination tree: count, then record."""
    count = len(starts) - 1
    row_starts, column_starts = np.zeros(count + 1, np.int64), np.zeros(count + 1, np.int64)
    parent = np.full(count, count)
    for recording in range(2):
        later, seen = np.empty(column_starts[count], np.int64), np.full(count, -1)
        free = column_starts.copy()
        for row in range(count):
            for entry in range(starts[row], starts[row + 1]):
                node = columns[entry]
                while node < row and seen[node] != row:
                    if recording:
                        later[free[node]] = row
                        free[node] += 1
                    else:
                        row_starts[row + 1] += 1
                        column_starts[node + 1] += 1
                    seen[node], parent[node] = row, min(parent[node], row)
                    node = parent[node]
        for row in range(count * (1 - recording)):
            row_starts[row + 1] += row_starts[row]
            column_starts[row + 1] += column_starts[row]
    earlier, places, free = np.empty_like(later), np.empty_like(later), row_starts.copy()
    for node in range(count):
        for place in range(column_starts[node], column_starts[node + 1]):
            earlier[free[later[place]]], places[free[later[place]]] = node, place
            free[later[place]] += 1
    return row_starts, earlier, places, column_starts, later


@inner
def solve(
    pattern: Sparsity, matrix: Floats, factors: Records, work: Records, pivots: Floats, x: Floats
) -> None:
    """Replace the right-hand side `x` by the solution.

    Parameters
    ----------
    factors
        Room for a `Pair` for each of the pattern's `later`.
    work, pivots
        For each equation: a `Pair` of zeros, which is left so, and room for its pivot.
    """
    later = pattern.later
    for k in range(len(x)):
        pivot = 0.0
        for entry in range(pattern.starts[k], pattern.starts[k + 1]):
            j = pattern.columns[entry]
            if j < k:
                work[j].U, work[j].L = matrix[pattern.mirrored[entry]], matrix[entry]
            elif j == k:
                pivot = matrix[entry]
        for at in range(pattern.row_starts[k], pattern.row_starts[k + 1]):
            j, place = pattern.earlier[at], pattern.places[at]
            u_jk, l_kj = work[j].U, work[j].L / pivots[j]
            work[j].U = work[j].L = 0.0
            for stored in range(np.uint64(pattern.column_starts[j]), np.uint64(place)):
                work[later[stored]].U -= factors[stored].L * u_jk
                work[later[stored]].L -= factors[stored].U * l_kj
            factors[place].L, factors[place].U = l_kj, u_jk
            pivot -= l_kj * u_jk
            x[k] -= l_kj * x[j]
        pivots[k] = pivot
    for k in range(len(x) - 1, -1, -1):
        left = x[k]
        for stored in range(pattern.column_starts[k], pattern.column_starts[k + 1]):
            left -= factors[stored].U * x[later[stored]]
        x[k] = left / pivots[k]
