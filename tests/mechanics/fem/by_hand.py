"""A regular mesh, and a matrix in the form that SciPy reads."""

import numpy as np
from scipy import sparse

from mechanics.fem.mesh import from_corners


def grid_mesh(xs, ys, element="quad8"):
    """Return the mesh of a rectangle, divided at these coordinates."""
    nodes = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2).astype(float)
    at = np.arange(len(nodes)).reshape(len(ys), len(xs))
    cells = np.stack([at[:-1, :-1], at[:-1, 1:], at[1:, 1:], at[1:, :-1]], -1).reshape(-1, 4)
    if element.startswith("tri"):
        cells = cells[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    return from_corners(nodes, cells, np.zeros(len(cells)), element)


def as_scipy(pattern, matrix):
    """Return a matrix in which row 2 i + d is node i in direction d."""
    places = pattern.columns.astype(np.int64), pattern.starts.astype(np.int64)
    return sparse.bsr_array((matrix.reshape(-1, 2, 2), *places)).tocsr()
