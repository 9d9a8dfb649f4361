"""Following a body as it deforms: the updated Lagrangian step."""

from dataclasses import replace

import numpy as np

from mechanics.fem.elements import Elements
from mechanics.fem.laws import RELEASED, XX
from mechanics.fem.mesh import Mesh
from mechanics.quantities import Floats


def moved(mesh: Mesh, step: Floats, elements: Elements, state: Floats) -> Mesh:
    """Return the mesh after a step, and turn the state's stresses with the soil (Jaumann)."""
    nodal = np.repeat(step[mesh.cells], len(mesh.shape.points), axis=0)
    gradient = np.einsum("pni,pnj->pij", nodal, elements.gradients)
    twice = gradient[:, 1, 0] - gradient[:, 0, 1]
    for first in (XX, RELEASED):
        xx, yy, xy = state[:, first : first + 3].T
        turned = ((xx - yy) / 2 + 1j * xy) * np.exp(1j * twice)
        centre = (xx + yy) / 2
        state[:, first : first + 3] = np.c_[centre + turned.real, centre - turned.real, turned.imag]
    return replace(mesh, nodes=mesh.nodes + step)
