"""Four-node elements for the wall and its ground, with joints between them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mechanics.fem.mesh import Mesh
from mechanics.quantities import Flags, Floats, Ints
from mechanics.revetment.grid import Grid, grid_of
from mechanics.revetment.section import Revetment

UNDER_WALL, BESIDE_WALL, UNDER_SOIL = range(3)
"""Kinds of joint. The last carries the base's joint one node into the soil beside the wall, so that
the soil's corner can follow the wall and its pressure is not lost to the ground."""


class Pairs(NamedTuple):
    """The joints, as pairs of nodes at one place."""

    nodes: Ints
    """The one below or beside the wall comes first."""
    normals: Floats
    """Unit vectors from the first node's body into the second's."""
    lengths: Floats
    kinds: Ints


class Side(NamedTuple):
    """One side of the model, and the column of free field beyond it; nodes from the bottom up."""

    edge: Ints
    outward: int
    """-1 on the sea's side, 1 on the land's."""
    column: Ints
    """The left and right node at each level; empty unless the sides absorb."""


@dataclass(frozen=True)
class RevetmentMesh:
    """The elements, and the lines of nodes on which something acts or is read."""

    solid: Mesh
    """An element's region is its place in `Revetment.materials`."""
    in_section: Flags
    """Which elements are not in a column of free field."""
    pairs: Pairs
    sides: list[Side]
    base: Ints
    bed: Ints
    face: Ints
    """The wall's nodes from the sea bed to the sea's level."""
    sole: Ints
    """The wall's nodes from toe to heel."""
    surface: Ints
    """The top of the backfill, from the wall."""
    crest: int
    """The seaward corner."""
    datum: int
    """The node of the base under the wall's middle."""


def mesh_of(section: Revetment) -> RevetmentMesh:
    """Return the mesh of a section."""
    grid = grid_of(section)
    sole, bed = grid.row(-section.wall.embedment), grid.row(0.0)
    # Three sheets of nodes lie on the grid: the ground's, the wall's, and that of the soil beside
    # the wall, which is the ground's but for its two corners.
    ground, wall, spare = np.arange(3 * grid.x.size).reshape(3, *grid.x.shape)
    beside = ground.copy()
    beside[sole, [grid.toe, grid.heel]] = spare[sole, [grid.toe, grid.heel]]
    places = np.column_stack([grid.x.ravel(), np.repeat(grid.levels, grid.x.shape[1])])
    nodes = np.tile(places, (3, 1))
    top = len(grid.levels) - 1 if section.backfill else bed
    front, back = beside[sole : bed + 1, : grid.toe + 1], beside[sole : top + 1, grid.heel :]
    body = wall[sole:, grid.toe : grid.heel + 1]
    edges = {-1: ground[: bed + 1, 0], 1: ground[: top + 1, -1]}
    sides, nodes = _sides(edges, nodes, section.absorbing_sides)
    blocks = [_cells(block) for block in (body, ground[: sole + 1], front, back)]
    elements = np.vstack([*blocks, *(_cells(side.column) for side in sides)])
    middles = nodes[elements, 1].mean(axis=1)
    layers = np.count_nonzero(section.layer_tops > middles[:, None], axis=1) - 1
    layers[: len(blocks[0])] = len(section.layers)
    pairs = _pairs(nodes, grid, body, ground[sole], front, back)
    kept = np.union1d(elements, ground[0])
    number = np.zeros(len(nodes), dtype=np.int64)
    number[kept] = np.arange(len(kept))
    return RevetmentMesh(
        solid=Mesh(nodes[kept], number[elements], layers, "quad4"),
        in_section=np.arange(len(elements)) < sum(map(len, blocks)),
        pairs=pairs._replace(nodes=number[pairs.nodes]),
        sides=[Side(number[edge], outward, number[column]) for edge, outward, column in sides],
        base=number[ground[0]],
        bed=number[ground[bed, : grid.toe + 1]],
        face=number[wall[bed : grid.row(section.sea.depth) + 1, grid.toe]],
        sole=number[body[0]],
        surface=number[back[-1] if section.backfill else back[-1, :0]],
        crest=int(number[body[-1, 0]]),
        datum=int(number[ground[0, (grid.toe + grid.heel) // 2]]),
    )


def tributary(points: Floats) -> Floats:
    """Return the length of a line that belongs to each of its points."""
    halves = np.linalg.norm(np.diff(points, axis=0), axis=1) / 2
    return np.append(halves, 0) + np.append(0, halves)


def _cells(block: Ints) -> Ints:
    corners = [block[:-1, :-1], block[:-1, 1:], block[1:, 1:], block[1:, :-1]]
    return np.stack(corners, axis=-1).reshape(-1, 4)


def _sides(edges: dict[int, Ints], nodes: Floats, absorbing: bool) -> tuple[list[Side], Floats]:
    """Return the sides that have soil, and the nodes with those of the free field added."""
    sides = []
    for outward, edge in edges.items():
        if len(edge) > 1:
            copied = nodes[edge if absorbing else edge[:0], None]
            offsets = np.array([[2 * outward - 0.5, 0], [2 * outward + 0.5, 0]])
            column = len(nodes) + np.arange(2 * len(copied)).reshape(-1, 2)
            nodes = np.vstack([nodes, (copied + offsets).reshape(-1, 2)])
            sides.append(Side(edge, outward, column))
    return sides, nodes


def _pairs(nodes: Floats, grid: Grid, body: Ints, floor: Ints, front: Ints, back: Ints) -> Pairs:
    """Return the joints under the wall, and on each side of it where there is soil."""
    lines = [_line(nodes, body[0], floor[grid.toe : grid.heel + 1], UNDER_WALL)]
    if len(back) > 1:
        lines.append(_line(nodes, body[: len(back), -1], back[:, 0], BESIDE_WALL))
        under = _line(nodes, back[0, :2], floor[grid.heel :][:2], UNDER_SOIL)
        lines.append(Pairs._make(part[:1] for part in under))
    if len(front) > 1:
        lines.append(_line(nodes, body[: len(front), 0][::-1], front[::-1, -1], BESIDE_WALL))
        under = _line(nodes, front[0, -2:], floor[: grid.toe + 1][-2:], UNDER_SOIL)
        lines.append(Pairs._make(part[1:] for part in under))
    return Pairs(*(np.concatenate(parts) for parts in zip(*lines, strict=True)))


def _line(nodes: Floats, left: Ints, right: Ints, kind: int) -> Pairs:
    """Return the joints along a straight line, given the nodes of the body on either hand."""
    run, rise = nodes[left[-1]] - nodes[left[0]]
    normals = np.tile(np.array([-rise, run]) / np.hypot(run, rise), (len(left), 1))
    lengths = tributary(nodes[left])
    return Pairs(np.column_stack([right, left]), normals, lengths, np.full(len(left), kind))
