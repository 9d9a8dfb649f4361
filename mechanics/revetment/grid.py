"""The lines of a revetment's mesh, spaced for the waves that it must carry."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mechanics.quantities import Floats
from mechanics.revetment.section import Revetment, shear_wave_speed

MOST_ELEMENTS = 20_000
_PER_WAVELENGTH = 8
_PER_WALL_HEIGHT = 8
_FEWEST_IN_WATER = 4
_GROWTH = 0.2
"""Metres that an element gains for each metre of distance from the wall."""


@dataclass(frozen=True)
class Grid:
    """Level rows, and columns that follow the wall's face and back."""

    x: Floats
    """By row and column."""
    levels: Floats
    toe: int
    heel: int
    """The columns of the face and of the back."""

    def row(self, level: float) -> int:
        """Return the row at a level."""
        return int(np.abs(self.levels - level).argmin())


def grid_of(section: Revetment) -> Grid:
    """Return the grid, or raise if it would have too many elements."""
    wall = section.wall
    longest = [
        shear_wave_speed(soil) / (_PER_WAVELENGTH * section.highest_frequency)
        for soil in section.materials
    ]
    far = min(longest)
    near = min(section.element_size or wall.height / _PER_WALL_HEIGHT, far)
    tall = wall.crest - section.bottom
    seaward = section.seaward or 3 * max(tall if section.ground else 0, section.sea.depth, near)
    landward = section.landward or 4 * tall
    levels = _levels(section, near, longest)
    front = _spaced(-seaward, 0, lambda x: np.minimum(near - _GROWTH * x, far))
    across = _spaced(0, wall.base_width, lambda x: near + 0 * x, 4) / wall.base_width
    behind = _spaced(
        0, landward, lambda x: np.minimum(near + _GROWTH * np.maximum(x - wall.height, 0), far)
    )
    _refuse_above_limit(len(levels) * (len(front) + len(across) + len(behind)))
    beside = np.maximum(levels, -wall.embedment)[:, None]
    face, back = wall.face(beside), wall.back(beside)
    if back.max() >= wall.base_width + landward / 2:
        raise ValueError(
            f"mesh.landward must reach well past the wall's back; found {landward:g} m"
        )
    x = [
        front[:-1] + face * (1 + front[:-1] / seaward),
        face + across * (back - face),
        back + behind[1:] * (1 + (wall.base_width - back) / landward),
    ]
    return Grid(np.hstack(x), levels, len(front) - 1, len(front) + len(across) - 2)


def _levels(section: Revetment, near: float, longest: list[float]) -> Floats:
    """Return the rows. The sea's level has one even when dry, so that the variants share a mesh."""
    wall, tops = section.wall, section.layer_tops
    marks = np.sort([section.bottom, -wall.embedment, 0.0, section.sea.depth, wall.crest, *tops])
    marks = marks[np.diff(marks, prepend=-np.inf) > 1e-4]
    rows = [marks[:1]]
    for low, high in itertools.pairwise(marks):
        middle = (low + high) / 2
        most = longest[np.count_nonzero(tops > middle) - 1]
        if 0 < middle < section.sea.depth:
            most = min(most, section.sea.depth / _FEWEST_IN_WATER)

        def size(y: Floats, most: float = most) -> Floats:
            return np.minimum(near + _GROWTH * np.maximum(-wall.embedment - y, 0), most)

        rows.append(_spaced(low, high, size)[1:])
    return np.concatenate(rows)


def _spaced(start: float, end: float, size: Callable[[Floats], Floats], fewest: int = 1) -> Floats:
    """Return points from start to end, no further apart than `size` at each place."""
    places = np.linspace(start, end, 401)
    counted = np.cumsum(np.diff(places) / size((places[1:] + places[:-1]) / 2))
    _refuse_above_limit(counted[-1])
    count = max(math.ceil(counted[-1] - 1e-6), fewest)
    return np.interp(np.linspace(0, counted[-1], count + 1), np.append(0, counted), places)


def _refuse_above_limit(elements: float) -> None:
    if elements > MOST_ELEMENTS:
        raise ValueError(
            f"highest_frequency must, with the shear-wave speeds and the mesh's size and reach, "
            f"give a grid of at most {MOST_ELEMENTS:,} elements; found {elements:,.0f} or more"
        )
