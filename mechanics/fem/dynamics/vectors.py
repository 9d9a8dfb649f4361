"""Flat vectors and sparse rows inside kernels, and Anderson's acceleration of an iteration."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mechanics.compiled.kernel import inner
from mechanics.fem.pattern import Indices
from mechanics.quantities import Floats

MEMORY = 6
"""Iterations that Anderson's acceleration remembers before it starts afresh."""


class Rows(NamedTuple):
    """The rows of a sparse matrix that are not empty."""

    rows: Indices
    starts: Indices
    columns: Indices
    values: Floats


def rows_of(matrix: sparse.csr_array) -> Rows:
    """Return a matrix as kernels read it."""
    matrix = sparse.csr_array(matrix)
    used = np.flatnonzero(np.diff(matrix.indptr))
    places = (used, np.append(matrix.indptr[used], matrix.nnz), matrix.indices)
    rows, starts, columns = (each.astype(np.uint32) for each in places)
    return Rows(rows, starts, columns, matrix.data.astype(np.float64))


@inner
def add_product(matrix: Rows, vector: Floats, total: Floats) -> None:
    """Add a matrix times a vector to `total`."""
    for row in range(len(matrix.rows)):
        product = 0.0
        for index in range(matrix.starts[row], matrix.starts[row + 1]):
            entry = np.uint64(index)
            product += matrix.values[entry] * vector[matrix.columns[entry]]
        total[matrix.rows[row]] += product


@inner
def add_scaled(factor: float, vector: Floats, total: Floats) -> None:
    """Add a multiple of a vector to `total`."""
    for place in range(len(total)):
        total[place] += factor * vector[place]


@inner
def set_scaled(factor: float, vector: Floats, copy: Floats) -> None:
    """Write a multiple of a vector."""
    for place in range(len(copy)):
        copy[place] = factor * vector[place]


@inner
def clear(vector: Floats) -> None:
    """Set a vector to zero."""
    for place in range(len(vector)):
        vector[place] = 0.0


@inner
def dot(first: Floats, second: Floats) -> float:
    """Return the scalar product of two vectors of even length."""
    across = up = 0.0
    for node in range(len(first) // 2):
        across += first[2 * node] * second[2 * node]
        up += first[2 * node + 1] * second[2 * node + 1]
    return across + up


@inner
def accelerate(
    memory: Floats, iteration: int, residual: Floats, correction: Floats, guess: Floats
) -> None:
    """Add a correction to `guess`, mixed with the earlier ones to leave the least energy.

    `memory` has the shape (MEMORY + 1, 3, size). Its last part holds the residual, correction and
    corrected guess of the iteration before; the others, orthonormal changes in those three.
    """
    add_scaled(1.0, correction, guess)
    slot, last = (iteration - 1) % MEMORY, memory[MEMORY]
    change = memory[slot]
    for part, vector in enumerate((residual, correction, guess)):
        for place in range(len(guess)):
            change[part, place] = vector[place] - last[part, place]
            last[part, place] = vector[place]
    if iteration == 0:
        return
    energy = dot(change[0], change[1])
    for earlier in range(slot):
        overlap = dot(memory[earlier, 0], change[1])
        for part in range(3):
            add_scaled(-overlap, memory[earlier, part], change[part])
    left = dot(change[0], change[1])
    scale = left**-0.5 if left > 1e-8 * abs(energy) else 0.0
    for part in range(3):
        set_scaled(scale, change[part], change[part])
    for earlier in range(slot + 1):
        add_scaled(-dot(memory[earlier, 0], correction), memory[earlier, 2], guess)
