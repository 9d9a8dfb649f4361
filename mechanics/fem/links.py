"""Springs between two nodes: the points of a contact that slides and opens, and bars."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mechanics.compiled.kernel import inner
from mechanics.quantities import Floats, Ints, per_sample

# The columns of `Links.table`. The normal points from the first node's side to the second's, and
# the tangent is the normal turned anticlockwise. Stiffnesses and strengths are per unit of AREA:
# the length of contact that the link stands for, 1 for a bar, 0 for a link that is absent.
NORMAL_X, NORMAL_Y, AREA, NORMAL_STIFFNESS, SHEAR_STIFFNESS = range(5)
FRICTION, ADHESION, MOST_TENSION, MOST_COMPRESSION = range(5, 9)

# The columns of a state. NORMAL (positive in tension) and TANGENTIAL are tractions, or a bar's
# force. GAP is the opening or slack, SLIP the sliding so far, STATUS that of the last step.
NORMAL, TANGENTIAL, GAP, SLIP, STATUS = range(5)
LINK_STATE_COLUMNS = 5
STUCK, SLIDING, OPEN = range(3)


class Links(NamedTuple):
    """Contact points and bars, as kernels read them."""

    pairs: Ints
    """The two nodes of each."""
    table: Floats


def joined(parts: Sequence[Links] = ()) -> Links:
    """Return several sets of links as one, in order; or none at all."""
    pairs = np.vstack([np.empty((0, 2), dtype=np.int64), *(part.pairs for part in parts)])
    return Links(pairs, np.vstack([np.empty((0, 9)), *(part.table for part in parts)]))


def bars(
    nodes: Floats,
    pairs: ArrayLike,
    axial_stiffness: ArrayLike,
    most_tension: ArrayLike = np.inf,
    most_compression: ArrayLike = np.inf,
) -> Links:
    """Return pin-ended bars of stiffness EA. A limit of 0 makes a strut or a tie."""
    ends = np.array(pairs, dtype=np.int64).reshape(-1, 2)
    along = nodes[ends[:, 1]] - nodes[ends[:, 0]]
    length = np.linalg.norm(along, axis=1)
    if not length.all():
        raise ValueError("a bar must join two different points")
    x, y = along.T / length
    stiffness = np.asarray(axial_stiffness) / length
    return Links(ends, per_sample(x, y, 1, stiffness, 0, 0, 0, most_tension, most_compression))


def unloaded(links: Links) -> Floats:
    """Return a state with every link closed and free of force."""
    return np.zeros((len(links.pairs), LINK_STATE_COLUMNS))


def rest_on(links: Links, cells: Ints, points: Floats) -> Floats:
    """Return the state in which contacts carry the mean stress of the ground's elements there."""
    stress = points[:, :3].reshape(len(cells), -1, 3).mean(axis=1)
    sums = np.zeros((max(cells.max(), links.pairs.max(initial=0)) + 1, 4))
    np.add.at(sums, cells, np.column_stack([stress, stress.any(axis=1)])[:, None])
    xx, yy, xy = (sums[:, :3] / np.maximum(sums[:, 3:], 1))[links.pairs[:, 0]].T
    x, y, state = links.table[:, NORMAL_X], links.table[:, NORMAL_Y], unloaded(links)
    state[:, NORMAL] = xx * x * x + yy * y * y + 2 * xy * x * y
    state[:, TANGENTIAL] = (yy - xx) * x * y + xy * (x * x - y * y)
    return state * ((links.table[:, SHEAR_STIFFNESS] > 0) & (links.table[:, AREA] > 0))[:, None]


def weakened(links: Links, reduction: float) -> Links:
    """Return links whose friction and adhesion are divided by `reduction`."""
    table = links.table.copy()
    table[:, [FRICTION, ADHESION]] /= reduction
    return Links(links.pairs, table)


def link_matrices(links: Links) -> Floats:
    """Return the stiffness of each link while it sticks, laid out as an element's."""
    x, y, area, normal, shear = links.table[:, :5].T
    across, along = np.column_stack([-x, -y, x, y]), np.column_stack([y, -x, -y, x])
    matrices = np.einsum("l,li,lj->lij", area * normal, across, across)
    return np.ascontiguousarray(matrices + np.einsum("l,li,lj->lij", area * shear, along, along))


@inner
def add_link_forces(
    links: Links, before: Floats, step: Floats, after: Floats, forces: Floats
) -> None:
    """Write the state after a step of displacement, and add its internal forces to `forces`."""
    table = links.table
    for link in range(len(table)):
        area, x, y = table[link, AREA], table[link, NORMAL_X], table[link, NORMAL_Y]
        if area > 0:
            first, second = links.pairs[link, 0], links.pairs[link, 1]
            u, v = step[second, 0] - step[first, 0], step[second, 1] - step[first, 1]
            update_link(table, before, after, link, u * x + v * y, v * x - u * y)
            normal, shear = area * after[link, NORMAL], area * after[link, TANGENTIAL]
            forces[first, 0] -= normal * x - shear * y
            forces[first, 1] -= normal * y + shear * x
            forces[second, 0] += normal * x - shear * y
            forces[second, 1] += normal * y + shear * x


@inner
def update_link(
    table: Floats, before: Floats, after: Floats, link: int, opening: float, sliding: float
) -> None:
    """Coulomb's friction. A gap must close again before the link bears."""
    stiffness, shear_stiffness = table[link, NORMAL_STIFFNESS], table[link, SHEAR_STIFFNESS]
    trial = before[link, NORMAL] + stiffness * (before[link, GAP] + opening)
    normal = max(-table[link, MOST_COMPRESSION], min(table[link, MOST_TENSION], trial))
    # Adhesion fades as a gap opens: a sudden loss would leave some steps without a solution.
    strength = max(0.0, table[link, ADHESION] - table[link, FRICTION] * normal - (trial - normal))
    pull = before[link, TANGENTIAL] + shear_stiffness * sliding
    shear = max(-strength, min(strength, pull))
    slip = (pull - shear) / shear_stiffness if shear_stiffness > 0 else 0.0
    after[link, NORMAL], after[link, TANGENTIAL] = normal, shear
    after[link, GAP], after[link, SLIP] = (trial - normal) / stiffness, before[link, SLIP] + slip
    after[link, STATUS] = OPEN if normal != trial else SLIDING if slip != 0 else STUCK
