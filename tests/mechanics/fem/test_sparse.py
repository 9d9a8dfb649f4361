"""The Cholesky factor in panels, against dense algebra."""

import numpy as np
import pytest

from mechanics.fem import sparse
from mechanics.fem.pattern import pattern_of
from tests.mechanics.fem.by_hand import as_scipy


def springs(count, seed):
    """Return a pattern of random triples, which may fall into parts, and a matrix on it."""
    random = np.random.default_rng(seed)
    triples = np.array([random.permutation(count)[:3] for _ in range(count // 2 + 1)])
    nodes = np.arange(count)[:, None]
    pattern = pattern_of(count, [triples])
    matrix = sparse.empty_matrix(pattern)
    for group in (triples, nodes):
        roots = random.normal(size=(len(group), 2 * group.shape[1], 8))
        sparse.assemble(pattern, group, roots @ roots.swapaxes(1, 2), matrix)
    return pattern, matrix, random.random((count, 2)) < 0.2, random.normal(size=(count, 2))


@pytest.mark.parametrize("count", [1, 3, 4, 5, 18, 63, 200])
def test_any_pattern_and_supports_give_the_dense_solution(count):
    pattern, matrix, fixed, forces = springs(count, seed=count)
    factors, ours, free = sparse.empty_factors(pattern), forces.copy(), ~fixed.ravel()
    assert sparse.factorise(matrix, fixed, factors, 1e-9) == -1
    sparse.solve(factors, ours, ours)
    dense = as_scipy(pattern, matrix).toarray()[free][:, free]
    assert ours.ravel()[free] == pytest.approx(np.linalg.solve(dense, forces.ravel()[free]))
    assert not ours[fixed].any()


def test_rounded_factors_solve_to_single_precision():
    pattern, matrix, fixed, forces = springs(63, seed=2)
    factors, ours, free = sparse.empty_factors(pattern), forces.copy(), ~fixed.ravel()
    sparse.factorise(matrix, fixed, factors, 1e-9)
    sparse.solve(sparse.rounded(factors), ours, ours)
    left = (as_scipy(pattern, matrix) @ ours.ravel() - forces.ravel())[free]
    assert 1e-12 < np.abs(left).max() < 1e-5


def test_a_node_that_nothing_holds_is_named():
    pattern, matrix, fixed, _ = springs(18, seed=1)
    rows = np.repeat(np.arange(18), np.diff(pattern.starts))
    matrix[(rows == 7) | (pattern.columns == 7)], fixed[7] = 0.0, False
    assert sparse.factorise(matrix, fixed, sparse.empty_factors(pattern), 1e-9) == 7
