"""Compressible water in front of a wall, as an added mass that depends on frequency.

The pressure obeys the wave equation, is zero at the surface, and has the gradient -ρa at the wall
and the bed. Eight-node elements cover the near water. One semi-infinite element stands for the
rest: it is quadratic in depth like its neighbours, and exact in the distance from the wall.
Motion varies as exp(iωt).

References
----------
Toki, Miura and Terada, Seismic response analyses of the water-soil-revetment structure
interaction system, equations (1) to (19).
"""

from dataclasses import dataclass

import numpy as np
import skfem
from numpy.typing import NDArray
from scipy import linalg, sparse
from scipy.sparse.linalg import splu
from skfem.models.poisson import laplace, mass

from mechanics.quantities import Floats, Ints

Complexes = NDArray[np.complex128]

# Integrals along an edge of unit length. The quadratic functions are in the order end, middle, end.
_EDGE_MASS = np.array([[4, 2, -1], [2, 16, 2], [-1, 2, 4]]) / 30
_EDGE_STIFFNESS = np.array([[7, -8, 1], [-8, 16, -8], [1, -8, 7]]) / 3
_LINEAR_BY_QUADRATIC = np.array([[1, 2, 0], [0, 2, 1]]) / 6


@dataclass(frozen=True)
class Condensed:
    """The water at one frequency, for unit accelerations (x, y) of the bed's, then face's nodes."""

    added_mass: NDArray
    """t/m. The force on the nodes is minus this times their acceleration."""
    pressure: NDArray
    """kPa for 1 m/s², a row for each of `Reservoir.points`. Both are real below resonance."""


class Reservoir:
    """Water over a level bed, that reaches from a wall's face to x = -∞.

    Parameters
    ----------
    bed
        Nodes (x, y) up to the foot of the face. Beyond the first, the bed is at rest.
    face
        Nodes from the bed up to the surface.
    density, sound_speed
        In t/m³ and m/s. An infinite speed makes the water incompressible.
    cut
        The node of the bed at which the semi-infinite element starts.
    """

    def __init__(
        self, bed: Floats, face: Floats, density: float, sound_speed: float, cut: int = 0
    ) -> None:
        self.density, self.sound_speed = density, sound_speed
        self.depth = float(face[-1, 1] - face[0, 1])
        self._beyond, bed = bed[cut, 0] - bed[: cut + 1, 0], bed[cut:]
        basis, grid = _basis(bed, face)
        on_bed, on_face, far = (_along(basis, line) for line in (grid[0], grid[:, -1], grid[:, 0]))
        free = np.setdiff1d(np.arange(basis.N), _along(basis, grid[-1]))
        self._gradients = laplace.assemble(basis)[free][:, free].tocsc()
        self._volumes = mass.assemble(basis)[free][:, free].tocsc()
        coupling = [_coupling(bed, on_bed, basis.N), _coupling(face, on_face, basis.N)]
        self._coupling = np.vstack([np.zeros((2 * cut, basis.N)), *coupling])[:, free]
        self._far = np.searchsorted(free, far[:-1])
        self._decay, self._at_bed, self._far_shapes = _depth_modes(face[:, 1])
        shown = np.concatenate([on_bed, on_face])
        self._shown = sparse.identity(basis.N, format="csr")[shown][:, free]
        self.points: Floats = basis.doflocs.T[shown]
        """Where the pressure is given: the nodes and mid-sides of the near bed, then the face."""
        self.on_face = slice(len(on_bed), None)
        """Which of `points` are on the face."""

    @property
    def resonance(self) -> float:
        """The lowest natural frequency over a rigid bed, in rad/s. Above it, sound radiates."""
        return np.pi * self.sound_speed / (2 * self.depth)

    def condensed(self, circular_frequency: complex) -> Condensed:
        """Return the added mass and the pressures at a frequency in rad/s."""
        wave_number = complex(circular_frequency) / self.sound_speed
        decay = np.sqrt(self._decay**2 - wave_number**2)
        decay = decay.real + 1j * np.abs(decay.imag)  # Waves only leave.
        decay = decay if decay.imag.any() or wave_number.imag else decay.real
        impedance = (self._far_shapes * decay) @ self._far_shapes.T
        rows, columns = np.meshgrid(self._far, self._far, indexing="ij")
        far = sparse.csc_matrix(
            (impedance.ravel(), (rows.ravel(), columns.ravel())), self._gradients.shape
        )
        square = wave_number**2 if np.iscomplexobj(decay) else wave_number.real**2
        matrix = self._gradients - square * self._volumes + far
        coupling, lifted = self._coupling.astype(matrix.dtype), 2 * np.arange(len(self._beyond)) + 1
        forces, far_mass = self._far_bed(decay)
        coupling[np.ix_(lifted, self._far)] += forces
        moving, pressure = coupling.any(axis=1), np.zeros(coupling.shape[::-1], matrix.dtype)
        factor = splu(matrix, permc_spec="MMD_AT_PLUS_A")
        pressure[:, moving] = factor.solve(-self.density * coupling[moving].T)
        added_mass = -coupling @ pressure
        added_mass[np.ix_(lifted, lifted)] += far_mass
        return Condensed(added_mass, self._shown @ pressure)

    def _far_bed(self, decay: NDArray) -> tuple[NDArray, NDArray]:
        """Return how the bed under the semi-infinite element takes part, vertically.

        First the forces on it from unit pressures at the cut. Then its added mass while those are
        zero, for which each mode in depth obeys -P″ + decay² P = the bed's push.
        """
        count = len(self._beyond)
        lengths, slopes = np.zeros((2, count, count))
        for edge, run in enumerate(-np.diff(self._beyond)):
            block = slice(edge, edge + 2)
            lengths[block, block] += np.array([[2, 1], [1, 2]]) * run / 6
            slopes[block, block] += np.array([[1, -1], [-1, 1]]) / run
        fading = np.exp(-np.outer(self._beyond, decay)) * self._at_bed
        along = slopes + decay[:, None, None] ** 2 * lengths
        along[:, 0, 0] += decay
        flexibility = np.tensordot(self._at_bed**2, np.linalg.inv(along[:, :-1, :-1]), 1)
        far_mass = self.density * lengths[:, :-1] @ flexibility @ lengths[:-1]
        return -lengths @ fading @ self._far_shapes.T, far_mass

    def thrust(self, pressure: NDArray) -> NDArray:
        """Return the horizontal force on the face, kN/m, from pressures along the last axis."""
        rise, face = np.diff(self.points[self.on_face][::2, 1]), pressure[..., self.on_face]
        return (face[..., :-2:2] + 4 * face[..., 1::2] + face[..., 2::2]) @ rise / 6


