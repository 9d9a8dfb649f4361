"""Where the entries of a symmetric sparse matrix lie, and those of its Cholesky factor.

The matrix has a 2 × 2 block for each pair of nodes that are coupled. The factor is kept in panels
of four nodes that are eliminated in turn, so that a panel's row is one vector of eight lanes.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import spilu

from mechanics.compiled.kernel import kernel
from mechanics.compiled.lanes import LANES
from mechanics.quantities import Ints

Indices = NDArray[np.uint32]

PANEL = LANES // 2
"""The nodes in a panel."""


class Pattern(NamedTuple):
    """The places of the entries, found once for a mesh. A matrix is an array (blocks, 4)."""

    starts: Indices
    """Node i has the blocks `starts[i]` to `starts[i + 1] - 1`, in the order of `columns`."""
    columns: Indices
    order: Indices
    """The nodes in the order of elimination."""
    rank: Indices
    """The place of each node in that order."""
    row_starts: Indices
    """As `starts` and `columns`: the ranks of the later nodes that each panel reaches."""
    rows: Indices
    source_starts: Indices
    """Likewise, the earlier panels that reach each panel."""
    sources: Indices


def pattern_of(count: int, groups: Sequence[Ints]) -> Pattern:
    """Return the pattern in which the nodes in any one row of any group are all coupled."""
    rows = [np.repeat(group, group.shape[1], axis=1).ravel() for group in groups]
    columns = [np.tile(group, group.shape[1]).ravel() for group in groups]
    row, column = (np.concatenate([*each, np.arange(count)]) for each in (rows, columns))
    graph = _marked(row, column, count, count)
    starts, coupled = _indices(graph.indptr, graph.indices)
    order = _minimum_degree(graph)
    order = order[_by_subtrees(_parents(starts, coupled, *_indices(order, np.argsort(order))))]
    ordered, rank = _indices(order, np.argsort(order))
    matrix = starts, coupled, ordered, rank
    panel, row = _reached(*matrix, _parents(*matrix))
    panels = -(-count // PANEL)
    down, across = _marked(panel, row, panels, count), _marked(row // PANEL, panel, panels, panels)
    return Pattern(*matrix, *_indices(down.indptr, down.indices, across.indptr, across.indices))


def _indices(*arrays: np.ndarray) -> list[Indices]:
    return [each.astype(np.uint32) for each in arrays]


def _marked(rows: Ints, columns: Ints, *shape: int) -> sparse.csr_array:
    """Return a matrix with an entry at each place, in order along its rows."""
    marked = sparse.csr_array((np.ones(len(rows), dtype=bool), (rows, columns)), shape=shape)
    marked.sort_indices()
    return marked


def _minimum_degree(graph: sparse.csr_array) -> Ints:
    """Return SuperLU's order, which is only to be had from a factor: one with all dropped."""
    dominant = sparse.csc_array(sparse.diags_array(np.diff(graph.indptr) + 1.0) - graph * 1.0)
    ordering = {"permc_spec": "MMD_AT_PLUS_A", "options": {"SymmetricMode": True}}
    factor = spilu(dominant, drop_tol=1.0, fill_factor=1, diag_pivot_thresh=0.0, **ordering)
    return np.argsort(factor.perm_c)


@kernel
def _parents(starts: Indices, columns: Indices, order: Indices, rank: Indices) -> Ints:
    """Return the elimination tree, by rank. The parent of a root is the number of nodes."""
    count = len(order)
    parent, highest = np.full(count, count), np.full(count, count)
    for row in range(count):
        for entry in range(starts[order[row]], starts[order[row] + 1]):
            node = np.int64(rank[columns[entry]])
            while node < row:
                above, highest[node] = highest[node], row
                if above == count:
                    parent[node] = row
                node = above
    return parent


@kernel
def _by_subtrees(parent: Ints) -> Ints:
    """Return an order with the same fill in which each subtree is one run, its root last.

    The nodes of a panel then reach nearly the same later nodes, and few zeros are stored.
    """
    count = len(parent)
    size, end = np.ones(count + 1, np.int64), np.full(count + 1, count)
    order = np.empty(count, np.int64)
    for node in range(count):
        size[parent[node]] += size[node]
    for node in range(count - 1, -1, -1):
        end[node] = end[parent[node]] - 1
        end[parent[node]] -= size[node]
        order[end[node]] = node
    return order


@kernel
def _reached(
    starts: Indices, columns: Indices, order: Indices, rank: Indices, parent: Ints
) -> tuple[Ints, Ints]:
    """Return each panel and later rank with an entry of the factor: walk to count, then record."""
    count, total = len(order), 0
    for recording in range(2):
        panels, rows, total = np.empty(total, np.int64), np.empty(total, np.int64), 0
        seen, listed = np.full(count, -1), np.full(count, -1)
        for row in range(count):
            for entry in range(starts[order[row]], starts[order[row] + 1]):
                node = np.int64(rank[columns[entry]])
                while node // PANEL < row // PANEL and seen[node] != row:
                    if listed[node // PANEL] != row:
                        if recording:
                            panels[total], rows[total] = node // PANEL, row
                        listed[node // PANEL], total = row, total + 1
                    seen[node] = row
                    node = parent[node]
    return panels, rows