def _basis(bed: Floats, face: Floats) -> tuple[skfem.Basis, Ints]:
    """Return the elements, and their corners by row and column. The far side is vertical."""
    nearness = (bed[:, 0] - bed[0, 0]) / (bed[-1, 0] - bed[0, 0])
    x = bed[:, 0] + np.outer(face[:, 0] - face[0, 0], nearness)
    y = np.broadcast_to(face[:, 1:], x.shape)
    grid = np.arange(x.size).reshape(x.shape)
    corners = [grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]]
    mesh = skfem.MeshQuad(np.array([x.ravel(), y.ravel()]), np.reshape(corners, (4, -1)))
    return skfem.Basis(mesh, skfem.ElementQuadS2(), intorder=5), grid


def _along(basis: skfem.Basis, corners: Ints) -> Ints:
    """Return the unknowns along a line of corners, with the mid-sides between them."""
    facets = {tuple(sorted(ends)): at for at, ends in enumerate(basis.mesh.facets.T.tolist())}
    sides = np.sort(np.column_stack([corners[:-1], corners[1:]])).tolist()
    unknowns = np.empty(2 * len(corners) - 1, dtype=np.int64)
    unknowns[::2] = basis.nodal_dofs[0, corners]
    unknowns[1::2] = basis.facet_dofs[0, [facets[tuple(side)] for side in sides]]
    return unknowns


def _coupling(nodes: Floats, unknowns: Ints, size: int) -> Floats:
    """Return the forces on a line of nodes, which has the water on its left, for unit pressures."""
    forces = np.zeros((len(nodes), 2, size))
    for edge, (run, rise) in enumerate(np.diff(nodes, axis=0)):
        shares = np.einsum("np,d->ndp", _LINEAR_BY_QUADRATIC, [rise, -run])
        forces[edge : edge + 2, :, unknowns[2 * edge : 2 * edge + 3]] += shares
    return forces.reshape(-1, size)


def _depth_modes(levels: Floats) -> tuple[Floats, Floats, Floats]:
    """Return each mode in depth: its rate of decay at rest, its value at the bed, its fluxes."""
    volumes, gradients = np.zeros((2, 2 * len(levels) - 1, 2 * len(levels) - 1))
    for edge, height in enumerate(np.diff(levels)):
        block = slice(2 * edge, 2 * edge + 3)
        volumes[block, block] += _EDGE_MASS * height
        gradients[block, block] += _EDGE_STIFFNESS / height
    squares, shapes = linalg.eigh(gradients[:-1, :-1], volumes[:-1, :-1])
    return np.sqrt(squares), shapes[0], volumes[:-1, :-1] @ shapes
